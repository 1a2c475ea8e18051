import numpy as np
import pytest

import byway
from byway import Graph

from support.samples import expected_links, links_of

COLUMNS = dict(zip(["from", "to", "km"], map(list, zip(*expected_links(), strict=True)), strict=False))


@pytest.mark.parametrize("kind", ["Graph", "DiGraph", "MultiGraph", "MultiDiGraph"])
def test_networkx(kind):
    networkx = pytest.importorskip("networkx")
    given = getattr(networkx, kind)()
    given.add_weighted_edges_from([((0, 0), "b", 2), ((0, 0), "b", 5), ("b", "7", 0)], weight="length")
    given.add_node("alone")
    graph = Graph.from_networkx(given, weight="length")
    assert graph.nodes == ((0, 0), "b", "7", "alone")
    assert links_of(graph) == [(*edge, given.is_directed()) for edge in given.edges(data="length")]
    assert links_of(Graph.from_networkx(given)) == links_of(graph)
    assert Graph.from_networkx(given, weight=None).link(0).weight == 1
    given.add_edge("7", "alone")
    with pytest.raises(ValueError, match=r"\('7', 'alone'\): the weight is missing"):
        Graph.from_networkx(given, weight="length")


def test_igraph():
    igraph = pytest.importorskip("igraph")
    given = igraph.Graph(3, [(0, 1), (1, 2), (0, 2), (0, 1)], edge_attrs={"weight": COLUMNS["km"]})
    assert Graph.from_igraph(given).nodes == (0, 1, 2)
    given.vs["name"] = ["Köln", "Bonn", "Trier"]
    assert links_of(Graph.from_igraph(given)) == expected_links()


def test_scipy_keeps_explicit_zeros_and_duplicates():
    sparse = pytest.importorskip("scipy.sparse")
    matrix = sparse.coo_array((COLUMNS["km"], ([0, 1, 0, 0], [1, 2, 2, 1])), shape=(3, 3))
    assert links_of(Graph.from_scipy(matrix, directed=False, nodes=["Köln", "Bonn", "Trier"])) == expected_links()
    assert byway.build(Graph.from_scipy(matrix.tocsr())).distance(1, 2) == 0
    symmetric = sparse.csr_array(np.array([[0, 3], [3, 0]]))
    assert links_of(Graph.from_scipy(symmetric, directed=False)) == [(0, 1, 3, False)]
    with pytest.raises(ValueError, match="square"):
        Graph.from_scipy(sparse.csr_array((2, 3)))


@pytest.mark.parametrize("maker", ["builtins.dict", "pandas.DataFrame", "polars.DataFrame", "pyarrow.table"])
def test_tables(maker):
    module, name = maker.split(".")
    make = getattr(pytest.importorskip(module), name)
    assert links_of(Graph.from_table(make(COLUMNS))) == expected_links()
    assert Graph.from_table(make({"x": ["7"], "y": ["007"]}), "y", "x", directed=True).nodes == ("007", "7")
    with pytest.raises(ValueError, match="row 1: the weight is missing"):
        Graph.from_table(make(COLUMNS | {"km": [1.0, None, 2.0, 3.0]}))
    with pytest.raises(ValueError, match=r"row 2: .* cannot be a node"):
        Graph.from_table(make(COLUMNS | {"to": ["a", "b", None, "c"]}))


def test_frames_as_pandas_makes_them():
    pandas = pytest.importorskip("pandas")
    assert links_of(Graph.from_table(pandas.DataFrame([[5, 6, 1], [6, 7, 2]]))) == [(5, 6, 1, False), (6, 7, 2, False)]
    with pytest.raises(ValueError, match='2 is all but the same as the node "2"'):
        Graph.from_table(pandas.DataFrame({"from": [1, 2], "to": ["2", "3"]}))
    with pytest.raises(ValueError, match="total seconds"):
        Graph.from_table(pandas.DataFrame({"from": [1], "to": [2], "time": np.array([60], "timedelta64[ns]")}))


@pytest.mark.parametrize("maker", ["pandas", "polars", "pyarrow", "numpy"])
def test_a_gap_among_failures_is_no_failure_and_rounds_no_id(maker):
    library, big = pytest.importorskip(maker), 2**53
    make = {
        "pandas": lambda value: library.Series([value, None], dtype="Int64"),
        "polars": lambda value: library.Series([value, None]),
        "pyarrow": lambda value: library.array([value, None]),
        "numpy": lambda value: library.ma.array([value, value], mask=[False, True]),
    }[maker]
    oracle = byway.build(Graph.from_edges([0, big + 1, 0, big], [big + 1, 1, big, 1], [1, 1, 3, 3]))
    assert oracle.distances(0, 1, without_node=make(big + 1)).tolist() == [6, 2]
    assert oracle.distances(0, 1, without_link=make(0)).tolist() == [6, 2]


@pytest.mark.parametrize("adapter", ["from_networkx", "from_igraph", "from_scipy", "from_table"])
def test_the_wrong_kind_of_object(adapter):
    with pytest.raises(TypeError, match="ndarray") as caught:
        getattr(Graph, adapter)(np.eye(2))
    assert isinstance(caught.value, byway.BywayError)


def test_gaps_in_an_arrow_dictionary_stay_gaps():
    arrow, pandas = map(pytest.importorskip, ["pyarrow", "pandas"])
    failed = arrow.chunked_array([arrow.array(["b", None, None]).dictionary_encode()])
    oracle = byway.build(Graph.from_edges(["a", "b", "a"], ["b", "c", "c"], [1, 1, 5]))
    for column in (failed, failed.to_pandas(types_mapper=pandas.ArrowDtype), failed.to_pandas()):
        assert oracle.distances("a", "c", without_node=column).tolist() == [5, 2, 2]
    with pytest.raises(ValueError, match=r"row 1: .* cannot be a node"):
        Graph.from_table(arrow.table({"source": failed, "target": ["a", "b", "c"]}))


def test_the_padding_of_a_block_matrix_is_no_link():
    sparse = pytest.importorskip("scipy.sparse")
    matrix = sparse.bsr_array(np.array([[0, 3], [0, 0]]), blocksize=(2, 2))
    assert links_of(Graph.from_scipy(matrix)) == [(0, 1, 3, True)]


def test_no_weight_counts_hops_beside_an_attribute_of_that_name():
    given = pytest.importorskip("networkx").Graph([("a", "b", {"hops": 7})])
    assert [Graph.from_networkx(given, weight).link(0).weight for weight in (None, "hops")] == [1, 7]


@pytest.mark.parametrize(
    ("attribute", "ids"), [("_nx_name", [2, 0, 1]), ("id", ["2", "0", "1"]), ("id", [2.0, 0.0, 1.0])]
)
def test_igraph_ids_are_not_mistaken_for_indices(attribute, ids):
    given = pytest.importorskip("igraph").Graph(3, [(0, 1)], vertex_attrs={attribute: ids})
    assert links_of(Graph.from_igraph(given)) == [(2, 0, 1, False)]


def test_times_as_nodes():
    pandas = pytest.importorskip("pandas")
    times = pandas.to_datetime(["2024-01-01", "2024-01-02"]).as_unit("ns")
    oracle = byway.build(Graph.from_table(pandas.DataFrame({"source": times[:1], "target": times[1:], "weight": [4]})))
    assert oracle.distance(times[0], times[1]) == 4
    assert oracle.distances(times[0], times).tolist() == [0, 4]
