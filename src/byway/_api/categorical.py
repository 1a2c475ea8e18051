"""Categorical, dictionary and text columns of pandas, Polars and Arrow, without a Python object for each row."""

import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._graph.columns import plain_array


class Categorical(NamedTuple):
    """Row r holds `values[codes[r]]`. A gap has the code -1. Some values may be in no row."""

    codes: NDArray[np.integer]
    values: NDArray[Any]


def categorical(column: Any) -> Categorical | None:
    """None for any other kind of column. A library that the caller has not imported is not imported here."""
    reader = _READERS.get(type(column).__module__.partition(".")[0])
    return None if reader is None else reader(column)


def _of_pandas(column: Any) -> Categorical | None:
    pandas, array = sys.modules["pandas"], getattr(column, "array", column) if _is_flat(column) else None
    if isinstance(array, pandas.Categorical):
        return Categorical(array.codes, plain_array(array.categories))
    if isinstance(array, pandas.arrays.ArrowExtensionArray):
        return _of_arrow(array.__arrow_array__())
    return None


def _is_flat(column: Any) -> bool:
    return getattr(column, "ndim", 0) == 1 and getattr(column, "nlevels", 1) == 1


def _of_arrow(column: Any) -> Categorical | None:
    arrow = sys.modules["pyarrow"]
    if not isinstance(column, arrow.Array | arrow.ChunkedArray):
        return None
    if arrow.types.is_string(column.type) or arrow.types.is_large_string(column.type):
        column = column.dictionary_encode()
    if not arrow.types.is_dictionary(column.type):
        return None
    if isinstance(column, arrow.ChunkedArray):  # chunks have their own dictionaries, which together need wider codes
        if any(chunk.dictionary.null_count for chunk in column.chunks):  # Arrow cannot join those
            return None
        column = column.cast(arrow.dictionary(arrow.int64(), column.type.value_type)).combine_chunks()
    return Categorical(column.indices.cast(arrow.int64()).fill_null(-1).to_numpy(), plain_array(column.dictionary))


def _of_polars(column: Any) -> Categorical | None:
    polars = sys.modules["polars"]
    if not isinstance(column, polars.Series) or column.dtype not in (polars.String, polars.Categorical, polars.Enum):
        return None
    if column.dtype == polars.String:
        column = column.cast(polars.Enum(column.unique().drop_nulls()))
    codes = column.to_physical().cast(polars.Int64).fill_null(-1).to_numpy()
    # Categories may be shared by the whole process, so each code is read from a row that has it.
    rows = np.zeros(codes.max(initial=-1) + 2, np.int64)
    rows[codes] = np.arange(len(codes))
    return Categorical(codes, np.array(column.gather(rows[:-1]).to_list(), object))


_READERS = {"pandas": _of_pandas, "pyarrow": _of_arrow, "polars": _of_polars}
