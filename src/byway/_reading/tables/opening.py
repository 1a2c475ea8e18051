"""Opening a table in any of its forms: text, Parquet, an Excel workbook, or a data frame."""

import io
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from itertools import islice
from typing import Any

from byway._errors import ArgumentTypeError, BywayError, InputError, notify, require, show, show_all, show_type
from byway._graph.columns import plain_array
from byway._reading.tables.delimited import SAMPLE_ROWS, IsHeader, find_header, read_delimited
from byway._reading.tables.sheet import Sheet
from byway._reading.text.columns import Column, ValueColumn, as_text
from byway._reading.text.source import Source, check_size

MAX_CELLS = 50_000_000


def read_table(source: Source, is_header: IsHeader) -> Sheet:
    if source.data.startswith(b"PAR1"):
        return _read_parquet(source)
    if source.data.startswith(b"PK\x03\x04"):
        return _read_workbook(source, is_header)
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source.name} is an old or password-protected Excel file; save it as plain .xlsx or CSV.")
    return read_delimited(source, is_header)


def frame_sheet(table: Any, title: str) -> Sheet:
    """A pandas or Polars DataFrame, an Arrow table, or a dict of columns. None of them is imported."""
    names = table if isinstance(table, Mapping) else getattr(table, "column_names", getattr(table, "columns", None))
    if names is None or not hasattr(table, "__len__"):
        raise ArgumentTypeError(
            f"{title} is {show_type(table)}; give a DataFrame, an Arrow table or a dict of columns."
        )
    keys = list(names)

    def column(index: int) -> Column:
        values = table[keys[index]]
        return ValueColumn(plain_array(values) if hasattr(values, "__array__") else list(values))

    return Sheet(title, [str(name) for name in keys], cache(column), lambda row: f"{title}, row {row}")


@contextmanager
def _parsing(source: Source, kind: str) -> Iterator[None]:
    """Other people's parsers raise errors of any class on a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except (BywayError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{source.name} is not a readable {kind} ({show(str(error))}); export it again.") from error


def _read_parquet(source: Source) -> Sheet:
    parquet = require("pyarrow.parquet", "parquet", source.name)
    with _parsing(source, "Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(source.data))
        groups = map(file.metadata.row_group, range(file.metadata.num_row_groups))
        check_size(
            source.name, max(sum(g.total_byte_size for g in groups), 8 * file.metadata.num_rows), len(source.data)
        )
        names = file.schema_arrow.names

    def column(index: int) -> Column:
        with _parsing(source, "Parquet file"):
            values = file.read([names[index]], use_threads=False).column(0)
            is_plain = not values.null_count and str(values.type).startswith(("int", "uint", "float", "double"))
            return ValueColumn(values.to_numpy() if is_plain else values.to_pylist(), source.options.decimal_mark)

    return Sheet(source.name, names, cache(column), lambda row: f"{source.name}, row {row + 1}")


def _read_workbook(source: Source, is_header: IsHeader) -> Sheet:
    with _parsing(source, "Excel workbook"):
        members = zipfile.ZipFile(io.BytesIO(source.data)).infolist()
        if not any(member.filename.startswith("xl/") for member in members):
            raise InputError(
                f"{source.name} is a zip archive but not an .xlsx workbook; unpack it, or save it as .xlsx."
            )
        check_size(source.name, sum(member.file_size for member in members), len(source.data))
        book = require("openpyxl", "excel", source.name).load_workbook(
            io.BytesIO(source.data), read_only=True, data_only=True
        )
        name = _choose_sheet(source, book, is_header)
        rows = list(_filled_rows(source, book[name]))
    title = f"{source.name}, sheet {show(name)}"
    if not rows:
        raise InputError(f"{title} is empty; choose another with --sheet.")
    margin = min(next(index for index, cell in enumerate(cells) if cell is not None) for _, cells in rows)
    top = [[as_text(cell) for cell in cells[margin:]] for _, cells in rows[:SAMPLE_ROWS]]
    skipped, names = find_header(top, is_header, f"{title}, row {rows[0][0]}")
    body = [row for row in rows[skipped + (names is not None) :] if not _is_comment(row[1][margin:])]
    width = max((index + 1 for cells in top[skipped:] for index, cell in enumerate(cells) if cell), default=0)

    def column(index: int) -> Column:
        values = [cells[margin + index] if margin + index < len(cells) else None for _, cells in body]
        return ValueColumn(values, source.options.decimal_mark)

    numbers = [str(number + 1) for number in range(width)]
    return Sheet(title, names or numbers, cache(column), lambda row: f"{title}, row {body[row][0]}", names is not None)


def _is_comment(cells: tuple[Any, ...]) -> bool:
    return as_text(cells[0]).startswith("#") and not any(map(as_text, cells[1:]))


def _choose_sheet(source: Source, book: Any, is_header: IsHeader) -> str:
    names: list[str] = [sheet.title for sheet in book.worksheets]
    wanted = source.options.sheet
    if wanted is not None:
        if wanted not in names:
            raise InputError(f"{source.name} has no sheet {show(wanted)}; give --sheet one of {show_all(names)}.")
        return wanted
    tops = {
        name: [list(map(as_text, cells)) for _, cells in islice(_filled_rows(source, book[name]), 50)] for name in names
    }
    filled = [name for name in names if tops[name]]
    name = next((name for name in filled if any(map(is_header, tops[name]))), (filled or names)[0])
    if len(filled) > 1:
        notify(f"{source.name}: read sheet {show(name)}, of {show_all(filled)}. To choose another, give --sheet.")
    return name


def _filled_rows(source: Source, sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # the size that a sheet declares is often wrong
    seen = 0
    for number, cells in enumerate(sheet.iter_rows(values_only=True), 1):
        seen += len(cells) + 20
        if seen > MAX_CELLS:
            raise InputError(f"{source.name}, row {number}: the sheet spans over {MAX_CELLS:,} cells; save it as CSV.")
        if any(map(as_text, cells)):
            yield number, cells
