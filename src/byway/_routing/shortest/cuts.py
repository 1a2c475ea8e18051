"""A close guess at the pairs that each failure cuts off, from exact sweeps at one node: the *hub*.

The guess is that a pair is cut off if the failure parts one of its ends from the hub, and not the other.
That is wrong only for pairs with neither end in what is left of the main component, so a sample has only
this small difference to estimate: the guess is a control variate.
"""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats, Ints, Longs
from byway._core.work.threads import in_background
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.reachability import reached
from byway._routing.shortest.tally import Tally


class Cuts(NamedTuple):
    """Arrays go by a tally's rows."""

    hub: int
    guesses: Ints
    """By side and row: the pairs that a root loses if it keeps its way to the hub, and if it does not."""
    total: Floats
    """The sum of the guesses over all the roots of a side."""
    least: Longs
    """Pairs that are surely cut off. This is positive for every failure that splits the main component."""
    behind: Longs
    """The nodes on the smaller side of the failure."""


def guess_cuts(data: GraphData, nodes: int, links: int) -> Cuts:
    """A failure that splits the main component parts some node from the hub, unless it is the hub's own.

    So the sweeps are made from a second node too, which also shows where to find a hub that cuts nothing off.
    Neither is a LAN, and no LAN is counted.
    """
    main = np.flatnonzero(data.is_end & (data.components == data.components[data.is_end].min()))
    main = main[np.lexsort((-np.diff(data.adjacency.sides[0].first)[main], ~data.transit[main]))]
    from_first = _cut_from(data, int(main[0]), data.node_count, 0).max(axis=0)
    others = main[1:] if len(main) > 1 else main
    hub = int(others[np.argmin(2 * ~data.transit[others] + (from_first[others] > 0))])
    lost, starts = _cut_from(data, hub, nodes, links), np.arange(data.node_count) == hub
    reach = np.stack([reached(data.network, side, starts) for side in range(2)]) & data.is_end
    kept = reach.sum(axis=1, keepdims=True) - lost
    kept[:, :nodes] -= reach[:, :nodes]  # a failed node is no end of a pair
    least = lost.max(axis=0)
    least[:nodes] = np.maximum(least[:nodes], from_first[:nodes])
    total = (lost * kept[::-1]).sum(axis=0).astype(np.float64)
    return Cuts(hub, np.stack([lost, kept], axis=2).astype(np.int32), total, least, np.minimum(lost, kept).max(axis=0))


def _cut_from(data: GraphData, root: int, nodes: int, links: int) -> Longs:
    """By side and row: how many nodes the root can no longer reach, or be reached from."""
    everyone = np.arange(data.node_count, dtype=np.int64), data.is_end.astype(np.int64)
    lost = np.empty((2, nodes + links), np.int64)
    for side, arcs in enumerate((data.adjacency.sides, data.adjacency.sides[::-1])):
        network = Network(replace(data.adjacency, sides=arcs))
        lost[side] = in_background(partial(Tally(network, nodes, links), [(root, *everyone)]), network.cancel)[:, 0]
    return lost
