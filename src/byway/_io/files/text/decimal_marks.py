"""Whether a point or a comma marks decimals. Only numbers such as 1.250 leave any doubt."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from byway._core.errors import InputError, remark, show
from byway._core.options import Option
from byway._graph.weights import Place
from byway._io.files.tables.headers import SOURCES, TARGETS, words

_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_IP_ADDRESS = re.compile(r"[0-9]{1,3}(?:\.[0-2][0-9]{2}){3}")
_DEGREES = frozenset("lon lng long longitude lat latitude".split())
# Columns whose 1.2 or 7,9 is a code or a list.
_CODES = frozenset(
    """id ids name label ref code key node nodes zone version port interface ip address vlan vlans srlg srlgs group
    groups route routes line lines date section""".split()
)
_NAMES = {".": "point", ",": "comma"}


def _number_pattern(mark: str) -> re.Pattern[str]:
    groups = "[" + ("," if mark == "." else ".") + " '\u2019\u00a0\u202f]"
    whole = rf"(?:[1-9][0-9]{{0,2}}(?:{groups}[0-9]{{3}})+|[0-9]+)"
    return re.compile(rf"[-+]?(?:(?:{whole}(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:e[-+]?[0-9]+)?|inf|infinity)", re.I)


NUMBER = {mark: _number_pattern(mark) for mark in ".,"}


def shown_mark(texts: Iterable[str]) -> str | None:
    """By the first number that can be read only one way."""
    for text in texts:
        fitting = [mark for mark, pattern in NUMBER.items() if pattern.fullmatch(text)]
        if len(fitting) == 1:
            return fitting[0]
    return None


class FileMarks:
    """What all the columns of a table show. `samples` gives each one's name and filled cells, and is seldom needed."""

    def __init__(self, samples: Callable[[], Iterable[tuple[str, list[str]]]] = tuple) -> None:
        self._samples = samples

    @cached_property
    def _numeric(self) -> list[tuple[str, list[str]]]:
        return [(name, texts) for name, texts in self._samples() if _holds_amounts(name, texts)]

    @cached_property
    def shown(self) -> dict[str, str]:
        """For each mark, a column that can be read in no other way."""
        found = ((shown_mark(texts) or _mark_of_degrees(name, texts), name) for name, texts in self._numeric[::-1])
        return {mark: name for mark, name in found if mark}

    @property
    def sure(self) -> str | None:
        return next(iter(self.shown)) if len(self.shown) == 1 else None


def _holds_amounts(name: str, texts: list[str]) -> bool:
    found = set(words(name))
    if found.isdisjoint({*_DEGREES, "x", "y"}) and (found & _CODES or found <= {*SOURCES, *TARGETS, "u", "v"}):
        return False
    numbers = sum(any(form.fullmatch(text) for form in NUMBER.values()) for text in texts)
    return 10 * numbers >= 9 * len(texts) and not any(map(_IP_ADDRESS.fullmatch, texts))


def _mark_of_degrees(name: str, texts: list[str]) -> str | None:
    """No longitude or latitude runs into thousands."""
    if _DEGREES.isdisjoint(words(name)):
        return None
    return next((text[-4] for text in texts if _EITHER_WAY.fullmatch(text)), None)


def choose_mark(
    texts: Sequence[str], file: FileMarks, given: str | None, delimiter: str | None, place: Place, noun: str
) -> str:
    """The column's own word goes first, then its file's, and then the user's, which may be meant for another file."""
    own = shown_mark(texts)
    row = next((row for row, text in enumerate(texts) if _EITHER_WAY.fullmatch(text)), None)
    if row is None or (own and given in (None, own)):
        return own or "."
    if mark := own or file.sure or given:
        if mark != (given or texts[row][-4]):
            witness = "its own column" if own else f"column {show(file.shown[mark])}"
            remark("decimal mark", f"a {_NAMES[mark]} in numbers such as {show(texts[row])}, as {witness} shows")
        return mark
    usual = "," if delimiter == ";" else "."
    doubtful = (
        at for at, text in enumerate(texts) if _EITHER_WAY.fullmatch(text) and (text[-4] != usual or file.shown)
    )
    if (row := next(doubtful, None)) is not None:
        raise InputError(
            f"{place(row)}: the {_NAMES[texts[row][-4]]} in {noun} {show(texts[row])} could mark decimals or "
            f'thousands; give {Option.decimal_mark:","} or {Option.decimal_mark:"."}, whichever marks decimals.'
        )
    return usual
