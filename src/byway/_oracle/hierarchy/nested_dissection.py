"""Nested dissection: a small separator goes last, and the parts that it leaves are ordered in the same way.

It needs no coordinates. The hops from two nodes line a part up between them, and the cutter works along that line.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, ints, status, u64
from cython.cimports.byway._core.native.memory import Workspace, append, ints_of, longs_of
from cython.cimports.byway._oracle.hierarchy.cutter import Cutter
from cython.cimports.cpython.exc import PyErr_CheckSignals

from byway._core.arrays import Ints, Longs

NONE = cython.declare(cython.const[cython.int], -1)


@cython.final
@cython.cclass
class NestedDissection(Workspace):
    """The graph is symmetric, with no loop or parallel arc. `effort` is the number of lines tried on a large part."""

    def __init__(self, first: Ints, neighbours: Ints, weight: Longs, effort: int, seed: int) -> None:
        n: i64 = len(weight)
        self._arrays_kept = first, neighbours, weight, np.arange(n, dtype=np.int32)
        self._first, self._neighbours = ints_of(first), ints_of(neighbours)
        self._weight = longs_of(weight)
        self._order, self._place = ints_of(self._arrays_kept[3]), self.new_ints(n)
        self._parts, self._stop, self._effort, self._random = self.new_vectors(1), n, effort, seed % 2**64
        self._cutter = Cutter(n, len(neighbours))
        self._part = cython.address(self._cutter.part)
        self._queue, self._position, self._tally = self.new_ints(n + 1), self.new_ints(n), self.new_ints(2 * n + 2)
        self._hops[0], self._hops[1], self._nearest = self.new_ints(n), self.new_ints(n), self.new_ints(n)
        for node in range(n):
            self._place[node] = node

    def order(self) -> Ints:
        with cython.nogil:
            self._copy_part()
            self._split(self._queue, 0)
        while self._parts.size:
            PyErr_CheckSignals()
            with cython.nogil:
                done: i64 = 0
                while self._parts.size and done < 20_000:
                    self._parts.size -= 2
                    self._start, self._stop = self._parts.at[self._parts.size], self._parts.at[self._parts.size + 1]
                    done += self._stop - self._start
                    self._copy_part()
                    self._separate()
                    self._split(self._cutter.best, self._cutter.best_size)
        order: Ints = self._arrays_kept[3]
        return order

    def _copy_part(self) -> cython.void:
        part, start = self._part, self._start
        part.count, part.total = self._stop - start, 0
        filled: i64 = 0
        for index in range(part.count):
            node = self._order[start + index]
            for arc in range(self._first[node], self._first[node + 1]):
                other = part.neighbours[filled] = self._place[self._neighbours[arc]] - start
                filled += cython.cast(u64, other) < cython.cast(u64, part.count)
            part.first[index + 1], part.weight[index] = filled, self._weight[node]
            part.total += self._weight[node]

    def _spread(self, root: i64, hops: ints, filled: i64) -> i64:
        """A breadth-first search of the nodes that have no hops yet. It adds them to the queue."""
        first, neighbours, queue, done = self._part.first, self._part.neighbours, self._queue, filled
        hops[root], queue[filled] = 0, root
        filled += 1
        while done < filled:
            node = queue[done]
            done += 1
            further = hops[node] + 1
            for arc in range(first[node], first[node + 1]):  # with no branch to mispredict
                other = queue[filled] = neighbours[arc]
                known = hops[other]
                filled += known == NONE
                hops[other] = min(cython.cast(cython.uint, known), cython.cast(cython.uint, further))
        return filled

    def _measure(self, root: i64, hops: ints) -> i64:
        """Fills in the hops from a node, and returns the farthest."""
        for node in range(self._part.count):
            hops[node] = NONE
        return self._queue[self._spread(root, hops, 0) - 1]

    def _draw(self, count: i64) -> i64:
        self._random = self._random * cython.cast(u64, 6364136223846793005) + 1
        return (self._random >> 33) % count

    def _separate(self) -> status:
        count = self._part.count
        self._cutter.forget()
        root = count - 1  # the part is in breadth-first order, so this one is remote
        lines = self._effort if count > 200 else min(self._effort, 2) if count > 30 else 1
        for line in range(lines if count > 4 else 0):
            far = self._measure(root, self._hops[0])
            self._measure(far if line < 3 else self._draw(count), self._hops[1])
            for node in range(count):
                near = min(self._hops[0][node], self._hops[1][node])
                self._nearest[node] = min(near, self._nearest[node]) if line else near
            self._line_up()
            self._cutter.cut_across(self._queue, self._position, max(1, count * (20 if line < 3 else 10) // 100), 20)
            for node in range(count):
                root = node if self._nearest[node] > self._nearest[root] else root
            if line + 1 >= 3:
                root = self._draw(count)
        if not self._cutter.best_size:
            self._choose_busiest()

    def _line_up(self) -> cython.void:
        """Sorts the nodes into the queue, by how much nearer they are to one end than to the other."""
        count, position, tally = self._part.count, self._position, self._tally
        span: i64 = self._hops[0][self._queue[0]]
        for index in range(2 * span + 2):
            tally[index] = 0
        for node in range(count):
            position[node] = self._hops[0][node] - self._hops[1][node] + span
            tally[position[node] + 1] += 1
        for index in range(2 * span):
            tally[index + 1] += tally[index]
        for node in range(count):
            self._queue[tally[position[node]]] = node
            tally[position[node]] += 1

    def _choose_busiest(self) -> cython.void:
        """For want of a separator. The highest degree falls by a quarter each time, so this cannot happen often."""
        first, cutter_best, size = self._part.first, self._cutter.best, cython.cast(i64, 0)
        most: i64 = 0
        for node in range(self._part.count):
            most = max(most, first[node + 1] - first[node])
        for node in range(self._part.count):
            if 4 * cython.cast(i64, first[node + 1] - first[node]) > 3 * most:
                cutter_best[size] = node
                size += 1
        self._cutter.best_size = 1 if self._part.count <= 16 else size

    def _split(self, separator: ints, size: i64) -> status:
        """Moves the separator to the end, and each component of the rest to a range of its own, to be cut in turn."""
        count, hops, queue, start = self._part.count, self._hops[0], self._queue, self._start
        for node in range(count):
            hops[node] = NONE
        for index in range(size):
            hops[separator[index]] = 0
        filled: i64 = 0
        for node in range(count):
            if hops[node] == NONE:
                before, filled = filled, self._spread(node, hops, filled)
                if filled - before > 2:
                    append(self._parts, start + before)
                    append(self._parts, start + filled)
        for index in range(size):
            queue[filled + index] = separator[index]
        for index in range(count):
            queue[index] = self._order[start + queue[index]]
        for index in range(count):
            self._order[start + index], self._place[queue[index]] = queue[index], start + index
