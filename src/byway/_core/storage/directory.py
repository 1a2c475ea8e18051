"""A table set's directory: checking it, and laying it out for kernels. Opening waits for both, so each is one pass."""

from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, u64
from cython.cimports.byway._core.native.memory import address_of, longs_of
from cython.cimports.byway._core.storage.columns import Column, entry
from numpy.typing import NDArray

from byway._core.arrays import Longs, aligned_zeros

MAX_WIDTH = 57
_PAGE = 4096


def fits(directory: NDArray[Any], size: u64) -> bool:
    """Whether every read that the directory allows stays inside `size` bytes."""
    columns = cython.cast(cython.pointer[Column], address_of(directory.reshape(-1).view(np.uint8)))
    widest: i64 = MAX_WIDTH
    for index in range(cython.cast(i64, directory.size)):
        column = columns + index
        offset = cython.cast(u64, column.data)
        last_bit: u64 = column.shift + cython.cast(u64, max(column.rows, 1) - 1) * column.stride
        if offset > size or column.width > widest or offset + (last_bit >> 3) + 8 > size:
            return False
    return True


def tiled(directory: NDArray[Any], bases: Longs) -> NDArray[Any]:
    """The directory as kernels read it, one tile to a row, with each root's base added to its offsets.

    `Blocks` in columns.pxd has the layout.
    """
    roots: i64 = directory.shape[0]
    count: i64 = directory.shape[1]
    step: i64 = ((count + 3) >> 2) * 256
    tiles = aligned_zeros(((roots + 63) >> 6) * step, directory.dtype, _PAGE)
    given = cython.cast(cython.pointer[Column], address_of(directory.reshape(-1).view(np.uint8)))
    first, base = cython.cast(cython.pointer[Column], address_of(tiles)), longs_of(bases)
    for root in range(roots):
        columns = first + (root >> 6) * step + (root & 63) * 4
        for column in range(count):
            own = cython.cast(cython.pointer[Column], entry(columns, column))
            own[0] = given[root * count + column]
            own.data += base[root]
    return tiles.reshape(-1, step)
