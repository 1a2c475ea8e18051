"""Capacities, the peak, mistakes, and the command."""

import csv
import json
import math
import warnings

import numpy as np
import pytest

import byway
from byway._core.work.threads import in_order
from byway._core.work.workers import Workers
from byway._routing.ecmp.model import Traffic
from byway._scenario.trips.trips import Trips

from support import real, shapes

LINKS = """link_id,from,to,cost,capacity,spare,duct
ab,a,b,1,10,20,north
bd,b,d,1,10,20,
ac,a,c,1,10,,north
cd,c,d,1,5,0,
"""
DEMAND = {("a", "d"): 12}


@pytest.fixture
def square(write):
    return byway.read(write(LINKS), directed=False)


def forward(table, column):
    """Of the directions from a to d, in the order of the links."""
    return [row[column] for row in sorted(table, key=lambda row: row["link"]) if row["tail"] < row["head"]]


@pytest.mark.parametrize(
    ("capacity", "expected"),
    [
        (None, [0.6, 0.6, 0.6, 1.2]),
        ("spare", [0.3, 0.3, None, None]),
        (8, [0.75] * 4),
        (np.float32(8), [0.75] * 4),
        ([6, None, math.inf, 3], [1, None, 0, 2]),
        (np.array([6, np.nan, 12, 3]), [1, None, 0.5, 2]),
    ],
)
def test_capacities(square, capacity, expected):
    assert forward(byway.traffic(square, DEMAND, capacity), "utilisation") == expected


def test_a_link_without_a_capacity_is_named_and_never_overloaded(square):
    with pytest.warns(byway.BywayWarning, match=r"4 of 8 link directions have no capacity .* link 2 \[ac\]"):
        table = byway.traffic(square, DEMAND, "spare", "failures")
    assert (table[0]["max_utilisation"], max(table["overloaded"])) == (0.6, 0)


def test_with_no_capacities_there_are_loads_alone():
    graph = byway.Graph.from_edges(list("abac"), list("bdcd"))
    links, failures = (byway.traffic(graph, DEMAND, of=of) for of in ("links", "failures"))
    assert links["worst_load"] == [12] * 4
    assert links["capacity"] == links["utilisation"] == links["worst_utilisation"] == [None] * 4
    assert (failures[0]["load"], failures[0]["max_utilisation"], failures[0]["overloaded"]) == (12, None, None)


@pytest.mark.parametrize(
    ("name", "link", "capacity"),
    [
        ("repetita/Geant2012.graph", 0, 7166666),
        ("sndlib/abilene.txt", 2, 2480),
        ("sndlib/germany50.txt", 0, None),
        ("tntp/SiouxFalls_net.tntp", 0, 25900.20064),
        ("gmns/Arlington_Signals", 2, 1000),
        ("topology-zoo/Abilene.gml", 0, 9953280000),
        ("topology-zoo/Abilene.graphml", 0, 9953280000),
        ("topology-zoo/Ntt.gml", 0, 9953280000),
        ("topology-zoo/Cogentco.gml", 154, None),
    ],
)
def test_formats_bring_their_capacities(name, link, capacity):
    assert {row["capacity"] for row in byway.traffic(real.read(name), "uniform") if row["link"] == link} == {capacity}


def test_the_columns(square):
    fixed = "link tail head capacity load utilisation worst_load worst_utilisation worst_failure"
    assert byway.traffic(square, DEMAND).columns == [*fixed.split(), "failure_ends", "link_id"]
    row = byway.traffic(square, DEMAND, of="failures")[0]
    assert list(row.items()) == [
        *{"kind": "link", "failure": 0, "max_utilisation": 2.4, "link": 3, "tail": "c", "head": "d"}.items(),
        *{"overloaded": 2, "cut_off": 0, "end_failed": 0, "load": 12, "link_id": "cd"}.items(),
        *{"failure_ends": "a - b", "failure_link_id": "ab"}.items(),
    ]


def test_the_peak_scales_everything(square):
    table = byway.traffic(square, DEMAND, peak=0.6)
    assert forward(table, "load") == [3] * 4
    assert table[0]["worst_utilisation"] == pytest.approx(1.2)
    failures = byway.traffic(square, DEMAND, of="failures", peak=0.6)
    assert (max(failures["overloaded"]), max(failures["end_failed"])) == (1, 6)
    assert "scaled by 0.5" in repr(table)


def test_doubtful_demand_gets_a_notice(square):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        byway.traffic(square, DEMAND)
    with pytest.warns(byway.BywayWarning, match="same unit"):
        byway.traffic(square, {("a", "d"): 12_000})
    with pytest.warns(byway.BywayWarning, match="2.5 of the demand of 3.5 has no route"):
        byway.traffic(byway.Graph.from_edges(["a"], ["b"]), {("a", "b"): 1, ("b", "a"): 2.5})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demand": None}, "loads need a demand"),
        ({"demand": "gravty"}, r"gravty.*\"uniform\" or \"gravity\""),
        ({"demand": {("a", "z"): 1}}, '"z"'),
        ({"capacity": "speed"}, 'no column "speed"'),
        ({"capacity": "duct"}, "not a capacity"),
        ({"capacity": 0}, "above 0"),
        ({"capacity": math.nan}, "above 0"),
        ({"capacity": 10**400}, "above 0"),
        ({"capacity": True}, "one number per link"),
        ({"capacity": {0: 1}}, "one number per link"),
        ({"capacity": [1, 2]}, "4 links but 2 capacities"),
        ({"capacity": [1, 2, -3, 4]}, "link 2: .* negative"),
        ({"capacity": [1, 2, "x", 4]}, "link 2: .* not a number"),
        ({"capacity": np.ones((4, 2))}, "dimensions"),
        ({"capacity": [0] * 4}, "no capacity above 0"),
        ({"of": "nodes"}, '"links", "failures"'),
        ({"peak": 0}, "above 0"),
        ({"peak": "half"}, "above 0"),
        ({"peak": 0.5, "demand": {("a", "d"): 0}}, "none can reach the peak"),
        ({"without_nodes": ["z"]}, '"z"'),
        ({"without_links": [9]}, "no link 9"),
        ({"without_links": [0], "groups": "duct"}, "one or the other"),
        ({"threads": 0}, "threads"),
    ],
)
def test_mistakes(square, options, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.traffic(square, **{"demand": DEMAND} | options)


def test_many_threads_may_ask_one_model():
    model = Traffic(Trips(shapes.make("grid", n=100).graph()._data, model="uniform"), None, Workers(1))
    expected = [model.under([node], [node])[0].tolist() for node in range(40)]
    assert list(in_order(lambda: lambda node: model.under([node], [node])[0].tolist(), range(40), 4)) == expected


def test_the_command(cli, write, tmp_path):
    given = ("traffic", write(LINKS), "--undirected", "--demand", write("source,target,demand\na,d,12\n", "demand.csv"))
    assert cli(*given, "--top", 1).splitlines()[1:] == [
        "Intact: link 3 [cd] (c -> d) is at 120.0%; 1 link direction overloaded.",
        "At worst: link 3 [cd] (c -> d) is at 240.0% without link 0 [ab] (a - b); "
        "4 link directions overloaded in some case.",
        "Of 8 failures, 6 raise the number of overloads and 0 cut demand off.",
        "",
        "link  tail  head  capacity  load  utilisation  worst_load  worst_utilisation  worst_failure  failure_ends",
        "   3  c     d            5     6          1.2          12                2.4  link 0         a - b",
    ]
    cli(*given, "--of", "failures", "--groups", "duct", "--capacity", "24", "-o", tmp_path / "failures.json")
    rows = {row["failure"]: row for row in json.loads((tmp_path / "failures.json").read_text())}
    assert (rows["north"]["cut_off"], rows["a"]["end_failed"], rows[1]["max_utilisation"]) == (12, 12, 0.5)
    for failure in (("--without-node", "c"), ("--without-link", "a,c"), ("--without-link-id", "cd")):
        cli(*given, *failure, "--capacity", "spare", "-o", tmp_path / "loads.csv")
        with (tmp_path / "loads.csv").open() as file:
            first = next(csv.DictReader(file))
        assert [first[name] for name in ("link_id", "load", "utilisation", "intact_load")] == ["ab", "12", "0.6", "6"]
    assert "also an input" in cli(*given, "-o", given[-1], fails=True)
    assert "above 0" in cli(*given, "--capacity", "nan", fails=True)


def test_the_command_reads_an_index_and_writes_a_map(cli, tmp_path):
    network, index = real.path("repetita/Abilene.graph"), tmp_path / "abilene.byway"
    cli("build", network, "-o", index)
    assert cli("traffic", index, "--demand", "gravity") == cli("traffic", network, "--demand", "gravity")
    for flags, count in (((), 28), (("--of", "failures"), 39), (("--of", "failures", "--without-link", 0), 1)):
        cli("traffic", network, "--demand", "uniform", *flags, "-o", tmp_path / "loads.geojson")
        features = json.loads((tmp_path / "loads.geojson").read_text())["features"]
        assert len(features) == count
        assert all(feature["geometry"] for feature in features)
