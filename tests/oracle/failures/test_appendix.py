"""The stronger oracle and the priorities under it."""

import math

import numpy as np
import pytest

from byway._core.work import resources
from byway._core.work.workers import Workers
from byway._graph.network import Network
from byway._oracle.failures.appendix.priorities import greedy_priorities, random_priorities
from byway._oracle.index.plan import plan
from byway._oracle.methods.job import Job
from byway._oracle.methods.passes import stronger_oracle
from byway._oracle.methods.recipe import Recipe
from byway._oracle.trees.sizes import PartSizes
from byway._oracle.trees.tree import Tree

from support import shapes
from support.oracles import SMALL_SIZES, build_with, case

CUT_OFF = 2**62 - 1


@pytest.mark.parametrize("builder", ["bernstein-karger", "deterministic"])
@pytest.mark.parametrize("weights", ["varied", "ties"])
@pytest.mark.parametrize("kind", shapes.KINDS)
@pytest.mark.parametrize("shape", ["chain", "comb", "ladder"])
def test_findbot_agrees_with_a_scan_of_every_interval(shape, kind, weights, builder):
    net, (truth, _) = case(shape, kind, weights, n=48)
    oracle = build_with(net, SMALL_SIZES[0])
    network, trees = Network(oracle._data.adjacency), oracle._index.table_sets["trees"]
    job = Job(network, range(net.n), Workers(1))
    profiles = stronger_oracle(job, oracle._index.recipe._replace(builder=builder), trees)(Tree(network))
    compared = 0
    for side, table_set in enumerate(trees):
        for root in range(net.n):
            routes = {}
            for (other, first, last), found in profiles.of_all_intervals(root, side, table_set).items():
                source, target = (other, root) if side else (root, other)
                if other not in routes:
                    route = oracle.route(source, target)
                    routes[other] = truth[source, route.nodes[:: -1 if side else 1], target] - route.length
                assert (math.inf if found == CUT_OFF else found) == routes[other][first : last + 1].max()
                compared += 1
    assert compared > 1000


def test_random_priorities_halve_and_follow_the_seed():
    priorities = random_priorities(40_000, seed=3)
    assert [(priorities >= k).mean() for k in range(5)] == pytest.approx([1, 1 / 2, 1 / 4, 1 / 8, 1 / 16], rel=0.1)
    assert np.array_equal(priorities, random_priorities(40_000, seed=3))
    assert not np.array_equal(priorities, random_priorities(40_000, seed=4))


@pytest.mark.parametrize("shape", ["ring", "comb", "grid"])
def test_greedy_priorities_outrank_every_node_soon(shape):
    net = shapes.make(shape, n=90)
    oracle = build_with(net)
    priorities = greedy_priorities(Network(oracle._data.adjacency), oracle._index.table_sets["trees"])
    for route in filter(None, (oracle.route(s, t) for s in range(net.n) for t in range(net.n))):
        for own, *others in (priorities[route.nodes], priorities[route.nodes[::-1]]):
            assert len(others) < 2 << own or max(others[: 2 << own]) > own


def test_auto_takes_the_faster_builder_that_fits(monkeypatch):
    def builder_for(shape, n):
        recipe = Recipe("duan-zhang", "auto", PartSizes.for_graph(n))
        return plan(shapes.make(shape, "undirected", n=n).graph()._data, recipe, Workers(1), None).builder

    assert builder_for("grid", 400) == "sweep"
    assert builder_for("ring", 2000) == "bernstein-karger"
    monkeypatch.setattr(resources, "free_memory", lambda: 400e6)
    assert builder_for("ring", 2000) == "sweep"
