"""The shortcuts of a customisable contraction hierarchy (Dibbelt, Strasser and Wagner), which hold for any weights.

Eliminating a vertex joins all its later neighbours, its *hubs*. They are among its ancestors in the elimination
forest, so a depth names one. Each shortest route then has a twin that goes up by shortcuts, and down again.

A node that may not be passed through is two vertices: one that routes only leave, and one that they only enter.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, ints, status
from cython.cimports.byway._core.native.memory import ints_of
from cython.cimports.byway._oracle.hierarchy.forest import Forest
from cython.cimports.byway._oracle.hierarchy.lanes import Lower

from byway._core.arrays import Flags, Ints
from byway._graph.sorting import group_by
from byway._oracle.hierarchy.elimination import eliminate


class TooDenseError(Exception):
    """The order has no small separators."""


@cython.final
@cython.cclass
class Shortcuts:
    """An arc has two cells, UP and DOWN. Direction 2k of link k leads from its tail to its head, and 2k + 1 back."""

    def __init__(self, tail: Ints, head: Ints, transit: Flags, order: Ints, most_arcs: int = 2**29) -> None:
        """`order` lists the nodes, and ends with the top."""
        self._held: list[object] = []
        self.order, self.link_count, self.arc_count = order, len(tail), 0
        ranks = np.empty((2, len(order)), np.int32)
        ranks[1, order] = np.cumsum(2 - transit[order]) - 1
        ranks[0] = ranks[1] - ~transit
        count = self.vertex_count = 2 * len(order) - int(np.count_nonzero(transit))
        ends = np.stack([tail, head], axis=1)
        starts, stops = ranks[0].take(ends).ravel(), ranks[1].take(ends[:, ::-1]).ravel()
        by_later, first = group_by(np.maximum(starts, stops), count)
        preorder, depths = eliminate(first, np.minimum(starts, stops)[by_later], np.arange(count, dtype=np.int32))
        number = np.empty(count, np.int32)
        number[preorder] = np.arange(count)
        self.vertices, starts, stops = number.take(ranks), number.take(starts), number.take(stops)
        self.vertex_of[0] = self._keep(self.vertices)
        self.vertex_of[1] = self.vertex_of[0] + cython.cast(i64, len(order))
        self.forest, self.arcs.depth, self.height = Forest(depths), self._keep(depths), depths.max(initial=0) + 1
        self.parent = self._keep(np.empty(count, np.int32))
        for vertex in range(self.vertex_count):
            self.parent[vertex] = self.forest.nodes[vertex].parent

        by_hub, first = group_by(np.minimum(starts, stops), count)
        lows, degree = np.maximum(starts, stops)[by_hub], np.zeros(count + 1, np.int32)
        hubs_first, lower_ends = ints_of(first), ints_of(lows)
        if not self._count(hubs_first, lower_ends, ints_of(degree) + 1, min(most_arcs, 2**29)):
            raise TooDenseError
        self.triangles = float(np.square(degree, dtype=np.float64).sum() / 2)
        self.arcs.first = self._keep(np.cumsum(degree, dtype=np.int32))
        self._fill(hubs_first, lower_ends, lower_ends)
        cells = np.empty(len(lows), np.int32)
        cells[by_hub] = lows
        cells += starts < stops
        cells[(starts == stops) | np.repeat(tail == head, 2)] = -1
        self.cell_of = self._keep(cells)
        self._list_lower()
        self._chain()

    def _keep(self, array: object) -> ints:
        self._held.append(array)
        return ints_of(array)

    def _count(self, first: ints, lows: ints, degree: ints, most: i64) -> cython.bint:
        """A vertex is a hub of all that lie between it and its lower neighbours."""
        marks = np.arange(self.vertex_count, dtype=np.int32)
        last_hub = ints_of(marks)
        for hub in range(self.vertex_count):
            last_hub[hub] = hub
            for index in range(first[hub], first[hub + 1]):
                vertex = lows[index]
                while last_hub[vertex] != hub:
                    last_hub[vertex], degree[vertex], vertex = hub, degree[vertex] + 1, self.parent[vertex]
                    self.arc_count += 1
            if self.arc_count > most:
                return False
        return True

    def _fill(self, first: ints, lows: ints, cells: ints) -> status:
        """Also gives the first cell of the arc from each lower neighbour."""
        hub_depth = self._keep(np.empty(self.arc_count, np.int32))
        self.hub, self.arcs.hub_depth = self._keep(np.empty(self.arc_count, np.int32)), hub_depth
        filled = np.zeros(self.vertex_count, np.int32)
        done = ints_of(filled)
        for hub in range(self.vertex_count):
            for index in range(first[hub], first[hub + 1]):
                low = vertex = lows[index]
                while vertex != hub and not (
                    done[vertex] and self.hub[self.arcs.first[vertex] + done[vertex] - 1] == hub
                ):
                    arc = self.arcs.first[vertex] + done[vertex]
                    self.hub[arc], hub_depth[arc] = hub, self.arcs.depth[hub]
                    done[vertex] += 1
                    vertex = self.parent[vertex]
                cells[index] = 2 * (self.arcs.first[low] + done[low] - 1)

    def _list_lower(self) -> status:
        first = self._keep(np.zeros(self.vertex_count + 2, np.int32))
        lower = cython.cast(cython.pointer[Lower], self._keep(np.zeros((self.arc_count, 2), np.int32)))
        self.arcs.first_lower, self.arcs.lower = first, lower
        for arc in range(self.arc_count):
            first[self.hub[arc] + 2] += 1
        for vertex in range(self.vertex_count):
            first[vertex + 2] += first[vertex + 1]
        for vertex in range(self.vertex_count):
            start, parent = self.arcs.first[vertex], self.parent[vertex]
            for arc in range(start, self.arcs.first[vertex + 1]):
                own = lower + first[self.hub[arc] + 1]
                first[self.hub[arc] + 1] += 1
                own.start, own.count = start, arc - start
                # A vertex's higher hubs are also its parent's, so as many are the same ones.
                if parent == vertex - 1 and self.hub[arc] != parent and (own - 1).count == own.count > 1:
                    (own - 1).repeats = 1

    def _chain(self) -> status:
        self.next_direction = self._keep(np.arange(2 * self.link_count, dtype=np.int32))
        firsts = np.full(2 * self.arc_count, -1, np.int32)
        first, onward = ints_of(firsts), self.next_direction
        for direction in range(2 * self.link_count):
            cell = self.cell_of[direction]
            if cell >= 0 and first[cell] < 0:
                first[cell] = direction
            elif cell >= 0:
                onward[direction], onward[first[cell]] = onward[first[cell]], direction
