"""Exact rankings, as rows of a tally."""

from functools import partial

import numpy as np

from byway._core.arrays import Longs
from byway._core.work.workers import NewWorker, Workers
from byway._graph.network import Network
from byway._routing.duration import seconds_needed, warn_if_long
from byway._routing.shortest.dead_ends import DeadEnds
from byway._routing.shortest.harm import merge
from byway._routing.shortest.set_tally import SetTally
from byway._routing.shortest.tally import Tally
from byway._scenario.contingencies.groups import Groups
from byway._scenario.trips.origins import Origin
from byway._scenario.trips.trips import Trips

_NODES_PER_STRETCH = 6_000_000  # a task's first source costs as much as five or ten of those that follow


def tally_single(trips: Trips, nodes: int, links: int, workers: Workers, reverse: Longs | None = None) -> Longs:
    """Rows for `nodes` nodes and then `links` links: all that there are, or none. A link closes with its `reverse`."""
    if trips.access is not None:
        first_link = trips.network.node_count
        sets = np.append(np.arange(nodes), first_link + np.arange(links))[:, None]
        if reverse is not None and links:
            sets = np.hstack([sets, sets])
            sets[nodes:, 1][reverse >= 0] = first_link + reverse[reverse >= 0]
        return tally_sets(trips, sets, workers)
    new_tally, sources = _single_tally(trips, nodes, links)
    remedy = "for an estimate with standard errors, give --sample 1000"
    warn_if_long(trips.network, new_tally, sources, workers, remedy)
    together = max(_NODES_PER_STRETCH // max(trips.network.node_count, 1), 64) if trips.demand is None else 1
    rows = _add_up(trips.network, new_tally, sources, workers, together)
    if reverse is not None:
        # A route uses at most one direction, and its best detour never needs the other.
        merge(rows[nodes:], rows[nodes:][reverse] * (reverse >= 0)[:, None])
    return rows


def tally_sets(trips: Trips, sets: Longs, workers: Workers) -> Longs:
    """Each row of `sets` holds failures, numbered as for a `SetSweep`."""
    new_tally = _set_tally(trips, np.arange(len(sets) + 1) * sets.shape[1], sets.ravel())
    return _add_up(trips.network, new_tally, trips.sources, workers)


def tally_groups(trips: Trips, groups: Groups, workers: Workers) -> Longs:
    extra = trips.network.node_count - groups.node_count  # which facilities add
    new_tally = _set_tally(trips, groups.first, groups.failures + extra * (groups.failures >= groups.node_count))
    warn_if_long(trips.network, new_tally, trips.sources, workers, "facilities, or a demand with fewer, would be quick")
    return _add_up(trips.network, new_tally, trips.sources, workers)


def exact_seconds(trips: Trips, threads: int) -> float:
    """About how long the exact ranking of all nodes and links takes. With facilities it is one sweep, and this is 0."""
    if trips.access is not None:
        return 0.0
    return seconds_needed(trips.network, *_single_tally(trips, trips.data.node_count, trips.data.link_count), threads)


def _single_tally(trips: Trips, nodes: int, links: int) -> tuple[NewWorker[Origin, Longs], list[Origin]]:
    """With its sources. For all pairs they are the anchors of the dead ends, and so may be LANs."""
    if trips.demand is not None:
        return partial(Tally, nodes=nodes, links=links), trips.sources
    sources: list[Origin] = [(node, None, None) for node in DeadEnds(trips.network, ()).anchors.tolist()]
    return partial(Tally, nodes=nodes, links=links, lans=trips.data.lans), sources


def _set_tally(trips: Trips, first: Longs, failures: Longs) -> NewWorker[Origin, Longs]:
    names = None if trips.access is None else trips.access.stops.nodes
    return partial(SetTally, first=first, failures=failures, names=names)


def _add_up(
    network: Network, new_tally: NewWorker[Origin, Longs], sources: list[Origin], workers: Workers, together: int = 1
) -> Longs:
    total = None
    for part in workers.share(network, "ranking", new_tally, sources, summed=True, together=together):
        if total is None:
            total = np.require(part, requirements=["C", "W"])  # an executor's may be read-only
        else:
            merge(total, part)
    return new_tally(network)([]) if total is None else total
