"""The folded network, with its nodes numbered in preorder of the elimination forest, so that a region is a range."""

from functools import cached_property

import numpy as np

from byway._core.arrays import Ints
from byway._graph.adjacency import Adjacency, Arcs
from byway._graph.fold import Fold
from byway._graph.network import Network
from byway._graph.sorting import group_by
from byway._oracle.hierarchy.elimination import eliminate
from byway._oracle.hierarchy.forest import Forest
from byway._oracle.hierarchy.order import THOROUGH, contraction_order


class Core:
    """`nodes` lists the network's nodes that are in the core, in preorder, and `depths` gives their depths.

    Each core arc is a link of `adjacency`. A node's arcs are sorted by their other end, last first,
    so those inside any region come first, and an arc has the same place among them in every region.
    """

    def __init__(self, network: Network, fold: Fold, nodes: Ints, depths: Ints) -> None:
        if len(depths) != len(nodes) or not np.array_equal(np.sort(nodes), fold.core_nodes()):
            raise ValueError("this is not an order of the core")
        self.fold, self.nodes, self.depths, self.forest = fold, nodes, depths, Forest(depths)
        self.number = np.zeros(network.node_count, np.int32)
        self.number[nodes] = np.arange(len(nodes))
        tail, head, weight = fold.core_arcs()
        tail, head = self.number[tail], self.number[head]
        proper = np.flatnonzero(tail != head).astype(np.int32)

        def arcs(starts: Ints, stops: Ints) -> Arcs:
            links = proper[group_by(len(nodes) - 1 - stops[proper], len(nodes))[0]]
            order, first = group_by(starts[links], len(nodes))
            links = links[order]
            heads = stops[links]
            repeats = np.flatnonzero((np.diff(heads) == 0) & (np.diff(starts[links]) == 0))
            places = np.union1d(repeats, repeats + 1)  # of parallel arcs, which go by weight
            parallel = links[places]
            links[places] = parallel[np.lexsort((weight[parallel], -stops[parallel], starts[parallel]))]
            return Arcs(first, heads, links, weight[links])

        leaving, entering = arcs(tail, head), arcs(head, tail)
        mirrored = all(np.array_equal(getattr(leaving, x), getattr(entering, x)) for x in ("first", "head", "weight"))
        self.adjacency = Adjacency(tail, head, network.adjacency.transit[nodes], (leaving, entering), mirrored)

    @classmethod
    def of(cls, network: Network, seed: int) -> "Core":
        fold = Fold(network)
        nodes = fold.core_nodes()
        tail, head = nodes.searchsorted(fold.core_arcs()[:2]).astype(np.int32)
        order = contraction_order(len(nodes), tail, head, effort=THOROUGH, seed=seed)
        by_node, first = group_by(np.concatenate([tail, head]), len(nodes))
        preorder, depths = eliminate(first, np.concatenate([head, tail])[by_node], order)
        return cls(network, fold, nodes[preorder], depths)

    def entrances(self) -> Ints:
        """The `Entrance` of each core arc; see query.pxd. A loop is no node's tree arc."""
        entrances = np.full((len(self.adjacency.tail), 4), -1, np.int32)
        for side, ends in enumerate([self.adjacency.head, self.adjacency.tail]):
            entering, entrances[:, side] = self.adjacency.sides[1 - side], ends
            entrances[entering.link, 2 + side] = np.arange(len(entering.link)) - entering.first[ends[entering.link]] + 1
        return entrances

    @cached_property
    def sizes(self) -> Ints:
        """Of the regions. They add up to the number of cells in all labels."""
        sizes: Ints = self.forest.sizes()
        return sizes

    @cached_property
    def longest_offset(self) -> int:
        """Between any node and the core."""
        lengths = (self.fold.places[name] for name in ("leave", "enter"))
        return max(int(length.max(initial=0, where=length < 2**60)) for length in lengths)
