"""From what a terminal logged to plain lines, and the patterns that pick out those which matter."""

import re
from collections import Counter
from functools import lru_cache
from typing import Protocol

from byway._core.errors import show
from byway._io.files.source import Source
from byway._io.files.text.encoding import to_utf8
from byway._io.files.text_formats import is_telnet_log

PROMPT = r"(?:\w[\w.@:/()~-]*+|\[\S+@[^]]*+\])[#>$](?P<command>.*)"
ADDRESS = r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}(?![\w.])"
RATE = r"(?P<amount>[0-9]{1,20}(?:\.[0-9]{1,20})?(?:e\+?[0-9]{1,2})?) ?\(?(?P<unit>[kKMGT]?(?:bps|bits?/s|Bytes/s))"

_ESCAPE = re.compile(r":\r?\x1b\[K|\x1b(?:\[[0-?]*+[ -/]*+[@-~]|\][^\x07\n]{0,200}\x07|[=>78]|\([A-Z0])|[\x07\x7f]")
_PAGER = re.compile(r"<?--{1,2} ?\(?[Mm]ore(?: [0-9]+%)?\)? ?-{2,3}>?(?:\([0-9]+%\))?|\(END\)")
_TIME = r"[0-9]{1,2}:[0-9]{2}:[0-9]{2}"
_STAMP = re.compile(rf"\[[^]]{{0,30}}{_TIME}[^]]{{0,30}}\]:? ?|(?:[0-9/-]{{8,10}}[ T])?{_TIME}[0-9.,:+Z-]*+ ?")
_CONTEXT = re.compile(r"\b(?:instance|logical-system|vrf) (?!(?:all|all-inclusive|default|master)\b)(\S+)")
_LINES_REMEMBERED = 1024  # most lines of a dump are repeats
WIDEN = "widen the terminal (`terminal width 512`; on Junos, `set cli screen-width 1024`), and copy the dump again"
_MAX_PIECES = 5
_REST_OF_NUMBER = re.compile(r"[0-9]{1,8}(?: SubTLV.*)?")

Parsed = tuple[str, dict[str, str]]
"""A parser's method, and its arguments."""
_BROKEN: Parsed = "broken", {}


class LineParser(Protocol):
    """Has a method `on_KIND` for each kind of line in its grammars."""

    grammar: "Grammar"
    line: int
    command: str
    """What prints the dump."""


def feed_lines(source: Source, parser: LineParser) -> None:
    """Gives the parser each line that its grammar knows, as the named groups of the pattern."""
    lines = _screen_lines(source)
    widths, resume, last = _widths(lines), 0, ""
    for index, whole in enumerate(lines):
        if index < resume:
            continue
        if len(whole) in widths:
            whole, resume = _rejoined(lines, index, widths, parser.grammar)
        for text in _texts(whole):
            found = parser.grammar.parse(text)
            if (found is _BROKEN) if found else (last[-1:].isdigit() and _REST_OF_NUMBER.fullmatch(text)):
                problem = f"{show(text)} is only part of a line; if lines are broken, {WIDEN}"
                raise source.error(index + 1, f"{problem}; if it is cut short, run {parser.command} again")
            last = text if found else ""
            if found:
                parser.line = index + 1
                getattr(parser, found[0])(**found[1])


def _screen_lines(source: Source) -> list[str]:
    data, name = source.data, source.name
    plain = to_utf8(data.replace(b"\0", b""), name, source.options.encoding) if is_telnet_log(data) else source.utf8
    text = plain.decode(errors="replace").replace("^H", "\b").replace("\ufeff", "")
    if "\x1b" in text or "\x07" in text or "\x7f" in text:
        text = _ESCAPE.sub("", text)
    if "ore" in text or "(END)" in text:
        text = _PAGER.sub("", text)
    return (text.replace("\r\n", "\n") if "\n" in text else text.replace("\r", "\n")).split("\n")


@lru_cache(_LINES_REMEMBERED)
def _texts(whole: str) -> tuple[str, ...]:
    """What a line shows, unless it is blank. Pasting spoils indentation, so words are one space apart."""
    if "\r" in whole:
        return tuple(text for part in whole.split("\r") for text in _texts(part))
    text = " ".join((_rubbed_out(whole) if "\b" in whole else whole).split())
    if text and text[0] in "[0123456789" and (stamp := _STAMP.match(text)):
        text = text[stamp.end() :]
    return (text,) if text else ()


def _widths(lines: list[str]) -> dict[int, str]:
    """The lengths of lines that may have been wrapped, each with the blank that copying has then dropped.

    A terminal is as wide as the longest line, or as the longest that several share.
    """
    lengths = Counter(map(len, lines))
    widths = max(lengths), max((own for own, count in lengths.items() if count > 1), default=0)
    joints = {width - blanks: " " for width in widths for blanks in (1, 2)} | dict.fromkeys(widths, "")
    return {length: joint for length, joint in joints.items() if length > 0}


def _rejoined(lines: list[str], first: int, widths: dict[int, str], grammar: "Grammar") -> tuple[str, int]:
    """A full line with the pieces that change its meaning and have none of their own; and where the next one starts."""

    def meaning(line: str) -> Parsed | None:
        return grammar.parse(texts[-1]) if (texts := _texts(line)) else None

    joined, best = lines[first], (lines[first], first + 1)
    for index in range(first + 1, min(first + _MAX_PIECES, len(lines))):
        piece, joint = lines[index], widths.get(len(lines[index - 1]))
        in_flags = joined.count("<") > joined.count(">")  # their rest would pass for a prompt
        if joint is None or _STAMP.match(piece) or (meaning(piece) and not in_flags):
            break
        joined += joint + piece
        ends_number = piece.isdigit() and index == best[1]
        if (found := meaning(joined)) and (in_flags or ends_number or found != meaning(best[0])):
            best = joined, index + 1
    return best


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


def unnamed(pattern: str) -> str:
    return re.sub(r"\(\?P<\w+>", "(", pattern)


class Grammar:
    """Patterns for the start of a line, each with the kind of line that it finds. The first that fits wins.

    The kind "broken" is for a line that matters, and stops too soon.
    """

    def __init__(self, *rules: tuple[str, str]) -> None:
        self._rules: dict[int | None, tuple[str, list[tuple[str, int]]]] = {}
        group = 1
        for kind, pattern in rules:
            own = re.compile(pattern)
            self._rules[group] = kind, [(name, group + index) for name, index in own.groupindex.items()]
            group += own.groups + 1
        self._match = re.compile("|".join(f"({unnamed(pattern)})" for _, pattern in rules), re.ASCII).match
        self.parse = lru_cache(_LINES_REMEMBERED)(self._parse)

    def _parse(self, line: str) -> Parsed | None:
        if (found := self._match(line)) is None:
            return None
        kind, groups = self._rules[found.lastindex]
        return _BROKEN if kind == "broken" else ("on_" + kind, {name: found[index] for name, index in groups})
