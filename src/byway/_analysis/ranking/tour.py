"""Numbering nodes along a tour, so that consecutive ones are mostly neighbours, in the network and in memory."""

import cython
import numpy as np
from cython.cimports.byway._native.core import i64, ints
from cython.cimports.byway._native.memory import address_of

from byway._arrays import Flags, Ints
from byway._graph.adjacency import Adjacency, Arcs
from byway._graph.sorting import group_by


def tour(network: Adjacency, wanted: Flags) -> Ints:
    """The wanted nodes, depth first by the lightest link to one that is left. Directions are not heeded."""
    n: i64 = len(wanted)
    starts, neighbours = _by_weight(network)
    cursors, left, order, path = starts.copy(), wanted.astype(np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    first, head = cython.cast(ints, address_of(starts)), cython.cast(ints, address_of(neighbours))
    cursor, is_left = cython.cast(ints, address_of(cursors)), cython.cast(ints, address_of(left))
    visited, stack = cython.cast(ints, address_of(order)), cython.cast(ints, address_of(path))
    count: i64 = 0
    depth: i64 = 0
    root: i64
    node: i64
    for root in range(n):
        node = root
        while True:
            if is_left[node]:
                is_left[node], visited[count], stack[depth] = False, node, node
                count, depth = count + 1, depth + 1
            while depth and cursor[stack[depth - 1]] == first[stack[depth - 1] + 1]:
                depth -= 1
            if not depth:
                break
            node = head[cursor[stack[depth - 1]]]
            cursor[stack[depth - 1]] += 1
    return order[:count]


def _by_weight(network: Adjacency) -> tuple[Ints, Ints]:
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
