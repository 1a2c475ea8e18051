"""The nearest of many segments, by a packed R-tree. shapely has one, but asking by place needs no extra."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import flags, i64
from cython.cimports.byway._core.native.memory import address_of, doubles_of, flags_of, longs_of
from cython.cimports.byway._graph.geo.nearest import Foot
from cython.cimports.libc.math import INFINITY, sqrt

from byway._core.arrays import Flags, Floats, Longs

_LEAF = cython.declare(i64, 8)
_LEVELS = cython.declare(i64, 20)
_LEAST_RADIUS = cython.declare(cython.double, 6.3e6)


@cython.final
@cython.cclass
class SegmentTree:
    """The segments lie in Hilbert's order, eight to a leaf. Branch k holds the box round branches 2k and 2k + 1."""

    def __init__(self, points: Floats, starts: Longs, stops: Longs, curved: bool) -> None:
        """Segments join finite (x, y, z) points, and may have no length. `curved` ones follow the Earth."""
        self._count, self._curved = len(starts), curved
        self._first_leaf = 1 << ((max(len(starts), 1) - 1) // _LEAF).bit_length()
        order = np.argsort(_hilbert_codes(points.take(starts, axis=0) + points.take(stops, axis=0)))
        ends = points.take(np.column_stack([starts[order], stops[order]]), axis=0)
        self._held = ends, order, np.empty((2 * self._first_leaf, 6))
        self._ends = doubles_of(ends)
        self._segments = longs_of(order)
        self._boxes = doubles_of(self._held[2])
        self._bound()

    def nearest(self, queries: Floats, allowed: Flags | None = None) -> tuple[Longs, Floats, Floats]:
        """For each query: the first of the nearest segments, the share of it before the foot, and the distance.

        The segment is -1 if none is allowed.
        """
        queries = np.ascontiguousarray(queries, np.float64)
        order = np.argsort(_hilbert_codes(queries))  # neighbours find the same branches in the cache
        feet = np.empty(len(queries), [("segment", np.int64), ("along", np.float64), ("squared", np.float64)])
        given, rows = doubles_of(queries), longs_of(order)
        found = cython.cast(cython.pointer[Foot], address_of(feet))
        self._allowed = cython.cast(flags, cython.NULL if allowed is None else flags_of(allowed))
        for index in range(len(queries)):
            found[rows[index]] = Foot(-1, 0, INFINITY)
            self._search(1, given + 3 * rows[index], found + rows[index])
        return feet["segment"], feet["along"], np.sqrt(feet["squared"])

    def _bound(self) -> cython.void:
        for branch in range(self._first_leaf, 2 * self._first_leaf):
            for axis in range(3):
                self._boxes[6 * branch + axis], self._boxes[6 * branch + 3 + axis] = INFINITY, -INFINITY
        for slot in range(self._count):
            start, box = self._ends + 6 * slot, self._boxes + 6 * (self._first_leaf + slot // _LEAF)
            bulge = _squared(start, start + 3) / (4 * _LEAST_RADIUS) if self._curved else 0.0
            for axis in range(3):
                box[axis] = min(box[axis], start[axis] - bulge, start[3 + axis] - bulge)
                box[3 + axis] = max(box[3 + axis], start[axis] + bulge, start[3 + axis] + bulge)
        for branch in range(self._first_leaf - 1, 0, -1):
            box, below = self._boxes + 6 * branch, self._boxes + 12 * branch
            for axis in range(3):
                box[axis], box[3 + axis] = min(below[axis], below[6 + axis]), max(below[3 + axis], below[9 + axis])

    def _to_box(self, branch: i64, query: cython.p_double) -> cython.double:
        box = self._boxes + 6 * branch
        squared: cython.double = 0
        for axis in range(3):
            gap = max(box[axis] - query[axis], query[axis] - box[3 + axis], 0.0)
            squared += gap * gap
        return squared

    def _search(self, branch: i64, query: cython.p_double, best: cython.pointer[Foot]) -> cython.void:
        if branch >= self._first_leaf:
            first = (branch - self._first_leaf) * _LEAF
            for slot in range(first, min(first + _LEAF, self._count)):
                if not self._allowed or self._allowed[self._segments[slot]]:
                    self._try(slot, query, best)
            return
        left, right = self._to_box(2 * branch, query), self._to_box(2 * branch + 1, query)
        nearer: i64 = 2 * branch + (right < left)
        if min(left, right) <= best.squared:
            self._search(nearer, query, best)
        if max(left, right) <= best.squared:
            self._search(nearer ^ 1, query, best)

    def _try(self, slot: i64, query: cython.p_double, best: cython.pointer[Foot]) -> cython.void:
        start, stop = self._ends + 6 * slot, self._ends + 6 * slot + 3
        foot = cython.declare(cython.double[3])
        along: cython.double = 0
        for axis in range(3):
            along += (query[axis] - start[axis]) * (stop[axis] - start[axis])
        length = _squared(start, stop)
        along = min(along / length, 1.0) if along > 0 and length > 0 else 0.0
        for axis in range(3):
            foot[axis] = stop[axis] if along == 1 else start[axis] + along * (stop[axis] - start[axis])
        bulge = length * (0.25 / _LEAST_RADIUS)
        if self._curved and 0 < along < 1:  # from the chord up to the ground
            if _squared(foot, query) > 1.1 * best.squared + 11 * bulge * bulge:  # that could not bring it near enough
                return
            height = _radius(start) + along * (_radius(stop) - _radius(start))
            lift = height / max(_radius(foot), 1.0)
            for axis in range(3):
                foot[axis] *= lift
        squared = _squared(foot, query)
        if squared < best.squared or (squared == best.squared and self._segments[slot] < best.segment):
            best.segment, best.along, best.squared = self._segments[slot], along, squared


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _squared(one: cython.p_double, other: cython.p_double) -> cython.double:
    x, y, z = one[0] - other[0], one[1] - other[1], one[2] - other[2]
    return x * x + y * y + z * z


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _radius(point: cython.p_double) -> cython.double:
    return sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2])


def _hilbert_codes(points: Floats) -> Longs:
    """Each point's place along Hilbert's curve, over the two widest axes."""
    codes = np.zeros(len(points), np.int64)
    if not len(points):
        return codes
    lows, highs = (np.array([extreme(points[:, axis]) for axis in range(3)]) for extreme in (np.min, np.max))
    wide = np.argsort(highs - lows)[1:]
    cells = (points.take(wide, axis=1) - lows[wide]) / ((highs - lows).max() or 1) * (2**_LEVELS - 1)
    cells = cells.astype(np.int64, order="C")
    given, found = longs_of(cells), longs_of(codes)
    for row in range(len(points)):
        x, y = given[2 * row], given[2 * row + 1]
        for level in range(_LEVELS - 1, -1, -1):
            right, up = x >> level & 1, y >> level & 1
            found[row] = found[row] << 2 | (3 * right) ^ up
            swapped, mirrored = (x ^ y) & (up - 1), -right & (up - 1)  # the lower quadrants are turned
            x, y = x ^ swapped ^ mirrored, y ^ swapped ^ mirrored
    return codes
