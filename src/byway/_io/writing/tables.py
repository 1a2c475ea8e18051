"""Columns as CSV, JSON or Arrow."""

import csv
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

Cells = Sequence[Any] | NDArray[Any]
Columns = Mapping[str, Cells]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_ROWS_AT_ONCE = 1 << 16


def as_list(cells: Cells) -> list[Any]:
    return cells.tolist() if isinstance(cells, np.ndarray) else list(cells)


def rows_of(columns: Columns) -> Iterator[tuple[Any, ...]]:
    for start in range(0, len(next(iter(columns.values()))), _ROWS_AT_ONCE):
        yield from zip(*(as_list(cells[start : start + _ROWS_AT_ONCE]) for cells in columns.values()), strict=True)


def write_csv(columns: Columns, file: IO[str]) -> None:
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(_for_spreadsheet, row) for row in rows_of(columns))


def write_json(columns: Columns, file: IO[str]) -> None:
    file.write("[")
    for number, row in enumerate(rows_of(columns)):
        file.write(("," if number else "") + "\n" + to_json(dict(zip(columns, row, strict=True))))
    file.write("\n]\n")


def to_arrow(columns: Columns, credit: str) -> Any:
    import pyarrow

    cells = {name: _for_arrow(cells) for name, cells in columns.items()}
    return pyarrow.table(cells, metadata={"attribution": credit} if credit else None)


def to_json(value: Any) -> str:
    """Strict JSON, in which "cut off" is null."""
    return json.dumps(_finite(value), ensure_ascii=False, default=str)


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _for_spreadsheet(cell: Any) -> Any:
    if isinstance(cell, str):
        return ("'" + cell if cell.startswith(_FORMULA_STARTS) else cell).replace("\r", "\n")
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 2**53 else cell


def is_ascii(cells: Cells) -> bool:
    is_numeric = isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf"
    return is_numeric or all(cell.isascii() for cell in cells if isinstance(cell, str))


def _for_arrow(cells: Cells) -> Cells:
    """Labels that no one Arrow type holds become text."""
    if isinstance(cells, np.ndarray) and cells.dtype != object:
        return cells
    kinds = {type(cell) for cell in cells if cell is not None}
    if kinds in ({float}, {bool}) or (kinds <= {int} and all(abs(cell or 0) < 2**63 for cell in cells)):
        return list(cells)
    return [None if cell is None else str(cell) for cell in cells]
