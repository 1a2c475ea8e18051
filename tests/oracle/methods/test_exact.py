"""Every method and builder against the brute force, on every (s, t, f)."""

import itertools
import random

import numpy as np
import pytest

import byway

from support import real, shapes
from support.oracles import SMALL_SIZES, build_with, case, check_every_triple, truth_of

APPENDIX = ["bernstein-karger", "deterministic"]
WAYS = [
    *itertools.product(["duan-zhang", "loglog", "sparse-table"], ["sweep"]),
    *itertools.product(["duan-zhang"], APPENDIX),
    *(
        pytest.param(*way, marks=pytest.mark.unchecked)
        for way in itertools.product(["loglog", "sparse-table"], APPENDIX)
    ),
    *itertools.product(["bernstein-karger"], APPENDIX),
    ("runs", "sweep"),
    ("hubs", "sweep"),
]
every_way = pytest.mark.parametrize(("method", "builder"), WAYS)


@every_way
@pytest.mark.parametrize("description", shapes.ALL, ids="-".join)
def test_every_triple(description, method, builder):
    net, truth = case(*description)
    for seed, sizes in enumerate([None, *SMALL_SIZES]):
        check_every_triple(build_with(net, sizes, method, builder, seed), net, truth)


@every_way
@pytest.mark.parametrize(
    "kind", [kind if kind == "mixed" else pytest.param(kind, marks=pytest.mark.unchecked) for kind in shapes.KINDS]
)
def test_every_triple_on_long_routes(kind, method, builder):
    net, truth = case("comb", kind, "varied", n=90, seed=2)
    for sizes in [None, *SMALL_SIZES]:
        check_every_triple(build_with(net, sizes, method, builder), net, truth)


@every_way
@pytest.mark.parametrize("net", shapes.TINY, ids=lambda net: f"{net.n}-{len(net.links)}")
def test_tiny_graphs_survive_saving(net, method, builder, tmp_path):
    byway.build(net.graph(), method=method, builder=builder).save(tmp_path / "index")
    check_every_triple(byway.load(tmp_path / "index"), net, truth_of(net))


@every_way
@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_routes_and_single_calls(description, method, builder):
    net, (by_node, by_link) = case(*description)
    oracle, rng = build_with(net, SMALL_SIZES[2], method, builder), random.Random(0)
    for _ in range(40):
        source, target = rng.randrange(net.n), rng.randrange(net.n)
        route = oracle.route(source, target)
        net.check_route(route, source, target)
        assert oracle.distance(source, target) == net.distances(source)[target]
        node = rng.choice(route.nodes if route else range(net.n))
        link = rng.choice((route and route.links) or range(len(net.links)))
        net.check_route(oracle.route(source, target, without_node=node), source, target, nodes=[node])
        net.check_route(oracle.route(source, target, without_link=link), source, target, links=[link])
        assert oracle.distance(source, target, without_node=node) == by_node[source, node, target]
        assert oracle.distance(source, target, without_link=link) == by_link[source, link, target]


@every_way
def test_same_bytes_for_any_threads_and_either_way_of_saving(method, builder, tmp_path):
    graph = shapes.make("grid", "directed", "ties", n=150).graph()
    byway.build(graph, method=method, builder=builder, threads=1).save(tmp_path / "one")
    byway.build(graph, method=method, builder=builder, threads=5, path=tmp_path / "five")
    byway.load(tmp_path / "five").save(tmp_path / "again")
    assert (tmp_path / "one").read_bytes() == (tmp_path / "again").read_bytes()


@pytest.mark.unchecked
@pytest.mark.parametrize(
    "name", ["rocketfuel/rocketfuel-1239.weights.intra", "edgelist/lanl_routes.edgelist", "dimacs/rome99.gr"]
)
def test_sampled_triples_on_real_networks(name):
    graph = real.read(name)
    oracle, net, rng = byway.build(graph), real.net_of(graph), random.Random(1)
    step = 10**graph.decimals
    for _ in range(30):
        source = rng.randrange(net.n)
        route = oracle.route(graph.nodes[source], rng.choice(graph.nodes))
        if route and route.links:
            node, link = rng.choice(route.nodes), rng.choice(route.links)
            expected = np.array(net.distances(source, nodes=[graph.nodes.index(node)])) / step
            np.testing.assert_array_equal(oracle.distances(route.nodes[0], graph.nodes, without_node=node), expected)
            expected = np.array(net.distances(source, links=[link])) / step
            np.testing.assert_array_equal(oracle.distances(route.nodes[0], graph.nodes, without_link=link), expected)
