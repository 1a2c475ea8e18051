"""Distances between pairs, from labels that are made only for the vertices asked and their hubs.

A vertex's label holds its distance to, or from, each ancestor. That is the least, lane by lane, of each arc plus its
hub's label. A pair's distance is the least sum over the ancestors that its ends share. Lanes are independent, so the
labels are made a *slab* of depths at a time, and most pairs are done after the first slabs.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import floor_log2, i64, longs, prefetch, u64
from cython.cimports.byway._core.native.memory import Workspace, address_of, longs_of
from cython.cimports.byway._oracle.hierarchy.forest import meeting
from cython.cimports.byway._oracle.hierarchy.lanes import SLAB_BYTES, Pair, unreached
from cython.cimports.byway._oracle.hierarchy.metric import Metric
from cython.cimports.byway._oracle.hierarchy.pairs import Ends
from cython.cimports.byway._oracle.hierarchy.shortcuts import Shortcuts
from cython.cimports.libc.string import memset

from byway._core.arrays import Longs, aligned_zeros
from byway._oracle.hierarchy.metric import TooLongError


@cython.final
@cython.cclass
class PairLabels(Workspace):
    """One thread's memory, which it keeps from call to call: fresh pages would cost more than the arithmetic."""

    def __init__(self, shortcuts: Shortcuts) -> None:
        self._shortcuts, count = shortcuts, shortcuts.vertex_count
        for side in range(2):
            ends = self._ends + side
            ends.slot, ends.vertex, ends.needed = self.new_ints(count), self.new_ints(count), self.new_ints(count)
            memset(ends.slot, 255, 4 * count)
        self._marks, self._listed = (
            cython.cast(cython.pointer[u64], self.new_longs(count // 64 + 1)),
            self.new_ints(count),
        )
        self._rows = cython.cast(
            cython.p_void, cython.cast(i64, self.take(shortcuts.height + 1, SLAB_BYTES)) + 63 & -64
        )
        self._pairs, self._labels = np.empty((0, 4), np.int32), np.empty(0, np.uint8)

    def distances(self, metric: Metric, sources: Longs, targets: Longs) -> Longs:
        """Between nodes, exactly, with -1 for "cut off"."""
        count: i64 = len(sources)
        result = np.empty(count, np.int64)
        starts, stops = longs_of(sources), longs_of(targets)
        lengths = longs_of(result)
        if len(self._pairs) < count:
            self._pairs = np.empty((count, 4), np.int32)
        pairs, far = cython.cast(cython.pointer[Pair], address_of(self._pairs)), unreached(metric.cell_bytes)
        with cython.nogil:
            for row in range(count):
                lengths[row] = far if starts[row] != stops[row] else 0
            listed = self._list_pairs(starts, stops, count, pairs)
        try:
            if len(self._labels) < (size := SLAB_BYTES * (self._ends[0].count + self._ends[1].count)):
                self._labels = aligned_zeros(size, np.dtype(np.uint8))
            self._ends[0].labels = address_of(self._labels)
            self._ends[1].labels = cython.cast(cython.p_char, self._ends[0].labels) + SLAB_BYTES * self._ends[0].count
            with cython.nogil:
                is_too_long = self._meet(metric, pairs, listed, lengths)
                for row in range(count):
                    lengths[row] = lengths[row] if lengths[row] < far else -1
        finally:
            for side in range(2):
                for slot in range(self._ends[side].count):
                    self._ends[side].slot[self._ends[side].vertex[slot]] = -1
                self._ends[side].count = 0
        if is_too_long:
            raise TooLongError
        return result

    def _list_pairs(self, sources: longs, targets: longs, count: i64, pairs: cython.pointer[Pair]) -> i64:
        """Those that share a hub. It gives each of their ends a slot."""
        vertices, vertex_of = cython.declare(i64[2]), self._shortcuts.vertex_of
        for row in range(count):
            pairs[row].slot[0], pairs[row].slot[1] = vertex_of[0][sources[row]], vertex_of[1][targets[row]]
        listed: i64 = 0
        for row in range(count):
            for side in range(2):
                vertices[side], ahead = pairs[row].slot[side], pairs[min(row + 8, count - 1)].slot[side]
                prefetch(self._shortcuts.forest.nodes + ahead)
                prefetch(self._ends[side].slot + ahead)
            pair = pairs + listed
            pair.common, pair.row = meeting(self._shortcuts.forest, vertices[0], vertices[1]) >> 32, row
            for side in range(2):
                ends, vertex = self._ends + side, vertices[side]
                if ends.slot[vertex] < 0:
                    ends.slot[vertex], ends.vertex[ends.count], ends.needed[ends.count] = ends.count, vertex, 0
                    ends.count += 1
                pair.slot[side] = ends.slot[vertex]
                ends.needed[pair.slot[side]] = max(ends.needed[pair.slot[side]], pair.common)
            listed += pair.common > 0
        return listed

    def _meet(self, metric: Metric, pairs: cython.pointer[Pair], count: i64, lengths: longs) -> cython.bint:
        """Says whether a label was too long."""
        arcs = cython.address(self._shortcuts.arcs)
        floor: i64 = 0
        while count:
            for side in range(2):
                ends, weights = self._ends + side, cython.cast(cython.p_char, metric.weights) + side * metric.cell_bytes
                listed = self._list_hubs(ends, floor)
                if metric.lanes.label(arcs, weights, self._listed, listed, ends.slot, floor, self._rows, ends.labels):
                    return True
            count = metric.lanes.meet(pairs, count, floor, self._ends[0].labels, self._ends[1].labels, lengths)
            floor += SLAB_BYTES // metric.cell_bytes
        return False

    def _list_hubs(self, ends: cython.pointer[Ends], floor: i64) -> i64:
        """The ends that need this slab, with their ancestors up to its floor, in preorder."""
        marks, parent, depth = self._marks, self._shortcuts.parent, self._shortcuts.arcs.depth
        low: i64 = self._shortcuts.vertex_count
        high: i64 = 0
        for slot in range(ends.count):
            vertex: i64 = ends.vertex[slot]
            if ends.needed[slot] <= floor:
                continue
            high = max(high, vertex)
            for _ in range(depth[vertex] - floor + 1):
                if marks[vertex >> 6] >> (vertex & 63) & 1:
                    break
                marks[vertex >> 6] |= cython.cast(u64, 1) << (vertex & 63)
                low, vertex = min(low, vertex), parent[vertex]
        count: i64 = 0
        for word in range(low >> 6, (high >> 6) + 1):
            bits, marks[word] = marks[word], 0
            while bits:
                self._listed[count] = 64 * word + floor_log2(bits & (~bits + 1))
                count += 1
                bits &= bits - 1
        return count
