"""What is special to the hub index. tests/methods/test_exact.py has what all methods must pass."""

import itertools
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import byway
from byway._core.work import resources
from byway._oracle.index import plan
from byway._oracle.methods.hubs import query

from support import folding, real, shapes
from support.oracles import build_with, case, check_every_triple, truth_of
from support.reference import Net


def fewest_links(net, source):
    """Of a shortest route to each node that the source reaches."""
    heavier = [(tail, head, weight * net.n + 1, directed) for tail, head, weight, directed in net.links]
    return [
        length % net.n if length < np.inf else None for length in Net(net.n, heavier, net.no_transit).distances(source)
    ]


@pytest.mark.parametrize("style", folding.STYLES)
@pytest.mark.parametrize("seeds", [range(start, start + 12) for start in (0, 12, 24)], ids=str)
def test_every_triple_where_folding_can_go_wrong(style, seeds, monkeypatch):
    for seed in seeds:
        monkeypatch.setattr("byway._oracle.methods.hubs.folding._MOST_BYTES_PER_CELL", seed % 2 * 10**6)
        net, rng = folding.make(style, seed), random.Random(seed)
        oracle = build_with(net, method="hubs", seed=seed)
        check_every_triple(oracle, net, truth_of(net))
        for _ in range(30):
            source, target = rng.randrange(net.n), rng.randrange(net.n)
            route = oracle.route(source, target)
            assert (route and len(route.links)) == fewest_links(net, source)[target]
            nodes, links = (
                rng.sample(range(net.n), rng.randrange(3)),
                rng.sample(range(len(net.links)), rng.randrange(3)),
            )
            net.check_route(oracle.without(nodes, links).route(source, target), source, target, nodes, links)


def test_a_link_with_a_weight_for_each_direction():
    net = folding.make("undirected", 1, n=40)
    tails, heads, weights, _ = zip(*net.links, strict=True)
    back = [random.Random(link).choice([1, 50, np.inf]) for link in range(len(weights))]
    table = {"source": tails, "target": heads, "cost": weights, "reverse_cost": back}
    graph = byway.Graph.from_table(table, weight="cost")
    nodes, links = np.array(graph.nodes), np.arange(graph.link_count)
    arcs = [*zip(tails, heads, weights, itertools.repeat(True)), *zip(heads, tails, back, itertools.repeat(True))]
    both = Net(net.n, arcs)
    expected = [[both.distances(s, links=[f, f + len(links)]) for f in links] for s in nodes]
    found = byway.build(graph, method="hubs").distances(nodes[:, None, None], nodes, without_link=links[:, None])
    np.testing.assert_array_equal(found, np.array(expected)[:, :, nodes])


@pytest.mark.parametrize(("style", "sides"), [("undirected", 1), ("paired", 1), ("uneven", 2)])
def test_one_side_is_stored_when_every_arc_has_an_equal_reverse(style, sides):
    assert len(build_with(folding.make(style, 2, n=60), method="hubs")._index.table_sets["blocks"]) == sides


@pytest.mark.parametrize(("weight", "size"), [(2**20, 4), (2**28, 8)])
def test_labels_are_narrow_where_they_fit(weight, size):
    net = shapes.make("grid", "undirected")
    net = Net(net.n, [(tail, head, weight + own, False) for tail, head, own, _ in net.links])
    oracle = build_with(net, method="hubs")
    assert oracle._index.table_sets["labels"][0].array().itemsize == size
    check_every_triple(oracle, net, truth_of(net))


@pytest.mark.parametrize("kind", shapes.KINDS)
def test_sampled_failures_where_records_have_many_buckets(kind):
    net, rng = shapes.make("grid", kind, n=1200), random.Random(0)
    oracle = byway.build(net.graph(), method="hubs")
    for _ in range(40):
        source = rng.randrange(net.n)
        route = oracle.route(source, rng.randrange(net.n))
        if route and route.links:
            node, link = rng.choice(route.nodes), rng.choice(route.links)
            assert oracle.distances(source, range(net.n), without_node=node).tolist() == net.distances(source, [node])
            assert oracle.distances(source, range(net.n), without_link=link).tolist() == net.distances(
                source, [], [link]
            )


@pytest.mark.parametrize("method", ["hubs", "runs"])
def test_same_bytes_on_an_executor_for_any_seed(method, tmp_path):
    graph = shapes.make("grid", "directed", "ties", n=300).graph()
    byway.build(graph, method=method, seed=7, threads=1, path=tmp_path / "here")
    with ThreadPoolExecutor(3) as pool:
        byway.build(graph, method=method, seed=7, executor=pool, path=tmp_path / "there")
    assert (tmp_path / "here").read_bytes() == (tmp_path / "there").read_bytes()


def test_a_long_path_and_a_long_ring_need_no_core():
    n = 200_000
    nodes = np.arange(n)
    path = byway.build(byway.Graph.from_edges(nodes[:-1], nodes[1:], directed=False), method="hubs")
    ring = byway.build(byway.Graph.from_edges(nodes, np.roll(nodes, -1), directed=False), method="hubs")
    assert path.distances(5, n - 5, without_node=[None, 4, 99]).tolist() == [n - 10, n - 10, np.inf]
    assert ring.distances(5, n - 5, without_node=[None, 4, 99]).tolist() == [10, n - 10, 10]
    assert max(path.nbytes, ring.nbytes) < 1000


def test_the_size_chooses_the_method(monkeypatch, write, capsys, tmp_path):
    graph = shapes.make("grid", "undirected", n=400).graph()
    assert byway.build(graph).method == "duan-zhang"
    monkeypatch.setattr(plan, "_ALL_PAIRS_BYTES", 10**6)
    with pytest.warns(byway.BywayWarning, match=r'chose method "hubs": it takes about \S+ kB, and "duan-zhang" would'):
        assert byway.build(graph).method == "hubs"
    assert byway.build(graph, builder="sweep").method == "duan-zhang"
    assert byway.build(graph, sources=[0]).method == "runs"


def test_the_command_says_what_it_chose(write, capsys, tmp_path):
    from byway._cli.main import main

    assert main(["build", str(write("a b 1\nb c 2\n")), "-o", str(tmp_path / "index")]) == 0
    assert "duan-zhang index" in capsys.readouterr().out


def random_graph(n):
    rng = np.random.default_rng(0)
    return byway.Graph.from_edges(*rng.integers(n, size=(2, 4 * n)), rng.integers(1, 100, 4 * n), directed=False)


def test_a_graph_with_no_small_separator_gets_a_true_estimate():
    index = byway.build(random_graph(600), method="hubs")._index
    assert 0.8 < plan.Estimator(index.data, index.recipe).cost("hubs", "sweep", 1).size / index.nbytes < 1.25


def test_and_a_refusal_when_nothing_fits(monkeypatch):
    monkeypatch.setattr(resources, "free_memory", lambda: 10**8)
    monkeypatch.setattr(resources, "free_disk", lambda path: 10**8)
    with pytest.raises(MemoryError, match=r"What would work: up to about [\d,]+ chosen sources"):
        byway.build(random_graph(15_000))


@pytest.mark.unchecked
@pytest.mark.parametrize("name", ["dimacs/rome99.gr", "dimacs/graph_ballard.gr", "tntp/berlin-center_net.tntp.gz"])
def test_sampled_failures_on_real_networks(name):
    graph = real.read(name)
    oracle, net, rng = byway.build(graph, method="hubs"), real.net_of(graph), random.Random(1)
    for _ in range(15):
        source = rng.randrange(net.n)
        route = oracle.route(graph.nodes[source], rng.choice(graph.nodes))
        if route and route.links:
            node, link = rng.choice(route.nodes), rng.choice(route.links)
            for failure, nodes, links in [
                ({"without_node": node}, [graph.nodes.index(node)], []),
                ({"without_link": link}, [], [link]),
            ]:
                expected = np.array(net.distances(source, nodes, links)) / 10**graph.decimals
                np.testing.assert_array_equal(oracle.distances(route.nodes[0], graph.nodes, **failure), expected)


@pytest.mark.parametrize("widest", [16, 32])
@pytest.mark.parametrize("weights", ["ties", "wide"])
def test_narrower_vectors_give_the_same_answers(widest, weights, monkeypatch):
    monkeypatch.setattr(query, "WIDEST_VECTOR", widest)
    net, truth = case("dense", "undirected", weights, n=57)
    check_every_triple(build_with(net, method="hubs"), net, truth)


def test_every_triple_when_a_graph_is_ordered_by_degree():
    net, truth = case("dense", "undirected", "ties", n=57)
    check_every_triple(build_with(net, method="hubs"), net, truth)
