"""impact of many failures at once."""

import csv
import json
import random

import pytest

import byway
from byway._core.work import resources

from support import shapes
from support.harms import HARM, all_pairs, every_pair, expected_harm, harmed_pairs, some_failures
from support.reference import Net


def totals(table):
    return [table.cut_off, table.lengthened, table.added_distance]


@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_sets_match_the_brute_force(description):
    net, rng = shapes.make(*description), random.Random(0)
    graph, intact = net.graph(), all_pairs(net)
    for weighted in (False, False, False, True, True):
        nodes, links = some_failures(net, rng)
        failed, demand = all_pairs(net, nodes=nodes, links=links), every_pair(net)
        if weighted:
            demand = {pair: rng.choice([0, 3, 10**13]) for pair in rng.sample(sorted(demand), 200)}
        asked = {"without_nodes": nodes, "without_links": links, "demand": demand if weighted else None, "threads": 2}
        table, pairs = byway.impact(graph, **asked), harmed_pairs(intact, failed, demand, nodes)
        pairs.sort(key=lambda pair: (intact[pair] - failed[pair], -demand[pair]))
        assert [tuple(row.values())[:4] for row in table] == [(*pair, intact[pair], failed[pair]) for pair in pairs]
        assert totals(table) == expected_harm(intact, failed, demand, nodes)[:3]
        assert sorted(table.by_origin["source"]) == sorted({source for source, _ in pairs})
        for row in table.by_origin:
            own = {pair: amount for pair, amount in demand.items() if pair[0] == row["source"]}
            assert [row[name] for name in HARM[:4]] == expected_harm(intact, failed, own, nodes)[:4]
        for top in (0, 1, 7):
            few = byway.impact(graph, **asked, top=top)
            assert (list(few), few.harmed, totals(few)) == (list(table[:top]), len(pairs), totals(table))


def test_tiny_networks():
    for net in shapes.TINY:
        assert not byway.impact(net.graph(), without_links=[]).harmed
        table = byway.impact(net.graph(), without_nodes=range(net.n))
        assert (len(table), table.closed, table.stranded) == (0, list(range(net.n)), [])


@pytest.mark.parametrize("shape", ["grid", "scattered"])
def test_two_way_gives_the_pairs_behind_the_ranking(shape):
    links = shapes.make(shape, "directed").links
    graph = Net(36, links + [(head, tail, weight + 1, True) for tail, head, weight, _ in links[::3]]).graph()
    for row in byway.rank(graph, "links", two_way=True)[:25]:
        assert totals(byway.impact(graph, without_link=row["link"], two_way=True)) == [row[name] for name in HARM[:3]]


@pytest.mark.parametrize(
    ("links", "directed", "without", "stranded"),
    [
        ("ha hb hc", False, {"without_node": "h"}, "abc"),
        ("ha hb hc cd", False, {"without_node": "h"}, "ab"),
        ("ab bc cd", False, {"without_link": 1}, "abcd"),
        ("ab bc xy yz zw", False, {"without_links": [0, 4]}, "aw"),
        ("ab bc ca", True, {"without_link": 0}, "abc"),
        ("ab bc", True, {"without_link": 1}, "c"),
        ("ab ac bd cd", True, {"without_node": "b"}, ""),
    ],
)
def test_no_arbitrary_survivor_among_the_stranded(links, directed, without, stranded):
    ends = list(zip(*links.split(), strict=True))
    for nodes in (sorted(set(links) - {" "}), sorted(set(links) - {" "}, reverse=True)):
        graph = byway.Graph.from_edges(*ends, directed=directed, nodes=nodes)
        assert "".join(sorted(byway.impact(graph, **without).stranded)) == stranded


@pytest.mark.parametrize("description", [(shape, "mixed", "varied") for shape in ("grid", "ladder", "dense")])
def test_stranded_nodes_lose_a_way_to_or_from_the_largest_component(description):
    net, rng, checked = shapes.make(*description), random.Random(0), 0
    before = all_pairs(net) < float("inf")
    for _ in range(12):
        nodes, links = some_failures(net, rng)
        after = all_pairs(net, nodes=nodes, links=links) < float("inf")
        carrying = sorted(set(range(net.n)) - net.no_transit - set(nodes))
        parts = sorted({tuple(v for v in carrying if after[u, v] and after[v, u]) for u in carrying}, key=len)
        if len(parts) == 1 or len(parts[-1]) > len(parts[-2]):
            hub, checked = parts[-1][0], checked + 1
            lost = (before[hub] & ~after[hub]) | (before[:, hub] & ~after[:, hub])
            expected = [node for node in range(net.n) if lost[node] and node not in nodes]
            assert byway.impact(net.graph(), without_nodes=nodes, without_links=links).stranded == expected
    assert checked > 5


@pytest.mark.unchecked
def test_a_long_path_needs_no_deep_recursion():
    n = 200_000
    graph = byway.Graph.from_edges(range(n - 1), range(1, n), directed=False)
    assert byway.impact(graph, without_node=n - 3, demand={(0, n - 1): 1}).stranded == [n - 2, n - 1]


def test_too_many_pairs_leave_the_totals_and_the_harm_by_origin(monkeypatch, cli, write, tmp_path):
    path = write("".join(f"{node} {node + 1}\n" for node in range(29)))
    whole = byway.impact(byway.read(path), without_link=9)
    monkeypatch.setattr(resources, "free_memory", lambda: 20_000)
    with pytest.warns(byway.BywayWarning, match="400 pairs are harmed, too many"):
        part = byway.impact(byway.read(path), without_link=9)
    assert 0 < len(part) < part.harmed == part.cut_off == 400
    assert (list(part), list(part.by_origin)) == (list(whole[: len(part)]), list(whole.by_origin))
    cli("impact", path, "--without-link", 9, "-o", tmp_path / "out.json")
    assert [row["cut_off"] for row in json.loads((tmp_path / "out.json").read_text())] == [20] * 10 + [10] * 20


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "at least one failure"),
        ({"without_nodes": "a"}, "give a list"),
        ({"without_links": 0}, "give a list"),
        ({"without_nodes": ["x"]}, 'no node "x"'),
        ({"without_node": "a", "spare_bridges": True}, "only from an area"),
        ({"without_node": "a", "top": -1}, "whole number"),
        ({"without_node": "a", "origins": ["b"]}, "give facilities= too"),
        ({"without_node": "a", "facilities": ["b"], "demand": []}, "give one"),
        ({"without_node": "a", "facilities": []}, "at least one"),
    ],
)
def test_mistakes(arguments, message):
    with pytest.raises(byway.BywayError, match=message):
        byway.impact(byway.Graph.from_edges(["a"], ["b"]), **arguments)


def test_the_command(cli, write):
    graph = write("u,v,length\n1,2,1\n2,1,1\n2,3,1\n3,2,1\n1,3,9\n3,1,9\n")
    lines = cli("impact", graph, "--without-link", 0, "--two-way").splitlines()
    assert lines[0] == (
        "Without link 0 (1 -> 2) and link 1 (2 -> 1): 0 pairs cut off, 4 lengthened, 0 nodes stranded. "
        "Added length: 32 in all, 8 a lengthened trip."
    )
    assert [line.split()[:2] for line in lines[3:]] == [["1", "2"], ["2", "1"], ["1", "3"], ["3", "1"]]
    lines = cli("impact", graph, "--without-link", 0, "--without-link", 4, "--by-origin").splitlines()
    assert lines[3].split() == ["1", "stranded", "2", "0", "0", "0"]


@pytest.fixture
def town(write):
    """A road from a to f, with a bypass from a to d. Water covers b, c and the bridge from d to e."""
    pytest.importorskip("pyogrio")
    places = {name: [0.01 * x, 0] for x, name in enumerate("abcdef")} | {"n": [0.01, 0.02]}

    def layer(name, kind, shapes):
        features = [
            {"type": "Feature", "geometry": {"type": kind, "coordinates": shape}, "properties": own}
            for shape, own in shapes
        ]
        return write(json.dumps({"type": "FeatureCollection", "features": features}), f"{name}.geojson")

    def box(west, east):
        return [[[west, -0.003], [east, -0.003], [east, 0.003], [west, 0.003], [west, -0.003]]], {}

    roads = [
        ([places[u], places[v]], {"u": u, "v": v, "bridge": "yes" if u == "d" else "no"})
        for u, v in "ab bc cd de ef an nd".split()
    ]
    homes = [([0.0101, 0.001], "wet"), ([0.0101, 0.004], "dry"), ([0.05, 0.001], "far"), ([0.03, 0.001], "round")]
    return {
        "roads": layer("roads", "LineString", roads),
        "water": layer("water", "Polygon", [box(0.008, 0.022), box(0.034, 0.036)]),
        "homes": layer("homes", "Point", [(at, {"name": name, "population": len(name)}) for at, name in homes]),
    }


def test_an_area_tells_closed_from_stranded(town):
    graph = byway.read(town["roads"])
    table = byway.impact(graph, without_area=town["water"])
    assert (sorted(table.closed), sorted(table.stranded)) == (["b", "c"], ["e", "f"])
    assert list(table) == list(byway.impact(graph, without_links=[0, 1, 2, 3]))
    assert {row["source"]: row["status"][0] for row in table.by_origin} == dict(zip("abcdefn", "occosso", strict=True))
    assert byway.impact(graph, without_area=town["water"], spare_bridges=True).stranded == []


def test_too_many_pairs_for_a_layer_are_drawn_by_origin(town, cli, tmp_path, monkeypatch):
    monkeypatch.setattr("byway._cli.impact._MOST_DRAWN", 5)
    cli("impact", town["roads"], "--without-area", town["water"], "-o", tmp_path / "out.geojson")
    features = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert [feature["geometry"]["type"] for feature in features] == ["Point"] * 7


def test_an_area_on_the_command_line(town, cli, write, tmp_path):
    flood, out = ("--without-area", town["water"]), tmp_path / "out.csv"
    cli("impact", town["roads"], *flood, "--facilities", write("a\n", "a.txt"), "--origins", town["homes"], "-o", out)
    with out.open() as file:
        found = {row["origin"]: (row["status"], row["weight"]) for row in csv.DictReader(file)}
    assert found == {"wet": ("closed", "3"), "dry": ("stranded", "3"), "far": ("stranded", "3"), "round": ("open", "5")}
    assert json.loads(cli("query", town["roads"], "a", "f", *flood, "--json"))["distance"] is None
    answer = json.loads(cli("query", town["roads"], "a", "f", *flood, "--spare-bridges", "--route", "--json"))
    assert answer["route"] == list("andef")
    rows = json.loads(
        cli("query", town["roads"], "--batch", write("from,to\na,f\nb,a\n"), *flood, "--spare-bridges", "--json")
    )
    assert [row["distance"] for row in rows] == [answer["distance"], None]
    assert "would be overwritten" in cli("impact", town["roads"], *flood, "-o", town["water"], fails=True)
