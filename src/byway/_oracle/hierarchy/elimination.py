"""From an order of the nodes to its elimination forest."""

import numpy as np
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.native.memory import ints_of

from byway._core.arrays import Ints


def eliminate(first: Ints, neighbours: Ints, order: Ints) -> tuple[Ints, Ints]:
    """The nodes in preorder, with each node's largest child first, and their depths. `order` ends with the top."""
    parent_array, size_array = _parents(first, neighbours, order)
    count: i64 = len(order)
    largest_first = np.argsort(-size_array, kind="stable").astype(np.int32)  # so parents precede their children
    arrays = np.zeros((3, count + 1), np.int32)
    nodes, parent = ints_of(largest_first), ints_of(parent_array)
    size, preorder = ints_of(size_array), ints_of(arrays)
    depth, free = preorder + count + 1, preorder + 2 * (count + 1)  # `count` stands for the roots' parent
    for index in range(count):
        node = nodes[index]
        above = parent[node]
        place = free[above]
        free[above] += size[node]
        preorder[place], free[node] = node, place + 1
    for index in range(count):
        node = preorder[index]
        depth[index] = 0 if parent[node] == count else free[parent[node]] + 1
        free[node] = depth[index]
    return arrays[0, :count], arrays[1, :count]


def _parents(first_array: Ints, neighbour_array: Ints, order_array: Ints) -> tuple[Ints, Ints]:
    """Liu's algorithm: a node adopts the top of each earlier neighbour's tree. Also gives the subtrees' sizes."""
    count: i64 = len(order_array)
    parent_array, size_array = np.full(count, count, np.int32), np.ones(count, np.int32)
    upward_array = np.full(count, -1, np.int32)  # a union-find forest of the nodes so far
    first, neighbours = ints_of(first_array), ints_of(neighbour_array)
    order, parent = ints_of(order_array), ints_of(parent_array)
    size, upward = ints_of(size_array), ints_of(upward_array)
    for index in range(count):
        node = order[index]
        upward[node] = node
        for arc in range(first[node], first[node + 1]):
            other = neighbours[arc]
            while upward[other] >= 0 and upward[other] != node:
                above = upward[other]
                upward[other] = node
                if above == other:
                    parent[other] = node
                    size[node] += size[other]
                other = above
    return parent_array, size_array
