"""A network's arcs in another order."""

import numpy as np

from byway._core.arrays import Ints
from byway._graph.adjacency import Adjacency, Arcs
from byway._graph.sorting import group_by


def neighbours_by_weight(network: Adjacency) -> tuple[Ints, Ints]:
    """Where each node's neighbours start in a list, and that list."""
    sides = network.sides[: network.side_count]
    tails = np.concatenate([arcs.tails for arcs in sides])
    order = np.lexsort((np.concatenate([arcs.weight for arcs in sides]), tails))
    return np.sum([arcs.first for arcs in sides], 0, np.int32), np.concatenate([arcs.head for arcs in sides])[order]


def renumbered(network: Adjacency, nodes: Ints) -> Adjacency:
    """The network among some nodes, numbered in their order. Links keep their numbers; an end left out is -1."""
    number = np.full(len(network.transit), -1, np.int32)
    number[nodes] = np.arange(len(nodes))

    def among(arcs: Arcs) -> Arcs:
        tails, heads = number[arcs.tails], number[arcs.head]
        kept = np.flatnonzero((tails >= 0) & (heads >= 0))
        order, first = group_by(tails[kept], len(nodes))
        return Arcs(first, heads[kept[order]], arcs.link[kept[order]], arcs.weight[kept[order]])

    forward = among(network.sides[0])
    sides = forward, forward if network.symmetric else among(network.sides[1])
    return Adjacency(number[network.tail], number[network.head], network.transit[nodes], sides, network.symmetric)
