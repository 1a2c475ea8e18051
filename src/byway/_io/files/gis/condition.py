"""--where: the rows that meet a condition in GDAL's own SQL.

The condition never reaches the user's file, whose driver might hand it to SQLite with all its functions. It is put to
a copy of the columns that it names, in a format that leaves it to GDAL's own evaluator, which can read no file.
"""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import BywayError, InputError, check_installed, remark, show, show_all
from byway._core.options import Option
from byway._graph.columns import is_missing
from byway._io.files.gis import ogr
from byway._io.files.isolation import isolated, scratch_folder
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn, as_text

_TOKEN = re.compile(r"""'(?:[^']|'')*'|"((?:[^"]|"")*)"|(\w+)""")
_LEAST_SIZE = 1_000_000


def rows_where(sheet: Sheet, condition: str, count: int, fids: Longs | None = None) -> Longs:
    """Of the `count` rows. `fids` are the features' numbers, which the condition may call fid."""
    check_installed("pyogrio", "gis", f"{Option.where}")
    named = {(quoted.replace('""', '"') or bare).casefold() for quoted, bare in _TOKEN.findall(condition)} - {""}
    indices = {name.casefold(): index for index, name in reversed(list(enumerate(sheet.names)))}
    if any(name.startswith("ogr_geom") for name in named - indices.keys()):
        raise InputError(
            f"{sheet.title}: {Option.where} sees the columns, but not the shapes; add a column for what you need."
        )
    columns = {name: sheet.column(indices[name]) for name in sorted(named & indices.keys())}
    if any(len(column) != count for column in columns.values()):
        raise InputError(f"{sheet.title}: its columns differ in length; give each one value for each link.")
    numbers = {"fid": np.arange(count) if fids is None else fids}
    forms: tuple[Callable[[Column], NDArray[Any]], ...] = (_as_given, lambda column: _plain(column.typed()))
    for form in forms:  # some formats hold numbers as text
        rows = _ask_gdal(numbers | {name: form(column) for name, column in columns.items()}, condition)
        if rows is not None:
            break
    else:
        raise InputError(
            f"{sheet.title}: GDAL cannot evaluate {Option.where:{show(condition)}}. Write it as in SQL, with text in "
            'single quotes, such as "kind <> '
            "'path' AND lanes > "
            f'1". The columns are {show_all(sheet.names, 40)}.'
        )
    if not len(rows):
        raise InputError(
            f"{sheet.title}: none of its {count:,} rows meets {Option.where:{show(condition)}}; correct it."
        )
    remark("condition", f"{show(condition)} keeps {len(rows):,} of {count:,} rows")
    return rows


def table_where(sheet: Sheet, condition: str | None) -> Sheet:
    if condition is None or not sheet.names:
        return sheet
    count = len(sheet.column(0))
    return sheet.without_rows(np.delete(np.arange(count), rows_where(sheet, condition, count)).tolist(), count)


def _as_given(column: Column) -> NDArray[Any]:
    return _plain(column.raw() if isinstance(column, ValueColumn) else [text or None for text in column.texts()])


def _plain(values: Any) -> NDArray[Any]:
    """Numbers, masked where they are missing, or else text with None."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "bif" and values.ndim == 1:
        return values.astype(str).astype(np.float64) if values.dtype == np.float32 else values
    gaps = np.array([is_missing(value) for value in values], np.bool_)
    filled = [value for value, gap in zip(values, gaps, strict=True) if not gap]
    if filled and all(isinstance(value, int | float | np.number | np.bool_) for value in filled):
        given = np.array(filled)
        if given.dtype.kind in "bif":
            numbers = np.zeros(len(gaps), given.dtype)
            numbers[~gaps] = given
            return np.ma.masked_array(numbers, gaps)
    texts = np.full(len(gaps), None)
    texts[~gaps] = [value if isinstance(value, str) else as_text(value) for value in filled]
    return texts


def _ask_gdal(columns: dict[str, NDArray[Any]], condition: str) -> Longs | None:
    texts = (text for values in columns.values() if values.dtype == object for text in values if text)
    size = _LEAST_SIZE + sum(values.nbytes for values in columns.values()) + sum(map(len, texts))
    with scratch_folder() as folder:
        try:
            return isolated("pyogrio", size, ogr.matching_rows, str(folder), columns, condition)
        except (BywayError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"GDAL failed on {Option.where:{show(condition)}} ({show(str(error))}); simplify it."
            ) from error
