"""Customising: each shortcut weighs the least of its links and its lower triangles.

A change climbs from its links, and stops at the shortcuts that it leaves as they were. It is made in place and can be
undone, so that it costs only what it touches.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i32, i64, ints, prefetch, status
from cython.cimports.byway._core.native.heap import pop, push
from cython.cimports.byway._core.native.memory import Workspace, address_of, extend, longs_of
from cython.cimports.byway._oracle.hierarchy.lanes import get_cell, lanes_for, set_cell, too_long, unreached
from cython.cimports.byway._oracle.hierarchy.shortcuts import DOWN, UP, Shortcuts, tail_of

from byway._core.arrays import Longs

WIDEST_VECTOR = 64
WHOLE = cython.declare(i32, 2**30)


class TooLongError(Exception):
    """Some length needs wider cells."""


@cython.final
@cython.cclass
class Metric(Workspace):
    def __init__(self, shortcuts: Shortcuts, weight: Longs, reverse_weight: Longs, cell_bytes: int) -> None:
        """A negative weight is closed."""
        self.shortcuts, self.cell_bytes, self._far = shortcuts, cell_bytes, unreached(cell_bytes)
        self.lanes = lanes_for(cell_bytes, WIDEST_VECTOR)
        cells = np.full((2, 2 * shortcuts.arc_count + 64), self._far, f"i{cell_bytes}")  # vectors read past the end
        self._held = cells[0], cells[1], np.stack([weight, reverse_weight], axis=1)
        self.weights, self.inputs = address_of(self._held[0]), address_of(self._held[1])
        self.links = longs_of(self._held[2])
        self._row, self._scratch = self.take(2 * shortcuts.height, 8), self.take(2 * shortcuts.height + 64, 8)
        self._old, self._changed = self.new_longs(2 * shortcuts.height), self.new_ints(shortcuts.height)
        self._is_stale, self._stale = self.new_flags(shortcuts.arc_count), self.new_ints(shortcuts.vertex_count)
        self._queue, self._arc_log, self._link_log = self.new_vectors(1), self.new_vectors(1), self.new_vectors(1)
        size, limit, arcs = self.cell_bytes, too_long(self.cell_bytes), shortcuts.arcs
        with cython.nogil:
            for direction in range(2 * shortcuts.link_count):
                cell, length = shortcuts.cell_of[direction], self.links[direction]
                if cell >= 0 and length >= 0:
                    set_cell(self.inputs, size, cell, min(get_cell(self.inputs, size, cell), length, limit))
            for vertex in range(shortcuts.vertex_count - 1, -1, -1):
                self._find_row(vertex)
                for cell in range(2 * arcs.first[vertex], 2 * arcs.first[vertex + 1]):
                    length = get_cell(self._row, size, 2 * arcs.hub_depth[cell >> 1] + (cell & 1))
                    set_cell(self.weights, size, cell, length)
                    self._too_long |= limit <= length < self._far
        if self._too_long:
            raise TooLongError

    def change(self, links: Longs, weights: Longs) -> None:
        """Undoes the last change, and gives these links their two weights each. After an error, it is unusable."""
        count: i64 = len(links)
        numbers, lengths = longs_of(links), longs_of(weights)
        with cython.nogil:
            for index in range(0, self._arc_log.size, 3):
                entry = self._arc_log.at + index
                set_cell(self.weights, self.cell_bytes, 2 * entry[0] + UP, entry[1])
                set_cell(self.weights, self.cell_bytes, 2 * entry[0] + DOWN, entry[2])
            for index in range(self._link_log.size - 2, -1, -2):
                self.links[self._link_log.at[index]] = self._link_log.at[index + 1]
                self._set_input(self._link_log.at[index])
            self._arc_log.size = self._link_log.size = 0
            for index in range(2 * count):
                self._set_link(2 * numbers[index >> 1] + (index & 1), lengths[index])
            while self._queue.size:
                self._renew(pop(self._queue).item)
        if self._too_long:
            raise TooLongError

    def _set_link(self, direction: i64, length: i64) -> status:
        cell = self.shortcuts.cell_of[direction]
        if cell < 0 or self.links[direction] == length:
            return 0
        entry = extend(self._link_log, 2)
        entry[0], entry[1], self.links[direction] = direction, self.links[direction], length
        old, own = get_cell(self.inputs, self.cell_bytes, cell), get_cell(self.weights, self.cell_bytes, cell)
        new = self._set_input(direction)
        if new < own or own == old < new:
            self._mark(tail_of(self.shortcuts, cell >> 1), cell >> 1)

    def _set_input(self, direction: i64) -> i64:
        least, other = self._far, direction
        while True:
            if self.links[other] >= 0:
                least = min(least, self.links[other], too_long(self.cell_bytes))
            other = self.shortcuts.next_direction[other]
            if other == direction:
                set_cell(self.inputs, self.cell_bytes, self.shortcuts.cell_of[direction], least)
                return least

    def _mark(self, vertex: i64, arc: i64) -> status:
        """Beyond a few arcs, it is quicker to find all of a vertex's at once."""
        if not self._stale[vertex]:
            push(self._queue, -vertex, vertex)
        if self._stale[vertex] != WHOLE and not self._is_stale[arc]:
            self._is_stale[arc] = True
            self._stale[vertex] += 1
            first = self.shortcuts.arcs.first
            if self._stale[vertex] > 1 + (first[vertex + 1] - first[vertex]) // 32:
                self._stale[vertex] = WHOLE

    def _find_row(self, vertex: i64) -> cython.void:
        arcs, size = cython.address(self.shortcuts.arcs), self.cell_bytes
        for arc in range(arcs.first[vertex], arcs.first[vertex + 1]):
            set_cell(self._row, size, 2 * arcs.hub_depth[arc] + UP, get_cell(self.inputs, size, 2 * arc + UP))
            set_cell(self._row, size, 2 * arcs.hub_depth[arc] + DOWN, get_cell(self.inputs, size, 2 * arc + DOWN))
        self.lanes.customise(arcs, vertex, self.weights, self._row, self._scratch)

    def _find_arc(self, vertex: i64, arc: i64) -> cython.void:
        """Its triangles are over the vertices below both of its ends. Those under `vertex` are a range of its hub's."""
        arcs, size, hub = cython.address(self.shortcuts.arcs), self.cell_bytes, self.shortcuts.hub[arc]
        up, down = get_cell(self.inputs, size, 2 * arc + UP), get_cell(self.inputs, size, 2 * arc + DOWN)
        lower = arcs.lower
        own: i64 = arcs.first_lower[vertex]
        other: i64 = arcs.first_lower[hub]
        span: i64 = arcs.first_lower[hub + 1] - other
        while span > 1:
            other += span // 2 if lower[other + span // 2].start <= arcs.first[vertex] else 0
            span -= span // 2
        while own < arcs.first_lower[vertex + 1] and other < arcs.first_lower[hub + 1]:
            one, two = lower[own].start, lower[other].start
            if one == two:
                near: i64 = 2 * (one + cython.cast(i64, lower[own].count))
                far: i64 = 2 * (one + cython.cast(i64, lower[other].count))
                up = min(up, get_cell(self.weights, size, near + DOWN) + get_cell(self.weights, size, far + UP))
                down = min(down, get_cell(self.weights, size, far + DOWN) + get_cell(self.weights, size, near + UP))
            own += one <= two
            other += two <= one
        set_cell(self._row, size, 2 * arcs.hub_depth[arc] + UP, up)
        set_cell(self._row, size, 2 * arcs.hub_depth[arc] + DOWN, down)

    def _renew(self, vertex: i64) -> status:
        arcs, size = cython.address(self.shortcuts.arcs), self.cell_bytes
        is_whole: cython.bint = self._stale[vertex] == WHOLE
        first: i64 = arcs.first[vertex]
        count: i64 = 0
        self._stale[vertex] = 0
        if is_whole:
            self._find_row(vertex)
        for arc in range(first, arcs.first[vertex + 1]):
            old = self._old + 2 * (arc - first)
            old[UP], old[DOWN] = (
                get_cell(self.weights, size, 2 * arc + UP),
                get_cell(self.weights, size, 2 * arc + DOWN),
            )
            if not is_whole and not self._is_stale[arc]:
                continue
            if not is_whole:
                self._find_arc(vertex, arc)
            self._is_stale[arc] = False
            cell: i64 = 2 * arcs.hub_depth[arc]
            up, down = get_cell(self._row, size, cell + UP), get_cell(self._row, size, cell + DOWN)
            if up != old[UP] or down != old[DOWN]:
                entry = extend(self._arc_log, 3)
                entry[0], entry[1], entry[2] = arc, old[UP], old[DOWN]
                set_cell(self.weights, size, 2 * arc + UP, up)
                set_cell(self.weights, size, 2 * arc + DOWN, down)
                self._too_long |= ((up + 1) | (down + 1)) & too_long(size) != 0
                self._changed[count] = arc - first
                count += 1
        if count:
            self._pass_on(vertex, count)

    def _pass_on(self, vertex: i64, count: i64) -> status:
        """Tests each arc between two hubs of the vertex, if the arc to either has changed."""
        arcs, changed = cython.address(self.shortcuts.arcs), self._changed
        first: i64 = arcs.first[vertex]
        hubs: ints = self.shortcuts.hub + first
        for low in range(changed[0], arcs.first[vertex + 1] - first):
            prefetch(self.shortcuts.hub + arcs.first[hubs[low]] + changed[0])
            prefetch(
                cython.cast(cython.p_char, self.weights) + 2 * self.cell_bytes * (arcs.first[hubs[low]] + changed[0])
            )
        passed: i64 = 0
        for low in range(changed[0], arcs.first[vertex + 1] - first):
            has_changed: cython.bint = passed < count and changed[passed] == low
            arc: i64 = arcs.first[hubs[low]]
            for index in range(low if has_changed else passed):
                if self._stale[hubs[low]] == WHOLE:
                    break
                high: i64 = index if has_changed else changed[index]
                arc = max(arc, arcs.first[hubs[low]] + high)
                while self.shortcuts.hub[arc] != hubs[high]:
                    arc += 1
                self._test(first, high, low, arc)
            passed += has_changed

    def _test(self, first: i64, high: i64, low: i64, arc: i64) -> status:
        """An arc is stale if a triangle now beats it, or if one that matched it has grown."""
        size = self.cell_bytes
        for way in range(2):
            own, old = (
                get_cell(self.weights, size, 2 * arc + way),
                self._old[2 * high + way] + self._old[2 * low + 1 - way],
            )
            new = get_cell(self.weights, size, 2 * (first + high) + way)
            new += get_cell(self.weights, size, 2 * (first + low) + 1 - way)
            if new < own or (own == old < new and own < self._far):
                return self._mark(self.shortcuts.hub[first + low], arc)
