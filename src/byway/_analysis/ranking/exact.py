"""Exact rankings, as rows of a tally."""

from functools import partial

import numpy as np

from byway._analysis.common.duration import seconds_needed, warn_if_long
from byway._analysis.common.harm import merge
from byway._analysis.common.origins import Origin
from byway._analysis.common.trips import Trips
from byway._analysis.ranking.set_tally import SetTally
from byway._analysis.ranking.tally import Tally
from byway._arrays import Longs
from byway._inputs.groups import Groups
from byway._work.workers import NewWorker, Workers


def tally_single(trips: Trips, nodes: int, links: int, workers: Workers) -> Longs:
    """Rows for `nodes` nodes and then `links` links: all that there are, or none."""
    if trips.access is not None:
        failures = np.append(np.arange(nodes), trips.network.node_count + np.arange(links))
        return _add_up(trips, _set_tally(trips, np.arange(nodes + links + 1), failures), workers)
    new_tally = partial(Tally, nodes=nodes, links=links)
    remedy = "for an estimate with standard errors, give --sample 1000"
    warn_if_long(trips.network, new_tally, trips.sources, workers, remedy)
    return _add_up(trips, new_tally, workers)


def tally_groups(trips: Trips, groups: Groups, workers: Workers) -> Longs:
    new_tally = _set_tally(trips, groups.first, trips.network.node_count + groups.links)
    warn_if_long(trips.network, new_tally, trips.sources, workers, "facilities, or a demand with fewer, would be quick")
    return _add_up(trips, new_tally, workers)


def exact_seconds(trips: Trips, threads: int) -> float:
    """About how long the exact ranking of all nodes and links takes. With facilities it is one sweep, and this is 0."""
    if trips.access is not None:
        return 0.0
    new_tally = partial(Tally, nodes=trips.data.node_count, links=trips.data.link_count)
    return seconds_needed(trips.network, new_tally, trips.sources, threads)


def _set_tally(trips: Trips, first: Longs, failures: Longs) -> NewWorker[Origin, Longs]:
    return partial(SetTally, first=first, failures=failures, to_facilities=trips.access is not None)


def _add_up(trips: Trips, new_tally: NewWorker[Origin, Longs], workers: Workers) -> Longs:
    total = None
    for part in workers.share(trips.network, "ranking", new_tally, trips.sources, summed=True):
        if total is None:
            total = np.require(part, requirements=["C", "W"])  # an executor's may be read-only
        else:
            merge(total, part)
    return new_tally(trips.network)([]) if total is None else total
