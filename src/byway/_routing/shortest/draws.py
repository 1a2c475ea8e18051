"""Choosing the roots of a sample, evenly over the network.

Most of a local street's harm is seen from the roots near it, so a sample that leaves no district out has
less error than a uniform one. Every root is equally likely either way, which keeps the estimate unbiased.
"""

import numpy as np

from byway._core.arrays import Longs
from byway._graph.network import Network
from byway._oracle.search.plain import PlainSearch
from byway._routing.shortest.sample_tally import Draw
from byway._scenario.trips.demand import Demand
from byway._scenario.trips.trips import Origin, Trips

_LANDMARKS = 6


def draw_roots(trips: Trips, sweeps: int, mirrored: bool, seed: int) -> tuple[list[Draw], float]:
    """The draws, and the share of all possible ones that they are.

    Half of the sweeps run forward and half in reverse. If the trips are `mirrored`, one draw is both.
    """
    sides = [trips.sources, trips.sources if trips.demand is None else Trips(trips.data, _turned(trips.demand)).sources]
    backward = min(sweeps // 2, len(sides[1]))
    counts = [sweeps - backward, backward]
    if mirrored:
        sides, counts = sides[:1], [max(counts[0], 2)]
    places, random = _places(trips.data.network, int(trips.data.components.argmin())), np.random.default_rng(seed)
    draws: list[Draw] = []
    for side, (roots, count) in enumerate(zip(sides, counts, strict=True)):
        stands_for = len(roots) / count * (2 / len(sides))
        draws += [(side, stands_for, root) for root in _spread(roots, count, places, random)]
    return draws, len(draws) / sum(map(len, sides))


def _turned(demand: Demand) -> Demand:
    order = np.lexsort((demand.sources, demand.targets))
    return Demand(demand.targets[order], demand.sources[order], demand.amounts[order], demand.scale)


def _spread(roots: list[Origin], count: int, places: Longs, random: np.random.Generator) -> list[Origin]:
    """One root from each of `count` equal stretches of an order in which neighbours are near each other."""
    order = _halved(places[:, [root for root, _, _ in roots]], np.arange(len(roots)), count)
    chosen = (np.arange(count) * len(roots) + random.integers(len(roots), size=count)) // count
    return [roots[index] for index in order[chosen].tolist()]


def _halved(places: Longs, rows: Longs, count: int) -> Longs:
    """Splits the rows across their widest extent, again and again, into `count` stretches."""
    if count == 1 or len(rows) < 2:
        return rows
    own = places[:, rows]
    rows = rows[np.argsort(own[np.ptp(own, axis=1).argmax()], kind="stable")]
    half = count // 2
    middle = len(rows) * half // count
    return np.concatenate([_halved(places, rows[:middle], half), _halved(places, rows[middle:], count - half)])


def _places(network: Network, centre: int) -> Longs:
    """Coordinates that any network has: the distances from a few nodes that are far from each other."""
    search, nodes = PlainSearch(network), np.arange(network.node_count)
    nearest, places = np.minimum(search.spread(0, centre, nodes), search.spread(1, centre, nodes)), []
    for _ in range(_LANDMARKS):
        places.append(search.spread(0, int(nearest.argmax()), nodes))
        nearest = np.minimum(nearest, places[-1])
    return np.stack(places)
