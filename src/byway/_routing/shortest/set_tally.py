"""Adds up the harm of each of many sets of failures. A set costs only the part of each tree that it cuts."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, i32, i64, longs, status
from cython.cimports.byway._core.native.memory import Workspace, address_of, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.set_sweep import SetSweep, weight_of
from cython.cimports.byway._oracle.failures.sweep import Run
from cython.cimports.byway._routing.shortest.harm import Harm, add_harm

from byway._core.arrays import Longs
from byway._routing.shortest.harm import WORDS
from byway._scenario.trips.trips import Origin


@cython.final
@cython.cclass
class SetTally(Workspace):
    def __init__(self, network: Network, first: Longs, failures: Longs, names: Longs | None = None) -> None:
        """Set k is `failures[first[k] : first[k + 1]]`, numbered as for a `SetSweep`.

        `names` is for a routing graph whose routes run backwards from its root: its `nodes`.
        """
        self.sweep, self._to_facilities = SetSweep(network), names is not None
        names = np.arange(network.node_count) if names is None else names
        self._names = longs_of(names)
        self._sets, self._count = (first, failures, names), len(first) - 1
        self._first, self._failures = longs_of(first), longs_of(failures)
        self._target, self._branch = self.new_ints(network.node_count), self.new_ints(network.node_count)

    def __call__(self, origins: list[Origin]) -> Longs:
        """A row for each set. The sources come in ascending order."""
        rows = np.zeros((self._count, WORDS), np.int64)
        harms = cython.cast(cython.pointer[Harm], address_of(rows))
        for origin in origins:
            self.start(origin)
            with cython.nogil:
                for number in range(self._count):
                    first = self._first[number]
                    self.count(harms + number, self._failures + first, self._first[number + 1] - first)
        return rows

    def start(self, origin: Origin) -> None:
        self.sweep.start(*origin)
        with cython.nogil:
            self._label()

    def _label(self) -> status:
        nodes, parent = self.sweep.tree.node, self.sweep.tree.parent
        for position in range(1, self.sweep.tree.count):
            weighs = weight_of(self.sweep, position, position + 1)
            name = self._names[nodes[position]]
            self._target[position] = name if weighs else self.sweep.tree.network.node_count
            self._branch[position] = self._branch[parent[position]] if parent[position] else name

    def count(self, harm: cython.pointer[Harm], failures: longs, count: i64) -> status:
        """Adds the harm of one set to the source at hand."""
        self.sweep.fail(failures, count)
        runs = self.sweep.runs
        worst: i64 = 0
        for index in range(self.sweep.run_count):
            weight = weight_of(self.sweep, runs[index].start, runs[index].stop)
            worst = max(worst, add_harm(harm, weight, runs[index].excess))
        if worst > harm.worst:
            harm.worst, harm.worst_source, harm.worst_target = worst, INF, INF
            for index in range(self.sweep.run_count):
                if runs[index].excess == worst:
                    self._note_worst(harm, runs + index)

    def _note_worst(self, harm: cython.pointer[Harm], run: cython.pointer[Run]) -> status:
        """Keeps the first pair in node order. A detour ends at the facility above where it leaves the tree."""
        least: i32 = self._target[run.start]
        for position in range(run.start, run.stop):
            least = min(least, self._target[position])
        if not self._to_facilities:
            harm.worst_source, harm.worst_target = self.sweep.tree.root, min(harm.worst_target, least)
        elif least < harm.worst_source:
            harm.worst_source, harm.worst_target = least, self._branch[run.origin]
