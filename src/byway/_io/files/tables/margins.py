"""Rows that people add to a table and that are not data: totals, and a row of units below the header."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from byway._core.errors import remark, show
from byway._io.files.tables.headers import UNIT_OF, split_unit
from byway._io.files.tables.second_table import is_heading, refuse_second_table
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, is_number
from byway._io.files.text.rates import rate_unit

TOTAL = re.compile(
    r"(?:(?:grand|row|col|column)[ _]|sub-? ?)?(?:totals?|sum|summe|gesamt|totale|totaal|suma|razem|all|合計|合计|Σ):?",
    re.IGNORECASE,
)
_TOTAL_OF = re.compile(r"(?:.{0,40} )?(?:(?:sub-?)?total|sum|summe)(?: .{0,40})?|average|mean", re.IGNORECASE)
_ROW_COUNT = re.compile(r"\([0-9]+ rows?(?: affected)?\)")
_KINDS = {*UNIT_OF, *"int integer float double real number numeric decimal unit units people persons".split()}
_BRACKETED = re.compile(r"\[.*\]|\(.*\)|-{2,}")
_MOST_CHECKED = 2000
_MOST_STARTS = 5


def without_margins(sheet: Sheet, ends: Sequence[int], is_name: Callable[[str], bool] | None = None) -> Sheet:
    """`ends` are the columns that say what a row is about.

    Where one cell is enough for that, give `is_name`. A row then goes only if it names nothing, and says what it is.
    """
    count = len(sheet.column(ends[0]))
    if count < 2 or any(len(sheet.column(end)) != count for end in ends):
        return sheet
    gaps = [row for end in ends for row in sheet.column(end).gaps()[:_MOST_CHECKED].tolist()]
    headings = [row for row, text in enumerate(sheet.column(ends[0]).texts(slice(_MOST_CHECKED))) if is_heading(text)]
    starts = [*sorted(gaps)[:_MOST_STARTS], *headings[:_MOST_STARTS]]
    refuse_second_table(sheet.names, lambda row: list(_cells(sheet, row)), count, sheet.place, starts)
    skipped = {}
    for row in sorted({0, count - 1, *gaps}):
        cells = [sheet.column(end).texts(slice(row, row + 1))[0] for end in ends]
        filled = [cell for cell in cells if cell.lower() not in NO_VALUE]
        if is_name and (not _says_what_it_is(sheet, ends, row) or any(map(is_name, filled))):
            continue
        if row == 0 and sheet.has_header and _holds_units(sheet, ends, filled):
            skipped[row] = "a row of units"
        elif row and _is_total(sheet, ends, row, filled, row == count - 1):
            skipped[row] = "a total"
    for row, what in skipped.items():
        remark("skipped", f"{what}, {show(' '.join(filter(None, _cells(sheet, row))))}")
    sheet = _with_rate_units(sheet) if 0 in skipped else sheet
    return sheet.without_rows(list(skipped), count) if skipped else sheet


def _with_rate_units(sheet: Sheet) -> Sheet:
    """Bit rates are converted, so their units move from the first row into the names."""
    names = list(sheet.names)
    for index, cell in enumerate(_cells(sheet, 0)):
        if (unit := rate_unit(cell.strip("[]()"))) and not split_unit(names[index])[1]:
            names[index] += f" ({unit})"
    return replace(sheet, names=names)


def _cells(sheet: Sheet, row: int) -> Iterator[str]:
    return ("".join(sheet.column(index).texts(slice(row, row + 1))) for index in range(min(len(sheet.names), 100)))


def _names_total(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in (TOTAL, _TOTAL_OF, _ROW_COUNT))


def _says_what_it_is(sheet: Sheet, ends: Sequence[int], row: int) -> bool:
    """A total has a word for it, and units stand only above numbers."""
    if row:
        return any(map(_names_total, _cells(sheet, row)))
    return all(not cell or at in ends or sheet.column(at).is_numeric() for at, cell in enumerate(_cells(sheet, 0)))


def _holds_units(sheet: Sheet, ends: Sequence[int], filled: list[str]) -> bool:
    if any(map(is_number, filled)) or any(map(is_number, _cells(sheet, 0))):
        return False
    return not filled or any(
        (cell.lower() in _KINDS or rate_unit(cell) or _BRACKETED.fullmatch(cell))
        and all(map(is_number, sheet.column(index).texts(slice(1, 20))))
        for index, cell in enumerate(_cells(sheet, 0))
        if index not in ends
    )


def _is_counting_total(sheet: Sheet, ends: Sequence[int], cells: list[str]) -> bool:
    """Such as "Total, 12 links": neither cell comes up in any other row."""
    if "total" not in cells[0].lower() or not TOTAL.fullmatch(cells[0]):
        return False
    return all(set(cells).isdisjoint(sheet.column(end).texts(slice(-1))) for end in ends)


def _sums_coordinates(sheet: Sheet, ends: Sequence[int], row: int) -> bool:
    """As a spreadsheet's sum of every column does. The word alone is not enough, since a place may be called Total."""
    if row < 2 or not any(map(TOTAL.fullmatch, _cells(sheet, row))):
        return False
    columns = (sheet.column(end).loose_numbers() for end in ends)
    return all(own[-1] % 1 > 0 and np.isclose(np.nansum(own[:-1]), own[-1], rtol=1e-9) for own in columns)


def _is_total(sheet: Sheet, ends: Sequence[int], row: int, filled: list[str], is_last: bool) -> bool:
    if len(set(filled)) > 1:
        return is_last and (_is_counting_total(sheet, ends, filled) or _sums_coordinates(sheet, ends, row))
    if filled:
        return _names_total(filled[0])
    cells = [cell for cell in _cells(sheet, row) if cell]
    return any(map(TOTAL.fullmatch, cells)) or (is_last and len(cells) == 1 and is_number(cells[0]))
