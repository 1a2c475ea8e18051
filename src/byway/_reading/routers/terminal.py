"""From what a terminal logged to plain lines, and the patterns that pick out those which matter."""

import re
from collections.abc import Iterator
from functools import lru_cache

from byway._files.source import Source
from byway._files.text.encoding import to_utf8
from byway._files.text_formats import is_telnet_log

PROMPT = r"(?:\w[\w.@:/()~-]*+|\[\S+@[^]]*+\])[#>$](?P<command>.*)"
ADDRESS = r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}(?![\w.])"
RATE = r"(?P<amount>[0-9]{1,20}(?:\.[0-9]{1,20})?(?:e\+?[0-9]{1,2})?) ?\(?(?P<unit>[kKMGT]?(?:bps|bits?/s|Bytes/s))"

_ESCAPE = re.compile(r":\r?\x1b\[K|\x1b(?:\[[0-?]*+[ -/]*+[@-~]|\][^\x07\n]{0,200}\x07|[=>78]|\([A-Z0])|[\x07\x7f]")
_PAGER = re.compile(r"<?--{1,2} ?\(?[Mm]ore(?: [0-9]+%)?\)? ?-{2,3}>?(?:\([0-9]+%\))?|\(END\)")
_TIME = r"[0-9]{1,2}:[0-9]{2}:[0-9]{2}"
_STAMP = re.compile(rf"\[[^]]{{0,30}}{_TIME}[^]]{{0,30}}\]:? ?|(?:[0-9/-]{{8,10}}[ T])?{_TIME}[0-9.,:+Z-]*+ ?")
_CONTEXT = re.compile(r"\b(?:instance|logical-system|vrf) (?!(?:all|all-inclusive|default|master)\b)(\S+)")
_LINES_REMEMBERED = 1024  # most lines of a dump are repeats


def clean_lines(source: Source) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, with its number. Pasting spoils indentation, so words are one space apart."""
    data, name = source.data, source.name
    plain = to_utf8(data.replace(b"\0", b""), name, source.options.encoding) if is_telnet_log(data) else source.utf8
    text = plain.decode(errors="replace").replace("^H", "\b").replace("\ufeff", "")
    if "\x1b" in text or "\x07" in text or "\x7f" in text:
        text = _ESCAPE.sub("", text)
    if "ore" in text or "(END)" in text:
        text = _PAGER.sub("", text)
    text = text.replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")
    for number, whole in enumerate(text.split("\n"), 1):
        for part in whole.split("\r"):
            line = " ".join((_rubbed_out(part) if "\b" in part else part).split())
            if line and line[0] in "[0123456789" and (stamp := _STAMP.match(line)):
                line = line[stamp.end() :]
            if line:
                yield number, line


def _rubbed_out(line: str) -> str:
    kept: list[str] = []
    for letter in line:
        if letter != "\b":
            kept.append(letter)
        elif kept:
            kept.pop()
    return "".join(kept)


def unfinished_line(source: Source) -> int:
    """The number of the last line if it stops at a digit, with no line end; or else 0."""
    return source.data.count(b"\n") + 1 if source.data[-1:].isdigit() else 0


def instance_in(command: str) -> str:
    """The instance or VRF that a command asks for, which its output may not repeat."""
    return " ".join(_CONTEXT.findall(command))


def bit_rate(amount: str, unit: str) -> float:
    """From the groups of `RATE`."""
    return float(amount) * 1000.0 ** ("KMGT".find(unit[0].upper()) + 1) * (8 if "Bytes" in unit else 1)


class Grammar:
    """Patterns for the start of a line, each with the kind of line that it finds. The first that fits wins."""

    def __init__(self, *rules: tuple[str, str]) -> None:
        self._rules: dict[int | None, tuple[str, list[tuple[str, int]]]] = {}
        group = 1
        for kind, pattern in rules:
            own = re.compile(pattern)
            self._rules[group] = kind, [(name, group + index) for name, index in own.groupindex.items()]
            group += own.groups + 1
        unnamed = (re.sub(r"\(\?P<\w+>", "(", pattern) for _, pattern in rules)
        self._match = re.compile("|".join(f"({pattern})" for pattern in unnamed), re.ASCII).match
        self._parse = lru_cache(_LINES_REMEMBERED)(self._parse_anew)

    def _parse_anew(self, line: str) -> tuple[str, dict[str, str]] | None:
        if (found := self._match(line)) is None:
            return None
        kind, groups = self._rules[found.lastindex]
        return "on_" + kind, {name: found[index] for name, index in groups}

    def feed(self, line: str, parser: object) -> None:
        """If a pattern fits, calls the parser's method `on_KIND` with its named groups."""
        if found := self._parse(line):
            getattr(parser, found[0])(**found[1])
