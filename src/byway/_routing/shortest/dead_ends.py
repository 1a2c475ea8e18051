"""Dead ends in a ranking of all pairs.

A dead end is a two-way tree that hangs from one node, its anchor. A failure outside it costs all its nodes
what it costs the anchor, as sources and as targets, so the anchor is swept for them. A failure inside it, or
of the anchor, lengthens none of their routes: it only cuts them off, and those pairs can be counted from sizes.
"""

from collections.abc import Sequence

import numpy as np

from byway._core.arrays import Flags, Ints, Longs
from byway._graph.adjacency import Arcs
from byway._graph.fold import Fold
from byway._graph.network import Network
from byway._routing.shortest.renumbering import renumbered
from byway._routing.shortest.tour import tour


class DeadEnds:
    """`rest` is the network without them. Its nodes are the `anchors`, along a tour, and the arrays go by these.

    An anchor stands for `size` nodes, itself included, of which `first` has the least number. LANs are not
    counted. Whoever sweeps an anchor notes in `reached` the total size that it
    reaches, its own included, and adds its size to the `reaching` of the others.
    """

    def __init__(self, network: Network, lans: Sequence[int]) -> None:
        places, adjacency, n = Fold(network).places, network.adjacency, network.node_count
        self._own: Longs = np.ones(n, np.int64)
        self._own[list(lans)] = 0
        before: Longs = np.zeros(n + 1, np.int64)
        before[places["start"] + 1] = self._own
        np.cumsum(before, out=before)
        hangs, below = places["depth"] > 0, before[places["stop"]] - before[places["start"]]
        self.anchors = tour(adjacency, ~hangs)
        self.rest = Network(renumbered(adjacency, self.anchors))
        self.number: Ints = np.zeros(n, np.int32)
        """By node of the whole network: its anchor's number in the rest."""
        self.number[self.anchors] = np.arange(len(self.anchors))
        self.number = self.number[places["anchor"]]
        self.size: Longs = below[self.anchors]
        self.first: Longs = np.full(len(self.anchors), n, np.int64)
        np.minimum.at(self.first, self.number[self._own > 0], np.flatnonzero(self._own))
        self.reached, self.reaching = np.zeros((2, len(self.anchors)), np.int64)

        self._node = np.flatnonzero(hangs)
        self._parent, self._anchor, self._below = places["parent"][hangs], self.number[hangs], below[hangs]
        self._up, self._down = (_links_to(arcs, places["parent"]) for arcs in adjacency.sides)

    def add_cut_offs(self, nodes: Longs, links: Longs) -> None:
        """Adds the pairs cut off for the sources swept since the last call. Either column may be empty."""
        below, reached, reaching = self._below, self.reached[self._anchor], self.reaching[self._anchor]
        sources_below = np.where(reached, below, 0)
        sources_above = np.where(reached, self.size[self._anchor] - below, 0) + reaching
        if len(nodes):
            nodes[self._node] += sources_above * (below - self._own[self._node])
            np.add.at(nodes, self._parent, sources_below * (reached - below - self._own[self._parent]))
            nodes[self.anchors] += self.reaching * (self.size - self._own[self.anchors])
        if len(links):
            links[self._down] += sources_above * below
            links[self._up] += sources_below * (reached - below)
        self.reached[:] = self.reaching[:] = 0


def _links_to(arcs: Arcs, parents: Ints) -> Ints:
    """In node order, the link of each hanging node's one arc to its parent."""
    upward: Flags = parents[arcs.tails] == arcs.head
    return arcs.link[upward]
