"""The arrays that cross into kernels."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]


def aligned_zeros(count: int, dtype: np.dtype[Any], alignment: int = 64) -> NDArray[Any]:
    """An array that starts on a cache line, or on a page."""
    memory = np.zeros(count * dtype.itemsize + alignment, np.uint8)
    return memory[-memory.ctypes.data % alignment :][: count * dtype.itemsize].view(dtype)
