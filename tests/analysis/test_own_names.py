"""The user's own ids, zones and names, on their way into analyses and back."""

import math

import pytest

import byway

from support.samples import CASES

ROADS = "gid,source,target,weight,name,duct\n7,a,b,1,High,NULL\n7,b,c,1,High,d1\n9,a,c,5,Low,d1\n8,b,c,2,Side,\n"


def test_integer_ids_join_to_the_source_table(write):
    pandas = pytest.importorskip("pandas")
    path = write(ROADS.replace("7,b", "6,b"))
    joined = byway.detours(byway.read(path)).to_pandas().merge(pandas.read_csv(path), on="gid")
    assert joined[["link", "link_id", "source"]].values.tolist() == [
        [0, "7", "a"],
        [1, "6", "b"],
        [2, "9", "a"],
        [3, "8", "b"],
    ]


def test_a_batch_fails_every_link_of_a_shared_id(write, cli):
    batch = write("source,target,without_link_id\nb,c,7\na,c,7\na,c,9\n", "batch.csv")
    header, *rows = (line.split(",") for line in cli("query", write(ROADS), "--batch", batch).splitlines())
    assert header[:6] == ["source", "target", "without_link", "link_id", "distance", "intact"]
    assert [row[4] for row in rows] == ["2", "5", "2"]


def test_null_is_no_group(write):
    assert byway.rank(byway.read(write(ROADS)), of="groups", groups="duct")["group"] == ["d1"]


@pytest.mark.parametrize(("origins", "weight"), [("zone_id,population\n1,50\n", 50), ("zone_id\n1\n", 1)])
def test_origins_go_by_zone(write, origins, weight):
    """Zone 1 is node 4, whose only link is the first."""
    table = byway.rank(byway.read(CASES / "gmns_zones"), of="links", facilities=[2], origins=write(origins))
    assert (table[0]["link"], table[0]["cut_off"]) == (0, weight)


def test_a_zone_of_several_nodes_shares_its_weight(write, tmp_path):
    write("node_id,zone_id\n1,8\n2,8\n3,\n", "node.csv")
    write("link_id,from_node_id,to_node_id,directed,length\na,1,2,0,1\nb,2,3,0,1\n", "link.csv")
    table = byway.rank(byway.read(tmp_path), of="links", facilities=[3], origins=write("zone_id,population\n8,50\n"))
    assert list(zip(table["link_id"], table["cut_off"], strict=True)) == [("b", 50), ("a", 25)]


def test_a_matrix_of_two_zones(write):
    demand = write("o_zone_id,1,2\n1,0,100\n2,5,0\n")
    assert byway.rank(byway.read(CASES / "gmns_zones"), of="links", demand=demand)["cut_off"][:3] == [105, 105, 0]


def test_a_link_that_is_open_only_backwards_has_its_detour(write):
    table = byway.detours(byway.read(write("source,target,weight,oneway\n1,2,1,-1\n2,3,4,yes\n3,1,5,yes\n")))
    assert table[0] == {
        "link": 0,
        "tail": 1,
        "head": 2,
        "weight": math.inf,
        "detour": math.inf,
        "reverse_weight": 1,
        "reverse_detour": 9,
    }
    assert table["detour"][1:] == [math.inf, math.inf]


def test_traffic_names_the_reverse_that_fails_too(write, cli):
    links = write("source,target,weight\nA,B,1\nB,A,1\nA,C,2\nC,A,2\n")
    printed = cli("traffic", links, "--demand", "uniform", "--without-link", 0, "--capacity", "10G")
    assert "Without link 0 (A -> B), link 1 (B -> A)" in printed


def test_a_filtered_frame_keeps_its_index_as_ids():
    geopandas, shapely = pytest.importorskip("geopandas"), pytest.importorskip("shapely")
    lines = [shapely.LineString([(14 + k / 100, 35), (14.01 + k / 100, 35)]) for k in range(4)]
    frame = geopandas.GeoDataFrame(geometry=lines, crs="EPSG:4326").iloc[[3, 1]]
    assert byway.detours(byway.Graph.from_table(frame))["link_id"] == ["3", "1"]


def test_yed_nodes_answer_to_their_ids_too(tmp_path):
    graph = byway.read(CASES / "yed.graphml")
    byway.build(graph, path=tmp_path / "index")
    oracle = byway.load(tmp_path / "index")
    assert graph.nodes == ("Ash", "Birch", "Cedar")
    assert oracle.distance("n0", "n2") == oracle.distances(["n0"], ["Cedar"])[0] == 2


def test_a_batch_goes_by_zone(write, cli):
    printed = cli("query", CASES / "gmns_zones", "--batch", write("o_zone_id,d_zone_id\n1,2\n"))
    assert printed.splitlines()[1] == "4,5,4,4"
