"""Adding up how pairs' lengths differ, and finding each node's nearest facility. -1 stands for "cut off"."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, i64
from cython.cimports.byway._core.native.memory import address_of, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.byway._routing.shortest.harm import Harm, add_harm

from byway._core.arrays import Longs
from byway._routing.shortest.harm import WORDS

CUT_OFF = int(INF)
"""The excess of a pair that is cut off."""


def excesses(before: Longs, after: Longs) -> Longs:
    """0 where a pair is no worse off."""
    return np.where(before < 0, 0, np.where(after < 0, CUT_OFF, np.maximum(after - before, 0)))


def add_up(before: Longs, after: Longs, amounts: Longs, first: Longs) -> Longs:
    """For each range of pairs, from one `first` to the next: a tally's row of its losses, and one of its gains."""
    totals = np.zeros((len(first) - 1, 2, WORDS), np.int64)
    held = [np.ascontiguousarray(column, np.int64) for column in (before, after, amounts, first)]
    old, new = longs_of(held[0]), longs_of(held[1])
    weights, starts = longs_of(held[2]), longs_of(held[3])
    harms, count = cython.cast(cython.pointer[Harm], address_of(totals)), cython.cast(i64, len(totals))
    with cython.nogil:
        for group in range(count):
            for pair in range(starts[group], starts[group + 1]):
                one, other = INF if old[pair] < 0 else old[pair], INF if new[pair] < 0 else new[pair]
                if one != other:
                    harm = harms + 2 * group + (1 if other < one else 0)
                    excess: i64 = INF if max(one, other) == INF else max(one, other) - min(one, other)
                    harm.worst = max(harm.worst, add_harm(harm, weights[pair], excess))
    return totals


def branches(network: Network, root: i64) -> Longs:
    """Two rows: each node's distance from the root, and the root's child on its route."""
    tree: Tree = Tree(network)
    found = np.full((2, network.node_count), -1, np.int64)
    distance = longs_of(found)
    branch = distance + network.node_count
    with cython.nogil:
        tree.grow(FORWARD, root)
        for position in range(1, tree.count):
            node, parent = tree.node[position], tree.parent[position]
            distance[node], branch[node] = tree.distance[node], branch[tree.node[parent]] if parent else node
    return found
