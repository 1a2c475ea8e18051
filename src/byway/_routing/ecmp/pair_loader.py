"""The loads under two closures: the sum of what each changes alone, corrected where they meet.

For one target, two closures are *partners* if one diverts a node that the other touches, or closes an arc of the
other's detours. Otherwise each one's change of flow meets only nodes that split it as before, so the changes add up.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, floor_log2, i64, longs, status, u64
from cython.cimports.byway._core.native.memory import Workspace, address_of, doubles_of, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._routing.ecmp.flow import Failure, Outcome
from cython.cimports.byway._routing.ecmp.footprints import View, add_to, diverting, touching, view_of
from cython.cimports.byway._routing.ecmp.loader import Loader, judge_one
from cython.cimports.libc.string import memcpy, memset

from byway._core.arrays import Longs
from byway._routing.ecmp.footprints import Footprints
from byway._routing.ecmp.loader import FULL, OUTCOME_WORDS, Routing


@cython.final
@cython.cclass
class PairLoader(Workspace):
    def __init__(
        self, network: Network, routing: Routing, closures: Longs, footprints: list[Footprints], trial: bool = False
    ) -> None:
        """`closures` are those of `LinkPairs`. A `trial` only reroutes, to judge the time; its outcomes are void."""
        closure = np.full(network.link_count, -1, np.int64)
        closure[closures] = np.arange(len(closures))[:, None]
        self._loader = Loader(network, routing.tails, routing.matrix)
        self._loader.keep(routing.kept)
        self._flow, self._held = self._loader.flow, (routing, closures, footprints, closure)
        self._count, self._words, self._arc_count = len(closures), len(closures) // 64 + 1, len(routing.tails)
        self._links, self._closure = longs_of(closures), longs_of(closure)
        self._per_capacity = doubles_of(routing.per_capacity)
        self._intact = longs_of(routing.loads)
        self._partners = cython.cast(cython.pointer[u64], self.new_longs(self._words))
        self._stride = 0 if trial else self._arc_count
        size = self._count * self._stride + self._arc_count
        self._alone, self._surplus = self.new_longs(size), self.new_longs(size)
        self._take_in(footprints)

    def _take_in(self, footprints: list[Footprints]) -> None:
        self._target_count, self._targets = len(footprints), self.new_longs(len(footprints))
        self._views = cython.cast(cython.pointer[View], self.take(self._target_count, cython.sizeof(View)))
        for row, own in enumerate(footprints):
            self._targets[row], self._views[row] = own.target, view_of(own)
        with cython.nogil:
            for closure in range(self._count if self._stride else 0):
                loads = self._alone + closure * self._stride
                memcpy(loads, self._intact, 8 * self._arc_count)
                for index in range(self._target_count):
                    _add_changes(self._views + index, closure, loads, 1)

    def __call__(self, firsts: list[int]) -> Longs:
        """The outcomes of each of these closures together with each later one."""
        rows = np.zeros((sum([self._count - 1 - closure for closure in firsts]), OUTCOME_WORDS), np.int64)
        outcomes = cython.cast(cython.pointer[Outcome], address_of(rows))
        full: cython.double = FULL
        first: i64
        for first in firsts:
            with cython.nogil:
                self._flow.network.check()
                for index in range(self._target_count):
                    self._find_partners(self._views + index, first)
                    self._try_partners(index, first, outcomes)
                self._flow.flush()
                if self._stride:
                    self._judge(first, full, outcomes)
            outcomes += self._count - 1 - first
        return rows

    def _find_partners(self, view: cython.pointer[View], closure: i64) -> status:
        arcs, first = self._flow.network.arcs[FORWARD], view.first + 2 * closure
        memset(self._partners, 0, 8 * self._words)
        index: i64
        for index in range(first[0], first[1]):
            self._add_partners(touching(view, view.steps[index]), touching(view, view.steps[index]))
        for index in range(first[1], first[2], 2):
            arc = view.steps[index]
            self._add_partners(diverting(view, arcs.head[arc]), diverting(view, arcs.head[arc]))
            if self._closure[arcs.link[arc]] >= 0:
                add_to(self._partners, self._closure[arcs.link[arc]])
        # A detour over this closure leads from a diverted node to a touched one.
        link = self._links[2 * closure]
        tail, head = self._flow.network.tail[link], self._flow.network.head[link]
        self._add_partners(diverting(view, tail), touching(view, head))
        self._add_partners(diverting(view, head), touching(view, tail))

    def _add_partners(self, closures: cython.pointer[u64], among: cython.pointer[u64]) -> status:
        partners = self._partners
        for word in range(self._words):
            partners[word] |= closures[word] & among[word]

    def _try_partners(self, index: i64, first: i64, outcomes: cython.pointer[Outcome]) -> status:
        routed: cython.bint = False
        for word in range(first >> 6, self._words):
            bits = self._partners[word]
            while bits:
                second = 64 * word + floor_log2(bits)
                bits ^= cython.cast(u64, 1) << (second & 63)
                if second <= first:
                    break
                if not routed:
                    self._loader.route(self._targets[index])
                    routed = True
                self._try_both(self._views + index, first, second, outcomes + (second - first - 1))

    def _try_both(
        self, view: cython.pointer[View], first: i64, second: i64, outcome: cython.pointer[Outcome]
    ) -> status:
        """Adds what both change together, less what each does alone. Alone, neither cuts anything off."""
        links, surplus = cython.declare(i64[4]), self._surplus + second * self._stride
        memcpy(links, self._links + 2 * second, 16)
        memcpy(cython.address(links[2]), self._links + 2 * first, 16)
        failure = Failure(cython.NULL, 0, cython.address(links[0]), 4)
        self._flow.reroute(cython.address(failure), surplus, outcome)
        _add_changes(view, first, surplus, -1)
        _add_changes(view, second, surplus, -1)

    def _judge(self, first: i64, full: cython.double, outcomes: cython.pointer[Outcome]) -> status:
        count, intact = self._arc_count, self._intact
        one = self._alone + first * count
        for second in range(first + 1, self._count):
            loads, other = self._surplus + second * count, self._alone + second * count
            for arc in range(count):
                loads[arc] += one[arc] - intact[arc] + other[arc]
            judge_one(loads, self._per_capacity, count, full, outcomes + (second - first - 1))
            memset(loads, 0, 8 * count)


def _add_changes(view: cython.pointer[View], closure: i64, loads: longs, sign: i64) -> cython.void:
    steps = view.steps
    index: i64
    for index in range(view.first[2 * closure + 1], view.first[2 * closure + 2], 2):
        loads[steps[index]] += sign * steps[index + 1]
