"""The way from each origin to its nearest facility, as the routes of one source.

All facilities hang from one extra node, the *root*, and every link is turned round. One tree then holds
every origin's route, and a facility is an inner node that can fail like any other.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from byway._analysis.common.origins import Origin
from byway._arrays import Longs
from byway._files.options import Options
from byway._graph.adjacency import Adjacency, Arcs
from byway._graph.data import GraphData
from byway._graph.geo.points import Points
from byway._graph.network import Network
from byway._graph.weights import Scale, make_exact
from byway._inputs.points import read_points


@dataclass(frozen=True, eq=False)
class Access:
    data: GraphData
    facilities: Points
    origins: Points
    amounts: Longs
    """What each origin weighs, exactly."""
    scale: Scale | None
    """That of the amounts, or None if each origin counts 1."""

    @property
    def root(self) -> int:
        return self.data.node_count

    @cached_property
    def network(self) -> Network:
        """Nodes and links keep their numbers."""
        return Network(_rooted(self.data.adjacency, np.unique(self.facilities.nodes)))

    @property
    def source(self) -> Origin:
        """The root, with the origins as its targets."""
        weights = np.zeros(self.data.node_count, np.int64)
        np.add.at(weights, self.origins.nodes, self.amounts)
        nodes = np.flatnonzero(weights)
        return self.root, nodes, weights[nodes]


def read_access(data: GraphData, facilities: Any, origins: Any, weight: str | None, options: Options | None) -> Access:
    """Without origins, every node is one."""
    sites = read_points(data, facilities, options, noun="facility")
    if origins is None:
        starts = Points(np.arange(data.node_count), lambda row: f"node {row}")
    else:
        starts = read_points(data, origins, options, weighted=True, weight=weight)
    if starts.weights is None:
        return Access(data, sites, starts, np.ones(len(starts), np.int64), None)
    return Access(data, sites, starts, *make_exact(starts.weights, len(starts), starts.place, noun="origin weight"))


def _rooted(adjacency: Adjacency, facilities: Longs) -> Adjacency:
    """A route ends at a facility, so turned round it may leave one that cannot be passed through."""
    root, count = len(adjacency.transit), len(facilities)
    links, (forward, reverse) = len(adjacency.tail) + np.arange(count), adjacency.sides

    def extended(arcs: Arcs, tails: Longs, heads: Longs) -> Arcs:
        first = np.append(arcs.first, arcs.first[-1])
        places = first[tails + 1]
        first[1:] += np.cumsum(np.bincount(tails, minlength=root + 1), dtype=np.int32)
        head, link = np.insert(arcs.head, places, heads), np.insert(arcs.link, places, links)
        return Arcs(first, head, link, np.insert(arcs.weight, places, 0))

    roots, transit = np.full(count, root), np.append(adjacency.transit, True)
    transit[facilities] = True
    tail, head = np.append(adjacency.head, roots), np.append(adjacency.tail, facilities)
    sides = extended(reverse, roots, facilities), extended(forward, facilities, roots)
    return Adjacency(tail.astype(np.int32), head.astype(np.int32), transit, sides, symmetric=False)
