"""Which nodes can reach each other, by Kosaraju's two searches."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, i64, ints
from cython.cimports.byway._core.native.memory import ints_of
from cython.cimports.byway._graph.network import Arcs, Network

from byway._core.arrays import Ints


def strong_components(network: Network) -> Ints:
    """Each node's component, numbered from the largest down, and equal ones by their first node.

    No route passes through a no-transit node. It belongs to the largest component that it can both enter
    and be reached from, or else to one of its own.
    """
    roots = _roots(network)[0]
    sizes = np.bincount(roots, minlength=1)
    adjacency = network.adjacency
    if not adjacency.transit.all():
        touched = []
        for arcs in adjacency.sides:
            tails = np.repeat(np.arange(len(roots)), np.diff(arcs.first))
            outward = ~adjacency.transit[tails] & adjacency.transit[arcs.head]
            touched.append(tails[outward] * len(roots) + roots[arcs.head[outward]])
        nodes, joined = np.divmod(np.intersect1d(*touched), len(roots))
        order = np.argsort(sizes[joined], kind="stable")
        roots[nodes[order]] = joined[order]
    return by_size(roots)


def by_size(roots: Ints) -> Ints:
    """Numbers the parts from 0, the largest first."""
    _, firsts, parts, counts = np.unique(roots, return_index=True, return_inverse=True, return_counts=True)
    components: Ints = np.argsort(np.lexsort((firsts, -counts))).astype(np.int32)[parts]
    return components


def component_ranks(network: Network) -> Ints:
    """Each component has a rank of its own, above all that it leads to. A no-transit node is one, and ranks high."""
    roots, finished = _roots(network)
    ranks: Ints = np.empty(len(roots), np.int32)
    ranks[np.append(finished, np.flatnonzero(~network.adjacency.transit))] = np.arange(len(roots))
    return ranks[roots]


def _roots(network: Network) -> tuple[Ints, Ints]:
    """The node of each node's component that the first search finished last, and the order in which it finished."""
    count: i64 = network.node_count
    work = np.empty((3, count), np.int32)
    finished = ints_of(work)
    roots = np.where(network.adjacency.transit, -1, np.arange(count)).astype(np.int32)
    marks = roots.copy()
    root, mark = ints_of(roots), ints_of(marks)
    done: i64 = 0
    for node in range(count):
        done += _visit(network.arcs[FORWARD], node, mark, finished + count, finished + 2 * count, finished + done)
    for index in range(done - 1, -1, -1):
        _visit(network.arcs[REVERSE], finished[index], root, finished + count, finished + 2 * count, mark)
    return roots, work[0, :done]


@cython.cfunc
@cython.exceptval(check=False)
def _visit(arcs: Arcs, start: i64, mark: ints, stack: ints, next_arc: ints, finished: ints) -> i64:
    """Marks with `start` the unmarked nodes that it reaches. Lists them in postorder, and counts them."""
    if mark[start] >= 0:
        return 0
    depth: i64 = 0
    count: i64 = 0
    mark[start], stack[0], next_arc[0] = start, start, arcs.first[start]
    while depth >= 0:
        if next_arc[depth] == arcs.first[stack[depth] + 1]:
            finished[count] = stack[depth]
            count, depth = count + 1, depth - 1
            continue
        head = arcs.head[next_arc[depth]]
        next_arc[depth] += 1
        if mark[head] < 0:
            depth += 1
            mark[head], stack[depth], next_arc[depth] = start, head, arcs.first[head]
    return count
