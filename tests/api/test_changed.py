"""`Graph.changed` gives an ordinary graph, on which every analysis agrees with the brute force."""

import math
import pickle
import random

import numpy as np
import pytest

import byway
from byway._oracle.methods.catalogue import METHODS

from support import loads, shapes
from support.changes import Model, as_table
from support.harms import all_pairs, every_pair, harmed_pairs
from support.samples import arcs_of, heard

INF = math.inf
CASES = [(shape, kind) for shape in ("ladder", "grid", "scattered") for kind in shapes.KINDS]


def square(directed=False, weights=(1, 2, 5, 1)):
    return byway.Graph.from_edges(list("abac"), list("bccd"), weights, directed)


def changed_twice(shape, kind, write=None):
    net, rng = shapes.make(shape, kind, "varied", n=16), random.Random(f"{shape} {kind}")
    model, graph = Model(net), net.graph()
    for _ in range(2):
        asked = model.change(rng)
        graph = graph.changed(write(as_table(**asked))) if write else graph.changed(**asked)
    return graph, model


@pytest.mark.parametrize("from_file", [False, True])
@pytest.mark.parametrize(("shape", "kind"), CASES)
def test_links_and_distances(shape, kind, from_file, write):
    graph, model = changed_twice(shape, kind, write if from_file else None)
    assert arcs_of(graph) == [(float(link[2]), float(link[3])) for link in model.links]
    left, expected = np.arange(model.n), all_pairs(model.net())
    assert np.array_equal(graph.distances(left[:, None], left), expected)
    assert np.array_equal(pickle.loads(pickle.dumps(graph)).distances(left[:, None], left), expected)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("shape", "kind"), CASES[3:6])
def test_every_method_builds_and_loads(shape, kind, method, tmp_path):
    graph, model = changed_twice(shape, kind)
    byway.build(graph, method=method).save(tmp_path / "x.byway")
    oracle, net, nodes = byway.load(tmp_path / "x.byway"), model.net(), np.arange(model.n)
    assert arcs_of(oracle.graph) == arcs_of(graph)
    links = np.arange(graph.link_count)[:, None]
    assert np.array_equal(oracle.distances(nodes[:, None, None], nodes, without_link=links), net.without_each_link())
    found = oracle.distances(nodes[:, None, None], nodes, without_node=nodes[:, None])
    assert np.array_equal(found, net.without_each_node())


@pytest.mark.parametrize(("shape", "kind"), CASES)
def test_rankings_and_detours(shape, kind):
    graph, model = changed_twice(shape, kind)
    net = model.net()
    intact = all_pairs(net)
    for of in ("nodes", "links"):
        for row in byway.rank(graph, of=of):
            failed = {of: [row[of[:-1]]]}
            after = all_pairs(net, **failed)
            added = [
                after[pair] - intact[pair]
                for pair in harmed_pairs(intact, after, every_pair(net), failed.get("nodes", ()))
            ]
            assert (row["cut_off"], row["lengthened"]) == (added.count(INF), len(added) - added.count(INF))
            assert row["added_distance"] == pytest.approx(sum(extra for extra in added if extra < INF))
    for row, (tail, head, *_) in zip(byway.detours(graph), model.links, strict=True):
        assert row["detour"] == float(net.distances(tail, links=[row["link"]])[head])
        assert row["reverse_detour"] == float(net.distances(head, links=[row["link"]])[tail])


@pytest.mark.parametrize(("shape", "kind"), CASES)
def test_loads(shape, kind):
    graph, model = changed_twice(shape, kind)
    net = model.net()
    expected = loads.route(loads.arcs_of(net), every_pair(net), net.no_transit).loads
    found = {
        (row["link"], row["tail"], row["head"]): row["load"] for row in byway.traffic(graph, "uniform") if row["load"]
    }
    assert found == pytest.approx({arc: float(load) for arc, load in expected.items()})


def test_the_graph_is_left_alone_and_not_copied():
    graph, links = square(), np.array([0, 2])
    after = graph.changed(without_links=links, weights={1: 7}, without_nodes=["d"])
    links[:] = 1
    assert (after.nodes, after.node_count, after.link_count, after.decimals) == (graph.nodes, 4, 4, 0)
    assert "_data" not in vars(after)
    assert after._paths.base is graph._data
    assert arcs_of(after) == [(INF, INF), (7, 7), (INF, INF), (INF, INF)]
    assert arcs_of(graph) == [(1, 1), (2, 2), (5, 5), (1, 1)]


def test_a_long_line_of_changes_can_be_pickled():
    graph = square()
    for weight in range(402, 2, -1):
        graph = graph.changed(new_links=[("a", "d", weight)])
    assert pickle.loads(pickle.dumps(graph)).distances("a", "d") == 3


def test_a_pair_runs_as_its_link_is_named():
    assert arcs_of(square().changed(weights={("b", "a"): (3, 4), 1: (None, 9)}))[:2] == [(4, 3), (2, 9)]
    contraflow = square(True).changed(weights={0: (1, 6)})
    assert contraflow.distances("b", "a") == 6
    assert arcs_of(contraflow.changed(without_links=[("b", "a")]))[0] == (INF, INF)


def test_a_closure_holds():
    assert arcs_of(square().changed(without_links=[0], weights={0: 3}))[0] == (INF, INF)
    after, said = heard(square().changed(without_links=[0]).changed, weights={0: 3})
    assert arcs_of(after)[0] == (INF, INF)
    assert "stays closed" in said
    assert arcs_of(after.changed(weights={0: (3, 4)}))[0] == (3, 4)
    down = square().changed(without_nodes=["a"]).changed(weights={0: (3, 4)}, new_links=[("a", "d", 1)])
    assert arcs_of(down) == [(INF, INF), (2, 2), (INF, INF), (1, 1), (INF, INF)]


def test_a_closed_link_keeps_its_direction():
    graph = byway.Graph.from_edges(["a", "a"], ["b", "b"], [INF, 1], reverse_weights=[2, INF])
    assert graph.changed(without_links=[0]).link(("b", "a")).id == 0


def test_the_grid_becomes_only_as_fine_as_needed():
    after = square().changed(weights={0: 0.1, 1: 0.2, 2: 0.3})
    assert (after.decimals, after.distances("a", "c")) == (1, 0.3)
    assert [row["load"] for row in byway.traffic(after, {("a", "c"): 2}) if row["load"]] == [1, 1, 1]
    assert square().changed(factors={1: 1.5}).decimals == 0
    assert square().changed(weights={0: 0.1 + 0.2, 1: np.float32(0.1)}).decimals == 1
    assert square().changed(factors={0: 1 / 3}).link(0).weight == pytest.approx(1 / 3, rel=1e-10)
    thirds = square(weights=[1 / 3, 2 / 3, 1, 1 / 7]).changed(weights={3: 0.1}, new_links=[("a", "d", 4 / 3)])
    assert [link[0] for link in arcs_of(thirds)] == [1 / 3, 2 / 3, 1, 0.1, 4 / 3]


def test_large_weights():
    graph = square(weights=[2**52, 2, 2**53, 1])
    assert graph.changed(weights={1: 2**51}).distances("a", "c") == 2**52 + 2**51
    after, said = heard(graph.changed, weights={1: 0.26})
    assert arcs_of(after)[:2] == [(2**52, 2**52), (0, 0)]
    assert "weights[1]: the weight becomes 0" in said
    for asked in ({"weights": {1: 1e300}}, {"factors": {0: 16}}, {"weights": {0: 2**55, 1: 2**55}}):
        with pytest.raises(ValueError, match="sums overflow"):
            graph.changed(**asked)


def test_new_links_of_a_graph_that_counts_hops():
    assert arcs_of(square(weights=None).changed(new_links=[("a", "d")]))[4] == (1, 1)


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"without_links": [4]}, "no link 4"),
        ({"without_links": [0] * 40 + [-1]}, "no link -1"),
        ({"without_links": [0] * 40 + [True]}, "no link True"),
        ({"without_links": [0] * 40 + [2**70]}, "no link"),
        ({"without_links": np.array([2**63], np.uint64)}, "no link"),
        ({"without_links": 3}, "give a list"),
        ({"without_nodes": ["e"]}, 'no node "e"'),
        ({"weights": [1, 2]}, "give a dict"),
        ({"factors": {0: 0}}, "a factor of 0"),
        ({"weights": {0: -1}}, r"weights\[0\].*negative"),
        ({"weights": {0: math.nan}}, "missing"),
        ({"weights": {0: None}}, "missing"),
        ({"weights": {0: True}}, "not a number"),
        ({"weights": {0: 10**400}}, "not a number"),
        ({"weights": {0: (1, 2, 3)}}, "one for each direction"),
        ({"weights": {0: 1, ("a", "b"): 2}}, "two weights"),
        ({"weights": {0: 1}, "factors": {0: 2}}, "keep one"),
        ({"factors": {0: -2}}, "negative"),
        ({"capacities": {0: 0}}, "not a capacity"),
        ({"new_links": ("a", "d", 1)}, "even of one"),
        ({"new_links": [("a", "e", 1)]}, r'new_links\[0\]: the graph has no node "e"'),
        ({"new_links": [("a", "d")]}, "missing"),
        ({"threshold": 1}, "area"),
        ({"spare_bridges": True}, "area"),
        ({"changes": [0, 1]}, "without_links="),
    ],
)
def test_bad_arguments(asked, message):
    with pytest.raises(byway.BywayError, match=message):
        square().changed(**asked)
