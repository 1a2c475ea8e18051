"""Adds up the flows to all targets: intact, or under each failure of a batch."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, ints, longs, status
from cython.cimports.byway._core.native.memory import Workspace, address_of, doubles_of, ints_of, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._routing.ecmp.flow import Failure, Flow, Outcome
from cython.cimports.byway._routing.ecmp.loader import Target
from cython.cimports.libc.string import memcpy

from byway._core.arrays import Floats, Ints, Longs
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.trips.by_target import DemandByTarget

OUTCOME_WORDS = cython.sizeof(Outcome) // 8
FULL = 1 + 1e-9
"""A greater utilisation is an overload. The margin keeps rounding from overloading a link that is just full."""


class Routing(NamedTuple):
    """The intact state of a `Traffic`, in a form that another machine can work from. Arrays go by arc."""

    tails: Ints
    matrix: DemandByTarget
    kept: list[Ints]
    loads: Longs
    per_capacity: Floats


@cython.final
@cython.cclass
class Loader(Workspace):
    def __init__(self, network: Network, tails: Ints, matrix: DemandByTarget) -> None:
        self.flow, self._held, self._arc_count = Flow(network, tails), matrix, len(tails)
        self._targets = cython.cast(cython.pointer[Target], address_of(matrix.targets))
        self._target_count = len(matrix.targets)
        self._sources = longs_of(matrix.sources)
        self._amounts = longs_of(matrix.amounts)
        self._next_hops = cython.cast(cython.pointer[ints], self.take(self._target_count, cython.sizeof(ints)))
        self._next_hop_counts = self.new_longs(self._target_count)

    def keep(self, kept: list[Ints]) -> None:
        """Takes the next hops of the first targets. The others are searched again."""
        self._kept = list(kept)
        for row, arcs in enumerate(self._kept):
            self._next_hops[row], self._next_hop_counts[row] = ints_of(arcs), len(arcs)

    def intact(self, targets: list[int]) -> tuple[Longs, int, list[Ints]]:
        """For some of the matrix's targets: the loads by arc, the demand delivered, and each one's next hops."""
        flow, loads, delivered, next_hops = self.flow, np.zeros(self._arc_count, np.int64), 0, []
        load = longs_of(loads)
        number: i64
        for number in targets:
            with cython.nogil:
                self.route(number)
                for index in range(flow.next_hop_count):
                    load[flow.next_hops[index].arc] += flow.next_hops[index].share
            delivered += flow.nodes[self._targets[number].node].flow
            next_hops.append(np.empty(flow.next_hop_count, np.int32))
            memcpy(address_of(next_hops[len(next_hops) - 1]), flow.search.found, 4 * flow.next_hop_count)
        return loads, delivered, next_hops

    def under(self, failures: Contingencies, batch: Longs, loads: Longs, outcomes: Longs) -> None:
        """Changes a row of intact `loads`, and of `outcomes`, for each failure of the batch."""
        scratch, batch = Workspace(), np.ascontiguousarray(batch, np.int64)
        count: i64 = len(batch)
        cases = cython.cast(cython.pointer[Failure], scratch.take(count, cython.sizeof(Failure)))
        numbers, counts = failures.apart
        member, first = longs_of(numbers), longs_of(failures.first)
        node_counts, wanted = longs_of(counts), longs_of(batch)
        for row in range(count):
            start, nodes = first[wanted[row]], node_counts[wanted[row]]
            cases[row].nodes, cases[row].node_count = member + start, nodes
            cases[row].links, cases[row].link_count = member + start + nodes, first[wanted[row] + 1] - start - nodes
        load, outcome = (
            longs_of(loads),
            cython.cast(cython.pointer[Outcome], address_of(outcomes)),
        )
        with cython.nogil:
            for target in range(self._target_count):
                self.route(target)
                for index in range(count):
                    self.flow.reroute(cases + index, load + index * self._arc_count, outcome + index)
                self.flow.flush()

    def route(self, number: i64) -> status:
        """Turns `flow` to one of the matrix's targets."""
        target, arcs, count = self._targets + number, self._next_hops[number], self._next_hop_counts[number]
        self.flow.network.check()
        if not arcs:
            self.flow.search.search_all(target.node)
            arcs, count = self.flow.search.found, self.flow.search.count
        self.flow.follow(target.node, arcs, count)
        for index in range(target.start, target.stop):
            source = self.flow.nodes + self._sources[index]
            if source.next_hops:
                source.flow = self._amounts[index] * target.factor
        self.flow.spread()


def judge(loads: Longs, per_capacity: Floats, outcomes: Longs, worst: Longs, worst_row: Longs) -> None:
    """Finds each row's busiest arc and overloads, and raises each arc's `worst` to the first row that tops it."""
    rows: i64 = len(loads)
    arcs: i64 = len(per_capacity)
    load, outcome = longs_of(loads), cython.cast(cython.pointer[Outcome], address_of(outcomes))
    most, cause = longs_of(worst), longs_of(worst_row)
    scale = doubles_of(per_capacity)
    full: cython.double = FULL
    with cython.nogil:
        for row in range(rows):
            judge_one(load, scale, arcs, full, outcome + row)
            for arc in range(arcs):
                if load[arc] > most[arc]:
                    most[arc], cause[arc] = load[arc], row
            load += arcs


def judge_one(
    loads: longs, per_capacity: cython.p_double, count: i64, full: cython.double, outcome: cython.pointer[Outcome]
) -> cython.void:
    highest: cython.double = 0
    overloaded: i64 = 0
    outcome.busiest = -1
    for arc in range(count):
        utilisation = loads[arc] * per_capacity[arc]
        overloaded += utilisation > full
        if utilisation > highest:
            highest, outcome.busiest, outcome.load = utilisation, arc, loads[arc]
    outcome.overloaded = overloaded
