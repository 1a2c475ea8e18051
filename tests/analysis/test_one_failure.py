"""impact and vickrey."""

import json
import math
import random

import pytest

import byway

from support import shapes
from support.oracles import case


@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_impact_lists_exactly_the_harmed_pairs(description):
    net, (by_node, by_link) = case(*description)
    graph, rng, intact = net.graph(), random.Random(0), [net.distances(source) for source in range(net.n)]
    demand = {(rng.randrange(net.n), rng.randrange(net.n)): rng.randint(1, 9) for _ in range(200)}
    for kind, truth in (("without_node", by_node), ("without_link", by_link)):
        for failure in rng.sample(range(truth.shape[1]), 5):
            expected = {
                (s, t): (intact[s][t], truth[s, failure, t])
                for s in range(net.n)
                for t in range(net.n)
                if truth[s, failure, t] > intact[s][t] and (kind == "without_link" or failure not in (s, t))
            }
            table = byway.impact(graph, **{kind: failure})
            assert {(row["source"], row["target"]): (row["intact"], row["distance"]) for row in table} == expected
            assert table["added"] == sorted((after - before for before, after in expected.values()), reverse=True)
            table = byway.impact(graph, **{kind: failure}, demand=demand)
            assert {(r["source"], r["target"]): r["demand"] for r in table} == {
                p: demand[p] for p in demand if p in expected
            }


@pytest.mark.parametrize("seed", range(6))
def test_stranded_nodes_are_those_outside_the_largest_piece(seed):
    networkx = pytest.importorskip("networkx")
    net = shapes.make("scattered", "undirected", seed=2 * seed)
    given = networkx.MultiGraph(link[:2] for link in net.links)
    for node in given:
        rest = given.subgraph(networkx.node_connected_component(given, node) - {node})
        pieces = [*sorted(networkx.connected_components(rest), key=len, reverse=True), set(), set()]
        main = pieces[0] if len(pieces[0]) > len(pieces[1]) else set()
        assert byway.impact(net.graph(), without_node=node).stranded == sorted(set(rest) - main)


def test_one_way_streets_and_zones_strand_too():
    ring = [("a", "b"), ("b", "c"), ("c", "a")]
    tails, heads = zip(*ring, ("c", "x"), ("x", "a"), ("b", "zone"), ("zone", "x"), strict=True)
    graph = byway.Graph.from_edges(tails, heads, no_transit=["zone"])
    assert byway.impact(graph, without_link=("c", "x")).stranded == ["x"]
    assert byway.impact(graph, without_node="x").stranded == ["zone"]


@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_vickrey_payments(description):
    net, (_, by_link) = case(*description)
    graph, rng = net.graph(), random.Random(0)
    oracle = byway.build(graph)
    for _ in range(15):
        source, target = rng.randrange(net.n), rng.randrange(net.n)
        table, route = byway.vickrey(graph, source, target), oracle.route(source, target)
        assert table["link"] == (route.links if route else [])
        for row in table:
            assert (row["tail"], row["head"], row["weight"]) == net.links[row["link"]][:3]
            assert row["payment"] == row["weight"] + by_link[source, row["link"], target] - route.length


def test_the_commands(cli, write, tmp_path):
    graph = write("a b 1\nb c 2\na c 5\nc d 1\n")
    assert cli("impact", graph, "--without-node", "c").startswith(
        'Without node c: 4 pairs cut off, 0 lengthened, 1 node stranded: "d".'
    )
    assert "one failure" in cli("impact", graph, fails=True)
    assert cli("price", graph, "a", "c").splitlines()[-1].split() == ["1", "b", "c", "2", "4"]
    assert "there is no route" in cli("price", graph, "d", "a", "--directed")
    cli("price", graph, "a", "d", "-o", tmp_path / "price.json")
    assert [row["payment"] for row in json.loads((tmp_path / "price.json").read_text())] == [3, 4, None]
    assert byway.vickrey(byway.read(graph), "a", "d")["payment"][-1] == math.inf
