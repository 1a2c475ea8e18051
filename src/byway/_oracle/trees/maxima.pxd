# Range maxima in linear space, over a row of stored lengths.
#
# FindBot only halves ranges, so it can keep to aligned ones: 2^j cells that start at a multiple of 2^j.
# Each has its own middle cell, where a parallel row of "peaks" says which of its cells is largest.

from byway._core.native.core cimport INF, i64, longs
from byway._core.storage.columns cimport block, get


cdef inline void find_peaks(longs values, longs peaks, i64 length) noexcept nogil:
    """Among equal values the last wins, which lets FindBot discard the most."""
    cdef i64 half = 1, middle, left, right
    while 2 * half <= length:
        middle = half
        while middle + half <= length:
            left = middle - half + (peaks[middle - half // 2] if half > 1 else 0)
            right = middle + (peaks[middle + half // 2] if half > 1 else 0)
            if (values[left] - 1) & INF > (values[right] - 1) & INF:
                right = left
            peaks[middle] = right - (middle - half)
            middle += 2 * half
        half *= 2


cdef inline i64 peak_of(block peaks, i64 column, i64 row, i64 start, i64 size) noexcept nogil:
    """The place of the largest value in an aligned range of the row that begins at `row`."""
    return start + (get(peaks, column, row + start + size // 2) if size > 1 else 0)
