"""The start of an order: nodes of up to three neighbours, which are most of a road network.

No separator needs such a node, since it has only one neighbour on one of the two sides, and that one would do as well.
Each round takes nodes that are not adjacent, so it adds one to the depth, and takes a third or more off each chain.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.native.memory import Workspace, ints_of, longs_of
from cython.cimports.cpython.exc import PyErr_CheckSignals

from byway._core.arrays import Flags, Ints, Longs

FREE, TOUCHED, GONE = cython.declare(i64, 0), cython.declare(i64, 1), cython.declare(i64, 2)
_UNIT = 60  # a node's weight, which can be shared evenly


@cython.final
@cython.cclass
class Thinning(Workspace):
    """Only the `chosen` nodes are ordered. The others count as neighbours, and have no lists of their own."""

    def __init__(self, tail: Ints, head: Ints, chosen: Flags) -> None:
        n = self._node_count = len(chosen)
        self._order_array, self._weight_array = np.flatnonzero(chosen).astype(np.int32), np.full(n, _UNIT, np.int64)
        self._order, self._count = ints_of(self._order_array), len(self._order_array)
        self._weight, self._state = longs_of(self._weight_array), self.new_flags(n)
        self._start, self._degree, self._seen = self.new_longs(n + 1), self.new_ints(n), self.new_longs(n)
        self._left = self.new_ints(n)
        starts, stops = np.concatenate([tail, head], dtype=np.int32), np.concatenate([head, tail], dtype=np.int32)
        arcs: i64 = len(starts)
        self._neighbours, self._spare = self.new_ints(2 * arcs + 1), self.new_ints(2 * arcs + 1)
        tails, heads = ints_of(starts), ints_of(stops)
        with cython.nogil:
            for arc in range(arcs):
                self._start[tails[arc] + 1] += 1
            for node in range(self._node_count):
                self._start[node + 1] += self._start[node]
            for arc in range(arcs):
                self._neighbours[self._start[tails[arc]] + self._degree[tails[arc]]] = heads[arc]
                self._degree[tails[arc]] += 1
            for index in range(self._count):
                self._left[index] = self._order[index]
            self._join()

    def eliminated(self, top: i64, stop: i64) -> Ints:
        """Chains and trees go first, as they need fewer shortcuts. A round of few nodes is not worth its depth."""
        most: i64
        for most in range(2, top + 1):
            worthwhile = True
            while worthwhile:
                PyErr_CheckSignals()
                with cython.nogil:
                    taken = self._choose(most)
                    self._join()
                worthwhile = taken * (8 if most == 2 else stop) > self._count - self._done > 0
        order: Ints = self._order_array[: self._done]
        return order

    def rest(self) -> tuple[Ints, Ints, Ints, Longs]:
        """The nodes left; their graph, which numbers them from 0; and their weights, with shares of the nodes gone."""
        count = self._count - self._done
        nodes, numbers = np.empty(count, np.int32), np.full(self._node_count, -1, np.int32)
        first_array, neighbour_array = np.zeros(count + 1, np.int32), np.empty(self._room, np.int32)
        listed, number = ints_of(nodes), ints_of(numbers)
        first, neighbours = ints_of(first_array), ints_of(neighbour_array)
        for index in range(count):
            listed[index], number[self._left[index]] = self._left[index], index
        filled: i64 = 0
        for index in range(count):
            node = listed[index]
            for arc in range(self._start[node], self._start[node] + self._degree[node]):
                if number[self._neighbours[arc]] >= 0:
                    neighbours[filled] = number[self._neighbours[arc]]
                    filled += 1
            first[index + 1] = filled
        return nodes, first_array, neighbour_array[:filled], self._weight_array[nodes]

    def _choose(self, most: i64) -> i64:
        """Eliminates nodes of which no two are adjacent, those with the fewest neighbours first."""
        before, count = self._done, self._count - self._done
        for degree in range(1, most + 1):
            for index in range(count):
                node = self._left[index]
                if self._degree[node] <= degree and self._state[node] == FREE:
                    self._eliminate(node)
        kept: i64 = 0
        for index in range(count):
            self._left[kept] = self._left[index]
            kept += self._state[self._left[index]] != GONE
        return self._done - before

    def _eliminate(self, node: i64) -> cython.void:
        self._order[self._done], self._state[node] = node, GONE
        self._done += 1
        for arc in range(self._start[node], self._start[node] + self._degree[node]):
            self._state[self._neighbours[arc]] = TOUCHED
            self._weight[self._neighbours[arc]] += self._weight[node] // self._degree[node]

    def _join(self) -> cython.void:
        """Lists the neighbours anew, once each. A node that has just gone is replaced by its own."""
        old, new, seen, state = self._neighbours, self._spare, self._seen, self._state
        filled: i64 = 0
        for index in range(self._count - self._done):
            node = self._left[index]
            start, stop = self._start[node], self._start[node] + self._degree[node]
            self._start[node] = filled
            stamp = seen[node] = self._stamp = self._stamp + 1
            for arc in range(start, stop):
                other = old[arc]
                low, high = arc, arc + 1
                if state[other] == GONE:
                    low, high = self._start[other], self._start[other] + self._degree[other]
                for onward in range(low, high):
                    new[filled] = old[onward]
                    filled += seen[old[onward]] != stamp
                    seen[old[onward]] = stamp
            self._degree[node], state[node] = filled - self._start[node], FREE
        self._neighbours, self._spare, self._room = new, old, filled
