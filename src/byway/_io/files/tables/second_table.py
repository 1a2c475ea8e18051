"""A table that follows another in the same file or sheet."""

from collections.abc import Callable, Iterable, Sequence

from byway._core.errors import InputError, show
from byway._graph.weights import Place
from byway._io.files.tables.headers import SOURCES, TARGETS, key, words
from byway._io.files.text.columns import ERROR_CELLS, NO_VALUE, is_number

_HEADINGS = {*SOURCES, *TARGETS} | set(
    "id name label node type lon lat longitude latitude weight cost length distance time capacity demand".split()
)
_MOST_TITLES = 3
_NEIGHBOURS = 20


def refuse_second_table(
    names: Sequence[str], cells: Callable[[int], list[str]], count: int, place: Place, starts: Iterable[int]
) -> None:
    """`starts` are the rows to look at. A table starts with a header, or with titles above one."""
    for start in sorted(set(starts) - {0}):
        for row in range(start, min(start + _MOST_TITLES + 1, count - 1)):
            filled = [cell for cell in cells(row) if cell]
            if len(filled) > 1:
                if _is_new_header(names, cells, row, count, has_title=row > start):
                    raise InputError(
                        f"{place(start)}: a second table starts here, headed {show(', '.join(filled))}; "
                        "give each table a file or a sheet of its own."
                    )
                break
            if not filled or is_number(filled[0]):
                break


def is_heading(text: str) -> bool:
    return not _HEADINGS.isdisjoint(words(text)) and not any(map(str.isdigit, text[:-1]))


def _is_new_header(
    names: Sequence[str], cells: Callable[[int], list[str]], row: int, count: int, has_title: bool
) -> bool:
    """A row of words that come up nowhere near it. A typo among numbers is no header, nor is the same one again."""
    own = cells(row)
    filled = [cell for cell in own if cell]
    if any(is_number(cell) or cell.lower() in NO_VALUE or cell in ERROR_CELLS for cell in filled):
        return False
    headings = sum(map(is_heading, filled))
    if (headings < 2 and not has_title) or list(map(key, filled)) == [key(name) for name in names if name]:
        return False
    near = [cells(other) for other in range(max(row - _NEIGHBOURS, 0), min(row + _NEIGHBOURS, count)) if other != row]
    if any(set(filled[:2]) & set(other[:2]) for other in near if other[:2] != own[:2]):
        return False
    below = cells(row + 1)
    heads_numbers = any(cell and is_number(other) for cell, other in zip(own, below, strict=False))
    return heads_numbers or (has_title and headings > 1)
