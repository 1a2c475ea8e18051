"""Columns from NumPy, pandas, Polars and Arrow, as plain arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.errors import InputError

_GAPS = ("NAType", "NaTType")


def plain_array(column: Any) -> NDArray[Any]:
    """`np.asarray` alone would ignore a mask, and would round large integers that have gaps among them."""
    if _is_arrow_dictionary(column):
        return np.array(column.to_pylist() if hasattr(column, "to_pylist") else list(column), object)
    array = np.asarray(column)
    if array.dtype.kind in "mM":
        return _in_microseconds(array)
    if np.ma.is_masked(column):
        return np.array(column.tolist(), object)
    if isinstance(column, np.ndarray) or array.ndim != 1 or array.dtype.kind != "f":
        return array
    if np.isnan(array).any() and np.any(np.abs(array) >= 2**53):
        return np.array(column.to_pylist() if hasattr(column, "to_pylist") else list(column), object)
    return array


def _is_arrow_dictionary(column: Any) -> bool:
    """Converted in bulk, its gaps would take other rows' values."""
    kind = getattr(column, "type", None) if hasattr(column, "to_pylist") else getattr(column, "dtype", None)
    return type(getattr(kind, "pyarrow_dtype", kind)).__name__ == "DictionaryType"


def _in_microseconds(times: NDArray[Any]) -> NDArray[Any]:
    """Finer times would become plain integers on their way to Python."""
    if np.datetime_data(times.dtype)[0] not in ("ns", "ps", "fs", "as"):
        return times
    coarse = times.astype(f"{times.dtype.kind}8[us]")
    if np.any((coarse != times) & ~np.isnat(times)):
        raise InputError("these times are finer than a microsecond; round them, or give their total seconds.")
    return coarse


def is_missing(value: object) -> bool:
    """None, NaN, or pandas' NA or NaT."""
    return value is None or (isinstance(value, float) and value != value) or type(value).__name__ in _GAPS
