"""Adds up the harm of every failure, one sweep per source, in memory linear in the graph.

Sums are exact integers, and of equally bad pairs the first in node order counts as the worst, so the
result depends neither on ties between routes nor on how sources are shared out.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.byway._analysis.common.harm import Harm, add_harm
from cython.cimports.byway._analysis.ranking.tally import Sum
from cython.cimports.byway._failures.sweep import Sweep
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, INF, REVERSE, add_product, i64, longs, status
from cython.cimports.byway._native.memory import Workspace, address_of
from cython.cimports.byway._trees.tree import Tree

from byway._analysis.common.harm import WORDS
from byway._analysis.ranking.dead_ends import DeadEnds
from byway._arrays import Longs


@cython.final
@cython.cclass
class Tally(Workspace):
    def __init__(self, network: Network, nodes: int, links: int, lans: Sequence[int] = ()) -> None:
        """Its rows are for `nodes` nodes and then `links` links: all that there are, or none."""
        self._network, self._lans = network, lans
        self._rows = np.zeros((nodes + links, WORDS), np.int64)
        if nodes:
            self._nodes = cython.cast(cython.pointer[Harm], address_of(self._rows))
        if links:
            self._links = cython.cast(cython.pointer[Harm], address_of(self._rows[nodes:]))
        self._before = self.new_longs(network.node_count + 1)
        self._sums = cython.cast(cython.pointer[Sum], self.take(network.node_count + 1, cython.sizeof(Sum)))

    def __call__(self, origins: list[tuple[int, Longs | None, Longs | None]]) -> Longs:
        """The harm to some sources, each with its targets and their demand, or always with None for all targets.

        With all targets, a source also counts for the dead ends that hang from it, and they count nothing.
        The `lans` are then neither sources nor targets themselves.
        """
        for origin, targets, amounts in origins:
            if self._tree is None:
                self._begin(targets is None)
            source: i64 = origin
            self._source_weight = self._size[source] if targets is None else 1
            if not self._source_weight:
                continue
            count: i64 = -1 if targets is None else len(targets)
            wanted = cython.cast(longs, cython.NULL if targets is None else address_of(targets))
            weights = cython.cast(longs, cython.NULL if amounts is None else address_of(amounts))
            with cython.nogil:
                self._tree.move(source)
                if count < 0:
                    self._weigh_anchors()
                else:
                    self._weigh(wanted, weights, count)
                self._sweep_all()
        rows: Longs = self._rows.copy()
        self._rows[:, :4] = 0  # the worst pairs stay: merging them again is harmless, and they spare searches
        if self._dead_ends is not None:
            nodes = self._network.node_count if self._nodes else 0
            self._dead_ends.add_cut_offs(rows[:nodes, 0], rows[nodes:, 0])
        return rows

    def _begin(self, all_targets: bool) -> None:
        if all_targets:
            folded = self._dead_ends = DeadEnds(self._network, self._lans)
            self._numbers, self._size = folded.first, cython.cast(longs, address_of(folded.size))
            self._reached = cython.cast(longs, address_of(folded.reached))
            self._reaching = cython.cast(longs, address_of(folded.reaching))
        else:
            self._numbers = np.arange(self._network.node_count, dtype=np.int64)
        self._name = cython.cast(longs, address_of(self._numbers))
        self._tree = Tree(folded.rest if all_targets else self._network)
        self._tree.side, self._sweep = FORWARD, Sweep(self._tree)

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
        before, nodes = self._before, self._tree.node
        before[1] = self._source_weight
        for position in range(1, self._tree.count):
            before[position + 1] = before[position] + self._size[nodes[position]]
            self._reaching[nodes[position]] += self._source_weight
        self._reached[self._tree.root] = before[self._tree.count]

    def _sweep_all(self) -> status:
        before, links = self._before, self._tree.network.arcs[REVERSE].link
        self._sweep.prepare()
        for failed in range(self._tree.count - 1, 0, -1):
            node, stop = self._tree.node[failed], self._tree.end[failed]
            wanted: cython.bint = before[stop] > before[failed]
            self._sweep.fail_next(failed, wanted)
            if not wanted:
                continue
            self._network.check()
            self._sum_runs()
            if self._nodes:
                self._count(self._nodes + node, failed + 1, stop, INF)
            if self._links:  # the link's head is a target too, and no target loses more than it does
                self._count(self._links + links[self._tree.via[node]], failed, stop, self._sweep.without_link)

    def _sum_runs(self) -> status:
        before, runs = self._before, self._sweep.runs
        total = self._sums[self._sweep.inherited]
        for index in range(self._sweep.inherited, self._sweep.run_count):
            weight, excess = before[runs[index].stop] - before[runs[index].start], runs[index].excess
            total.weight += weight
            total.lengthened += weight if excess else 0
            total.worst = excess if weight else total.worst
            add_product(total.added, weight * self._source_weight, excess)
            self._sums[index + 1] = total

    def _count(self, harm: cython.pointer[Harm], first: i64, stop: i64, ceiling: i64) -> status:
        """Counts the targets from `first` to `stop - 1`. The excess is `ceiling` for all that no run gives less."""
        runs, below = self._sweep.runs, self._sweep.run_count
        while below and runs[below - 1].excess >= ceiling:
            below -= 1
        total = self._sums + below
        harm.lengthened += total.lengthened * self._source_weight
        harm.added[1] += total.added[1]
        add_product(harm.added, total.added[0], 1)
        rest = self._before[stop] - self._before[first] - total.weight
        worst = max(total.worst, add_harm(harm, rest * self._source_weight, ceiling))
        source = self._name[self._tree.root]
        if worst > harm.worst or (worst == harm.worst > 0 and source < harm.worst_source):
            harm.worst, harm.worst_source, harm.worst_target = worst, source, INF
            if worst == ceiling:
                self._note_worst(harm, first, first + 1)
                below = self._sweep.run_count
            while below and runs[below - 1].excess >= worst:
                below -= 1
                self._note_worst(harm, runs[below].start, runs[below].stop)

    def _note_worst(self, harm: cython.pointer[Harm], start: i64, stop: i64) -> status:
        for position in range(start, stop):
            if self._before[position + 1] > self._before[position]:
                harm.worst_target = min(harm.worst_target, self._name[self._tree.node[position]])
