"""Tables of changes."""

import math

import pytest

import byway

from support.samples import arcs_of, heard

INF = math.inf
SHUT = (INF, INF)
LINKS = """gid,source,target,cost,capacity,lanes,name
7,a,b,1,10,1,Ash
7,b,c,2,10,2,Ash
8,a,c,5,20,1,Elm
9,c,d,1,30,1,Fir
"""


@pytest.fixture
def graph(write):
    return byway.read(write(LINKS), directed=False)


def capacities(graph, *given):
    return {(row["link"], row["tail"]): row["capacity"] for row in byway.traffic(graph, "uniform", *given)}


@pytest.mark.parametrize(
    ("text", "changed"),
    [
        ("link_id,closed\n7,TRUE\n", {0: SHUT, 1: SHUT}),
        ("gid,factor\n7,1.5\n", {0: (1.5, 1.5), 1: (3, 3)}),
        ("link_id,source,target,closed\n7,c,b,1\n", {1: SHUT}),
        ("link,tail,head,link_id,Closed\n2,a,c,8,x\n", {2: SHUT}),
        ("from;to;weight\nb;a;2,5\n;;\nc;d;0,75\n", {0: (2.5, 2.5), 3: (0.75, 0.75)}),
        ("source,target,weight,reverse_weight\nb,a,3,4\nc,d,,inf\na,c,6,\n", {0: (4, 3), 3: (1, INF), 2: (6, 6)}),
        ("link,node,closed\nNA,d,yes\n0.0,NA,no\n", {3: SHUT}),
        ("link,closed,weight\n0,true,1\n1,false,2\n2,false,9\n", {0: SHUT, 2: (9, 9)}),
        ("link,closed,weight\n0,,4\n0,true,\n", {0: SHUT}),
        ("link,closed,factor\n0,false,4\n0,true,\n", {0: SHUT}),
        ("link,factor\n0,2\n0,2\n1,inf\n", {0: (2, 2), 1: SHUT}),
        ("link,closed\n", {}),
    ],
)
def test_rows(graph, write, text, changed):
    expected = dict(enumerate(arcs_of(graph))) | changed
    assert arcs_of(graph.changed(write(text, "works.csv"))) == list(expected.values())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link,closed\n0,1\n4,1\n", "line 3: the graph has no link 4"),
        ("link_id,closed\n6,1\n", 'line 2: no link has the id "6"'),
        ("node,closed\ne,1\n", 'line 2: the graph has no node "e"'),
        ("source,target,closed\na,d,1\n", "line 2: the graph has no link from"),
        ("source,target,weight\na,d,1\n", 'line 2: .* write true under "new"'),
        ("source,target,closed\na,,1\n", "line 2: one of the link's two ends"),
        ("link,closed\n0,soon\n", 'line 2: "soon" under "closed"'),
        ("link,weight\n0,2\n1,-2\n", "line 3: .* negative"),
        ("link,factor\n0,2\n1,slow\n", "line 3: .* not a number"),
        ("link,capacity\n0,2\n1,wide\n", "line 3: .* not a capacity"),
        ("link,capacity\n0,10G\n", "line 2: .* bit rate"),
        ("link,weight\n0,2\n1,\n", "line 3: the row does not say how"),
        ("link,weight\n0,2\n,3\n", "line 3: the row does not say what"),
        ("link,weight\n0,2\n1,3\n0,4\n", "line 4: .* two weights, here and at .*line 2"),
        ("link,closed\n0,1\n0,0\n", "line 3: the link is open here, and closed at .*line 2"),
        ("link,closed,weight\n0,1,4\n", "line 2: the link is closed, and has a new weight"),
        ("link,weight,factor\n0,3,4\n", "line 2: the link has a factor"),
        ("link,link_id,closed\n0,8,1\n", 'line 2: .* does not have the id "8"'),
        ("link,source,target,closed\n0,c,d,1\n", "line 2: .* does not join"),
        ("link,node,closed\n0,a,1\n", "line 2: the row names both"),
        ("node,factor\na,2\n", "line 2: a node can only be closed"),
        ("source,target,new\na,d,1\n", "line 2: the new link has no weight"),
        ("source,target,weight,new\na,e,1,1\n", 'line 2: the graph has no node "e"'),
        ("link_id,source,target,weight,new\n9,a,d,1,1\n", 'line 2: a link has the id "9" already'),
        ("link,weight\n0,1e30\n", "line 2: .* overflow"),
        ("link,closed,wieght\n0,0,3\n", 'column "wieght" is unknown'),
        ("link,status\n0,dug up\n", "says how it changes"),
        ("place,closed\nAsh,1\n", "says what changes"),
        ("0,1\n2,1\n", "no header"),
    ],
)
def test_bad_tables(graph, write, text, message):
    with pytest.raises(byway.BywayError, match=f"works.csv.*{message}"):
        graph.changed(write(text, "works.csv"))


def test_other_columns_are_remarks(graph, write):
    changed, said = heard(graph.changed, write("link,closed,until\n0,1,May\n", "works.csv"))
    assert (changed.link(0).weight, said) == (math.inf, "")
    with pytest.raises(byway.BywayError, match='none of "id", "status" says'):
        graph.changed(write("id,status\n1,closed\n", "works.csv"))


def test_reopening(graph, write):
    reopen = write("link,closed,factor\n0,false,\n1,false,2\n", "works.csv")
    closed = graph.changed(weights={0: 4}).changed(without_links=[0, 1], new_links=[("a", "d", 0.5)])
    assert arcs_of(closed.changed(reopen))[:2] == [(4, 4), (4, 4)]
    assert arcs_of(graph.changed(without_nodes=["a"]).changed(reopen))[0] == (INF, INF)
    planned = byway.Graph.from_edges(["a", "b"], ["b", "c"], [INF, INF], [False, True])
    with pytest.raises(ValueError, match=r"line 2: .* never open"):
        planned.changed(reopen)
    assert arcs_of(planned.changed({"link": [0, 1], "closed": [False, False], "weight": [3, 4]})) == [(3, 3), (4, INF)]


@pytest.mark.parametrize("form", ["pandas", "polars", "dict", "xlsx", "parquet", "gpkg"])
def test_other_forms(graph, tmp_path, form):
    given = columns = {"link": [0, None, 2], "node": [None, "d", None], "closed": [None, True, False]}
    columns |= {"weight": [2.5, None, None], "capacity": [None, None, 2.5]}
    path = tmp_path / f"works.{form}"
    if form != "dict":
        given = pytest.importorskip("polars" if form == "polars" else "pandas").DataFrame(columns)
    if form in ("xlsx", "parquet"):
        pytest.importorskip("openpyxl" if form == "xlsx" else "pyarrow")
        (given.to_excel if form == "xlsx" else given.to_parquet)(path, index=False)
    if form == "gpkg":
        geopandas = pytest.importorskip("geopandas")
        lines = geopandas.GeoSeries.from_wkt(["LINESTRING (0 0, 1 1)"] * 3, crs=4326)
        geopandas.GeoDataFrame(given, geometry=lines).to_file(path)
    after = graph.changed(path if path.exists() else given)
    assert arcs_of(after) == [(2.5, 2.5), (2, 2), (5, 5), SHUT]
    assert after.link_column("capacity").tolist() == [10, 10, 2.5, 30]


def test_new_links_keep_ids_and_columns(graph, write, tmp_path):
    rows = "link_id,source,target,weight,capacity,new\n12,a,d,3,40,true\n,b,d,2.5,,true\n"
    byway.build(graph.changed(write(rows, "works.csv"))).save(tmp_path / "x.byway")
    after = byway.load(tmp_path / "x.byway").graph
    assert [after.links_with_id(own) for own in (7, 12)] == [[0, 1], [4]]
    assert after.link_column("gid").tolist() == [7, 7, 8, 9, 12, None]
    assert after.link_column("name").tolist() == ["Ash", "Ash", "Elm", "Fir", None, None]
    assert [capacities(after)[link] for link in [(3, "c"), (4, "a"), (4, "d"), (5, "b")]] == [30, 40, 40, None]


def test_a_new_link_is_one_way_in_a_bare_directed_graph(write):
    graph = byway.Graph.from_edges(["a", "b"], ["b", "c"], [1, 2], [True, False])
    after = graph.changed(write("source,target,weight,reverse_weight,new\nc,a,3,,1\na,c,4,5,1\n"))
    assert arcs_of(after)[2:] == [(3, INF), (4, 5)]


@pytest.mark.parametrize(
    ("columns", "asked", "expected"),
    [
        ({}, 40, [40, 40, None, None]),
        ({"capacity": ["10G", "1 Gbps"]}, "100G", [1e11, 1e11, 1e9, 1e9]),
        ({"capacity_mbps": [10, 20]}, "1G", [1000, 1000, 20, 20]),
        ({"capacity_ab": [1, 2], "capacity_ba": [3, 4]}, 9, [9, 9, 2, 4]),
    ],
)
def test_capacities(columns, asked, expected):
    graph = byway.Graph.from_table(
        {"source": ["a", "b"], "target": ["b", "c"], "cost": [1, 1]} | columns, directed=False
    )
    after = graph.changed(capacities={0: 1}).changed({"link": [0], "capacity": [asked]})
    assert [capacities(after)[link] for link in [(0, "a"), (0, "b"), (1, "b"), (1, "c")]] == expected
    assert [capacities(after, 5)[link] for link in [(0, "a"), (1, "b")]] == [expected[0], 5]


def test_twins_are_kept(tmp_path):
    geopandas = pytest.importorskip("geopandas")
    lines = ["LINESTRING (0 0, 100 0)", "LINESTRING (100 0, 0 0)", "LINESTRING (100 0, 120 50, 100 100)"]
    columns = {"link_id": ["p", "q", "r"], "capacity": [1, 2, 3], "oneway": ["yes", "yes", "no"]}
    graph = byway.Graph.from_table(
        geopandas.GeoDataFrame(columns, geometry=geopandas.GeoSeries.from_wkt(lines, crs=32633))
    )
    first, middle, last = graph.link(0).tail, graph.link(0).head, graph.link("r").head
    after = graph.changed(capacities={"r": 7}, new_links=[(first, last, 1.5)])
    byway.build(after).save(tmp_path / "x.byway")
    after = byway.load(tmp_path / "x.byway").graph
    assert after.links_with_id("q") == after.links_with_id("p") == [0]
    assert [capacities(after)[link] for link in [(0, first), (0, middle), (1, middle)]] == [1, 2, 7]
    assert [len(line.coords) for line in byway.detours(after).to_geopandas().geometry] == [2, 3, 2]
