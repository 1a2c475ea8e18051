"""Numbering nodes along a tour, so that consecutive ones are mostly neighbours, in the network and in memory."""

import numpy as np
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.native.memory import ints_of

from byway._core.arrays import Flags, Ints
from byway._graph.adjacency import Adjacency
from byway._routing.shortest.renumbering import neighbours_by_weight


def tour(network: Adjacency, wanted: Flags) -> Ints:
    """The wanted nodes, depth first by the lightest link to one that is left. Directions are not heeded."""
    n: i64 = len(wanted)
    starts, neighbours = neighbours_by_weight(network)
    cursors, left, order, path = starts.copy(), wanted.astype(np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    first, head = ints_of(starts), ints_of(neighbours)
    cursor, is_left = ints_of(cursors), ints_of(left)
    visited, stack = ints_of(order), ints_of(path)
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
