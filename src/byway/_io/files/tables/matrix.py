"""Tables with a row and a column for each node: adjacency, distance and origin-destination matrices."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import InputError, counted, remark, show
from byway._core.options import Option
from byway._graph.weights import Place
from byway._io.files.tables.amounts import read_amounts, split_sum
from byway._io.files.tables.axes import end_columns
from byway._io.files.tables.headers import find_ends
from byway._io.files.tables.margins import TOTAL
from byway._io.files.text.columns import NO_VALUE, PLAIN_DIGITS, Column, is_number
from byway._io.files.text.rates import split_rate_unit

MAX_CELLS = 50_000_000
_COUNTED = re.compile(r"(?:V|X|Var|Column)[0-9]+")
_TITLE_ROWS = 5


class Grid(NamedTuple):
    """A file's cells, before any row is taken for a header."""

    title: str
    top: list[list[str]]
    """The first rows."""
    height: int
    block: Callable[[slice, slice], Column]
    """Some rows and columns, row by row. A row that is too short has empty cells."""
    place: Place
    widths: Longs | None = None
    """Of each row, in text. There a row that lacks a cell does not show which."""
    has_header: bool = False
    """Whether the first row is one for certain."""
    takes_rates: bool = False
    """Whether values may be bit rates, such as "10G"."""
    unit: str = ""
    """Of the plain numbers."""


@dataclass(frozen=True)
class Matrix:
    title: str
    values: NDArray[Any]
    """NaN where a cell is blank."""
    place: Place
    """Of a row."""
    rows: Sequence[Any] | None = None
    columns: Sequence[Any] | None = None
    """With `rows`, the labels. None for a bare matrix."""
    unit: str = ""


def find_matrix(grid: Grid, is_sure: bool = False, is_demand: bool = False) -> Matrix | None:
    """None if the cells are better read as a list of links. With `is_sure`, the user has said that they are not."""
    titles, grid = grid.top, _taking_rates(grid) if is_demand else grid
    width = max(map(len, grid.top[_TITLE_ROWS:] or grid.top), default=0)
    for start, header in enumerate(grid.top[:_TITLE_ROWS]):
        grid = grid._replace(unit=_unit_above(titles[: start + 1])) if is_demand else grid
        matrix = _labelled(grid, start, is_sure or is_demand) or _bare(grid, start, is_sure, is_demand)
        if matrix is not None:
            return matrix
        if (
            grid.has_header
            or sum(map(bool, header)) > max(width // 2, 1)
            or (len(header) > 1 and any(map(is_number, header)))
        ):  # so it is no title
            break
    if is_sure:
        raise InputError(
            f"{grid.title} is no square matrix: it has {counted(grid.height, 'row')} of {counted(width, 'cell')}. "
            "Give it a row and a column of numbers for each node, with or without their names."
        )
    return None


def _taking_rates(grid: Grid) -> Grid:
    """For judging the layout, a rate is a number, unless it is also a row's label, as "10G" or "E1" may be."""
    rates = {cell for cells in grid.top for cell in cells[1:] if split_sum(cell)}
    if rates:
        rates -= set(grid.block(slice(1, grid.height), slice(0, 1)).texts())
    top = [["1" if cell in rates else cell for cell in cells] for cells in grid.top]
    return grid._replace(top=top, takes_rates=True)


def _unit_above(rows: list[list[str]]) -> str:
    """From the corner, or from a title."""
    cells = ["".join(rows[-1][:1]), *(" ".join(cells).strip() for cells in rows[:-1])]
    return next((unit for _, unit in map(split_rate_unit, cells) if unit), "")


def _is_value(text: str) -> bool:
    return is_number(text) or text.lower() in NO_VALUE or text in ("x", "X", "∞", "\u2013", "\u2014")


def _are_values(rows: Sequence[Sequence[str]]) -> bool:
    """A few typos do not hide a matrix; they are errors later."""
    cells = [cell for row in rows[:20] for cell in row[:20]]
    return 5 * sum(map(_is_value, cells)) >= 4 * len(cells) and any(map(is_number, cells))


def _labelled(grid: Grid, start: int, is_lenient: bool) -> Matrix | None:
    header, below = trimmed(grid.top[start]), grid.top[start + 1 :]
    if len(below) < 2 - is_lenient or len(header) < 2 or not _are_values([cells[1:] for cells in below]):
        return None
    firsts = [cells[0] for cells in below]
    widest = max(len(trimmed(cells)) for cells in below)
    has_corner = not header[0] or (header[0] != firsts[0] and widest <= len(header))  # R leaves the corner out
    corner, names = (header[0], header[1:]) if has_corner else ("", header)
    if len(names) < 2 or not all([*names, *firsts]) or widest > len(names) + 1 or len(set(firsts)) < len(firsts):
        return None
    is_square, are_numbers = len(names) == grid.height - start - 1, all(map(is_number, names))
    may_be_a_row = are_numbers and header[0] and len(names) < 3 and not (is_lenient and names == firsts)
    if is_number(corner) or may_be_a_row:
        return None
    if not has_corner and not (is_square and widest > len(names) and names[: len(firsts)] == firsts):
        return None
    shared = len(set(names) & set(firsts))
    are_renamed = is_square and not corner and not shared and _has_empty_diagonal([cells[1:] for cells in below])
    if 2 * shared <= min(len(names), len(firsts)) and not are_renamed:
        may_be_a_list = corner and not are_numbers and any(map(is_number, firsts))
        if not is_lenient or find_ends(header, loosely=True) or end_columns(header) or may_be_a_list:
            return None
    elif are_numbers and not header[0] and not grid.has_header and not _are_ids(names, below):
        return None
    rows = grid.block(slice(start + 1, grid.height), slice(0, 1)).texts()
    values, unit = _values(grid, start + 1, 1, len(names))
    return without_totals(
        Matrix(grid.title, values, lambda row: grid.place(start + 1 + row), rows, rows if are_renamed else names, unit)
    )


def _are_ids(names: list[str], below: list[list[str]]) -> bool:
    """The first row of a bare symmetric matrix matches its first column too, but its numbers are weights."""
    if len(set(names)) < len(names) or not all(name.isdigit() and len(name) < 19 for name in names):
        return False
    ids = list(map(int, names))
    is_symmetric = all(row[1:2] == below[0][at + 1 : at + 2] for at, row in enumerate(below))
    are_counted = ids == list(range(ids[0], ids[0] + len(ids)))
    return are_counted or not is_symmetric or (len(ids) > 2 and ids == sorted(ids)) or below[0][1:2] == ["0"]


def _bare(grid: Grid, start: int, is_sure: bool, is_demand: bool) -> Matrix | None:
    """With no labels at all, or with labels on one side only."""
    top, size = grid.top[start:], grid.height - start
    width = max(len(trimmed(cells)) for cells in top)
    first = trimmed(top[0])
    names: list[str] | None = None
    left = 0
    are_words = not any(map(_is_value, first)) and not find_ends(first, loosely=False)
    if len(first) == width == size - 1 and (are_words or first == list(map(str, range(width)))):
        names, top, start, size = first, top[1:], start + 1, size - 1
    elif grid.has_header:
        return None
    elif size <= width <= size + 1 and not any(_is_value(cells[0]) for cells in top):
        names, left = grid.block(slice(start, grid.height), slice(0, 1)).texts(), 1
    elif not size - 1 <= width <= size or max(map(len, top)) < size:
        return None
    body = [cells[left:] for cells in top]
    if not all(map(_is_value, body[0])) or not _are_values(body):
        return None
    if not (is_sure or _is_plainly_matrix(grid, body, size, names, is_demand)):
        return None
    names = None if names is None or all(map(_COUNTED.fullmatch, names)) else names
    values, unit = _values(grid, start, left, size)
    return Matrix(grid.title, values, lambda row: grid.place(start + row), names, names, unit)


def _is_plainly_matrix(grid: Grid, body: list[list[str]], size: int, names: list[str] | None, is_demand: bool) -> bool:
    """A few links, with as many columns as rows, are square too."""
    if size < 3:
        return False
    shown = min(len(body), 20)
    body = [(cells + [""] * size)[:size] for cells in body]
    is_symmetric = all(body[row][column] == body[column][row] for row in range(shown) for column in range(row))
    is_hollow = _has_empty_diagonal(body)
    if size > 3:
        if is_hollow or is_symmetric or (names is None and (is_demand or size > 12)):
            return True
        if names is None:
            raise _either(grid)
        return False
    ids = {cell for cells in body for cell in cells[:2]}
    if is_symmetric and {cell for cells in body for cell in cells} <= {"0", "1"} and names is None:
        return True
    could_be_links = ids == set(map(str, range(len(ids)))) and all(cells[0] != cells[1] for cells in body)
    if is_hollow and could_be_links and not is_symmetric and names is None and not is_demand:
        raise _either(grid)
    names_ends = names is not None and not names[0].isdigit() and find_ends(names, loosely=True)
    return is_hollow and (is_symmetric or not (could_be_links or names_ends))


def _either(grid: Grid) -> InputError:
    return InputError(
        f"{grid.title} is a square of numbers, which could be a matrix or a list of links; "
        f"give {Option.format:matrix} or {Option.format:edgelist}."
    )


def _has_empty_diagonal(body: Sequence[Sequence[str]]) -> bool:
    diagonal = ["".join(cells[at : at + 1]).lower().translate(PLAIN_DIGITS) for at, cells in enumerate(body)]
    return all(
        re.fullmatch(r"[0.,]*(e[-+]0+)?|inf", cell) or (_is_value(cell) and not is_number(cell)) for cell in diagonal
    )


def trimmed(cells: list[str]) -> list[str]:
    return cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=1)]


def _values(grid: Grid, top: int, left: int, width: int) -> tuple[NDArray[Any], str]:
    height = grid.height - top
    if height * width > min(MAX_CELLS, 1000 + 20 * height * max(map(len, grid.top[top:]))):
        raise InputError(f"{grid.title}: a matrix of {height:,} by {width:,} is too large; list its links, one a row.")
    counts = np.full(height, width) if grid.widths is None else grid.widths[top:] - left
    is_triangle = any(np.array_equal(counts, np.arange(height) + diagonal) for diagonal in (0, 1))
    if counts.min() < width and not is_triangle:
        row = int((counts < width).argmax())
        problem = f"the row has {counted(counts[row], 'value')}, but the matrix has {width} columns"
        raise InputError(f"{grid.place(top + row)}: {problem}; add what is missing, with 0 or an empty cell for none.")
    cells = grid.block(slice(top, grid.height), slice(left, left + width))
    if not all(text.lower() in NO_VALUE or is_number(text) for text in grid.top[top][left:]):
        marks = {"x": "", "X": "", "\u2013": "", "\u2014": "", "∞": "inf"}
        cells = cells.holding([marks.get(text, cell) for text, cell in zip(cells.texts(), cells.raw(), strict=True)])

    def place(cell: int) -> str:
        return f"{grid.place(top + cell // width)}, column {left + cell % width + 1}"

    if grid.takes_rates:
        numbers, unit = read_amounts(cells, place, "value", grid.unit)
        return numbers.reshape(height, width), unit
    return cells.numbers(place, "value").reshape(height, width), ""


def without_totals(matrix: Matrix) -> Matrix:
    rows, columns = list(matrix.rows or ()), list(matrix.columns or ())
    totals = [side.pop() for side in (rows, columns) if len(side) > 2 and TOTAL.fullmatch(str(side[-1]))]
    if not totals:
        return matrix
    remark("skipped", f"the totals, {show(totals[0])}")
    return Matrix(matrix.title, matrix.values[: len(rows), : len(columns)], matrix.place, rows, columns, matrix.unit)
