"""Adds up the harm of every failure, one sweep per source, in memory linear in the graph.

Sums are exact integers, and of equally bad pairs the first in node order counts as the worst, so the
result depends neither on ties between routes nor on how sources are shared out.

For all pairs, a failure is swept again only if its cost may differ from that to the last source.
"""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, REVERSE, add_product, i64, longs, status
from cython.cimports.byway._core.native.memory import Workspace, address_of, ints_of, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.drift import Drift
from cython.cimports.byway._oracle.failures.set_sweep import SetSweep
from cython.cimports.byway._oracle.failures.sweep import Sweep
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.byway._routing.shortest.harm import Harm, add_harm, add_times
from cython.cimports.byway._routing.shortest.tally import Limit, Memo, Sum
from cython.cimports.libc.string import memset

from byway._core.arrays import Longs
from byway._routing.shortest.dead_ends import DeadEnds
from byway._routing.shortest.harm import WORDS


@cython.final
@cython.cclass
class Tally(Workspace):
    def __init__(self, network: Network, nodes: int, links: int, lans: Sequence[int] = (), sets: Any = None) -> None:
        """Its rows are for `nodes` nodes and then `links` links: all that there are, or none.

        Rows for a few `sets`, which are `Contingencies` outside all dead ends, follow.
        """
        self._network, self._lans, self._sets = network, lans, sets
        self._set_count = 0 if sets is None else len(sets)
        self._rows = np.zeros((nodes + links + self._set_count, WORDS), np.int64)
        self._of_sets = cython.cast(cython.pointer[Harm], address_of(self._rows[nodes + links :]))
        if nodes:
            self._nodes = cython.cast(cython.pointer[Harm], address_of(self._rows))
        if links:
            self._links = cython.cast(cython.pointer[Harm], address_of(self._rows[nodes:]))
        self._before = self.new_longs(network.node_count + 1)
        self._sums = cython.cast(cython.pointer[Sum], self.take(network.node_count + 1, cython.sizeof(Sum)))

    def __call__(self, origins: list[tuple[int, Longs | None, Longs | None]]) -> Longs:
        """The harm to some sources, each with its targets and their demand, or always with None for all targets.

        With all targets, the sources are anchors, and count for their dead ends too. Neighbours should follow each
        other. The `lans` are then neither sources nor targets themselves.
        """
        source: i64
        for source, targets, amounts in origins:
            if self._tree is None:
                self._begin(targets is None)
            if targets is None:
                source = self._dead_ends.number[source]
                with cython.nogil:
                    self._sweep_changed(source)
                continue
            count: i64 = len(targets)
            wanted, weights = longs_of(targets), longs_of(amounts)
            with cython.nogil:
                self._tree.move(source)
                self._weigh(wanted, weights, count)
                self._sweep_all()
                self._sweep_sets(1)
        if self._dead_ends is not None:
            with cython.nogil:
                self._pay_all()
            nodes = self._network.node_count if self._nodes else 0
            self._dead_ends.add_cut_offs(
                self._rows[:nodes, 0], self._rows[nodes : len(self._rows) - self._set_count, 0]
            )
        rows: Longs = self._rows.copy()
        self._rows[:, :4] = 0  # the worst pairs stay: merging them again is harmless, and they spare searches
        return rows

    def _begin(self, all_targets: bool) -> None:
        n = self._network.node_count
        if all_targets:
            folded = self._dead_ends = DeadEnds(self._network, self._lans)
            self._kept, self._size = (folded.anchors, folded.first), longs_of(folded.size)
            self._reached = longs_of(folded.reached)
            self._reaching = longs_of(folded.reaching)
            self._tree = Tree(folded.rest)
            self._drift = Drift(self._tree)
            self._memos = cython.cast(cython.pointer[Memo], self.take(n, cython.sizeof(Memo)))
            self._limits = cython.cast(cython.pointer[Limit], self.take(n, cython.sizeof(Limit)))
        else:
            self._kept, self._tree = (np.arange(n, dtype=np.int32), np.arange(n, dtype=np.int64)), Tree(self._network)
        self._row, self._name = (
            ints_of(self._kept[0]),
            longs_of(self._kept[1]),
        )
        self._sweep = Sweep(self._tree, links_only=not self._nodes)
        if self._set_count:
            members, kept = self._sets.members, self._tree.network.node_count
            numbers = self._dead_ends.number if all_targets else self._kept[0]
            members = np.where(members < n, numbers[np.minimum(members, n - 1)], members - n + kept)
            self._sets, self._first, self._members = (
                (self._sets, members),
                longs_of(self._sets.first),
                longs_of(members),
            )
            self._set_sweep = SetSweep(self._tree.network, self._tree)

    def _weigh(self, targets: longs, amounts: longs, count: i64) -> status:
        before = self._before
        for position in range(self._tree.count):
            before[position + 1] = 0
        for index in range(count):
            if self._tree.position[targets[index]] >= 0:
                before[self._tree.position[targets[index]] + 1] = amounts[index]
        for position in range(self._tree.count):
            before[position + 1] += before[position]

    def _weigh_anchors(self) -> status:
        before, nodes, size, reaching = self._before, self._tree.node, self._size, self._reaching
        total = weight = before[1] = size[self._tree.root]
        for position in range(1, self._tree.count):
            total += size[nodes[position]]
            before[position + 1] = total
            reaching[nodes[position]] += weight
        self._reached[self._tree.root] = total

    def _sweep_all(self) -> status:
        before, links = self._before, self._tree.network.arcs[REVERSE].link
        self._sweep.prepare()
        for failed in range(self._tree.count - 1, 0, -1):
            node, stop = self._tree.node[failed], self._tree.end[failed]
            if before[stop] == before[failed]:
                continue
            self._fail(failed)
            if self._nodes:
                row = self._nodes + self._row[node]
                self._count(row, row, failed + 1, stop, INF)
            if self._links:  # the link's head is a target too, and no target loses more than it does
                row = self._links + links[self._tree.via[node]]
                self._count(row, row, failed, stop, self._sweep.without_link)

    def _sweep_changed(self, source: i64) -> status:
        if not self._size[source]:
            return 0
        self._network.check()
        is_near: cython.bint = self._drift.move(source)
        if is_near:
            self._forget(source)
        else:
            for node in range(self._tree.network.node_count):
                self._forget(node)
        self._weigh_anchors()
        self._sweep.prepare()
        level, nodes, name = self._drift.level, self._tree.node, self._name[source]
        for failed in range(self._tree.count - 1, 0, -1):
            limit = self._limits + nodes[failed]
            if not is_near or level[failed] <= limit.excess or name < limit.source:
                self._renew(failed)
        self._sweep_sets(self._size[source])
        self._swept += self._size[source]

    def _sweep_sets(self, times: i64) -> status:
        if not self._set_count:
            return 0
        self._set_sweep.follow(self._before)
        runs, source = self._set_sweep.runs, self._name[self._tree.root]
        for number in range(self._set_count):
            self._set_sweep.fail(self._members + self._first[number], self._first[number + 1] - self._first[number])
            row = self._of_sets + number
            worst: i64 = 0
            for index in range(self._set_sweep.run_count):
                weight = self._before[runs[index].stop] - self._before[runs[index].start]
                worst = max(worst, add_harm(row, weight * times, runs[index].excess))
            if worst > row.worst or (worst == row.worst > 0 and source < row.worst_source):
                row.worst, row.worst_source, row.worst_target = worst, source, INF
                for index in range(self._set_sweep.run_count):
                    if runs[index].excess == worst:
                        self._note_worst(row, runs[index].start, runs[index].stop)

    def _renew(self, failed: i64) -> status:
        node, stop = self._tree.node[failed], self._tree.end[failed]
        memo, limit = self._memos + node, self._limits + node
        self._forget(node)
        memo.since, memo.link_number = self._swept, self._tree.network.arcs[REVERSE].link[self._tree.via[node]]
        self._fail(failed)
        limit[0] = Limit(self._sweep.without_link if self._sweep.without_link < INF else 0, 0)
        finite = self._sweep.run_count
        while finite and self._sweep.runs[finite - 1].excess == INF:
            finite -= 1
        if finite:
            limit.excess = max(limit.excess, self._sweep.runs[finite - 1].excess)
        if self._nodes:
            limit.source = self._count(cython.address(memo.node), self._nodes + self._row[node], failed + 1, stop, INF)
        if self._links:
            row = self._links + memo.link_number
            source = self._count(cython.address(memo.link), row, failed, stop, self._sweep.without_link)
            limit.source = max(limit.source, source)

    def _pay(self, node: i64) -> status:
        """Adds a memo to the rows, for all the sources that it has served."""
        memo = self._memos + node
        if self._nodes:
            add_times(self._nodes + self._row[node], cython.address(memo.node), self._swept - memo.since)
        if self._links:
            add_times(self._links + memo.link_number, cython.address(memo.link), self._swept - memo.since)
        memo.since = self._swept

    def _forget(self, node: i64) -> status:
        self._pay(node)
        memset(self._memos + node, 0, cython.sizeof(Memo))

    def _pay_all(self) -> status:
        for node in range(self._tree.network.node_count):
            self._pay(node)

    def _fail(self, failed: i64) -> status:
        """Sweeps one failure, and sums its runs."""
        self._network.check()
        self._sweep.fail_next(failed, True)
        before, runs = self._before, self._sweep.runs
        total = self._sums[self._sweep.inherited]
        for index in range(self._sweep.inherited, self._sweep.run_count):
            weight, excess = before[runs[index].stop] - before[runs[index].start], runs[index].excess
            total.weight += weight
            total.lengthened += weight if excess else 0
            total.worst = excess if weight else total.worst
            add_product(total.added, weight, excess)
            self._sums[index + 1] = total

    def _count(self, sums: cython.pointer[Harm], row: cython.pointer[Harm], first: i64, stop: i64, ceiling: i64) -> i64:
        """Counts the targets from `first` to `stop - 1`. The excess is `ceiling` for all that no run gives less.

        The worst pair goes straight to the row. If these targets equal it, this gives its source, and otherwise 0.
        """
        runs, below = self._sweep.runs, self._sweep.run_count
        while below and runs[below - 1].excess >= ceiling:
            below -= 1
        total = self._sums + below
        sums.lengthened += total.lengthened
        sums.added[1] += total.added[1]
        add_product(sums.added, total.added[0], 1)
        worst = max(total.worst, add_harm(sums, self._before[stop] - self._before[first] - total.weight, ceiling))
        source = self._name[self._tree.root]
        if worst > row.worst or (worst == row.worst > 0 and source < row.worst_source):
            row.worst, row.worst_source, row.worst_target = worst, source, INF
            if worst == ceiling:
                self._note_worst(row, first, first + 1)
                below = self._sweep.run_count
            while below and runs[below - 1].excess >= worst:
                below -= 1
                self._note_worst(row, runs[below].start, runs[below].stop)
        return row.worst_source if worst == row.worst > 0 else 0

    def _note_worst(self, harm: cython.pointer[Harm], start: i64, stop: i64) -> status:
        for position in range(start, stop):
            if self._before[position + 1] > self._before[position]:
                harm.worst_target = min(harm.worst_target, self._name[self._tree.node[position]])
