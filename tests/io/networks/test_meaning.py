"""What a table's columns mean, and when it must be told."""

import csv
import io
import math
import pickle

import numpy as np
import pytest

import byway
from byway import Graph
from byway._scenario.capacity import read_capacities

from support.samples import CASES, FOLDER, arcs_of, heard, told

X = math.inf
WAYS = {">": (5, X), "<": (X, 5), "=": (5, 5), "x": (X, X)}


def chain(header, *rows):
    return f"source,target,{header}\n" + "".join(f"{k},{k + 1},{row}\n" for k, row in enumerate(rows))


@pytest.fixture(params=["file", "frame"])
def read(request, write):
    """The same table must mean the same as text and as pandas reads it."""

    def read(content, **options):
        if request.param == "file":
            return heard(byway.read, write(content), **options)
        return heard(Graph.from_table, pytest.importorskip("pandas").read_csv(io.StringIO(content)), **options)

    return read


@pytest.mark.parametrize(
    ("name", "codes", "ways"),
    [
        ("oneway", "F,T,B", "><="),
        ("oneway", "F,B,", ">=="),
        ("ONEWAY", "FT,TF,N,", "><x="),
        ("One_Way", "Y,N,", ">=="),
        ("oneway", "t,f", ">="),
        ("oneway", "T,F", ">="),
        ("oneway", "yes,no,-1,NULL", ">=<="),
        ("isOneway", "1.0,0.0,", ">=="),
        ("oneway", "YES,UNKNOWN,REVERSED", ">=<"),
        ("Dir", "1,0,-1", ">=<"),
        ("DIR_TRAVEL", "F,T,B", "><="),
        ("direction", "forward,backward,both", "><="),
        ("TRAFDIR", "FT,TF,TW,NV", "><=x"),
        ("dir_flag", "1,-1,0", ">>="),
        ("two_way", "True,False", "=>"),
        ("in_service", "True,False,", "=x="),
        ("status", "up,down,Planned", "=xx"),
        ("BR_STATUS", "1,0", "=x"),
        ("is_closed", "no,yes", "=x"),
    ],
)
def test_codes_are_judged_as_a_set(read, name, codes, ways):
    graph, said = read(chain(f"km,{name}", *(f"5,{code}" for code in codes.split(","))))
    assert arcs_of(graph) == [WAYS[way] for way in ways]
    assert f'"{name}"' in told(graph)
    assert not said


@pytest.mark.parametrize(
    "pair",
    [
        "cost,reverse_cost",
        "cost,rcost",
        "cost_s,reverse_cost_s",
        "AB_Time,BA_Time",
        "ABTime,BATime",
        "FT_Minutes,TF_Minutes",
        "time_forward,time_backward",
        "metric_az,metric_za",
        "length,length_rev",
    ],
)
def test_a_weight_for_each_direction(read, pair):
    rows = ["1,2", "3,-1", "-1,4", "-1,-1", "5,", "6,1000000", "7,1e20"]
    expected = [(1, 2), (3, X), (X, 4), (X, X), (5, X), (6, 1000000 if "metric" in pair else X), (7, X)]
    for options in ({}, {"directed": True}, *({"weight": name} for name in pair.split(","))):
        assert arcs_of(read(chain(pair, *rows), **options)[0]) == expected


def test_other_names_for_the_reverse_weight(read):
    content = chain("uphill,downhill", "9,2", "3,-1")
    assert arcs_of(read(content, weight="uphill", reverse_weight="downhill")[0]) == [(9, 2), (3, X)]
    with pytest.raises(ValueError, match=r'no column "down".*reverse_weight='):
        read(content, weight="uphill", reverse_weight="down")
    with pytest.raises(ValueError, match="needs a weight"):
        read(content, weight="hops", reverse_weight="downhill")


@pytest.mark.parametrize(
    ("header", "rows"), [("cost,reverse_cost", ["1,2", ","]), ("time_ab,time_ba,dir", ["1,0,1", "1,,0"])]
)
def test_an_open_direction_needs_its_weight(read, header, rows):
    with pytest.raises(ValueError, match=r"(line 3|row 1): the weight is missing"):
        read(chain(header, *rows))


def test_swapping_the_ends_keeps_the_directions_true(write):
    path = write(chain("cost,reverse_cost", "1,2"))
    assert arcs_of(byway.read(path, source_column="target", target_column="source")) == [(2, 1)]


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("reverse_time", "7,8"),
        ("flow_direction_code", "1,2"),
        ("direction", "0,2"),
        ("ONE_WAY_DI", "1,0"),
        ("traffic", "FT,B"),
        ("F_T", "F,B"),
        ("flow", "one-way,two-way"),
        ("status", "A,Q"),
        ("status", "down,maintenance"),
        ("construction_status", "existing,planned"),
        ("road_closed", "1,0"),
        ("shutdown", "yes,no"),
        ("RESTRICT", "closed,none"),
    ],
)
def test_a_column_that_may_change_routing_stops_the_reading_until_it_is_set_aside(read, name, cells):
    content = chain(f"km,{name}", *(f"5,{cell}" for cell in cells.split(",")))
    with pytest.raises(ValueError, match=f'ignore_columns="{name}"'):
        read(content, weight="km")
    graph, said = read(content, weight="km", ignore_columns=name)
    assert (arcs_of(graph), said) == ([(5, 5)] * 2, "")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("direction", ["NB", "SB"]),
        ("PRE_DIR", ["N", "SW"]),
        ("state", ["OK", "TX"]),
        ("status", ["planned", "planned"]),
        ("surface_status", ["good", "poor"]),
        ("ONE_WAY_DI", ["0", "0"]),
        ("lanes:forward,lanes:backward", ["2,", "1,1"]),
        ("flow_ab,flow_ba", ["2,0", "1,1"]),
        ("unit,class,AB_LANES,BA_LANES", ["ft,A,2,1", "ft,B,1,1"]),
    ],
)
def test_a_harmless_column_is_passed_over(read, header, rows):
    graph, said = read(chain(f"km,{header}", *(f"5,{row}" for row in rows)))
    assert (arcs_of(graph), said) == ([(5, 5)] * 2, "")


@pytest.mark.parametrize(
    ("content", "message", "remedy", "expected"),
    [
        (chain("year,fibres", "1999,48"), '"fibres".*weight="hops"', {"weight": "hops"}, [(1, 1)]),
        (chain("Strecke", "5 km"), '"Strecke"', {"weight": "Strecke"}, [(5, 5)]),
        (chain("km,AB_LANES,BA_LANES", "5,2,0"), "only one is above 0", {"directed": False}, [(5, 5)]),
        (chain("km,oneway,dir", "5,yes,-1"), "different directions", {"direction_column": "dir"}, [(X, 5)]),
        (chain("km,ONE_WAY_DI", "5,1"), 'direction_column="ONE_WAY_DI";', {"direction_column": "ONE_WAY_DI"}, [(5, X)]),
        (chain("weight,reverse_cost", "1,2"), "reverse_weight=", {"reverse_weight": "reverse_cost"}, [(1, 2)]),
        (
            "u,v,km\na,b,1\nb,a,9\nb,c,2\nc,d,2\n",
            'has "a" to "b" at 1, and .* the reverse at 9',
            {"directed": True},
            [(1, X), (9, X), (2, X), (2, X)],
        ),
    ],
)
def test_refusals_and_their_remedies(read, content, message, remedy, expected):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert arcs_of(read(content, **remedy)[0]) == expected


def test_a_reverse_at_another_speed_is_as_unclear(read):
    with pytest.raises(ValueError, match=r"at 100, .* reverse at 200"):
        read("u,v,km,speed\na,b,1,36\nb,a,1,18\nb,c,2,9\nc,d,2,9\n", speed_column="speed")


def test_who_may_use_a_link_is_left_to_the_user(read):
    assert '"access"' in read(chain("km,access", "5,yes", "5,private"))[1]


def test_an_empty_set_of_transport_systems_closes_its_direction(read):
    graph, said = read('from,to,TSYSSET,LENGTH\n1,2,"B,C",5\n2,1,,5\n')
    assert (arcs_of(graph), said) == ([(5, X), (X, X)], "")


def test_cells_give_the_weight_its_unit(read):
    graph, _ = read(chain("length,speed", "1.5 km,54", "500 m,18"), weight="length")
    assert (arcs_of(graph), graph._data.weight_unit) == ([(1500, 1500), (500, 500)], "m")
    assert arcs_of(read(chain("length,speed", "1.5 km,54"), speed_column="speed")[0]) == [(100, 100)]
    with pytest.raises(ValueError, match='"7" has no unit'):
        read(chain("length", "1.5 km", "7"))


def test_lengths_beside_speeds_need_a_unit_that_the_coordinates_allow(read):
    def seconds(name, length, places=",0,0,0.01,0"):
        header = f"{name},speed" + ",from_lon,from_lat,to_lon,to_lat" * bool(places)
        return read(chain(header, f"{length},36{places}"), speed_column="speed")[0].link(0).weight

    assert [seconds("length", 1200), seconds("length", 1.2), seconds("length_km", 1.2, "")] == [120] * 3
    assert seconds("length", 4000) == seconds("length_ft", 4000) == 121.92
    with pytest.raises(ValueError, match='needs the unit of "length"'):
        seconds("length", 1200, "")
    with pytest.raises(ValueError, match="in km, but that makes the links about 1,080 times"):
        seconds("length_km", 1200)


def test_directions_as_the_user_gives_them(read):
    graph, said = read(chain("km,reverse_km_today", "5,7"), weight="km", reverse_weight="reverse_km_today")
    assert (arcs_of(graph), "not read" in said) == ([(5, 7)], False)
    graph, _ = read("from,to,cost,oneway\nA,B,9,yes\nB,A,1,yes\nB,C,2,\n")
    assert arcs_of(graph) == [(9, X), (1, X), (2, 2)]


def test_a_two_way_street_without_its_second_row_stays_two_way(read):
    graph, _ = read("u,v,km,oneway\n1,2,5,no\n2,1,5,no\n2,3,5,no\n")
    assert arcs_of(graph) == [WAYS[way] for way in ">>="]


def test_the_way_out_and_the_way_back_of_a_timetable_are_one_way(read):
    graph, _ = read("from,to,min,direction\n1,2,5,0\n2,1,5,1\n")
    assert arcs_of(graph) == [WAYS[">"]] * 2


def test_a_closed_switch_is_not_taken_for_a_closed_road(read):
    with pytest.raises(ValueError, match='cannot tell whether "True" in column "closed"'):
        read("from_bus,to_bus,km,closed\n1,2,5,True\n2,3,5,False\n")


def test_graph_formats_go_through_the_same_rules():
    networkx = pytest.importorskip("networkx")
    given = networkx.DiGraph(
        [(1, 2, {"cost": 1, "reverse_cost": 2}), (2, 3, {"cost": 3, "reverse_cost": 4, "active": False})]
    )
    with pytest.raises(ValueError, match='reverse_weight="reverse_cost"'):
        Graph.from_networkx(given)
    assert arcs_of(Graph.from_networkx(given, ignore_columns=["reverse_cost"])) == [(1, X), (X, X)]
    assert arcs_of(Graph.from_networkx(given, reverse_weight="reverse_cost")) == [(1, 2), (X, X)]


@pytest.mark.parametrize("null", ["NULL", "\\N", "<Null>", "NA", "nan", "-"])
def test_links_do_not_meet_at_a_null(write, null):
    graph = byway.read(write(f"source,target,km\n1,{null},0\n{null},3,0\n1,3,7\n"))
    assert (graph.nodes, arcs_of(graph)) == ((1, 3), [(X, X), (X, X), (7, 7)])


def test_a_word_that_may_be_a_name_stays_one_and_is_named(write):
    graph, said = heard(byway.read, write("source,target\nEU,NA\nNA,SA\n"))
    assert graph.nodes == ("EU", "NA", "SA")
    assert 'line 2: "NA" is a node' in said


@pytest.mark.parametrize("row", ["#N/A,b,1", "b,#REF!,1", "a,b,#DIV/0!"])
def test_spreadsheet_errors_are_refused(write, row):
    with pytest.raises(ValueError, match=r'line 3: (weight )?"#'):
        byway.read(write(f"source,target,km\na,b,1\n{row}\n"))


@pytest.mark.parametrize(
    ("above", "between", "below"),
    [
        ("", "", "Grand Total,,3"),
        ("", "", ",TOTAL:,3"),
        ("", "", ",,3"),
        ("", "", "TOTAL,2 links,3"),
        ("", "", "Summe,-,3"),
        ("", "", "(2 rows)"),
        ("", "North total,,1", "Total,,3"),
        (",,km", "", ""),
        ("id,id,m", "", ""),
        ("[-],[-],[km]", "", ""),
    ],
)
def test_totals_and_units_are_skipped(write, above, between, below):
    graph = byway.read(write(f"source,target,length\n{above}\n1,2,1\n{between}\n2,3,2\n{below}\n"))
    assert (graph.nodes, arcs_of(graph)) == ((1, 2, 3), [(1, 1), (2, 2)])
    assert graph._data.remarks["skipped"]


@pytest.mark.parametrize("name", ["link_id", "gid", "FID", "OBJECTID", "ogc_fid", "EdgeID"])
def test_own_ids_and_names_come_back_in_results(read, name):
    graph, _ = read(f"{name},from,to,Name\n30,a,b,Elm\n10,b,c,\n20,a,c,Oak\n")
    assert arcs_of(graph) == [(1, 1)] * 3
    ranking, prices = byway.rank(graph, "links"), byway.vickrey(graph, "a", "c")
    rows = sorted(zip(ranking["link"], ranking["link_id"], ranking["name"], strict=True))
    assert rows == [(0, "30", "Elm"), (1, "10", None), (2, "20", "Oak")]
    assert (prices["link_id"], prices["name"]) == (["20"], ["Oak"])
    assert graph.links_with_id(20) == [2]
    assert byway.build(graph).distance("a", "c", without_link="20") == 2


def test_a_batch_fails_links_by_own_id_and_refuses_what_could_be_either(cli, write):
    def distances(column, link):
        out = cli("query", CASES / "linkids.csv", "--batch", write(f"source,target,{column}\nA,C,{link}\nA,C,\n"))
        return [float(row["distance"]) for row in csv.DictReader(io.StringIO(out))]

    assert distances("without_link_id", 2) == distances("without_link", "id:2") == [5, 2]
    assert distances("without_link", "position:2") == [2, 2]
    err = cli("query", CASES / "linkids.csv", "--batch", write("source,target,without_link\nA,C,2\n"), fails=True)
    assert '"without_link_id"' in err
    err = cli(
        "query", CASES / "linkids.csv", "--batch", write("source,target,without_link\nA,C,0\nA,C,9\n"), fails=True
    )
    assert "line 3: the graph has no link 9" in err


def test_an_id_that_several_links_share_fails_them_all(cli, write):
    path = write("id,from,to\nw1,a,b\nw1,a,b\nw2,a,c\nw3,c,b\n")
    assert ": 2 (" in cli("query", path, "a", "b", "--without-link-id", "w1")
    oracle = byway.build(byway.read(path))
    assert oracle.without(links=["w1"]).distance("a", "b") == 2
    with pytest.raises(ValueError, match='2 links have the id "w1"'):
        oracle.distance("a", "b", without_link="w1")


def test_columns_keep_their_values_through_an_index_and_a_pickle(write, tmp_path):
    path = write(chain("length_km,zip,lanes,toll,street,geometry", "1,007,2,0.5,Elm,x", "2,012,3,,,y"))
    byway.build(byway.read(path)).save(tmp_path / "index")
    for graph in (byway.read(path), byway.load(tmp_path / "index").graph, pickle.loads(pickle.dumps(byway.read(path)))):
        assert list(graph._data.columns) == ["length_km", "zip", "lanes", "toll", "street"]
        assert graph.link_column("ZIP").tolist() == ["007", "012"]
        assert graph.link_column("lanes").tolist() == [2, 3]
        assert np.array_equal(graph.link_column("toll"), [0.5, np.nan], equal_nan=True)
        assert graph.link_column("name").tolist() == ["Elm", None]
        assert graph._data.weight_unit == "km"
        with pytest.raises(KeyError, match='no column "lane"; choose one of'):
            graph.link_column("lane")


@pytest.mark.parametrize("maker", ["builtins.dict", "pandas.DataFrame"])
def test_later_changes_to_a_table_do_not_reach_its_columns(maker):
    module, name = maker.split(".")
    table = getattr(pytest.importorskip(module), name)({"from": [1], "to": [2], "km": [1], "lanes": np.array([2])})
    graph = Graph.from_table(table)
    table["lanes"] += 1
    assert graph.link_column("lanes").tolist() == [2]


@pytest.mark.parametrize(
    ("header", "rows", "along", "against", "unit"),
    [
        ("capacity", ["10", ""], [10, np.nan], [10, np.nan], ""),
        ("AB_Capacity,BA_Capacity", ["1,2", "3,-1"], [1, 3], [2, np.nan], ""),
        ("bandwidth_mbps", ["100", "40"], [100, 40], [100, 40], "Mbit/s"),
        ("bandwidth", ["2x10G", "155 Mbps", "OC-48"], [2e10, 155e6, 2488.32e6], [2e10, 155e6, 2488.32e6], "bit/s"),
    ],
)
def test_capacities_of_a_table(read, header, rows, along, against, unit):
    graph, _ = read(chain(header, *rows), directed=False)
    found = read_capacities(graph._data)
    np.testing.assert_allclose([found.along, found.against], [along, against])
    assert (found.unit, graph.link(0).weight) == (unit, 1)


def test_capacities_of_formats(write):
    gmns = write("link_id,from_node_id,to_node_id,directed,length,capacity,lanes\n1,1,2,1,5,1800,3\n", "link.csv")
    assert read_capacities(byway.read(gmns)._data).along.tolist() == [5400]
    edges = "".join(f'edge [ source 0 target 0 LinkLabel "{label}" ]' for label in ("OC12/STM4", "Leased"))
    zoo = read_capacities(byway.read(write(f"graph [ node [ id 0 ] {edges} ]", "zoo.gml"))._data)
    np.testing.assert_allclose(zoo.along, [622.08e6, np.nan])
    assert read_capacities(byway.read(FOLDER / "links.csv")._data) is None
    with pytest.raises(ValueError, match=r'link 1 .*"40" in column "capacity"'):
        read_capacities(byway.read(write(chain("capacity", "10G", "40")))._data)


def test_the_largest_float_as_r_writes_it_closes_a_link(write):
    assert byway.read(write(chain("weight", "5", "1.79769313486232e308"))).link(1).weight == X
