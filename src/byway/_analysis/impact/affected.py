"""Whom one set of failures harms, source by source."""

import cython
import numpy as np
from cython.cimports.byway._analysis.common.harm import Harm, add_harm
from cython.cimports.byway._failures.set_sweep import SetSweep, weight_of
from cython.cimports.byway._failures.sweep import Run
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import INF, i64, longs, status
from cython.cimports.byway._native.memory import Workspace, address_of, extend
from cython.cimports.libc.string import memcpy

from byway._analysis.common.harm import WORDS
from byway._analysis.common.origins import Origin
from byway._arrays import Longs

CUT_OFF = int(INF)
"""The excess of a pair that is cut off."""


@cython.final
@cython.cclass
class AffectedPairs(Workspace):
    def __init__(self, network: Network, failures: Longs) -> None:
        """The failures are numbered as for a `SetSweep`."""
        self._sweep, self._pairs = SetSweep(network), self.new_vectors(1)
        self._kept, self._failures, self._count = failures, cython.cast(longs, address_of(failures)), len(failures)

    def pairs(self, origins: list[Origin], bar: i64) -> tuple[Longs, Longs]:
        """Each source's harm, and rows of source, target, intact distance, excess and demand.

        It lists only the pairs whose excess is above the bar.
        """
        rows = np.zeros((len(origins), WORDS), np.int64)
        harm = cython.cast(cython.pointer[Harm], address_of(rows))
        self._pairs.size, self._bar = 0, bar
        for origin in origins:
            self._sweep.start(*origin)
            with cython.nogil:
                self._sweep.fail(self._failures, self._count)
                self._add_up(harm)
            harm += 1
        pairs = np.empty((self._pairs.size // 5, 5), np.int64)
        if self._pairs.size:
            memcpy(address_of(pairs), self._pairs.at, 8 * self._pairs.size)
        return rows, pairs

    def branches(self, origin: Origin) -> tuple[Longs, Longs]:
        """One source's harm, and a row for each node that holds for its targets.

        That is the intact distance, the excess, and the root's child on the route before and after; -1 for no route.
        """
        harms = self.pairs([origin], CUT_OFF)[0]
        routes = np.full((self._sweep.tree.network.node_count, 4), -1, np.int64)
        rows = cython.cast(longs, address_of(routes))
        with cython.nogil:
            self._describe(rows)
        return harms, routes

    def _add_up(self, harm: cython.pointer[Harm]) -> status:
        for index in range(self._sweep.run_count):
            run = self._sweep.runs + index
            weight = weight_of(self._sweep, run.start, run.stop)
            harm.worst = max(harm.worst, add_harm(harm, weight, run.excess))
            if weight and run.excess > self._bar:
                self._list(run)

    def _list(self, run: cython.pointer[Run]) -> status:
        for position in range(run.start, run.stop):
            amount = weight_of(self._sweep, position, position + 1)
            if amount:
                row, target = extend(self._pairs, 5), self._sweep.tree.node[position]
                row[0], row[1], row[2] = self._sweep.tree.root, target, self._sweep.tree.distance[target]
                row[3], row[4] = run.excess, amount

    def _describe(self, rows: longs) -> status:
        nodes, parent = self._sweep.tree.node, self._sweep.tree.parent
        width: i64 = 4
        for position in range(1, self._sweep.tree.count):
            row = rows + width * nodes[position]
            row[0], row[1] = self._sweep.tree.distance[nodes[position]], 0
            row[2] = rows[width * nodes[parent[position]] + 2] if parent[position] else nodes[position]
            row[3] = row[2]
        for index in range(self._sweep.run_count):
            run = self._sweep.runs + index
            for position in range(run.start, run.stop):
                row = rows + width * nodes[position]
                row[1] = -1 if run.excess == INF else run.excess
                row[3] = -1 if run.excess == INF else rows[width * nodes[run.origin] + 2]
