"""Adds up the two-ended estimator, one sweep per sampled root.

A sweep from s counts the pair (s, t) with the share d(s,f) / d(s,t), and a reverse sweep from t with
d(f,t) / d(s,t). A harmed pair has f on every shortest route, so the two add up to 1. A link stands
at its middle, and a pair at distance 0 is shared in halves.

Where `cuts.py` has a guess at the pairs that are cut off, the sweeps add up only how far off it is.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, i64, ints, longs, prefetch, status, within
from cython.cimports.byway._core.native.memory import Workspace, address_of, ints_of, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.sweep import Run, Sweep
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.byway._routing.shortest.sample_tally import Estimate, Loss, Prefix, Sum, add_run
from numpy.typing import NDArray

from byway._core.arrays import Ints
from byway._routing.shortest.renumbering import renumbered
from byway._routing.shortest.tour import tour
from byway._scenario.trips.trips import Origin

SUMS = ("cut_off", "lengthened", "added", "cut_off_squares", "added_squares")
_SUMS = 5
ESTIMATE = np.dtype([*((name, "f8") for name in SUMS), ("worst", "i8"), ("worst_source", "i4"), ("worst_target", "i4")])

Draw = tuple[int, float, Origin]
"""A side, the number of that side's roots that this one stands for, and the root with its other ends."""


@cython.final
@cython.cclass
class SampleTally(Workspace):
    def __init__(self, network: Network, nodes: int, links: int, cuts: tuple[int, Ints] | None) -> None:
        """Its rows are for `nodes` nodes and then `links` links: all that there are, or none.

        `cuts` are the hub and the guesses.
        """
        n = network.node_count
        self._nodes = order = tour(network.adjacency, np.ones(n, np.bool_))
        self._row, self._number = ints_of(order), self.new_ints(n)
        for node in range(n):
            self._number[self._row[node]] = node
        self._network, self._tree = network, Tree(Network(renumbered(network.adjacency, order)))
        self._sweep = Sweep(self._tree, links_only=not nodes)
        self._sums = cython.cast(cython.pointer[Sum], self.take(n + 1, cython.sizeof(Sum)))
        self._node_rows, self._link_rows = nodes, links
        self._before = cython.cast(cython.pointer[Prefix], self.take(network.node_count + 1, cython.sizeof(Prefix)))
        self._kept, self._hub = cuts, -1 if cuts is None else self._number[cuts[0]]
        if cuts is not None:
            self._guesses, self._missed = ints_of(cuts[1]), self.new_ints(nodes + links)

    def __call__(self, batches: list[list[Draw]]) -> list[NDArray[np.void]]:
        """Each batch has its own sums, so that rounding does not depend on how the batches are shared out."""
        return [self._add_up(batch) for batch in batches]

    def _add_up(self, batch: list[Draw]) -> NDArray[np.void]:
        estimates = np.zeros(self._node_rows + self._link_rows, ESTIMATE)
        self._rows = cython.cast(cython.pointer[Estimate], address_of(estimates))
        side: i64
        root: i64
        self._network.check()
        self._tree.side = -1  # a batch starts afresh, since a tree that has moved breaks ties by where it was
        for side, stands_for, (root, targets, amounts) in batch:
            self._stands_for = stands_for
            count: i64 = -1 if targets is None else len(targets)
            wanted = cython.cast(longs, cython.NULL if targets is None else longs_of(targets))
            weights = cython.cast(longs, cython.NULL if amounts is None else longs_of(amounts))
            with cython.nogil:
                if side == self._tree.side:
                    self._tree.move(self._number[root])
                else:
                    self._tree.grow(side, self._number[root])
                self._weigh(wanted, weights, count)
                self._sweep_all()
                if self._hub >= 0:
                    self._correct_guesses()
        return estimates

    def _weigh(self, targets: longs, amounts: longs, count: i64) -> status:
        for position in range(self._tree.count):
            self._before[position + 1].weight = 1 if count < 0 else 0
        for index in range(count):
            position = self._tree.position[self._number[targets[index]]]
            if position >= 0:
                self._before[position + 1].weight = amounts[index]
        for position in range(self._tree.count):
            last, own = self._before + position, self._before + position + 1
            distance = self._tree.distance[self._tree.node[position]]
            term: cython.double = cython.cast(cython.double, own.weight) / distance if distance else 0.0
            own.at_root = last.at_root + (0 if distance else own.weight)
            own.weight += last.weight
            own.inverse = last.inverse + term
            kept: cython.double = own.inverse - last.inverse  # Knuth's two-sum: far targets are not lost beside near
            own.rounding = last.rounding + ((last.inverse - (own.inverse - kept)) + (term - kept))

    def _sweep_all(self) -> status:
        before, distance = self._before, self._tree.distance
        entering = self._tree.network.arcs[1 - self._tree.side]
        self._sweep.prepare()
        for failed in range(self._tree.count - 1, 0, -1):
            if not failed & 63:
                self._network.check()
            if before[self._tree.end[failed]].weight == before[failed].weight:
                continue
            node = self._tree.node[failed]
            arc = self._tree.via[node]
            prefetch(self._rows + (self._node_rows + entering.link[arc] if self._link_rows else self._row[node]))
            self._sweep.fail_next(failed, True)
            if self._sweep.run_count:
                self._sum_runs()
            if self._node_rows and self._sweep.run_count:
                self._count(self._row[node], distance[node], INF)
            if self._link_rows and self._sweep.without_link:
                # The link's head is a target too, and no target loses more than it does.
                self._sweep.runs[self._sweep.run_count] = Run(INF, failed, failed + 1, failed, 0)
                self._sweep.run_count += 1
                middle: cython.double = distance[node] - 0.5 * entering.weight[arc]
                self._count(self._node_rows + entering.link[arc], middle, self._sweep.without_link)
                self._sweep.run_count -= 1

    def _sum_runs(self) -> status:
        """The sums past the first run that is cut off mean nothing."""
        before, runs, sums = self._before, self._sweep.runs, self._sums
        total = sums[self._sweep.inherited]
        for index in range(self._sweep.inherited, self._sweep.run_count):
            add_run(cython.address(total), before + runs[index].start, before + runs[index].stop, runs[index].excess)
            sums[index + 1] = total

    def _count(self, failure: i64, distance: cython.double, ceiling: i64) -> status:
        """`distance` is the failure's from the root. No target's excess is above the `ceiling`."""
        row, runs, below = self._rows + failure, self._sweep.runs, self._sweep.run_count
        while below and runs[below - 1].excess >= ceiling:
            below -= 1
        total = self._sums[below]
        if ceiling < INF:
            for index in range(below, self._sweep.run_count):
                add_run(
                    cython.address(total), self._before + runs[index].start, self._before + runs[index].stop, ceiling
                )
        elif below < self._sweep.run_count:
            self._count_cut_off(failure, distance, below)
            if not below:
                return 0
        added: cython.double = (distance * total.added.inverse + total.added.halves) * self._stands_for
        row.lengthened += (distance * total.lengthened.inverse + total.lengthened.halves) * self._stands_for
        row.added += added
        row.added_squares += added * added
        if (ceiling if ceiling < INF else runs[below - 1].excess) > row.worst:
            self._note_worst(row, ceiling)

    def _count_cut_off(self, failure: i64, distance: cython.double, first: i64) -> status:
        """Counts the runs from the `first` on."""
        total, loss = self._sums[0], Loss(0, 0, False)
        for index in range(first, self._sweep.run_count):
            run = self._sweep.runs + index
            add_run(cython.address(total), self._before + run.start, self._before + run.stop, 1)
            loss.weight += self._before[run.stop].weight - self._before[run.start].weight
            loss.has_hub |= self._hub >= 0 and within(self._tree.position[self._hub], run.start, run.stop)
        loss.share = distance * total.lengthened.inverse + total.lengthened.halves
        if loss.weight:
            self._note_loss(failure, loss)

    def _note_loss(self, failure: i64, loss: Loss) -> status:
        if self._hub < 0:
            return self._add_cut_off(failure, loss.share)
        guess = self._guess(failure)
        self._missed[failure] = loss.weight - (guess[1] - guess[0] if loss.has_hub else 0)

    def _correct_guesses(self) -> status:
        """Each side sees a whole pair here, so it adds a half."""
        reaches_hub: cython.bint = self._tree.position[self._hub] >= 0
        for failure in range(self._node_rows + self._link_rows):
            missed: i64 = self._missed[failure] - (self._guess(failure)[0] if reaches_hub else 0)
            self._missed[failure] = 0
            if missed and not (self._node_rows and failure == self._row[self._tree.root]):
                self._add_cut_off(failure, 0.5 * missed)

    def _guess(self, failure: i64) -> ints:
        return self._guesses + 2 * (self._tree.side * (self._node_rows + self._link_rows) + failure)

    def _add_cut_off(self, failure: i64, share: cython.double) -> status:
        self._rows[failure].cut_off += share * self._stands_for
        self._rows[failure].cut_off_squares += share * share * self._stands_for * self._stands_for

    def _note_worst(self, row: cython.pointer[Estimate], ceiling: i64) -> status:
        for index in range(self._sweep.run_count - 1, -1, -1):
            run = self._sweep.runs + index
            position, excess = run.start, min(run.excess, ceiling)
            if row.worst < excess < INF and self._before[run.stop].weight > self._before[position].weight:
                while self._before[position + 1].weight == self._before[position].weight:
                    position += 1
                root, other = self._row[self._tree.root], self._row[self._tree.node[position]]
                row.worst = excess
                row.worst_source = root if self._tree.side == FORWARD else other
                row.worst_target = other if self._tree.side == FORWARD else root
            if excess <= row.worst:
                return 0


def merge(total: NDArray[np.void], part: NDArray[np.void]) -> None:
    """Adds one contiguous array of estimates to another. Each starts with its sums, and ends with its worst pair."""
    own, other = (rows.view(np.float64).reshape(len(rows), ESTIMATE.itemsize // 8) for rows in (total, part))
    own[:, :_SUMS] += other[:, :_SUMS]
    worse = np.flatnonzero(part["worst"] > total["worst"])
    own.view(np.int64)[worse, _SUMS:] = other.view(np.int64)[worse, _SUMS:]
