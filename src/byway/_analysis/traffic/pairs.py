"""The loads under every two links at once."""

import time
from functools import partial
from typing import Any

import numpy as np

from byway._analysis.traffic.tables import pairs_table
from byway._api.table import Table
from byway._core.arrays import Longs
from byway._core.work.threads import in_background, thread_count
from byway._core.work.workers import Workers
from byway._routing.duration import seconds_needed
from byway._routing.ecmp.footprints import Tracer
from byway._routing.ecmp.loader import OUTCOME_WORDS
from byway._routing.ecmp.model import Traffic
from byway._routing.ecmp.pair_loader import PairLoader
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.directions import reverse_links
from byway._scenario.contingencies.link_pairs import LinkPairs
from byway._scenario.trips.trips import Trips

_TRIAL_TARGETS = 8
_QUICK_SINGLES = 10**6  # targets times links
_SURELY_QUICK = 10**10  # pairs times targets times arcs
_JUDGING_SECONDS = 2e-9  # for one arc under one pair


def try_pairs(trips: Trips, capacity: Any, workers: Workers, peak: Any, two_way: bool | None) -> Table:
    data = trips.data
    work = len(trips.by_target.targets) * data.link_count
    pairs = LinkPairs.of(reverse_links(Changes.of(data), two_way), work + data.link_count**2)
    traffic = Traffic(trips, capacity, Workers(workers.threads, workers.progress), peak, two_way)
    if data.turns:
        return _as_sets(traffic, pairs, Workers(workers.threads, workers.progress))
    if work > _QUICK_SINGLES:  # a refusal must not wait for the single failures
        _check_size(traffic, pairs, workers)
    pairs = pairs.without(traffic.worst_case().outcomes.cut_off[: data.link_count] > 0)
    if work <= _QUICK_SINGLES:
        _check_size(traffic, pairs, workers)
    return pairs_table(traffic, pairs, traffic.as_outcomes(_outcomes(traffic, pairs, workers)))


def _as_sets(traffic: Traffic, pairs: LinkPairs, workers: Workers) -> Table:
    """Where a link may be several, no pair follows from its two links alone. Each costs at least what they do."""
    data, start = traffic.data, time.perf_counter()
    pairs = pairs.without(traffic.worst_case().outcomes.cut_off[: data.link_count] > 0)
    pairs.check_time((time.perf_counter() - start) * len(pairs) / (data.link_count + data.node_count))
    return pairs_table(
        traffic, pairs, traffic.as_outcomes(traffic.try_each(pairs.as_sets(data.node_count), workers)[0])
    )


def _outcomes(traffic: Traffic, pairs: LinkPairs, workers: Workers) -> Longs:
    routing, network, here = traffic.routing(), traffic.data.network, Workers(workers.threads, workers.progress)
    new_tracer = partial(Tracer, routing=routing, closures=pairs.closures)
    traced = here.share(network, "tracing links", new_tracer, range(len(routing.matrix.targets)))
    footprints = [own for part in traced for own in part]
    new_loader = partial(PairLoader, routing=routing, closures=pairs.closures, footprints=footprints)
    parts = workers.share(network, "trying pairs", new_loader, range(len(pairs.links) - 1))
    return np.concatenate([np.empty((0, OUTCOME_WORDS), np.int64), *parts])


def _check_size(traffic: Traffic, pairs: LinkPairs, workers: Workers) -> None:
    """Judges memory and time from a few targets. Each thread holds two rows of loads for each closure."""
    routing, network = traffic.routing(), traffic.data.network.fork()
    targets, arcs = len(routing.matrix.targets), len(routing.tails)
    some = list(range(0, targets, targets // _TRIAL_TARGETS + 1))
    footprints = in_background(lambda: Tracer(network, routing, pairs.closures)(some), network.cancel)
    times = targets / max(len(some), 1)
    pairs.check_room(16 * workers.threads * len(pairs.links) * arcs + times * sum(own.nbytes for own in footprints))
    if workers.executor is None and len(pairs) * targets * arcs > _SURELY_QUICK:
        new_trial = partial(PairLoader, routing=routing, closures=pairs.closures, footprints=footprints, trial=True)
        firsts: Any = range(len(pairs.links) - 1)
        judging = len(pairs) * arcs * _JUDGING_SECONDS / min(workers.threads, thread_count(None))
        pairs.check_time(times * seconds_needed(network, new_trial, firsts, workers.threads) + judging)
