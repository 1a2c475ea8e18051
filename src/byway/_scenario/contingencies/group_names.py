"""The groups that a column's cells name. A cell may list several, but a name may have a comma of its own."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

from byway._core.errors import InputError, notify, show
from byway._graph.columns import is_missing
from byway._io.files.tables.headers import lists_risks
from byway._io.files.text.columns import NO_VALUE

_NO_NAME = NO_VALUE - {"na"}  # which may be North America
_BRACKETS = ("[]", "{}", "()")


def group_names(cells: Sequence[Any], header: str, are_names: bool = False) -> list[list[Any]]:
    """By cell. Where cells `are_names`, such as streets', only a semicolon separates them."""
    texts = {cell: _tidy(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str)}
    if not are_names:
        texts = _with_semicolons(texts, header)
    found = {cell: listed(text) for cell, text in texts.items()}
    if lists_risks(header) and (
        odd := next((cell for cell in cells if isinstance(cell, float) and cell % 1 > 0), None)
    ):
        raise InputError(
            f"the number {odd} in column {show(header)} may be a list that a spreadsheet took for a decimal; "
            f'write "{str(odd).replace(".", ";")}" for two groups, or "{odd};" for one.'
        )
    return [found[cell] if isinstance(cell, str) else _as_name(cell) for cell in cells]


def listed(text: str) -> list[str]:
    return [name for part in text.split(";") if (name := part.strip()).lower() not in _NO_NAME]


def _as_name(cell: object) -> list[Any]:
    return [] if is_missing(cell) else [int(cell) if isinstance(cell, float) and cell.is_integer() else cell]


def _tidy(text: str) -> str:
    """Names that look the same are one group, whatever their blanks and however their accents are encoded."""
    return "\n".join(" ".join(line.split()) for line in unicodedata.normalize("NFC", text).splitlines())


def _with_semicolons(texts: dict[str, str], header: str) -> dict[str, str]:
    """For every other way to write a list. A comma that may belong to a name, as in "Paris, Texas", is pointed out."""
    are_risks = lists_risks(header)
    parts = {cell: listed(re.sub(r"[|\n]", ";", _unwrapped(text))) for cell, text in texts.items()}
    alone = {part for own in parts.values() for part in own}
    kept = []

    def split(part: str) -> list[str]:
        pieces = [piece.strip() for piece in part.split(",")]
        if len(pieces) == 1:
            pieces = part.split()
            are_ids = all(map(_has_digit if are_risks else str.isdecimal, pieces))
            return pieces if are_ids else [part]
        if are_risks or ", " not in part or all(map(_has_digit, pieces)) or alone.issuperset(pieces):
            return pieces
        kept.append(part)
        return [part]

    joined = {cell: ";".join(piece for part in own for piece in split(part)) for cell, own in parts.items()}
    if kept:
        notify(
            f'{show(kept[0])} in column {show(header)} was read as one group. To list several, put ";" between them.'
        )
    return joined


def _unwrapped(text: str) -> str:
    """A list as Python, JSON, PostgreSQL or Junos prints it."""
    if text[:1] + text[-1:] not in _BRACKETS or re.search(r"[][(){}]", text[1:-1]):
        return text
    quoted = re.findall(r"""'([^']*)'|"([^"]*)\"""", text)
    return ";".join(single or double for single, double in quoted) if quoted else text[1:-1]


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))
