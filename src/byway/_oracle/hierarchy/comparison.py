"""All targets of many sources, before and after a change: Delling and others' PHAST, without its array of distances.

The forest is walked in preorder, with one row of lanes for each *depth*. A vertex needs only its hubs' rows, so the
working set stays in the first caches while the arcs stream past. Each lane is a source, and is tallied where it is.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import add_product, i64, longs, status, u64
from cython.cimports.byway._core.native.heap import pop, push
from cython.cimports.byway._core.native.memory import Workspace, address_of, append, extend, flags_of, ints_of, longs_of
from cython.cimports.byway._oracle.hierarchy.lanes import ROW_BYTES, TALLY_ROWS, Walk, get_cell, set_cell, unreached
from cython.cimports.byway._oracle.hierarchy.metric import Metric
from cython.cimports.byway._oracle.hierarchy.shortcuts import DOWN, UP, Shortcuts
from cython.cimports.libc.string import memcpy, memset

from byway._core.arrays import Flags, Longs, aligned_zeros
from byway._oracle.hierarchy.metric import TooLongError

_STRETCH = cython.declare(i64, 2**16)  # so many halves of a cell can be added up in one
WORDS = 5
"""Of a total: the pairs cut off and lengthened, the sum of the excesses in two words, and the worst excess."""


@cython.final
@cython.cclass
class Comparison:
    """The arcs that either of two metrics needs, with both of their weights. Threads share it."""

    def __init__(self, before: Metric, after: Metric, is_target: Flags) -> None:
        """The metrics have the same shortcuts and cells."""
        self.shortcuts, self.cell_bytes, self.lanes = before.shortcuts, before.cell_bytes, before.lanes
        count, ends = self.shortcuts.vertex_count, self.shortcuts.vertices[1]
        self._held = [np.zeros(count, np.bool_), np.zeros(count, np.int32)]
        self._held[0][ends], self._held[1][ends] = is_target, np.arange(len(ends))
        self.down.is_target = flags_of(self._held[0])
        self.node_at = ints_of(self._held[1])
        weights = np.stack([_needed(before), _needed(after)], axis=2)
        self._keep_arcs(cython.address(self.up), weights[:, UP])
        self._keep_arcs(cython.address(self.down), weights[:, DOWN])

    def _keep_arcs(self, walk: cython.pointer[Walk], weights: Longs) -> status:
        kept = np.flatnonzero(np.minimum(weights[:, 0], weights[:, 1]) < unreached(self.cell_bytes))
        first, hub_depth = np.empty(self.shortcuts.vertex_count + 1, np.int32), np.empty(len(kept), np.int32)
        self._held += [first, hub_depth, np.ascontiguousarray(weights[kept])]
        walk.arcs.depth, walk.weights = self.shortcuts.arcs.depth, address_of(self._held[len(self._held) - 1])
        walk.arcs.first, walk.arcs.hub_depth = (
            ints_of(first),
            ints_of(hub_depth),
        )
        arcs, count = longs_of(kept), cython.cast(i64, len(kept))
        done: i64 = 0
        for vertex in range(self.shortcuts.vertex_count + 1):
            while done < count and arcs[done] < self.shortcuts.arcs.first[vertex]:
                walk.arcs.hub_depth[done] = self.shortcuts.arcs.hub_depth[arcs[done]]
                done += 1
            walk.arcs.first[vertex] = done


def _needed(metric: Metric) -> Longs:
    """The weights up and down, without those that another hub beats: about half of them.

    From the top down, each arc gets the true distance between its ends, which is the *perfect* customisation.
    """
    shortcuts: Shortcuts = metric.shortcuts
    size, far, first, hub = metric.cell_bytes, unreached(metric.cell_bytes), shortcuts.arcs.first, shortcuts.hub
    result, exact = np.empty((shortcuts.arc_count, 2), f"i{size}"), np.empty(2 * shortcuts.arc_count, np.int64)
    kept, true = address_of(result), longs_of(exact)
    with cython.nogil:
        for vertex in range(shortcuts.vertex_count):
            for cell in range(2 * first[vertex], 2 * first[vertex + 1]):
                true[cell] = get_cell(metric.weights, size, cell)
            for low in range(first[vertex], first[vertex + 1]):
                between: i64 = first[hub[low]]
                for high in range(first[vertex], low):
                    while hub[between] != hub[high]:
                        between += 1
                    for way in range(2):
                        one, other = 2 * high + way, 2 * low + way
                        true[one] = min(true[one], true[other] + true[2 * between + way])
                        true[other] = min(true[other], true[one] + true[2 * between + 1 - way])
            for cell in range(2 * first[vertex], 2 * first[vertex + 1]):
                set_cell(kept, size, cell, true[cell] if true[cell] == get_cell(metric.weights, size, cell) else far)
    return result


@cython.final
@cython.cclass
class Batches(Workspace):
    """One thread's walks. Sources that are close in preorder share most of their hubs, and most of their harm."""

    def __init__(self, both: Comparison) -> None:
        self._both, self.width, self._walk = both, ROW_BYTES // both.cell_bytes, both.down
        self._memory = aligned_zeros(2 * ROW_BYTES * (TALLY_ROWS + both.shortcuts.height), np.dtype(np.uint8))
        self._walk.tally = address_of(self._memory)
        self._walk.rows = cython.cast(cython.p_char, self._walk.tally) + 2 * ROW_BYTES * TALLY_ROWS
        self._is_seeded = self.new_flags(both.shortcuts.vertex_count)
        self._seeded, self._seeds, self._pairs = self.new_vectors(1), self.new_vectors(1), self.new_vectors(1)

    def compare(self, sources: Longs, bar: i64) -> tuple[Longs, Longs]:
        """Each source's two totals, of its losses and its gains; and the pairs whose excess reaches a bar above 0.

        Those are rows of source, target, and the lengths before and after, with -1 for "cut off".
        """
        count: i64 = len(sources)
        totals = np.zeros((count, 2, WORDS), np.int64)
        nodes, sums = longs_of(sources), longs_of(totals)
        self._walk.bar, self._pairs.size = min(bar, unreached(self._both.cell_bytes)), 0
        for start in range(0, count, self.width):
            words: i64 = 2 * WORDS * start
            with cython.nogil:
                self._seed(nodes + start, min(self.width, count - start))
                self._descend(nodes + start, min(self.width, count - start), sums + words)
        if self._walk.too_long:
            raise TooLongError
        pairs = np.empty((self._pairs.size // 4, 4), np.int64)
        if self._pairs.size:
            memcpy(address_of(pairs), self._pairs.at, 8 * self._pairs.size)
        return totals, pairs

    def _clear(self, depth: i64) -> cython.void:
        for cell in range(2 * self.width * depth, 2 * self.width * (depth + 1)):
            set_cell(self._walk.rows, self._both.cell_bytes, cell, unreached(self._both.cell_bytes))

    def _seed(self, sources: longs, count: i64) -> status:
        """The distances up to the sources' ancestors. Lanes that have no source stay unreached."""
        size, depth, vertex_of = self._both.cell_bytes, self._walk.arcs.depth, self._both.shortcuts.vertex_of
        self._seeded.size = self._seeds.size = 0
        queue = self._seeds  # not yet in use
        for end in range(2 * count):
            vertex: i64 = vertex_of[end & 1][sources[end >> 1]]
            while vertex >= 0 and not self._is_seeded[vertex]:
                self._is_seeded[vertex] = True
                push(queue, -vertex, vertex)
                vertex = self._both.shortcuts.parent[vertex]
        while queue.size:
            append(self._seeded, pop(queue).item)
        for level in range(self._both.shortcuts.height):
            self._clear(level)
        for index in range(self._seeded.size):
            vertex = self._seeded.at[index]
            self._is_seeded[vertex] = False
            for lane in range(count):
                if vertex == vertex_of[0][sources[lane]] or vertex == vertex_of[1][sources[lane]]:
                    set_cell(self._walk.rows, size, 2 * self.width * depth[vertex] + lane, 0)
                    set_cell(self._walk.rows, size, (2 * depth[vertex] + 1) * self.width + lane, 0)
            self._walk.too_long |= self._both.lanes.lift(
                cython.address(self._both.up.arcs), vertex, self._both.up.weights, self._walk.rows
            )
            row = cython.cast(cython.p_char, self._walk.rows) + 2 * ROW_BYTES * depth[vertex]
            memcpy(extend(self._seeds, ROW_BYTES // 4), row, 2 * ROW_BYTES)
            self._clear(depth[vertex])

    def _descend(self, sources: longs, count: i64, totals: longs) -> status:
        left: i64 = self._seeded.size
        vertex: i64 = 0
        end = self._both.shortcuts.vertex_count
        while vertex < end:
            seeds: longs = cython.NULL
            if left and self._seeded.at[left - 1] == vertex:
                left -= 1
                seeds = self._seeds.at + left * (ROW_BYTES // 4)
            stop: i64 = min(self._seeded.at[left - 1] if left else end, (vertex // _STRETCH + 1) * _STRETCH)
            vertex = self._both.lanes.descend(cython.address(self._walk), vertex, stop, seeds)
            if vertex < stop:
                self._list(vertex, sources, count)
                vertex += 1
            if vertex == end or not vertex % _STRETCH:
                self._empty_tally(count, totals)

    def _list(self, vertex: i64, sources: longs, count: i64) -> status:
        size, far = self._both.cell_bytes, unreached(self._both.cell_bytes)
        for lane in range(count):
            cell: i64 = 2 * self.width * self._walk.arcs.depth[vertex] + lane
            before, after = get_cell(self._walk.rows, size, cell), get_cell(self._walk.rows, size, cell + self.width)
            if before < after and (after == far or after - before >= self._walk.bar):
                row = extend(self._pairs, 4)
                row[0], row[1], row[2], row[3] = (
                    sources[lane],
                    self._both.node_at[vertex],
                    before,
                    after if after < far else -1,
                )

    def _empty_tally(self, count: i64, totals: longs) -> cython.void:
        size, cells = self._both.cell_bytes, cython.declare(i64[5])
        for lane in range(count):
            for kind in range(2):
                for row in range(TALLY_ROWS):
                    cell = get_cell(self._walk.tally, size, (TALLY_ROWS * kind + row) * self.width + lane)
                    cells[row] = cell & cython.cast(i64, 0xFFFFFFFF) if size == 4 else cell
                total = totals + 5 * (2 * lane + kind)
                total[0] += cells[1]
                total[1] += cells[0] - cells[1]
                add_product(cython.cast(cython.pointer[u64], total + 2), cells[2], 1)
                add_product(cython.cast(cython.pointer[u64], total + 2), cells[3], cython.cast(u64, 1) << 4 * size)
                total[4] = max(total[4], cells[4])
        memset(self._walk.tally, 0, 2 * ROW_BYTES * TALLY_ROWS)
