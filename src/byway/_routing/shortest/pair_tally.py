"""Finds where two closures together do other harm than the sum of each alone.

A closure's *partners*, for one source, are the closures on the old routes and on the detours of the targets that
it harms. If neither of two closures is the other's partner, they harm different targets and each leaves the
other's detours open, so their harms add up. Only partners are failed together.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, REVERSE, i64, status
from cython.cimports.byway._core.native.memory import Workspace, address_of, append, extend, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._routing.shortest.harm import Harm
from cython.cimports.byway._routing.shortest.pair_tally import Surplus
from cython.cimports.byway._routing.shortest.set_tally import SetTally
from cython.cimports.libc.string import memcpy, memset

from byway._core.arrays import Longs
from byway._scenario.trips.trips import Origin


@cython.final
@cython.cclass
class PairTally(Workspace):
    def __init__(self, network: Network, closures: Longs, step: int = 1) -> None:
        """`closures` are those of `LinkPairs`. To judge the time, a `step` pairs only every so many of them."""
        count, closure = len(closures), np.full(network.link_count, -1, np.int64)
        closure[closures] = np.arange(count)[:, None]
        failures = network.node_count + closures.ravel()
        self._tally = SetTally(network, np.zeros(1, np.int64), failures)
        self._tree, self._held, self._count, self._step = self._tally.sweep.tree, (failures, closure), count, step
        self._failures = longs_of(failures)
        self._closure = longs_of(closure)
        self._alone = cython.cast(cython.pointer[Harm], self.take(count, cython.sizeof(Harm)))
        self._excess, self._climbed = self.new_longs(network.node_count), self.new_longs(network.node_count)
        self._partners, self._rows = self.new_vectors(1), self.new_vectors(1)
        self._row = self.new_ints(count * (count - 1) // 2)

    def __call__(self, origins: list[Origin]) -> tuple[Longs, Longs]:
        """Some pairs' numbers, and a tally's row for each, whose sums may be negative. The sources ascend."""
        for origin in origins:
            self._tally.start(origin)
            with cython.nogil:
                self._count_source()
        rows = np.empty(self._rows.size, np.int64).reshape(-1, cython.sizeof(Surplus) // 8)
        if self._rows.size:
            memcpy(address_of(rows), self._rows.at, 8 * self._rows.size)
        for index in range(0, self._rows.size, cython.sizeof(Surplus) // 8):
            self._row[self._rows.at[index]] = 0
        self._rows.size = 0
        return rows[:, 0].copy(), rows[:, 2:].copy()

    def _count_source(self) -> status:
        memset(self._alone, 0, self._count * cython.sizeof(Harm))
        for one in range(self._count):
            self._tally.count(self._alone + one, self._failures + 2 * one, 2)
        for one in range(self._count):
            if one % self._step:
                continue
            self._find_partners(one)
            for index in range(self._partners.size):
                other = self._closure[self._partners.at[index]]
                if other >= 0 and other != one:
                    self._count_pair(min(one, other), max(one, other))

    def _find_partners(self, closure: i64) -> status:
        """Lists their links."""
        self._tally.sweep.fail(self._failures + 2 * closure, 2)
        runs, count = self._tally.sweep.runs, self._tally.sweep.run_count
        self._partners.size = 0
        self._visit += 1
        for index in range(count):
            for position in range(runs[index].start, runs[index].stop):
                self._excess[position] = runs[index].excess
        for index in range(count):
            if runs[index].start == runs[index].entry and runs[index].excess < INF:
                self._list_route(runs[index].entry)
                self._list_detours(runs[index].entry)
        for index in range(count):
            memset(self._excess + runs[index].start, 0, 8 * (runs[index].stop - runs[index].start))

    def _list_detours(self, entry: i64) -> status:
        """A detour is stretches of the tree, each followed by an arc that ends a shortest route to a piece's entry."""
        arcs, distance, node = self._tree.network.arcs[REVERSE], self._tree.distance, self._tree.node[entry]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            tail = self._tree.position[arcs.head[arc]]
            if tail < 0:
                continue
            cost = distance[arcs.head[arc]] + arcs.weight[arc] - distance[node]
            if self._excess[tail] == self._excess[entry] - cost:
                append(self._partners, arcs.link[arc])
                self._list_route(tail)

    def _list_route(self, position: i64) -> status:
        links = self._tree.network.arcs[REVERSE].link
        while position and self._climbed[position] != self._visit:
            self._climbed[position] = self._visit
            append(self._partners, links[self._tree.via[self._tree.node[position]]])
            position = self._tree.parent[position]

    def _count_pair(self, one: i64, other: i64) -> status:
        pair = one * (2 * self._count - one - 1) // 2 + other - one - 1
        words: i64 = cython.sizeof(Surplus) // 8
        if not self._row[pair]:
            row = cython.cast(cython.pointer[Surplus], extend(self._rows, words))
            memset(row, 0, cython.sizeof(Surplus))
            row.pair, row.source, self._row[pair] = pair, -1, self._rows.size // words
        row = cython.cast(cython.pointer[Surplus], self._rows.at) + (self._row[pair] - 1)
        if row.source == self._tree.root:
            return 0
        row.source = self._tree.root
        both = cython.declare(i64[4])
        memcpy(both, self._failures + 2 * one, 16)
        memcpy(cython.address(both[2]), self._failures + 2 * other, 16)
        self._tally.count(cython.address(row.harm), both, 4)
        _subtract(cython.address(row.harm), self._alone + one)
        _subtract(cython.address(row.harm), self._alone + other)


def _subtract(harm: cython.pointer[Harm], part: cython.pointer[Harm]) -> cython.void:
    """The part cuts nothing off. The 128 bits wrap round, and are right again once the single harms are added."""
    harm.lengthened -= part.lengthened
    harm.added[1] -= part.added[1] + (harm.added[0] < part.added[0])
    harm.added[0] -= part.added[0]
