"""Chosen sources, estimates, and builds that do not fit."""

import json
import random

import numpy as np
import pytest

import byway
from byway._core.work import resources
from byway._oracle.index.estimate import Estimator
from byway._oracle.methods.catalogue import METHODS

from support import real, shapes
from support.oracles import case


def test_chosen_sources_answer_everything_and_refuse_others(tmp_path):
    net, (by_node, by_link) = case("comb", "mixed", "ties")
    byway.build(net.graph(), sources=[30, 4, 30, 17]).save(tmp_path / "index")
    oracle, nodes, links = byway.load(tmp_path / "index"), np.arange(net.n), np.arange(len(net.links))
    assert (oracle.method, oracle.sources) == ("runs", (4, 17, 30))
    for source in oracle.sources:
        np.testing.assert_array_equal(oracle.distances(source, nodes, without_node=nodes[:, None]), by_node[source])
        np.testing.assert_array_equal(oracle.distances(source, nodes, without_link=links[:, None]), by_link[source])
        for target in range(net.n):
            net.check_route(oracle.without([1, 2], [3]).route(source, target), source, target, [1, 2], [3])
            assert all(
                far == by_node[source, node, target] for node, far in oracle.profile(source, target).nodes.items()
            )
    for failed in ([], [1], [1, 2]):  # a graph answers from any node
        graph, expected = oracle.without(failed), net.distances(5, failed)
        assert [graph.distance(5, target) for target in nodes] == graph.distances(5, nodes).tolist() == expected
        net.check_route(graph.route(5, 4), 5, 4, failed)
    for call in (oracle.distance, oracle.distances, oracle.route, oracle.profile, oracle.bottleneck):
        with pytest.raises(KeyError, match=r"node 5 is not among this index's sources \(4, 17, 30\)"):
            call(5, 4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sources": []}, "empty"),
        ({"sources": [99]}, "no node 99"),
        ({"sources": [1], "method": "loglog"}, 'use method "runs"'),
    ],
)
def test_bad_sources(options, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.build(shapes.make("ring").graph(), **options)


@pytest.mark.parametrize(
    "content",
    [
        "San José, CA\n7\n",
        "\ufeff# depots\r\n Source \r\n\r\nSan José, CA \r\n7".encode("utf-16"),
        '"San José, CA"\n"7"\n'.encode(),
        "Our depots\nsize;Node ID\n3;San José, CA\n4;7\n",
    ],
)
def test_source_files(cli, write, tmp_path, content):
    graph, index = write('source,target\n"San José, CA",7\n7,x\n'), tmp_path / "index"
    cli("build", graph, "--sources", write(content, "sources.txt"), "-o", index)
    assert byway.load(index).sources == ("San José, CA", "7")
    assert "not among this index's sources" in cli("query", index, "x", "7", fails=True)
    assert 'line 2: the graph has no node "y"' in cli(
        "build", graph, "--sources", write("7\ny\n", "s"), "-o", index, fails=True
    )


def test_a_batch_on_a_graph_mixes_sweeps_and_searches(cli, write):
    net, (by_node, _) = case("grid", "undirected", "ties")
    graph, rng = write("".join(f"{t} {h} {w}\n" for t, h, w, _ in net.links), "grid.txt"), random.Random(0)
    rows = [(rng.choice([0, 1, rng.randrange(net.n)]), rng.randrange(net.n), rng.randrange(net.n)) for _ in range(120)]
    answers = json.loads(cli("query", graph, "--batch", write("".join(f"{s},{t},{f}\n" for s, t, f in rows)), "--json"))
    assert [np.inf if row["distance"] is None else row["distance"] for row in answers] == [
        by_node[s, f, t] for s, t, f in rows
    ]


def check_estimates(graph):
    for method in METHODS:
        index = byway.build(graph, method=method)._index
        estimate = Estimator(index.data, index.recipe).cost(method, index.recipe.builder, 1).size
        assert 1 / 1.5 < estimate / index.nbytes < 1.5, method


@pytest.mark.parametrize(
    "description",
    [("ring", "undirected"), ("grid", "directed"), ("comb", "mixed", "ties"), ("star", "directed", "wide")],
)
def test_estimates_are_within_half_of_the_size(description):
    check_estimates(shapes.make(*description, n=400).graph())


@pytest.mark.unchecked
@pytest.mark.parametrize(
    "name",
    ["tntp/ChicagoSketch_net.tntp", "topology-zoo/Kdl.gml", "osmnx/piedmont.graphml", "edgelist/lanl_routes.edgelist"],
)
def test_estimates_on_real_networks(name):
    check_estimates(real.read(name))


def test_info_estimates_every_method(cli, write):
    assert [line.split()[0] for line in cli("info", write("a b 1\n")).splitlines()[-len(METHODS) :]] == list(METHODS)


def test_refusals_name_what_would_work(monkeypatch, tmp_path):
    graph = shapes.make("grid", n=900).graph()
    monkeypatch.setattr(resources, "free_memory", lambda: 25 * 10**6)
    with pytest.raises(MemoryError, match=r'of memory.*method "runs".*straight to a file'):
        byway.build(graph)
    assert byway.build(graph, path=tmp_path / "index").nbytes > resources.free_memory()
    monkeypatch.setattr(resources, "free_disk", lambda path: 3 * 10**6)
    with pytest.raises(MemoryError, match=r"of disk.*up to about \d+ chosen sources"):
        byway.build(graph, path=tmp_path / "index")
