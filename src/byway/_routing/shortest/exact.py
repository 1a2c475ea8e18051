"""Exact rankings, as rows of a tally."""

from functools import partial, reduce

import numpy as np

from byway._core.arrays import Longs
from byway._core.options import Option
from byway._core.work.workers import NewWorker, Workers
from byway._graph.network import Network
from byway._routing.duration import seconds_needed, warn_if_long
from byway._routing.shortest.dead_ends import DeadEnds
from byway._routing.shortest.harm import merge
from byway._routing.shortest.restricted import AtJunctions, routed_reverse
from byway._routing.shortest.set_tally import SetTally
from byway._routing.shortest.tally import Tally
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.trips.trips import Origin, Trips

_NODES_PER_STRETCH = 6_000_000  # a task's first source costs as much as five or ten of those that follow


def tally_single(trips: Trips, nodes: int, links: int, workers: Workers, reverse: Longs | None) -> Longs:
    """Rows for `nodes` nodes and then `links` links: all that there are, or none. A link fails with its `reverse`."""
    reverse = np.full(links, -1) if reverse is None else reverse
    if trips.access is not None:
        count = trips.data.node_count
        singles = Contingencies(np.arange(nodes + 1), np.arange(nodes), count)
        return tally_sets(trips, singles + Contingencies.each_link(count, reverse[:links]), workers)
    if trips.data.turns:
        return _with_turns(trips, nodes, links, workers, reverse)
    return _between_nodes(trips, nodes, links, workers, reverse)


def _between_nodes(
    trips: Trips, nodes: int, links: int, workers: Workers, reverse: Longs, sets: Contingencies | None = None
) -> Longs:
    new_tally, sources = _single_tally(trips, nodes, links, sets)
    remedy = f"for an estimate with standard errors, give {Option.sample:1000}"
    warn_if_long(trips.graph.network, new_tally, sources, workers, remedy)
    together = max(_NODES_PER_STRETCH // max(trips.graph.network.node_count, 1), 64) if trips.demand is None else 1
    rows = _add_up(trips.graph.network, new_tally, sources, workers, together)
    if links and (reverse >= 0).any():
        # A route uses at most one direction, and its best detour never needs the other.
        merge(rows[nodes : nodes + links], rows[nodes:][reverse] * (reverse >= 0)[:, None])
    return rows


def _with_turns(trips: Trips, nodes: int, links: int, workers: Workers, reverse: Longs) -> Longs:
    data, routed = trips.data, trips.data.routed
    counts = routed.node_count * bool(nodes), routed.link_count * bool(links)
    kinds = [(0, AtJunctions.of(data, None))] if nodes else []
    kinds += [(nodes, AtJunctions.of(data, reverse))] if links else []
    sets = trips.graph.failing(reduce(Contingencies.__add__, (own.sets for _, own in kinds)))
    found = _between_nodes(trips.routed, *counts, workers, routed_reverse(data, reverse) if links else reverse, sets)
    rows = np.concatenate([found[:nodes], found[counts[0] :][:links]])
    rows[np.concatenate([start + own.numbers for start, own in kinds])] = found[sum(counts) :]
    return rows


def set_tally(trips: Trips, sets: Contingencies) -> NewWorker[Origin, Longs]:
    graph, failing = trips.graph, trips.graph.failing(sets)
    return partial(
        SetTally, first=failing.first, failures=failing.members, names=graph.nodes if graph.has_root else None
    )


def tally_sets(trips: Trips, sets: Contingencies, workers: Workers) -> Longs:
    graph, new_tally = trips.graph, set_tally(trips, sets)
    if sets.names:
        warn_if_long(
            graph.network, new_tally, trips.sources, workers, "facilities, or a demand with fewer, would be quick"
        )
    return _add_up(graph.network, new_tally, trips.sources, workers)


def exact_seconds(trips: Trips, threads: int) -> float:
    """About how long the exact ranking of all nodes and links takes. With facilities it is one sweep, and this is 0."""
    if trips.access is not None:
        return 0.0
    trips = trips.routed
    return seconds_needed(
        trips.graph.network, *_single_tally(trips, trips.data.node_count, trips.data.link_count), threads
    )


def _single_tally(
    trips: Trips, nodes: int, links: int, sets: Contingencies | None = None
) -> tuple[NewWorker[Origin, Longs], list[Origin]]:
    """With its sources. For all pairs they are the anchors of the dead ends, and so may be LANs."""
    if trips.demand is not None:
        return partial(Tally, nodes=nodes, links=links, sets=sets), trips.sources
    sources: list[Origin] = [(node, None, None) for node in DeadEnds(trips.graph.network, ()).anchors.tolist()]
    return partial(Tally, nodes=nodes, links=links, lans=trips.data.lans, sets=sets), sources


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
