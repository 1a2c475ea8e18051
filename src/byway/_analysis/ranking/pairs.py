"""The exact ranking of every two links at once."""

from functools import partial

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._core.work.workers import Workers
from byway._routing.duration import seconds_needed
from byway._routing.shortest.exact import set_tally, tally_sets, tally_single
from byway._routing.shortest.harm import merge
from byway._routing.shortest.pair_tally import PairTally
from byway._scenario.contingencies.link_pairs import LinkPairs
from byway._scenario.trips.trips import Trips

_TRIAL_SIZE = 2 * 10**6  # links times nodes, of which one source takes about a second at most
_TRIAL_PAIRS = 5000
_SURELY_QUICK = 500  # sources of that size


def tally_pairs(trips: Trips, workers: Workers, reverse: Longs) -> tuple[LinkPairs, Longs]:
    """The pairs of links that cut nothing off alone, and a row for each."""
    data = trips.data
    pairs = LinkPairs.of(reverse, len(trips.sources) * (data.node_count + data.link_count))
    alone = tally_single(trips, 0, data.link_count, workers, reverse)
    pairs = pairs.without(alone[:, 0] > 0)
    if data.turns:  # a link may then be several, which the shortcut below does not allow for
        sets = pairs.as_sets(data.node_count)
        if workers.executor is None and len(pairs) > _TRIAL_PAIRS:
            trial = set_tally(trips, sets.take(np.arange(0, len(pairs), step := len(pairs) // _TRIAL_PAIRS)))
            pairs.check_time(step * seconds_needed(trips.graph.network, trial, trips.sources, workers.threads))
        return pairs, tally_sets(trips, sets, workers)
    _check_time(trips, pairs, workers)
    one, other = pairs.places
    rows = alone[pairs.links][one]
    merge(rows, alone[pairs.links][other])
    partners = _add_surplus(trips, pairs, rows, workers)
    # A link's own worst trip is at least as bad under the pair, so it may stand for the pair's. That fails only
    # if the trip is now cut off, or if it ends at another facility.
    again = np.flatnonzero(rows[:, 0] > 0 if trips.access is None else partners)
    if len(again):
        rows[again] = tally_sets(trips, pairs.as_sets(data.node_count, again), workers)
    return pairs, rows


def _add_surplus(trips: Trips, pairs: LinkPairs, rows: Longs, workers: Workers) -> Flags:
    """Corrects the sums of single harms, and flags the pairs that were failed together."""
    partners = np.zeros(len(pairs), np.bool_)
    new_tally = partial(PairTally, closures=pairs.closures)
    sources = trips.sources if len(pairs) else []
    for numbers, surplus in workers.share(trips.graph.network, "ranking pairs", new_tally, sources):
        sums = rows[numbers]
        merge(sums, surplus)
        rows[numbers], partners[numbers] = sums, True
    return partners


def _check_time(trips: Trips, pairs: LinkPairs, workers: Workers) -> None:
    size = len(pairs.links) * trips.graph.network.node_count / _TRIAL_SIZE
    if workers.executor is None and size * len(trips.sources) > _SURELY_QUICK:
        step = int(size) + 1
        new_tally = partial(PairTally, closures=pairs.closures, step=step)
        pairs.check_time(step * seconds_needed(trips.graph.network, new_tally, trips.sources, workers.threads))
