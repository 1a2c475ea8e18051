"""Single failures where turns are restricted. Most are single in the routed graph too, and a few are sets."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Longs
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.weights import CLOSED
from byway._routing.shortest.draws import draw_roots
from byway._routing.shortest.harm import WORDS, merge
from byway._routing.shortest.harms import Harms, exact_harms, worst_first
from byway._routing.shortest.set_tally import SetTally
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.trips.trips import Origin, Trips

_WORST = ("worst_added", "worst_source", "worst_target")


class AtJunctions(NamedTuple):
    """Of all nodes, or of all links: those that are sets."""

    numbers: Longs
    sets: Contingencies

    @classmethod
    def of(cls, data: GraphData, reverse: Longs | None) -> "AtJunctions":
        """Of the links if it is given their `reverse`, and otherwise of the nodes."""
        if reverse is None:
            numbers, each = np.flatnonzero(data.junctions.is_split), Contingencies.each_node(data.node_count)
        else:
            junctions, is_set = data.junctions, data.junctions.touches & (reverse >= 0)
            copies = junctions.link[data.link_count :][data.routed.weight[data.link_count :] != CLOSED]
            is_set[copies[copies >= 0]] = True
            numbers, each = np.flatnonzero(is_set), Contingencies.each_link(data.node_count, reverse)
        return cls(numbers, each.take(numbers))

    def sampled(self, trips: Trips, harms: Harms, seed: int, workers: Workers) -> Harms:
        """The routed graph's estimates, with those of the sets, from forward sweeps alone, in their places."""
        draws, share = draw_roots(trips, max(harms.sweeps, 4), True, seed)
        sets, origins = trips.graph.failing(self.sets), sorted((root for _, _, root in draws), key=lambda own: own[0])
        total, sums = np.zeros((len(sets), WORDS), np.int64), np.zeros((2, 3, len(sets)))
        for part in workers.share(trips.graph.network, "sampling", partial(_each_alone, sets), origins):
            for rows in part:
                own = exact_harms(trips, rows)
                values = np.array([own.cut_off, own.lengthened, own.added_distance], np.float64) / share
                sums += values, values**2
                merge(total, rows)
        count, found = len(origins), exact_harms(trips, total)
        errors = np.sqrt(np.maximum(sums[1] - sums[0] ** 2 / count, 0) * max(1 - share, 0) * count / (count - 1))
        fields = dict(zip(("cut_off", "lengthened", "added_distance"), sums[0], strict=True))
        fields |= {"cut_off_error": errors[0], "added_distance_error": errors[2]}
        for name, values in (fields | {name: getattr(found, name) for name in _WORST}).items():
            getattr(harms, name)[self.numbers] = values
        return replace(harms, order=worst_first(harms.cut_off, harms.added_distance, harms.lengthened))


def routed_reverse(data: GraphData, reverse: Longs) -> Longs:
    return np.pad(
        np.where(data.junctions.touches, -1, reverse), (0, data.routed.link_count - len(reverse)), constant_values=-1
    )


def _each_alone(sets: Contingencies, network: Network) -> Callable[[list[Origin]], list[Longs]]:
    tally = SetTally(network, sets.first, sets.members)
    return lambda origins: [tally([origin]) for origin in origins]
