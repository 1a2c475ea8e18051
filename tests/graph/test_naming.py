"""The forms in which Python names links."""

import numpy as np
import pytest

import byway
from byway import Graph

from support.samples import heard


@pytest.fixture(scope="module")
def oracle():
    return byway.build(Graph.from_edges([1, 2, 1, 3, 4], [2, 3, 3, 4, 1], [1, 1, 9, 1, 20], directed=False))


def test_two_numbers_that_could_be_ends_or_positions_are_refused(oracle):
    assert heard(oracle.distance, 1, 3, without_link=(2, 3)) == (9, "")
    assert heard(lambda: oracle.without(links=[(2, 3)]).distance(1, 3)) == (9, "")
    assert heard(lambda: oracle.without(links=[1, 2]).distance(1, 3)) == (21, "")
    assert heard(oracle.distance, 1, 3, without_link=[2, 3]) == (9, "")
    with pytest.raises(byway.BywayError, match=r"give \[2, 3\] for the first, or \[\(2, 3\)\]"):
        oracle.without(links=(2, 3))


@pytest.mark.parametrize("make", [list, np.array])
def test_rows_of_two_ends(oracle, make):
    rows = make([[1, 2], [2, 3]])
    assert oracle.distances(1, 3, without_link=rows).tolist() == [9, 9]
    assert heard(lambda: oracle.without(links=rows).distance(1, 3)) == (9, "")
    assert oracle.distances([[1]], 3, without_link=rows).tolist() == [[9, 2], [2, 2]]
    assert oracle.distances(1, 3, without_link=make([[0, 1], [2, 3]])).tolist() == [[9, 9], [2, 2]]


def test_osmnx_keys(cli, tmp_path):
    networkx = pytest.importorskip("networkx")
    given = networkx.MultiDiGraph()
    given.add_weighted_edges_from([(1, 2, 5), (1, 2, 7), (2, 3, 5), (1, 3, 50)])
    frame = networkx.to_pandas_edgelist(given, "u", "v", edge_key="key").set_index(["u", "v", "key"])
    networkx.write_graphml(given, tmp_path / "roads.graphml")
    for graph in (
        Graph.from_networkx(given),
        Graph.from_table(frame, directed=True),
        byway.read(tmp_path / "roads.graphml"),
    ):
        oracle = byway.build(graph)
        assert oracle.distance(1, 3, without_link=(1, 2, 0)) == oracle.distances(1, 3, without_link=(1, 2, 0)) == 12
        assert oracle.distances(1, 3, without_link=[(1, 2, 0), (1, 2, 1)]).tolist() == [12, 10]
        assert sorted(byway.rank(graph, "links")["key"]) == [0, 0, 0, 1]
        with pytest.raises(KeyError, match="with the key 2"):
            graph.link((1, 2, 2))
    for flag in ("--without-link", "--without-link-id"):
        assert ": 12 (" in cli("query", tmp_path / "roads.graphml", 1, 3, flag, "1,2,0")
