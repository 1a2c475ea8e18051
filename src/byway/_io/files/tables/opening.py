"""Opening a table in any of its forms: text, Parquet, an Excel workbook, or a data frame."""

import copy
from collections.abc import Callable, Collection, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.errors import ArgumentTypeError, InputError, show_type
from byway._graph.columns import plain_array
from byway._io.files.gis.drivers import open_layer
from byway._io.files.kinds import LAYERS, OSM, PARQUET, RASTER, TEXT, WORKBOOK
from byway._io.files.source import Source, parse_json
from byway._io.files.tables.amounts import read_amounts, split_sum
from byway._io.files.tables.delimited import DelimitedText, IsHeader
from byway._io.files.tables.matrix import Grid, Matrix, without_totals
from byway._io.files.tables.parquet import read_parquet
from byway._io.files.tables.sheet import Sheet
from byway._io.files.tables.workbook import Worksheet
from byway._io.files.text.columns import Column, ValueColumn, as_text
from byway._io.files.text_formats import detect_format, is_records

FindMatrix = Callable[[Grid], Matrix | None]
_GRID_ROWS = 30


def read_table(source: Source, is_header: IsHeader) -> Sheet:
    """One that goes with a network. TNTP's files of nodes are plain tables, with no tags at the top."""
    format = detect_format(source) if source.kind == TEXT else "csv"
    if format not in ("csv", "gmns") and (format != "tntp" or source.utf8.lstrip().startswith(b"<")):
        raise InputError(
            f"{source.name} is of the format {format}, but a table is needed here; give one, such as a CSV file."
        )
    return _typed_columns(source) or _cells(source, is_header, ()).sheet()


def read_table_or_matrix(
    source: Source, is_header: IsHeader, find: FindMatrix, titles: Collection[str]
) -> Sheet | Matrix:
    """`titles` are what a workbook may call the sheet that is wanted, in the singular."""
    if sheet := _typed_columns(source):
        return sheet_matrix(sheet, find) or sheet
    cells = _cells(source, is_header, titles)
    return find(cells.grid()) or cells.sheet()


def _typed_columns(source: Source) -> Sheet | None:
    """For the kinds that know their header."""
    if source.kind in (OSM, RASTER):
        what = "an OpenStreetMap file" if source.kind == OSM else "a GeoTIFF raster"
        raise InputError(f"{source.name} is {what}, but a table is needed here; give one, such as a CSV file.")
    if source.kind in LAYERS:
        return open_layer(source, [], source.options.layer, f"write {Path(source.name).name}:LAYER").sheet
    if source.kind == TEXT and is_records(source):
        return _records(source)
    return read_parquet(source) if source.kind == PARQUET else None


def _records(source: Source) -> Sheet:
    records = parse_json(source)
    if not all(isinstance(record, dict) for record in records):
        raise InputError(f"{source.name} lists other things among its objects; give one object for each row.")
    return Sheet.of_records(source.name, records, lambda row: f"{source.name}, record {row + 1}", source.options)


def _cells(source: Source, is_header: IsHeader, titles: Collection[str]) -> DelimitedText | Worksheet:
    return Worksheet(source, is_header, titles) if source.kind == WORKBOOK else DelimitedText(source, is_header)


def frame_sheet(table: Any, title: str, decimal_mark: str | None = None) -> Sheet:
    """A pandas or Polars DataFrame, an Arrow table, or a dict of columns. None of them is imported.

    The named levels of a pandas index, such as OSMnx's u, v and key, follow the columns.
    """
    names = table if isinstance(table, Mapping) else getattr(table, "column_names", getattr(table, "columns", None))
    if names is None or not hasattr(table, "__len__"):
        hint = " For a square array, use Graph.from_matrix." if isinstance(table, np.ndarray) else ""
        raise ArgumentTypeError(
            f"{title} is {show_type(table)}; give a DataFrame, an Arrow table or a dict of columns.{hint}"
        )
    keys = list(names)
    # Most columns are read later or never, and must not follow changes to the table.
    if hasattr(table, "iloc"):
        table = table.copy()
        levels = [name for name in table.index.names if name is not None and name not in keys]
        given = [table.iloc[:, at] for at in range(len(keys))] + list(map(table.index.get_level_values, levels))
        keys += levels
    else:
        given = [_snapshot(table[name]) for name in keys]

    def column(index: int) -> Column:
        values = given[index]
        return ValueColumn(plain_array(values) if hasattr(values, "__array__") else values, decimal_mark)

    return Sheet(title, [str(name) for name in keys], cache(column), lambda row: f"{title}, row {row}")


def _snapshot(values: Any) -> Any:
    if hasattr(values, "to_pylist"):  # Arrow's never change
        return values
    if isinstance(values, str) or not hasattr(values, "__iter__"):
        return []
    return copy.copy(values) if hasattr(values, "__array__") else list(values)


def frame_matrix(table: Any, sheet: Sheet, find: FindMatrix, takes_rates: bool = False) -> Matrix | None:
    """A pandas frame whose index and columns name the same nodes keeps its labels as they are."""
    if hasattr(table, "iloc") and type(table.columns).__name__ != "RangeIndex" and table.index.nlevels == 1:
        shared = table.columns.intersection(table.index) if len(table) <= 100 * len(table.columns) else ()
        if len(shared) > 1 and 2 * len(shared) > min(table.shape):
            values, unit = _frame_values(sheet, len(table.columns), takes_rates)
            rows, columns = (plain_array(side).tolist() for side in (table.index, table.columns))
            return without_totals(Matrix(sheet.title, values, sheet.place, rows, columns, unit))
    return sheet_matrix(sheet, find)


def _frame_values(sheet: Sheet, width: int, takes_rates: bool) -> tuple[NDArray[Any], str]:
    columns = list(map(sheet.column, range(width)))
    if takes_rates and any(split_sum(text) for column in columns for text in set(column.written())):
        cells = ValueColumn([cell for row in zip(*(column.raw() for column in columns), strict=True) for cell in row])
        numbers, unit = read_amounts(cells, lambda cell: sheet.place(cell // width), "value")
        return numbers.reshape(-1, width), unit
    return np.column_stack([column.numbers(sheet.place, "value") for column in columns]), ""


def sheet_matrix(sheet: Sheet, find: FindMatrix) -> Matrix | None:
    """For tables whose header is known. An unnamed last column is an index, and holds the rows' labels."""
    order = sorted(range(len(sheet.names)), key=lambda index: bool(sheet.names[index]))
    height = len(sheet.column(order[0])) if order else 0
    if height > 2 * len(order) or any(len(sheet.column(index)) != height for index in order):
        return None
    header = [sheet.names[index] for index in order]
    top = [header, *map(list, zip(*(sheet.column(index).texts(slice(_GRID_ROWS)) for index in order), strict=True))]

    def block(rows: slice, columns: slice) -> Column:
        body = slice(rows.start - 1, rows.stop - 1)
        cells = zip(*(sheet.column(index).raw()[body] for index in order[columns]), strict=True)
        return ValueColumn(
            [as_text(cell.item() if isinstance(cell, np.generic) else cell) for row in cells for cell in row]
        )

    return find(Grid(sheet.title, top, height + 1, block, lambda row: sheet.place(row - 1), has_header=True))
