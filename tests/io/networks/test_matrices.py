"""Matrices, as networks and as demand, and demand between zones."""

import io
import math

import numpy as np
import pytest

import byway
from byway import Graph
from byway._io.files.options import Options
from byway._scenario.points.node_lists import read_sources
from byway._scenario.trips.demand import read_demand

from support.samples import CASES, links_of, told

VALUES = np.array([[0, 4, 0, 7], [4, 0, 2, 0], [0, 2, 0, 3], [7, 0, 3, 0]])
NAMES, NUMBERS, INDICES = list("abcd"), [1, 2, 3, 4], [0, 1, 2, 3]


def ring(nodes):
    a, b, c, d = nodes
    return {(frozenset(ends), weight, False) for *ends, weight in [(a, b, 4), (a, d, 7), (b, c, 2), (c, d, 3)]}


def link_set(graph):
    assert graph.link_count == 4
    return {(frozenset(ends), *rest) for ends, rest in ((link[:2], link[2:]) for link in links_of(graph))}


@pytest.mark.parametrize(
    ("content", "nodes"),
    [
        (",a,b,c,d|a,0,4,0,7|b,4,0,2,0|c,0,2,0,3|d,7,0,3,0", NAMES),
        ("Distances||From\\To;a;b;c;d|a;-;4,0;;7|b;4;-;2;|c;;2;-;3|d;7;;3;-", NAMES),
        ("a b c d|a 0 4 0 7|b 4 0 2 0|c 0 2 0 3|d 7 0 3 0", NAMES),
        ("a,b,c,d|0,4,0,7|4,0,2,0|0,2,0,3|7,0,3,0", NAMES),
        ("a,0,4,0,7|b,4,0,2,0|c,0,2,0,3|d,7,0,3,0", NAMES),
        (",d,c,b,a|a,7,0,4,0|b,0,2,0,4|c,3,0,2,0|d,0,3,0,7", NAMES),
        (",a,b,c,d|a,x|b,4,x|c,,2,x|d,7,,3,x", NAMES),
        (",b,c,d|a,4,,7|b,,2,|c,,,3", NAMES),
        (",a,b,c,d,Total|a,0,4,0,7,11|b,4,0,2,0,6|c,0,2,0,3,5|d,7,0,3,0,10|Total,11,6,5,10,32", NAMES),
        (",X1,X2,X3,X4|1,0,4,0,7|2,4,0,2,0|3,0,2,0,3|4,7,0,3,0", NUMBERS),
        ("zone,1,2,3,4|1,0,4,0,7|2,4,0,2,0|3,0,2,0,3|4,7,0,3,0", NUMBERS),
        (",0,1,2,3|0,0,4,0,7|1,4,0,2,0|2,0,2,0,3|3,7,0,3,0", INDICES),
        ("0,1,2,3|0,4,0,7|4,0,2,0|0,2,0,3|7,0,3,0", INDICES),
        ("V1,V2,V3,V4|0,4,0,7|4,0,2,0|0,2,0,3|7,0,3,0", NUMBERS),
        ("0.0e+00 4.0e+00 inf 7.0e+00|4 0 2 inf|inf 2 0 3|7 inf 3 0", NUMBERS),
        (",4,,7|4,,2,|,2,,3|7,,3,", NUMBERS),
        ("4|0 4 -1 7|4 0 2 -1|-1 2 0 3|7 -1 3 0", NUMBERS),
        ("%%MatrixMarket matrix array integer symmetric|4 4|0|4|0|7|0|2|0|0|3|0", NUMBERS),
    ],
)
def test_matrices_as_people_write_them(write, content, nodes):
    graph = byway.read(write(content.replace("|", "\n")))
    assert link_set(graph) == ring(nodes)
    assert "means no link" in told(graph)


def test_frames_workbooks_and_arrays(tmp_path):
    pandas, polars = map(pytest.importorskip, ["pandas", "polars"])
    frame = pandas.DataFrame(VALUES, NAMES, NAMES)
    frame.to_excel(tmp_path / "m.xlsx")
    frame.to_parquet(tmp_path / "m.parquet")
    graphs = [
        *(byway.read(tmp_path / name) for name in ("m.xlsx", "m.parquet")),
        *map(Graph.from_table, [frame, frame.reset_index(), polars.from_numpy(VALUES, NAMES)]),
        Graph.from_matrix(frame[NAMES[::-1]]),
        Graph.from_matrix(np.ma.masked_equal(VALUES, 0), nodes=NAMES),
        Graph.from_matrix(VALUES.astype(np.float32), nodes=NAMES),
    ]
    assert [link_set(graph) for graph in graphs] == [ring(NAMES)] * len(graphs)
    assert link_set(Graph.from_table(pandas.DataFrame(VALUES))) == ring(INDICES)


def test_slips_in_a_matrix_are_named(write):
    with pytest.raises(ValueError, match='"A" has no column, and "a" has no row'):
        byway.read(write(",a,b,c\nA,0,1,2\nb,1,0,3\nc,2,3,0\n"))
    with pytest.raises(ValueError, match='line 3, column 4: value "far"'):
        byway.read(write(",a,b,c\na,0,1,2\nb,1,0,far\nc,2,3,0\n"))
    with pytest.raises(ValueError, match="If this is a matrix"):
        byway.read(write(",a,b,c\n,km,km,km\na,0,1,2\nb,1,0,3\nc,2,3,0\n"))


def test_direction_and_zeros():
    assert links_of(Graph.from_matrix([[0, 1], [2, 0]])) == [(0, 1, 1, True), (1, 0, 2, True)]
    assert links_of(Graph.from_matrix([[0, 3], [2, 0]], directed=False)) == [(0, 1, 2, False)]
    assert links_of(Graph.from_matrix([[0, 1], [0, 0]], directed=True)) == [(0, 1, 1, True)]
    assert links_of(Graph.from_matrix([[0, 0], [math.inf, 0]], directed=True)) == [(0, 1, 0, True)]
    with pytest.raises(ValueError, match="square"):
        Graph.from_matrix(np.ones((2, 3)))
    with pytest.raises(ValueError, match=r"row 0, to 1: .* negative"):
        Graph.from_matrix([[0, -2], [1, 0]])


@pytest.mark.parametrize(
    "content",
    ["1,2,5|2,3,1|1,3,9", "0,1,2|1,2,3|2,0,1", "a,b,1|b,c,2|c,a,3", "u,v,w|0,1,2|1,0,2|1,2,0"],
)
def test_three_links_are_no_matrix(write, content):
    rows = [row.split(",") for row in content.split("|")[-3:]]
    graph = byway.read(write(content.replace("|", "\n")))
    assert [[str(tail), str(head), f"{weight:g}"] for tail, head, weight, _ in links_of(graph)] == rows


def test_a_square_that_could_be_either_is_settled_by_the_format(write):
    path = write("1,2,5,9\n2,3,1,9\n3,4,2,9\n4,1,7,9\n")
    with pytest.raises(ValueError, match='format="matrix" or format="edgelist"'):
        byway.read(path)
    assert (byway.read(path, weight=3).link_count, byway.read(path, format="matrix").link_count) == (4, 12)


def test_three_rows_that_could_be_either(write):
    path = write("0,1,5\n1,0,3\n1,2,0\n")
    with pytest.raises(ValueError, match="could be a matrix or a list of links"):
        byway.read(path)
    assert [byway.read(path, format=form).link_count for form in ("edgelist", "matrix")] == [3, 6]


def test_a_matrix_in_full_width_digits(write):
    text = "0,4,9\n4,0,2\n9,2,0\n"
    wide = text.translate({digit: digit + 0xFEE0 for digit in b"0123456789"})
    assert links_of(byway.read(write(wide))) == [(1, 2, 4, False), (1, 3, 9, False), (2, 3, 2, False)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": 1}', "holds no demand; give a table"),
        ("p sp 2 1\na 1 2 3\n", "dimacs, which holds no demand"),
        ("$O;D3\n7.00 8.00\n", "a Visum matrix.* source,target,demand"),
        ("village,x,y\n1,5,6\n2,1,0\n", "for a matrix, leave its first cell empty"),
    ],
)
def test_advice_for_a_demand_is_about_demand(write, content, message):
    with pytest.raises(ValueError, match=message):
        pairs(byway.read(write("source,target\n1,x\n2,y\n")), write(content, "od"))


def test_only_a_triangle_may_have_short_rows(write):
    with pytest.raises(ValueError, match="line 3: the row has 2 values, but the matrix has 3 columns"):
        byway.read(write(",A,B,C\nA,0,5,1\nB,7,4\nC,1,2,0\n"))
    graph = byway.read(write(",A,B,C\nA,0\nB,7,0\nC,1,2,0\n"))
    assert [link[:3] for link in links_of(graph)] == [("B", "A", 7), ("C", "A", 1), ("C", "B", 2)]


def test_a_demand_may_have_other_nodes_as_rows_than_as_columns(write):
    graph = byway.read(write("source,target\na,b\nb,x\nx,y\n"))
    assert pairs(graph, write("village,x,y\na,5,6\nb,1,0\n", "od.csv")) == {("a", "x"): 5, ("a", "y"): 6, ("b", "x"): 1}
    assert pairs(graph, write("village,x,y\na,5,6\n", "od.csv")) == {("a", "x"): 5, ("a", "y"): 6}


def pairs(graph, given):
    demand = read_demand(graph._data, given)
    ends = (graph._data.labels.pick(side.tolist()) for side in (demand.sources, demand.targets))
    return dict(zip(zip(*ends, strict=True), demand.scale.to_floats(demand.amounts).tolist(), strict=True))


def test_demand_matrices(write):
    pandas = pytest.importorskip("pandas")
    graph, text = byway.read(CASES / "net.csv"), ",Cedar,Ash,Birch\nAsh,30,9,\nBirch,0,5,0\nCedar,0,0,25\n"
    expected = {("Ash", "Cedar"): 30, ("Birch", "Ash"): 5, ("Cedar", "Birch"): 25}
    assert pairs(graph, write(text)) == expected
    assert pairs(graph, pandas.read_csv(io.StringIO(text), index_col=0)) == expected
    assert pairs(graph, write("0 0 30\n5 0 0\n0 25 0\n")) == expected
    assert pairs(graph, np.array([[0, 0, 30], [5, 0, 0], [0, 25, 0]])) == expected
    assert pairs(graph, write("source,target,trips\nAsh,Birch,3\nTotal,,3\n")) == {("Ash", "Birch"): 3}
    with pytest.raises(KeyError, match='no node "Elm"'):
        pairs(graph, write(text.replace("Birch", "Elm")))


def test_demand_between_zones(write, tmp_path):
    write("node_id,zone_id,node_type\n1,7,\n2,7,\n3,1,centroid\n4,1,\n", "node.csv")
    path = write("link_id,from_node_id,to_node_id,directed,length\n1,1,2,0,1\n2,2,4,0,1\n3,3,4,0,1\n", "link.csv")
    byway.build(byway.read(path)).save(tmp_path / "index")
    graph, shared = byway.load(tmp_path / "index").graph, {(1, 3): 5, (2, 3): 5}
    assert pairs(graph, write("o_zone_id,d_zone_id,volume\n7,1,10\n7,7,3\n")) == shared
    assert pairs(graph, {"o_zone_id": [7], "d_zone_id": [1], "volume": [10]}) == shared
    assert pairs(graph, write(",1,7\n1,0,0\n7,10,0\n")) == shared
    assert read_sources(graph._data, str(write("zone_id\n1\n")), Options()) == [3]
    assert pairs(graph, write("source,target,demand\n1,4,10\n")) == {(1, 4): 10}
    with pytest.raises(KeyError, match='line 2: no node has the zone_id "2"'):
        pairs(graph, write("o_zone_id,d_zone_id,volume\n2,1,10\n"))


def test_no_transit_for_any_format(cli, write):
    assert byway.build(byway.read(CASES / "net.csv", no_transit=["Birch"])).distance("Ash", "Cedar") == 9
    assert cli("query", CASES / "net.csv", "Ash", "Cedar", "--no-transit", write("Birch\n", "zones.txt")).endswith(
        " 9\n"
    )
