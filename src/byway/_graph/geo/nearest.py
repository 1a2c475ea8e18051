"""The nearest of many points, by a k-d tree. SciPy and shapely have one, but asking by place needs no extra."""

import cython
import numpy as np
from cython.cimports.byway._graph.geo.nearest import Best
from cython.cimports.byway._native.core import i64, longs
from cython.cimports.byway._native.memory import address_of
from cython.cimports.libc.math import INFINITY

from byway._arrays import Floats, Longs


@cython.final
@cython.cclass
class PointTree:
    """The tree is an order of the points: the middle of each range splits it, along the range's widest axis."""

    def __init__(self, points: Floats) -> None:
        """Takes one finite (x, y, z) per row, and at least one row."""
        self._count = len(points)
        self._held = np.array(points, np.float64, order="C"), np.arange(self._count), np.zeros(self._count, np.int64)
        self._points = cython.cast(cython.p_double, address_of(self._held[0]))
        self._order = cython.cast(longs, address_of(self._held[1]))
        self._axes = cython.cast(longs, address_of(self._held[2]))
        self._split(0, self._count)

    def nearest(self, queries: Floats) -> Longs:
        """Of points that are equally near, the first."""
        queries = np.ascontiguousarray(queries, np.float64)
        found = np.empty(len(queries), np.int64)
        given, answers = cython.cast(cython.p_double, address_of(queries)), cython.cast(longs, address_of(found))
        gaps = cython.declare(cython.double[3], [0, 0, 0])
        for index in range(len(queries)):
            best = Best(0, INFINITY)
            self._search(0, self._count, given + 3 * index, gaps, cython.address(best))
            answers[index] = best.point
        return found

    def _at(self, slot: i64, axis: i64) -> cython.double:
        return self._points[3 * self._order[slot] + axis]

    def _split(self, start: i64, stop: i64) -> cython.void:
        if stop - start > 1:
            middle: i64 = (start + stop) // 2
            self._axes[middle] = self._widest(start, stop)
            self._select(start, stop, middle, self._axes[middle])
            self._split(start, middle)
            self._split(middle + 1, stop)

    def _widest(self, start: i64, stop: i64) -> i64:
        widest: i64 = 0
        width: cython.double = 0
        for axis in range(3):
            low = high = self._at(start, axis)
            for slot in range(start, stop):
                low, high = min(low, self._at(slot, axis)), max(high, self._at(slot, axis))
            if high - low > width:
                widest, width = axis, high - low
        return widest

    def _select(self, start: i64, stop: i64, wanted: i64, axis: i64) -> cython.void:
        """Hoare's selection: nothing before slot `wanted` is greater than it, and nothing after it is less."""
        while stop - start > 1:
            pivot = self._at(wanted, axis)
            left: i64 = start
            right: i64 = stop - 1
            while left <= right:
                while self._at(left, axis) < pivot:
                    left += 1
                while self._at(right, axis) > pivot:
                    right -= 1
                if left <= right:
                    self._order[left], self._order[right] = self._order[right], self._order[left]
                    left, right = left + 1, right - 1
            start, stop = left if right < wanted else start, right + 1 if wanted < left else stop

    def _search(
        self, start: i64, stop: i64, query: cython.p_double, gaps: cython.p_double, best: cython.pointer[Best]
    ) -> cython.void:
        """`gaps` holds how far the query lies outside this range's box, along each axis."""
        if start >= stop or gaps[0] * gaps[0] + gaps[1] * gaps[1] + gaps[2] * gaps[2] > best.squared:
            return
        middle: i64 = (start + stop) // 2
        squared: cython.double = 0
        for along in range(3):
            squared += (query[along] - self._at(middle, along)) * (query[along] - self._at(middle, along))
        if squared < best.squared or (squared == best.squared and self._order[middle] < best.point):
            best.point, best.squared = self._order[middle], squared
        axis = self._axes[middle]
        gap, before = query[axis] - self._at(middle, axis), gaps[axis]
        self._search(start if gap < 0 else middle + 1, middle if gap < 0 else stop, query, gaps, best)
        gaps[axis] = gap
        self._search(middle + 1 if gap < 0 else start, stop if gap < 0 else middle, query, gaps, best)
        gaps[axis] = before
