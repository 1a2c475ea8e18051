"""The tree partition lemma and level ancestors, on random trees of many shapes."""

import math
import random
from collections import Counter

import pytest

import byway
from byway._graph.network import Network
from byway._oracle.trees.ancestors import level_ancestor
from byway._oracle.trees.partition import Partition
from byway._oracle.trees.sizes import PartSizes
from byway._oracle.trees.tree import Tree

from support.oracles import build_with
from support.reference import Net


def random_parents(seed, largest):
    """From paths, where a parent is the node before, to bushes, where it is any earlier node."""
    rng = random.Random(seed)
    n, back = rng.randint(2, largest), rng.choice([1, 2, 3, 8, 1000])
    return {node: rng.randrange(max(node - back, 0), node) for node in range(1, n)}


@pytest.mark.parametrize("seed", range(60))
def test_partition_keeps_the_lemmas_bounds(seed):
    parents, rng = random_parents(seed, 400), random.Random(seed)
    n = len(parents) + 1
    k = rng.randint(2, n)
    coarse = n // k + 1  # parts smaller than this have at most n / k nodes
    fine = rng.randint(2, coarse)
    graph = byway.Graph.from_edges(list(parents.values()), list(parents))
    fine_marks, coarse_marks, found = Partition(Tree(Network(graph._data.adjacency)), fine, coarse).marks(0)
    assert found == parents
    assert len(coarse_marks) <= min(n / coarse, 3 * k - 5)
    assert len(fine_marks) <= n / fine + n / coarse
    assert set(coarse_marks) <= set(fine_marks)
    for marks, limit in (({0, *fine_marks}, fine), ({0, *coarse_marks}, coarse)):
        top = {}
        for node, parent in parents.items():
            if node not in marks:
                top[node] = top.get(parent, node)
        assert max(Counter(top.values()).values(), default=0) < limit


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize(("coarse", "fine"), [(2, 2), (9, 3), (40, 7), (57, 57)])
def test_every_level_ancestor_in_linear_space(seed, coarse, fine):
    parents = random_parents(seed, 150)
    net = Net(len(parents) + 1, [(parent, node, 1, True) for node, parent in parents.items()])
    trees = build_with(net, PartSizes(coarse, fine, 2 * fine), "sparse-table")._index.table_sets["trees"][0]
    for node in range(net.n):
        ancestor, hops = node, 0
        while ancestor is not None:
            assert level_ancestor(trees, 0, node, hops, coarse) == ancestor
            ancestor, hops = parents.get(ancestor), hops + 1
    jumps, rungs = trees.directory["rows"][0, -2:]
    assert rungs <= 4 * net.n
    assert jumps <= 2 * net.n * (2 * (math.log2(coarse) + 1) / fine + (math.log2(net.n) + 1) / coarse)
