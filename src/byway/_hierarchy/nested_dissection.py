"""Nested dissection where METIS is not installed.

A part's nodes are lined up between two that are far apart. The least set of nodes that separates the
first quarter from the last comes from a maximum flow, and the best of a few such lines is kept.
"""

import cython
import numpy as np
from cython.cimports.byway._native.core import i64, ints, status
from cython.cimports.byway._native.memory import Workspace, address_of, append
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.libc.math import sqrt
from cython.cimports.libc.stdlib import qsort

from byway._arrays import Ints

NONE = cython.declare(i64, -1)
START = cython.declare(i64, -2)
INNER, SOURCE, SINK = cython.declare(i64, 0), cython.declare(i64, 1), cython.declare(i64, 2)
LINES = cython.declare(i64, 3)


@cython.final
@cython.cclass
class NestedDissection(Workspace):
    def __init__(self, first: Ints, neighbours: Ints) -> None:
        n: i64 = len(first) - 1
        self._arrays_kept = first, neighbours, np.arange(n, dtype=np.int32)
        self._first, self._neighbours = cython.cast(ints, address_of(first)), cython.cast(ints, address_of(neighbours))
        self._order, self._parts = cython.cast(ints, address_of(self._arrays_kept[2])), self.new_vectors(1)
        self._place, self._queue, self._keys = self.new_ints(n), self.new_ints(2 * n), self.new_longs(n)
        self._hops[0], self._hops[1], self._inflow = self.new_ints(n), self.new_ints(n), self.new_ints(n)
        self._role, self._best, self._came_from = self.new_flags(n), self.new_flags(n), self.new_ints(2 * n)
        for node in range(n):
            self._place[node] = node
        self._stop = n

    def order(self) -> Ints:
        """Each separator comes after the parts that it separates."""
        self._split()
        while self._parts.size:
            PyErr_CheckSignals()
            self._parts.size -= 2
            self._start, self._stop = self._parts.at[self._parts.size], self._parts.at[self._parts.size + 1]
            with cython.nogil:
                self._separate()
                self._split()
        order: Ints = self._arrays_kept[2]
        return order

    def _inside(self, node: i64) -> cython.bint:
        return self._start <= self._place[node] < self._stop

    def _spread(self, root: i64, hops: ints, filled: i64) -> i64:
        """A breadth-first search of the part's nodes that have no hops yet. It adds them to the queue."""
        done = filled
        hops[root], self._queue[filled] = 0, root
        filled += 1
        while done < filled:
            node = self._queue[done]
            done += 1
            for arc in range(self._first[node], self._first[node + 1]):
                other = self._neighbours[arc]
                if self._inside(other) and hops[other] == NONE:
                    hops[other], self._queue[filled] = hops[node] + 1, other
                    filled += 1
        return filled

    def _split(self) -> status:
        """Puts each component of the part in a range of its own, to be cut in turn."""
        hops = self._hops[0]
        for place in range(self._start, self._stop):
            hops[self._order[place]] = NONE
        filled: i64 = 0
        for place in range(self._start, self._stop):
            if hops[self._order[place]] == NONE:
                before, filled = filled, self._spread(self._order[place], hops, filled)
                if filled - before > 2:
                    append(self._parts, self._start + before)
                    append(self._parts, self._start + filled)
        for index in range(filled):
            self._order[self._start + index] = self._queue[index]
            self._place[self._queue[index]] = self._start + index

    def _separate(self) -> status:
        """Looking for a large separator would take quadratic time, so a part with no small one goes by degree."""
        least = min(cython.cast(i64, 4 * sqrt(self._stop - self._start)) + 3, 1000)
        root: i64 = self._order[self._stop - 1]
        for line in range(LINES):
            root = self._choose_ends(root)
            size = self._cut(least)
            if size < least:
                least = size
                for place in range(self._start, self._stop):
                    node = self._order[place]
                    self._best[node] = self._came_from[2 * node] != NONE and self._came_from[2 * node + 1] == NONE
            elif not line:
                return self._order_by_degree()
        self._move_to_end()

    def _order_by_degree(self) -> status:
        count = self._stop - self._start
        for index in range(count):
            node = self._order[self._start + index]
            self._keys[index] = cython.cast(i64, self._first[node + 1] - self._first[node]) << 32 | node
        qsort(self._keys, count, 8, _compare)
        for index in range(count):
            self._order[self._start + index] = self._keys[index] & 0x7FFFFFFF
        self._stop = self._start

    def _choose_ends(self, root: i64) -> i64:
        """Gives the nodes their roles along a line from `root`, and returns the start of a line across it."""
        count = self._stop - self._start
        for end in range(2):
            for place in range(self._start, self._stop):
                self._hops[end][self._order[place]] = NONE
            self._spread(root, self._hops[end], 0)
            root = self._queue[count - 1]
        near, far = self._hops[0], self._hops[1]
        for index in range(count):
            node = self._order[self._start + index]
            self._keys[index] = (near[node] - far[node] + count) << 32 | node
            root = node if min(near[node], far[node]) > min(near[root], far[root]) else root
        qsort(self._keys, count, 8, _compare)
        quarter = (count + 3) // 4
        for index in range(count):
            role = SOURCE if index < quarter else SINK if index >= count - quarter else INNER
            self._role[self._keys[index] & 0x7FFFFFFF] = role
        return root

    def _cut(self, limit: i64) -> i64:
        """Counts disjoint paths from sources to sinks, up to a limit. Below it, the last search shows the cut."""
        for place in range(self._start, self._stop):
            self._inflow[self._order[place]] = NONE
        paths: i64 = 0
        while paths < limit and self._augment():
            paths += 1
        return paths

    def _augment(self) -> cython.bint:
        came_from, inflow, queue = self._came_from, self._inflow, self._queue
        filled: i64 = 0
        for place in range(self._start, self._stop):
            node = self._order[place]
            came_from[2 * node] = came_from[2 * node + 1] = NONE
            if self._role[node] == SOURCE:
                came_from[2 * node], queue[filled] = START, 2 * node
                filled += 1
        done: i64 = 0
        while done < filled:
            state: i64 = queue[done]
            done += 1
            node = state >> 1
            if state & 1 and self._role[node] == SINK:
                while state != START:
                    if not state & 1:
                        before: i64 = came_from[state]
                        inflow[state >> 1] = START if before == START else NONE if before == state + 1 else before >> 1
                    state = came_from[state]
                return True
            # On the way in, go through a free node, or back along its path. On the way out, the reverse.
            onward: i64 = (NONE if inflow[node] == NONE else state - 1) if state & 1 else state + 1
            if not state & 1 and inflow[node] != NONE:
                onward = NONE if inflow[node] == START else 2 * inflow[node] + 1
            if onward != NONE and came_from[onward] == NONE:
                came_from[onward], queue[filled] = state, onward
                filled += 1
            for arc in range(self._first[node], self._first[node + (state & 1)]):
                other = self._neighbours[arc]
                if self._inside(other) and came_from[2 * other] == NONE:
                    came_from[2 * other], queue[filled] = state, 2 * other
                    filled += 1
        return False

    def _move_to_end(self) -> status:
        """Takes the separator out of the part."""
        for place in range(self._stop - 1, self._start - 1, -1):
            node = self._order[place]
            if self._best[node]:
                self._stop -= 1
                other = self._order[self._stop]
                self._order[place], self._place[other] = other, place
                self._order[self._stop], self._place[node] = node, self._stop


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _compare(one: cython.p_const_void, other: cython.p_const_void) -> cython.int:
    difference = cython.cast(cython.pointer[i64], one)[0] - cython.cast(cython.pointer[i64], other)[0]
    return 1 if difference > 0 else -1 if difference < 0 else 0
