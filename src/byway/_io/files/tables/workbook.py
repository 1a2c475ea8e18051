"""Excel workbooks, through openpyxl."""

import io
from collections.abc import Collection, Iterator
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from byway._core.errors import InputError, remark, require, show, show_all
from byway._core.options import Option
from byway._io.files.source import Source, parsing
from byway._io.files.tables.delimited import SAMPLE_ROWS, IsHeader, find_header, headings
from byway._io.files.tables.matrix import Grid
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ERROR_CELLS, Column, ValueColumn, as_text

MAX_CELLS = 50_000_000
_FREE_CELLS = 500_000
_MAX_SPARSENESS = 1000


class Worksheet:
    """The filled rows of the sheet that the user named, or else of the only one that fits."""

    def __init__(self, source: Source, is_header: IsHeader, titles: Collection[str]) -> None:
        with parsing(source, "Excel workbook"):
            book = require("openpyxl", "excel", source.name).load_workbook(
                io.BytesIO(source.data), read_only=True, data_only=True
            )
            name = _choose_sheet(source, book, is_header, titles)
            rows = list(_filled_rows(source, book[name]))
        self._title, self._mark = f"{source.name}, sheet {show(name)}", source.options.decimal_mark
        if not rows:
            raise InputError(f"{self._title} is empty; choose another.")
        margin = min(next(index for index, cell in enumerate(cells) if cell is not None) for _, cells in rows)
        self._rows = [(number, cells[margin:]) for number, cells in rows]
        self._top = [list(map(as_text, cells)) for _, cells in self._rows[:SAMPLE_ROWS]]
        self._is_header = is_header

    def grid(self) -> Grid:
        def block(rows: slice, columns: slice) -> Column:
            width = columns.stop - columns.start
            padded = ((*cells[columns], *[None] * width)[:width] for _, cells in self._rows[rows])
            return ValueColumn([cell for cells in padded for cell in cells], self._mark)

        return Grid(
            self._title, self._top, len(self._rows), block, lambda row: f"{self._title}, row {self._rows[row][0]}"
        )

    def sheet(self) -> Sheet:
        title = self._title
        skipped, names = find_header(self._top, self._is_header)
        body = [row for row in self._rows[skipped + (names is not None) :] if not _is_comment(row[1])]
        width = max((index + 1 for cells in self._top[skipped:] for index, cell in enumerate(cells) if cell), default=0)

        def column(index: int) -> Column:
            return ValueColumn([cells[index] if index < len(cells) else None for _, cells in body], self._mark)

        return Sheet(
            title, headings(names, width), cache(column), lambda row: f"{title}, row {body[row][0]}", bool(names)
        )


def _is_comment(cells: tuple[Any, ...]) -> bool:
    first = as_text(cells[0])
    return first.startswith("#") and first not in ERROR_CELLS and not any(map(as_text, cells[1:]))


def _choose_sheet(source: Source, book: Any, is_header: IsHeader, titles: Collection[str]) -> str:
    names: list[str] = [sheet.title for sheet in book.worksheets]
    wanted = source.options.sheet
    if wanted is not None:
        if wanted not in names:
            raise InputError(f"{source.name} has no sheet {show(wanted)}; choose one of {show_all(names)}.")
        return wanted
    tops = {
        name: [list(map(as_text, cells)) for _, cells in islice(_filled_rows(source, book[name]), 50)] for name in names
    }
    filled = [name for name in names if tops[name]]
    by_name = [name for name in filled if name.lower().strip().removesuffix("s") in titles]
    fitting = by_name or [name for name in filled if any(map(is_header, tops[name]))] or filled or names[:1]
    if len(fitting) > 1:
        raise InputError(
            f"{source.name} has several sheets that could be meant: {show_all(fitting)}. Choose one, as in "
            f"{show(f'{Path(source.name).name}:{fitting[0]}')}; for the network, {Option.sheet} does so too."
        )
    if len(filled) > 1:
        remark("sheet", fitting[0])
    return fitting[0]


def _filled_rows(source: Source, sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    seen = spanned = filled = 0
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        count = len(cells) - cells.count(None)
        places = islice((index for index, cell in enumerate(cells) if cell is not None), count)
        width = max(places, default=-1) + 1
        seen, spanned, filled = seen + len(cells) + 20, spanned + width, filled + count
        if seen > MAX_CELLS:
            raise InputError(f"{source.name}, row {number}: the sheet spans over {MAX_CELLS:,} cells; save it as CSV.")
        if spanned > _FREE_CELLS + _MAX_SPARSENESS * filled:
            problem = f"the sheet has stray cells as far out as column {width:,}"
            raise InputError(f"{source.name}, row {number}: {problem}; delete the columns to the right of the table.")
        if any(map(as_text, cells[:width])):
            yield number, tuple(cells[:width])
