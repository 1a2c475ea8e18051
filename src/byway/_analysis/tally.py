"""Adds up the harm of every failure, one sweep per source, in memory linear in the graph.

Sums are exact integers, and of equally bad pairs the first in node order counts as the worst, so the
result depends neither on ties between routes nor on how sources are shared out.
"""

import cython
import numpy as np
from cython.cimports.byway._analysis.tally import Harm
from cython.cimports.byway._failures.sweep import Run, Sweep
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, INF, REVERSE, add_product, i64, longs, status
from cython.cimports.byway._native.memory import Workspace, address_of
from cython.cimports.byway._trees.tree import Tree

from byway._arrays import Longs

WORDS = cython.sizeof(Harm) // 8


@cython.final
@cython.cclass
class Tally(Workspace):
    def __init__(self, network: Network, nodes: int, links: int) -> None:
        """Its rows are for `nodes` nodes and then `links` links: all that there are, or none."""
        self._tree = Tree(network)
        self._sweep = Sweep(self._tree)
        self._rows = np.zeros((nodes + links, WORDS), np.int64)
        if nodes:
            self._nodes = cython.cast(cython.pointer[Harm], address_of(self._rows))
        if links:
            self._links = cython.cast(cython.pointer[Harm], address_of(self._rows[nodes:]))
        self._before = self.new_longs(network.node_count + 1)

    def __call__(self, origins: list[tuple[int, Longs | None, Longs | None]]) -> Longs:
        """The harm to some sources, each with its targets and their demand, or with None for all targets."""
        for origin, targets, amounts in origins:
            source: i64 = origin
            count: i64 = -1 if targets is None else len(targets)
            wanted = cython.cast(longs, cython.NULL if targets is None else address_of(targets))
            weights = cython.cast(longs, cython.NULL if amounts is None else address_of(amounts))
            with cython.nogil:
                self._tree.grow(FORWARD, source)
                self._weigh(wanted, weights, count)
                self._sweep_all()
        rows: Longs = self._rows.copy()
        self._rows[:, :4] = 0  # the worst pairs stay: merging them again is harmless, and they spare searches
        return rows

    def _weigh(self, targets: longs, amounts: longs, count: i64) -> status:
        before = self._before
        for position in range(self._tree.count):
            before[position + 1] = 1 if count < 0 else 0
        for index in range(count):
            if self._tree.position[targets[index]] >= 0:
                before[self._tree.position[targets[index]] + 1] = amounts[index]
        for position in range(self._tree.count):
            before[position + 1] += before[position]

    def _sweep_all(self) -> status:
        before, links = self._before, self._tree.network.arcs[REVERSE].link
        self._sweep.prepare()
        for failed in range(self._tree.count - 1, 0, -1):
            node = self._tree.node[failed]
            wanted: cython.bint = before[self._tree.end[failed]] > before[failed if self._links else failed + 1]
            self._sweep.fail_next(failed, wanted)
            if wanted and self._nodes:
                self._count(self._nodes + node, INF)
            if wanted and self._links and self._sweep.without_link:
                # The link's head is a target too, and no target loses more than it does.
                self._sweep.runs[self._sweep.run_count] = Run(INF, failed, failed + 1, failed, 0)
                self._sweep.run_count += 1
                self._count(self._links + links[self._tree.via[node]], self._sweep.without_link)

    def _count(self, harm: cython.pointer[Harm], ceiling: i64) -> status:
        before, runs = self._before, self._sweep.runs
        worst: i64 = 0
        for index in range(self._sweep.run_count):
            weight, excess = before[runs[index].stop] - before[runs[index].start], min(runs[index].excess, ceiling)
            if excess == INF:
                harm.cut_off += weight
            elif excess and weight:
                harm.lengthened += weight
                add_product(harm.added, weight, excess)
                worst = max(worst, excess)
        if worst > harm.worst or (worst == harm.worst > 0 and self._tree.root < harm.worst_source):
            harm.worst, harm.worst_source, harm.worst_target = worst, self._tree.root, INF
            for index in range(self._sweep.run_count):
                if min(runs[index].excess, ceiling) == worst:
                    self._note_worst(harm, runs[index].start, runs[index].stop)

    def _note_worst(self, harm: cython.pointer[Harm], start: i64, stop: i64) -> status:
        for position in range(start, stop):
            if self._before[position + 1] > self._before[position]:
                harm.worst_target = min(harm.worst_target, self._tree.node[position])


def merge(total: Longs, part: Longs) -> None:
    """Adds one contiguous array of harms to another."""
    sums = cython.cast(cython.pointer[Harm], address_of(total))
    parts = cython.cast(cython.pointer[Harm], address_of(part))
    for index in range(len(total)):
        own, other = sums + index, parts + index
        own.cut_off += other.cut_off
        own.lengthened += other.lengthened
        own.added[1] += other.added[1]
        add_product(own.added, other.added[0], 1)
        if _is_worse(other, own):
            own.worst, own.worst_source, own.worst_target = other.worst, other.worst_source, other.worst_target


@cython.cfunc
def _is_worse(one: cython.pointer[Harm], other: cython.pointer[Harm]) -> cython.bint:
    if one.worst != other.worst:
        return one.worst > other.worst
    if one.worst_source != other.worst_source:
        return one.worst_source < other.worst_source
    return one.worst_target < other.worst_target
