"""The loads under two closures: the sum of what each changes alone, corrected where they meet.

For one target, a closure *diverts* the nodes that lose a way. It *touches* those, and the heads of the arcs whose
load it changes. Two closures are *partners* if one diverts a node that the other touches, or closes an arc of the
other's detours. Otherwise each one's change of flow meets only nodes that split it as before, so the changes add up.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.byway._analysis.traffic.flow import Failure, Outcome
from cython.cimports.byway._analysis.traffic.loader import Loader, judge_one
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, floor_log2, i64, longs, status, u64
from cython.cimports.byway._native.memory import Workspace, address_of
from cython.cimports.libc.string import memcpy, memset

from byway._analysis.traffic.loader import FULL, OUTCOME_WORDS, Routing
from byway._arrays import Longs


class Singles(NamedTuple):
    """What each closure does alone, as `PairLoader.note` finds it."""

    changes: Longs
    footprints: Longs

    @staticmethod
    def shapes(routing: Routing, nodes: int, closures: int) -> tuple[tuple[int, ...], ...]:
        return (closures, len(routing.tails)), (len(routing.matrix.targets), nodes, 2, closures // 64 + 1)


@cython.final
@cython.cclass
class PairLoader(Workspace):
    def __init__(self, network: Network, routing: Routing, closures: Longs, singles: Singles) -> None:
        """`closures` are those of `LinkPairs`."""
        closure = np.full(network.link_count, -1, np.int64)
        closure[closures] = np.arange(len(closures))[:, None]
        self._loader = Loader(network, routing.tails, routing.matrix)
        self._loader.keep(routing.kept)
        self._flow, self._held = self._loader.flow, (routing, closures, singles, closure)
        self._count, self._arc_count = singles.changes.shape
        self._target_count, _, _, self._words = singles.footprints.shape
        self._links, self._closure = cython.cast(longs, address_of(closures)), cython.cast(longs, address_of(closure))
        self._per_capacity = cython.cast(cython.p_double, address_of(routing.per_capacity))
        self._intact = cython.cast(longs, address_of(routing.loads))
        self._alone = cython.cast(longs, address_of(singles.changes))
        self._footprints = cython.cast(cython.pointer[u64], address_of(singles.footprints))
        self._arcs, self._amounts = self.new_ints(self._arc_count), self.new_longs(self._arc_count)
        self._scratch, self._surplus = self.new_longs(self._arc_count), self.new_longs(self._count * self._arc_count)
        self._partners = cython.cast(cython.pointer[u64], self.new_longs(self._words))

    def note(self) -> None:
        """Fills the `singles`, which must be all 0. One loader does that for all."""
        with cython.nogil:
            for target in range(self._target_count):
                self._loader.route(target)
                for closure in range(self._count):
                    self._trace(closure)
                    self._note(target, closure)

    def __call__(self, firsts: list[int]) -> Longs:
        """The outcomes of each of these closures together with each later one."""
        rows = np.zeros((sum([self._count - 1 - closure for closure in firsts]), OUTCOME_WORDS), np.int64)
        outcomes = cython.cast(cython.pointer[Outcome], address_of(rows))
        full: cython.double = FULL
        first: i64
        for first in firsts:
            with cython.nogil:
                for target in range(self._target_count):
                    self._loader.route(target)
                    self._trace(first)
                    self._find_partners(target, first)
                    self._try_partners(first, outcomes)
                self._judge(first, full, outcomes)
            outcomes += self._count - 1 - first
        return rows

    def _trace(self, closure: i64) -> status:
        """Fails one closure alone, even if it carries nothing, and lists the changes of load."""
        failure = Failure(cython.NULL, 0, self._links + 2 * closure, 2)
        outcome = Outcome(0, 0, 0, 0, 0)
        self._cut_count = self._flow.divert(cython.address(failure), self._scratch, cython.address(outcome))
        self._change_count = 0
        if self._cut_count:
            self._flow.flush()
            for arc in range(self._arc_count):
                if self._scratch[arc]:
                    self._arcs[self._change_count], self._amounts[self._change_count] = arc, self._scratch[arc]
                    self._scratch[arc] = 0
                    self._change_count += 1

    def _diverting(self, target: i64, node: i64) -> cython.pointer[u64]:
        return self._footprints + (target * self._flow.network.node_count + node) * 2 * self._words

    def _touching(self, target: i64, node: i64) -> cython.pointer[u64]:
        return self._diverting(target, node) + self._words

    def _note(self, target: i64, closure: i64) -> status:
        word, heads = closure >> 6, self._flow.network.arcs[FORWARD].head
        bit: u64 = cython.cast(u64, 1) << (closure & 63)
        for index in range(self._cut_count):
            node = self._flow.ways[self._flow.cuts[index]].tail
            self._diverting(target, node)[word] |= bit
            self._touching(target, node)[word] |= bit
        for index in range(self._change_count):
            self._touching(target, heads[self._arcs[index]])[word] |= bit
            self._alone[closure * self._arc_count + self._arcs[index]] += self._amounts[index]

    def _find_partners(self, target: i64, closure: i64) -> status:
        arcs = self._flow.network.arcs[FORWARD]
        memset(self._partners, 0, 8 * self._words)
        for index in range(self._cut_count):
            touching = self._touching(target, self._flow.ways[self._flow.cuts[index]].tail)
            self._add_partners(touching, touching)
        for index in range(self._change_count):
            diverting = self._diverting(target, arcs.head[self._arcs[index]])
            self._add_partners(diverting, diverting)
            other = self._closure[arcs.link[self._arcs[index]]]
            if other >= 0:
                self._partners[other >> 6] |= cython.cast(u64, 1) << (other & 63)
        # A detour over this closure leads from a diverted node to a touched one.
        link = self._links[2 * closure]
        tail, head = self._flow.network.tail[link], self._flow.network.head[link]
        self._add_partners(self._diverting(target, tail), self._touching(target, head))
        self._add_partners(self._diverting(target, head), self._touching(target, tail))

    def _add_partners(self, closures: cython.pointer[u64], among: cython.pointer[u64]) -> status:
        for word in range(self._words):
            self._partners[word] |= closures[word] & among[word]

    def _try_partners(self, first: i64, outcomes: cython.pointer[Outcome]) -> status:
        for word in range(first >> 6, self._words):
            bits = self._partners[word]
            while bits:
                second = 64 * word + floor_log2(bits)
                bits ^= cython.cast(u64, 1) << (second & 63)
                if second > first:
                    self._try_both(first, second, outcomes + (second - first - 1))
        self._flow.flush()

    def _try_both(self, first: i64, second: i64, outcome: cython.pointer[Outcome]) -> status:
        """Adds what both change together, less what each does alone. Alone, neither cuts anything off."""
        links, surplus = cython.declare(i64[4]), self._surplus + second * self._arc_count
        memcpy(links, self._links + 2 * second, 16)
        memcpy(cython.address(links[2]), self._links + 2 * first, 16)
        failure = Failure(cython.NULL, 0, cython.address(links[0]), 4)
        self._flow.reroute(cython.address(failure), surplus, outcome)
        failure.link_count, self._flow.sign = 2, -1
        self._flow.reroute(cython.address(failure), surplus, outcome)
        self._flow.sign = 1
        for index in range(self._change_count):
            surplus[self._arcs[index]] -= self._amounts[index]

    def _judge(self, first: i64, full: cython.double, outcomes: cython.pointer[Outcome]) -> status:
        count, intact = self._arc_count, self._intact
        one = self._alone + first * count
        for second in range(first + 1, self._count):
            loads, other = self._surplus + second * count, self._alone + second * count
            for arc in range(count):
                loads[arc] += intact[arc] + one[arc] + other[arc]
            judge_one(loads, self._per_capacity, count, full, outcomes + (second - first - 1))
            memset(loads, 0, 8 * count)
