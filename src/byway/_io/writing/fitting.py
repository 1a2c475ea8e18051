"""Text and tables that fit a terminal's width. A wide character takes two cells, and an accent none."""

import os
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple, TextIO

from byway._core.errors import printable

_GAP = "  "
_CUT = "..."
_LEAST_NAME = 22
_UNITS = {"ms", "s", "min", "h", "m", "km", "ft", "mi"}


class ShownColumn(NamedTuple):
    title: str
    cells: Sequence[str]
    is_text: bool = False
    """Text stands to the left and may be cut short. Numbers and ids stand to the right, and stay whole."""
    spare: int = 0
    """Where room is short, columns with the same number go together, the highest first. With 0, none does."""


def show_cell(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if 1e9 <= abs(cell) < 1e21 else f"{cell:,.10g}"
    return "" if cell is None else printable(str(cell))


def plain_column(title: str, cells: Sequence[Any]) -> ShownColumn:
    return ShownColumn(title, list(map(show_cell, cells)), any(isinstance(cell, str) for cell in cells))


def terminal_width(stream: TextIO) -> int:
    """A pipe has room for anything. `shutil` knows only the standard output that the process started with."""
    if not stream.isatty():
        return sys.maxsize
    given = os.environ.get("COLUMNS", "")
    return (given.isdecimal() and int(given)) or os.get_terminal_size(stream.fileno()).columns or 80


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _cut(text: str, width: int) -> str:
    if width_of(text) <= width:
        return text
    from rich.cells import set_cell_size

    return set_cell_size(text, max(width - len(_CUT), 0)).rstrip(" .") + _CUT


def wrapped(text: str, width: int, indent: str = "") -> str:
    """Lines break at blanks, but not before a unit. `textwrap` would count characters, not cells."""
    lines: list[str] = []
    for paragraph in text.split("\n"):
        first, *words = _words(paragraph)
        lines.append(first)
        for word in words:
            if width_of(lines[-1]) + 1 + width_of(word) <= width:
                lines[-1] += f" {word}"
            else:
                lines.append(indent + word)
    return "\n".join(lines)


def _words(text: str) -> list[str]:
    words: list[str] = []
    for word in text.split(" "):
        if words and word.rstrip(".,;)") in _UNITS:
            words[-1] += f" {word}"
        else:
            words.append(word)
    return words


def fitted(columns: Sequence[ShownColumn], width: int = sys.maxsize) -> tuple[str, list[ShownColumn]]:
    """The table, and the columns for which there was no room. Empty columns do not count."""
    filled = [column for column in columns if any(column.cells)]
    taken = {0}
    for spare in sorted({column.spare for column in filled}):
        if _across([_least(column) for column in filled if column.spare in {*taken, spare}]) <= width:
            taken.add(spare)
    kept = [column for column in filled if column.spare in taken]
    padded = [_padded(column, room) for column, room in zip(kept, _widths(kept, width), strict=True)]
    text = "\n".join(_GAP.join(line).rstrip() for line in zip(*padded, strict=True))
    return text, [column for column in filled if column.spare not in taken]


def _across(widths: list[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _whole(column: ShownColumn) -> int:
    return max(map(width_of, [column.title, *column.cells]))


def _least(column: ShownColumn) -> int:
    return min(_whole(column), max(_LEAST_NAME, len(column.title))) if column.is_text else _whole(column)


def _widths(columns: Sequence[ShownColumn], width: int) -> list[int]:
    """The widest text gives way first."""
    widths = [min(_whole(column), width) if column.is_text else _whole(column) for column in columns]
    texts = [at for at, column in enumerate(columns) if column.is_text]
    while texts and _across(widths) > width and widths[widest := max(texts, key=widths.__getitem__)] > 2 * len(_CUT):
        widths[widest] -= 1
    return widths


def _padded(column: ShownColumn, width: int) -> list[str]:
    texts = [_cut(text, width) for text in (column.title, *column.cells)]
    blanks = (" " * (width - width_of(text)) for text in texts)
    return [text + blank if column.is_text else blank + text for text, blank in zip(texts, blanks, strict=True)]
