"""Columns from NumPy, pandas, Polars and Arrow, as plain arrays."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def plain_array(column: Any) -> NDArray[Any]:
    """`np.asarray` alone would ignore a mask, and would round large integers that have gaps among them."""
    array = np.asarray(column)
    if np.ma.is_masked(column):
        return np.array(column.tolist(), object)
    if isinstance(column, np.ndarray) or array.ndim != 1 or array.dtype.kind != "f":
        return array
    if np.isnan(array).any() and np.any(np.abs(array) >= 2**53):
        return np.array(column.to_pylist() if hasattr(column, "to_pylist") else list(column), object)
    return array


def is_missing(value: object) -> bool:
    """None, NaN or pandas.NA."""
    return value is None or (isinstance(value, float) and value != value) or type(value).__name__ == "NAType"
