"""A demand on a network: routed once, and then asked about any failures.

Failures go in batches. A thread holds one row of loads for each failure of its batch, visits every target, and
keeps only each row's summary and each arc's worst. Batches share the intact next hops, at four bytes each.
"""

import math
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Floats, Ints, Longs
from byway._core.errors import InputError, notify, show
from byway._core.options import Option
from byway._core.work import resources
from byway._core.work.progress import stage
from byway._core.work.threads import in_background, in_order
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._routing.directions import Directions, find_capacities, is_positive
from byway._routing.ecmp.loader import OUTCOME_WORDS, Loader, Routing, judge
from byway._scenario.capacity import read_capacities
from byway._scenario.changes.additions import Additions
from byway._scenario.changes.changes import NOTHING, Changes
from byway._scenario.changes.directions import reverse_links
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.trips.trips import Trips

_KEPT_BYTES = 256 << 20  # of next hops; targets beyond that are searched again for each batch
_BATCH_BYTES = 32 << 20
_BATCHES_PER_THREAD = 4
_ROUNDING = 1e-12
_PLAUSIBLE = (0.002, 50)  # for the highest utilisation; a unit that is wrong by a thousand falls outside


class Outcomes(NamedTuple):
    """One entry per failure."""

    cut_off: Floats
    end_failed: Floats
    overloaded: Longs
    busiest: Longs
    """The direction with the highest utilisation, or without capacities the highest load; -1 if all are idle."""
    load: Floats
    """Of that direction."""


class WorstCase(NamedTuple):
    """Failures are numbered: first the links, then the nodes, then the groups."""

    worst_load: Floats
    worst_failure: Longs
    """For each direction, the first failure that gives its worst load; -1 if none raises the intact load."""
    outcomes: Outcomes
    groups: Contingencies | None


class Traffic:
    """`load` and `capacity` have one entry for each of `directions`. Several threads may ask at once."""

    def __init__(
        self,
        trips: Trips,
        capacity: Any,
        workers: Workers,
        peak: Any = None,
        two_way: bool | None = None,
        factor: float | None = None,
    ) -> None:
        """Links fail both ways even in a bare graph, unless `two_way` is false. A `factor` stands for a `peak`."""
        self.data = data = trips.data
        self._workers, self._matrix, self.model = workers, trips.by_target, trips.model
        self._asked = trips, capacity, two_way
        self.directions, self.is_intact = Directions.of(data), data.original is None
        self.reverse = reverse_links(Changes.of(data), both_ways(data, two_way))
        is_scaled = peak is not None or factor is not None
        self.capacity, self.capacity_source = find_capacities(data, self.directions, capacity, trips, is_scaled)
        _check_peak(peak, self.capacity)
        self.unit, self.factor = self._matrix.rate, factor or 1.0
        """What the demand is multiplied by, to reach the `peak` in the network as read."""
        self._network = Network(replace(data.routed.adjacency, lans=data.lans)) if data.turns else data.network
        self._tails = self._network.adjacency.sides[0].tails
        self._routed_loads, delivered, self._kept = self._route()
        self._loads = self.directions.summed(self._routed_loads[None])[0]
        if peak is not None and self.is_intact:
            self.factor = _factor_for(peak, _highest(self.utilisation(self._by_direction(self._loads))))
        elif peak is not None:
            own = capacity if np.ndim(capacity) == 0 else list(capacity)[: data.as_read.link_count]
            with warnings.catch_warnings(action="ignore"):  # they are given for the network that is asked about
                intact = Traffic(trips.on(_as_read(data, capacity)), own, workers, None, False, 1.0)
            self.factor = _factor_for(peak, _highest(intact.utilisation(intact._by_direction(intact._loads))))
        self.load = self._by_direction(self._loads)
        self.delivered, lost = self._floats([delivered, self._matrix.total - delivered]).tolist()
        if lost:
            when = "even in the intact network" if self.is_intact else "in the network as it is now"
            notify(
                f"{lost:,.10g} of the demand of {self.delivered + lost:,.10g} has no route {when}. "
                "It loads nothing, and no failure is charged with it; `byway info` shows the components."
            )
        if not is_scaled and not self.unit and self.capacity is not None:
            _doubt_level(_highest(self.utilisation(self.load)), self.model is not None, self.is_intact)

    def on(self, data: GraphData, two_way: bool | None) -> "Traffic":
        """The same demand, as it is scaled here, in another version of the network."""
        trips, capacity, own = self._asked
        if data is self.data and two_way is both_ways(data, own):
            return self
        return Traffic(trips.on(data), capacity, Workers(self._workers.threads), None, two_way, self.factor)

    def utilisation(self, load: Floats) -> Floats:
        """NaN where the capacity is unknown."""
        return load / (np.nan if self.capacity is None else self.capacity)

    def under(self, nodes: Sequence[int], links: Sequence[int]) -> tuple[Floats, Outcomes]:
        """The loads when all of these fail together, and the one outcome."""
        failures = Contingencies.together(self.data.node_count, nodes, links).with_reverses(self.reverse)
        failures, network = self._in_network(failures), self._network.fork()
        loader, batch = self._new_loader(network), np.zeros(1, np.int64)
        loads, outcomes, *_ = in_background(lambda: self._try(loader, failures, batch), network.cancel)
        return self._by_direction(loads[0]), self.as_outcomes(outcomes)

    def worst_case(self, groups: Contingencies | None = None, workers: Workers | None = None) -> WorstCase:
        """Tries every link, node and group alone."""
        workers = workers or self._workers
        failures = Contingencies.each_link(self.data.node_count, self.reverse) + Contingencies.each_node(
            self.data.node_count
        )
        failures = failures if groups is None else failures + groups.with_reverses(self.reverse)
        twins = np.flatnonzero((self.reverse >= 0) & (self.reverse < np.arange(len(self.reverse))))
        outcomes, worst, cause = self.try_each(failures, workers, twins)
        outcomes[twins] = outcomes[self.reverse[twins]]
        same = worst - self._loads <= _ROUNDING * self._loads
        worst[same], cause[same] = self._loads[same], -1
        return WorstCase(
            self._by_direction(worst), self.directions.from_arcs(cause, -1), self.as_outcomes(outcomes), groups
        )

    def try_each(
        self, failures: Contingencies, workers: Workers, skipped: Longs = NOTHING
    ) -> tuple[Longs, Longs, Longs]:
        """The rows of their outcomes; and by arc, the worst load and the first failure that gives it."""
        outcomes = np.zeros((len(failures), OUTCOME_WORDS), np.int64)
        intact = np.zeros((1, OUTCOME_WORDS), np.int64)
        worst, cause = self._judge(self._loads[None], intact)
        outcomes[:] = intact
        wanted, network = np.setdiff1d(self._felt(failures), skipped), self._network.fork()
        batches, failures = self._batches(wanted, workers.threads), self._in_network(failures)

        def new_worker() -> Callable[[Longs], tuple[Longs, ...]]:
            loader = self._new_loader(network)
            return lambda batch: self._try(loader, failures, batch)[1:]

        results = in_order(new_worker, batches, workers.threads, network.cancel)
        with stage(workers.progress, "trying failures", len(wanted)) as advance, closing(results):
            for (found, most, row), batch in zip(results, batches, strict=True):
                outcomes[batch] = found
                worse = (row >= 0) & ((most > worst) | ((most == worst) & (batch[row] < cause)))
                worst[worse], cause[worse] = most[worse], batch[row[worse]]
                advance(len(batch))
        return outcomes, worst, cause

    def _in_network(self, failures: Contingencies) -> Contingencies:
        return failures.split(self.data.junctions) if self.data.turns else failures

    def routing(self) -> Routing:
        return Routing(self._tails, self._matrix, self._kept, self._loads, self._per_capacity())

    def _route(self) -> tuple[Longs, int, list[Ints]]:
        """The intact loads by arc, the demand delivered, and the next hops of the first targets."""
        kept: list[Ints] = []
        loads, delivered = np.zeros(len(self._tails), np.int64), 0
        space, targets = min(_KEPT_BYTES, resources.free_memory() // 4), range(len(self._matrix.targets))
        parts = self._workers.share(
            self._network, "routing", lambda own: Loader(own, self._tails, self._matrix).intact, targets
        )
        for part, arrived, next_hops in parts:
            loads += part
            delivered += arrived
            space -= sum(arcs.nbytes for arcs in next_hops)
            if space >= 0:
                kept += next_hops
        return loads, delivered, kept

    def _new_loader(self, network: Network) -> Loader:
        loader = Loader(network, self._tails, self._matrix)
        loader.keep(self._kept)
        return loader

    def _felt(self, failures: Contingencies) -> Longs:
        """The failures that hold something in use. The others change nothing."""
        used, directions = self.directions.of_arc[self._loads > 0], self.directions
        nodes, links = np.zeros(self.data.node_count, np.bool_), np.zeros(self.data.link_count, np.bool_)
        nodes[directions.tail[used]] = nodes[directions.head[used]] = links[directions.link[used]] = True
        return np.flatnonzero(failures.counts(np.append(nodes, links)[failures.members]))

    def _batches(self, wanted: Longs, threads: int) -> list[Longs]:
        """Each takes every k-th failure, so that they get equal parts of the links and of the costlier nodes."""
        rows = max(min(_BATCH_BYTES, resources.free_memory() // (4 * threads)) // max(self._routed_loads.nbytes, 1), 1)
        count = min(max(math.ceil(len(wanted) / rows / threads), _BATCHES_PER_THREAD) * threads, len(wanted))
        return [wanted[start::count] for start in range(count)]

    def _try(self, loader: Loader, failures: Contingencies, batch: Longs) -> tuple[Longs, ...]:
        loads, outcomes = np.tile(self._routed_loads, (len(batch), 1)), np.zeros((len(batch), OUTCOME_WORDS), np.int64)
        loader.under(failures, batch, loads, outcomes)
        loads = self.directions.summed(loads)
        return loads, outcomes, *self._judge(loads, outcomes)

    def _judge(self, loads: Longs, outcomes: Longs) -> tuple[Longs, Longs]:
        """Completes the outcomes. Gives each arc's worst load and its row, or the intact load and -1."""
        worst, row = self._loads.copy(), np.full(len(self._loads), -1, np.int64)
        judge(loads, self._per_capacity(), outcomes, worst, row)
        return worst, row

    def _per_capacity(self) -> Floats:
        """By arc, the utilisation of one unit of load."""
        if self.capacity is None:  # any one capacity that no load reaches ranks the arcs by load
            return np.full(len(self._loads), 2.0**-64)
        return np.nan_to_num(self.utilisation(self._floats(1))[self.directions.of_arc])

    def as_outcomes(self, rows: Longs) -> Outcomes:
        cut_off, end_failed, overloaded, arc, load = rows.T
        busiest = np.append(self.directions.of_arc, -1)[arc]
        return Outcomes(self._floats(cut_off), self._floats(end_failed), overloaded, busiest, self._floats(load))

    def _by_direction(self, loads: Longs) -> Floats:
        return self._floats(self.directions.from_arcs(loads))

    def _floats(self, units: Any) -> Floats:
        return self._matrix.to_floats(units) * self.factor


def both_ways(data: GraphData, two_way: bool | None) -> bool | None:
    return True if two_way is None and data.is_bare else two_way


def _as_read(data: GraphData, capacity: Any) -> GraphData:
    """With the capacities of the changes, if there are no others."""
    original, added = data.as_read, Additions.of(Changes.of(data))
    if capacity is not None or read_capacities(original) is not None:
        return original
    return Additions(capacities=added.capacities[: original.link_count], counts_bits=added.counts_bits).applied_to(
        original
    )


def _check_peak(peak: Any, capacity: Floats | None) -> None:
    if peak is None:
        return
    if not is_positive(peak):
        raise InputError(f"the peak is {show(peak)}; give a utilisation above 0, such as 0.5 for half full.")
    if capacity is None:
        raise InputError(f"the peak is a utilisation, but the links have no capacities; give {Option.capacity} too.")


def _highest(utilisation: Floats) -> float:
    return float(np.nan_to_num(utilisation).max(initial=0))


def _doubt_level(highest: float, made_up: bool, is_intact: bool) -> None:
    if made_up:
        notify(
            f"a made-up demand has no unit; to scale it to the capacities, give {Option.peak}, such as 0.5 for half "
            "full."
        )
    elif highest and not _PLAUSIBLE[0] < highest < _PLAUSIBLE[1]:
        notify(
            f"the highest {'intact' if is_intact else 'present'} utilisation is {highest:.3g}, where 1 is full; "
            "check that the demand and the capacities are in the same unit."
        )


def _factor_for(peak: float, highest: float) -> float:
    if not highest:
        raise InputError("no link that has a capacity carries any demand, so none can reach the peak; leave it out.")
    return float(peak) / highest
