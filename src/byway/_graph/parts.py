"""Connected parts, and what some nodes can reach. All take linear time."""

import cython
import numpy as np
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, REVERSE, i32, i64, ints
from cython.cimports.byway._native.memory import address_of

from byway._arrays import Flags, Ints, Longs

UNSEEN = cython.declare(i32, -1)


def weak_parts(network: Network) -> Ints:
    """For each node, the first node of its part, whatever the direction of the links and who may be passed."""
    labels, stack = np.full(network.node_count, UNSEEN, np.int32), np.empty(network.node_count, np.int32)
    part, waiting = cython.cast(ints, address_of(labels)), cython.cast(ints, address_of(stack))
    with cython.nogil:
        for start in range(network.node_count):
            _flood(network, start, FORWARD, REVERSE, False, part, waiting)
    return labels


def strong_parts(network: Network) -> Ints:
    """For each node, one node that stands for all that it can reach and be reached from. Kosaraju's algorithm.

    A node that may not be passed through is a part by itself.
    """
    n = network.node_count
    labels = np.where(network.adjacency.transit, UNSEEN, np.arange(n)).astype(np.int32)
    finished, stack = np.empty(n, np.int32), np.empty(n, np.int32)
    part, waiting = cython.cast(ints, address_of(labels)), cython.cast(ints, address_of(stack))
    order, cursors = cython.cast(ints, address_of(finished)), labels.copy()
    next_arc = cython.cast(ints, address_of(cursors))
    with cython.nogil:
        for index in range(_postorder(network, order, next_arc, waiting) - 1, -1, -1):
            _flood(network, order[index], REVERSE, REVERSE, False, part, waiting)
    return labels


def reached(network: Network, side: i64, starts: Longs) -> Flags:
    """The nodes that any of the starts can reach; on the reverse side, those that can reach any of them."""
    labels, stack = np.full(network.node_count, UNSEEN, np.int32), np.empty(network.node_count, np.int32)
    part, waiting = cython.cast(ints, address_of(labels)), cython.cast(ints, address_of(stack))
    for start in starts.tolist():
        if not network.transit[start]:  # it has onward arcs now, even if an earlier start has reached it
            part[start] = UNSEEN
        _flood(network, start, side, side, True, part, waiting)
    flags: Flags = labels != UNSEEN
    return flags


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _flood(
    network: Network, start: i64, first_side: i64, last_side: i64, zones: cython.bint, part: ints, stack: ints
) -> cython.void:
    """Labels the unseen nodes that `start` reaches along the arcs of some sides. With `zones`, it stops at those."""
    if part[start] != UNSEEN:
        return
    part[start], stack[0] = start, start
    height: i64 = 1
    while height:
        height -= 1
        node = stack[height]
        for side in range(first_side, last_side + 1):
            for arc in range(network.arcs[side].first[node], network.arcs[side].first[node + 1]):
                head = network.arcs[side].head[arc]
                if part[head] == UNSEEN:
                    part[head], stack[height] = start, head
                    height += 1 if network.transit[head] or not zones else 0


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _postorder(network: Network, order: ints, next_arc: ints, stack: ints) -> i64:
    """Lists the nodes whose `next_arc` is UNSEEN as a depth-first search leaves them, and gives their count."""
    arcs = network.arcs[FORWARD]
    count: i64 = 0
    for start in range(network.node_count):
        if next_arc[start] != UNSEEN:
            continue
        height: i64 = 1
        stack[0], next_arc[start] = start, arcs.first[start]
        while height:
            node = stack[height - 1]
            if next_arc[node] == arcs.first[node + 1]:
                order[count] = node
                count += 1
                height -= 1
                continue
            head = arcs.head[next_arc[node]]
            next_arc[node] += 1
            if next_arc[head] == UNSEEN:
                stack[height], next_arc[head] = head, arcs.first[head]
                height += 1
    return count
