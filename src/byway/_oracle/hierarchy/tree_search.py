"""A few pairs, each by a search up the elimination forest from both ends.

A route that avoids all the links that have grown is still shortest. To see that takes far less than to customise,
since only the shortcuts above such a link need to be unpacked.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, i64, status
from cython.cimports.byway._core.native.memory import Workspace, extend, ints_of, longs_of
from cython.cimports.byway._oracle.hierarchy.lanes import get_cell, unreached
from cython.cimports.byway._oracle.hierarchy.metric import Metric
from cython.cimports.byway._oracle.hierarchy.tree_search import lower_bound

from byway._core.arrays import Longs


@cython.final
@cython.cclass
class TreeSearch(Workspace):
    def __init__(self, metric: Metric) -> None:
        self._metric, self._shortcuts, height = metric, metric.shortcuts, metric.shortcuts.height
        self._lengths, self._chain = self.new_longs(2 * height), self.new_ints(2 * height)
        self._stack = self.new_vectors(1)

    def distances(self, sources: Longs, targets: Longs) -> Longs:
        """Between nodes, exactly, with -1 for "cut off"."""
        result = np.empty(len(sources), np.int64)
        starts, stops = longs_of(sources), longs_of(targets)
        lengths = longs_of(result)
        for row in range(len(sources)):
            lengths[row] = self._climb(starts[row], stops[row])
        return result

    def unaffected(self, sources: Longs, targets: Longs, links: Longs, weights: Longs) -> Longs | None:
        """The distances if these links had these two weights each. None if that might alter one."""
        links, weights = np.ascontiguousarray(links), np.ascontiguousarray(weights)
        numbers, lengths = longs_of(links), longs_of(weights)
        grown = np.empty(2 * len(links), np.int32)
        self._grown, self._grown_count = ints_of(grown), 0
        for index in range(2 * len(links)):
            direction: i64 = 2 * numbers[index >> 1] + (index & 1)
            old, new = self._metric.links[direction], lengths[index]
            if new >= 0 and not 0 <= old <= new:
                return None
            if new != old:
                self._grown[self._grown_count] = self._shortcuts.cell_of[direction]
                self._grown_count += 1
        grown[: self._grown_count].sort()
        result = np.empty(len(sources), np.int64)
        starts, stops = longs_of(sources), longs_of(targets)
        lengths = longs_of(result)
        for row in range(len(sources)):
            lengths[row], self._stack.size = self._climb(starts[row], stops[row]), 0
            if self._top >= 0:
                self._trace(0)
                self._trace(1)
                if not self._unpacks_clear():
                    return None
        return result

    def _climb(self, source: i64, target: i64) -> i64:
        """The two ends take turns, the deeper first."""
        arcs, weights, size = cython.address(self._shortcuts.arcs), self._metric.weights, self._metric.cell_bytes
        at, best, far, self._top = cython.declare(i64[2]), INF if source != target else 0, unreached(size), -1
        for side in range(2):
            at[side] = self._shortcuts.vertex_of[side][target if side else source]
            self._depth[side] = arcs.depth[at[side]]
            for depth in range(self._depth[side] + 1):
                self._lengths[2 * depth + side] = INF if depth < self._depth[side] else 0
        while min(at[0], at[1]) >= 0:
            vertex = max(at[0], at[1])
            own = self._lengths + 2 * arcs.depth[vertex]
            if at[0] == at[1] and own[0] + own[1] < best:
                best, self._top = own[0] + own[1], arcs.depth[vertex]
            for side in range(2):
                if at[side] == vertex:
                    at[side], length, lengths = self._shortcuts.parent[vertex], own[side], self._lengths + side
                    self._chain[2 * arcs.depth[vertex] + side] = vertex
                    stop: i64 = arcs.first[vertex + 1] if length < best else 0
                    for arc in range(arcs.first[vertex], stop):
                        step = get_cell(weights, size, 2 * arc + side)
                        hub: i64 = 2 * arcs.hub_depth[arc]
                        lengths[hub] = min(lengths[hub], length + (step if step < far else INF))
        return best if best < INF else -1

    def _trace(self, side: i64) -> status:
        """Stacks the shortcuts between the route's top and one end."""
        arcs, size, lengths = cython.address(self._shortcuts.arcs), self._metric.cell_bytes, self._lengths + side
        above = self._top
        for depth in range(self._top + 1, self._depth[side] + 1):
            vertex, rest = self._chain[2 * depth + side], lengths[2 * above] - lengths[2 * depth]
            if rest < 0 or rest >= unreached(size):
                continue
            arc = lower_bound(arcs.hub_depth, arcs.first[vertex], arcs.first[vertex + 1], above)
            is_joined: cython.bint = arc < arcs.first[vertex + 1] and arcs.hub_depth[arc] == above
            if is_joined and get_cell(self._metric.weights, size, 2 * arc + side) == rest:
                self._put(vertex, 2 * arc + side)
                above = depth

    def _unpacks_clear(self) -> cython.bint:
        """It gives up after a while: among links of weight 0, a shortcut can stand for a very long walk."""
        first, size = self._shortcuts.arcs.first, self._metric.cell_bytes
        for _ in range(16 * self._shortcuts.height):
            if not self._stack.size:
                return True
            self._stack.size -= 2
            vertex, cell = self._stack.at[self._stack.size], self._stack.at[self._stack.size + 1]
            below = lower_bound(self._grown, 0, self._grown_count, 2 * first[vertex])
            stop = self._shortcuts.forest.nodes[vertex].stop
            if below == self._grown_count or self._grown[below] >= 2 * first[stop]:
                continue
            if get_cell(self._metric.inputs, size, cell) == get_cell(self._metric.weights, size, cell):
                own = lower_bound(self._grown, below, self._grown_count, cell)
                if own == self._grown_count or self._grown[own] != cell:
                    continue
            if not self._split(vertex, cell):
                return False
        return False

    def _split(self, vertex: i64, cell: i64) -> cython.bint:
        """Stacks the two halves of a lower triangle that is as short as the cell, if there is one."""
        arcs, weights, size = cython.address(self._shortcuts.arcs), self._metric.weights, self._metric.cell_bytes
        depth, way = arcs.hub_depth[cell >> 1], cell & 1
        for index in range(arcs.first_lower[vertex], arcs.first_lower[vertex + 1]):
            start: i64 = arcs.lower[index].start
            near: i64 = start + cython.cast(i64, arcs.lower[index].count)
            rest = get_cell(weights, size, cell) - get_cell(weights, size, 2 * near + 1 - way)
            far = lower_bound(arcs.hub_depth, start, near, depth) if rest >= 0 else near
            if arcs.hub_depth[far] == depth and get_cell(weights, size, 2 * far + way) == rest:
                low = lower_bound(arcs.first, vertex, self._shortcuts.forest.nodes[vertex].stop, start + 1) - 1
                self._put(low, 2 * near + 1 - way)
                self._put(low, 2 * far + way)
                return True
        return False

    def _put(self, vertex: i64, cell: i64) -> status:
        entry = extend(self._stack, 2)
        entry[0], entry[1] = vertex, cell
