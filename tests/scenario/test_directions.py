"""Which links fail together, and which way a new link or a row's id goes."""

import json
import math

import pytest

import byway

from support import real
from support.samples import arcs_of

INF = math.inf
EACH_WAY = "link_id,source,target,km\nab,a,b,1\nba,b,a,1\nbc,b,c,1\ncb,c,b,1\n"
GRAPHML = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="c" for="edge" attr.name="{}" attr.type="double"/><graph edgedefault="directed"><node id="1"/><node id="2"/>
<edge source="1" target="2"><data key="c">1</data></edge><edge source="2" target="1"><data key="c">1</data></edge>
</graph></graphml>"""


def layer(write, *lines):
    """Each is its properties, and its points in thousandths of a degree."""
    pytest.importorskip("shapely")
    shapes = [{"type": "LineString", "coordinates": [[10 + x / 1000, y / 1000] for x, y in own]} for _, *own in lines]
    features = [
        {"type": "Feature", "properties": line[0], "geometry": own} for line, own in zip(lines, shapes, strict=True)
    ]
    return write(json.dumps({"type": "FeatureCollection", "features": features}), "roads.geojson")


@pytest.mark.parametrize(
    ("name", "text", "options", "is_bare"),
    [
        ("links.csv", "source,target,cost\n1,2,1\n2,1,1\n", {}, False),
        ("links.txt", "1 2 1\n2 1 1\n", {}, False),
        ("links.graphml", GRAPHML.format("capacity"), {"weight": "hops"}, False),
        ("links.graphml", GRAPHML.format("weight"), {}, True),
        ("links.csv", "source,target,cost\n1,2,1\n2,1,1\n", {"directed": True}, True),
        ("snap.txt", "# Directed graph\n1 2\n2 1\n", {}, True),
        ("links.gr", "p sp 2 2\na 1 2 1\na 2 1 1\n", {}, True),
    ],
)
def test_only_a_bare_graph_fails_one_way(write, tmp_path, name, text, options, is_bare):
    byway.build(byway.read(write(text, name), **options)).save(tmp_path / "x.byway")
    oracle = byway.load(tmp_path / "x.byway")
    for graph in (byway.read(tmp_path / name, **options), oracle.graph):
        for two_way, back in ((None, 1 if is_bare else INF), (True, INF), (False, 1)):
            asked = {"without_links": [0], "two_way": two_way}
            assert (
                graph.changed(**asked).distance(2, 1)
                == oracle.without(links=[0], two_way=two_way).distance(2, 1)
                == back
            )
            assert graph.changed({"link": [0], "closed": [True]}, two_way=two_way).distance(2, 1) == back
            lost = 1 + (back == INF)
            assert (
                byway.impact(graph, **asked).cut_off
                == byway.rank(graph, "links", two_way=two_way)[0]["cut_off"]
                == lost
            )
            loaded = sum(byway.traffic(graph, {(2, 1): 5}, **asked)["load"])
            assert loaded == (5 if two_way is False else 0)
        assert arcs_of(graph.changed(new_links=[(1, 2, 3)]))[2] == (3, INF if is_bare else 3)
    assert oracle.distance(2, 1, without_link=0) == 1


def test_every_command_closes_both_ways(cli, write):
    links, batch = write(EACH_WAY), write('source,target,without_link\nb,a,"a,b"\n', "batch.csv")
    cli("build", links, "-o", index := links.with_suffix(".byway"))
    works = write("source,target,closed\na,b,true\n", "works.csv")
    for network in (links, index):
        for flags, found in (((), "inf"), (("--no-two-way",), "1")):
            assert cli("query", network, "--batch", batch, *flags).splitlines()[1].split(",")[4] == found
            for down in (("--without-link", "a,b"), ("--without-link-id", "ab"), ("--changes", works)):
                assert json.loads(cli("query", network, "b", "a", *down, *flags, "--json"))["distance"] == (
                    1 if flags else None
                )


def test_the_worst_street_of_an_osmnx_graph():
    graph = real.read("osmnx/piedmont.graphml")
    assert [byway.rank(graph, "links", two_way=way)[0]["cut_off"] for way in (None, False)] == [9254, 4648]


@pytest.mark.parametrize("name", ["format-2-runs", "map-format-3"])
def test_an_older_index_is_bare_if_it_came_from_no_file(name):
    graph = byway.load(real.ROOT / "tests" / "data" / f"{name}.byway").graph
    after = graph.changed(new_links=[(*graph.nodes[:2], 3)])
    assert after.link(graph.link_count).directed == ("map" not in name)


def test_a_dual_carriageway_is_two_roads(write):
    one_way = {"oneway": "yes"}
    graph = byway.read(layer(write, (one_way, (0, 0), (5, 1), (10, 0)), (one_way, (10, 0), (5, -1), (0, 0))))
    start, stop = graph.link(1).tail, graph.link(1).head
    assert graph.changed(without_link=0).distance(start, stop) == graph.link(1).weight
    assert max(byway.traffic(graph, {(start, stop): 2}, without_link=0)["load"]) == 2
    assert graph.changed(without_link=0, two_way=True).distance(start, stop) == INF


def test_what_a_row_says_of_the_reverse_holds(write):
    graph = byway.read(write(EACH_WAY))
    after = graph.changed({"link_id": ["ab", "ba"], "closed": [True, False]})
    assert arcs_of(after)[:2] == [(INF, INF), (1, INF)]
    assert arcs_of(graph.changed(without_link="ab").changed({"link_id": ["ba"], "closed": [False]})) == arcs_of(graph)
    assert arcs_of(graph.changed(weights={"ab": INF}))[:2] == [(INF, INF), (1, INF)]


def test_a_contraflow_and_a_new_link_do_not_fail_with_the_old_one(write):
    graph = byway.read(write(EACH_WAY))
    assert graph.changed(weights={"ab": (1, 4)}, without_link="ba").distance("b", "a") == 4
    one_way = byway.read(write(EACH_WAY + "ca,c,a,1\n"))
    assert one_way.changed(new_links=[("a", "c", (0.5, INF))], without_link="ca").distance("a", "c") == 0.5


def test_the_id_of_one_direction_alters_only_that(write, tmp_path):
    there, back = ({"link_id": own, "oneway": "yes", "time": 10, "capacity": 50} for own in (1, 5))
    byway.build(byway.read(layer(write, (there, (0, 0), (10, 0)), (back, (10, 0), (0, 0))), weight="time")).save(
        tmp_path / "x"
    )
    for graph in (byway.read(tmp_path / "roads.geojson", weight="time"), byway.load(tmp_path / "x").graph):
        assert arcs_of(graph.changed({"link_id": [5], "weight": [15]})) == [(10, 15)]
        assert arcs_of(graph.changed({"link_id": [1, 5], "weight": [12, 15]})) == [(12, 15)]
        assert arcs_of(graph.changed(weights={"1": 12}, factors={"5": 3})) == [(12, 30)]
        assert arcs_of(graph.changed({"link_id": [5], "weight": [15], "reverse_weight": [11]})) == [(11, 15)]
        assert arcs_of(graph.changed(weights={0: 7})) == [(7, 7)]
        assert arcs_of(graph.changed({"link_id": [5], "closed": [True]})) == [(INF, INF)]
        loads = byway.traffic(graph.changed(capacities={"5": 80}), "uniform")
        assert {row["tail"]: row["capacity"] for row in loads} == {graph.link(0).tail: 50, graph.link(0).head: 80}


@pytest.mark.parametrize(("cuts", "shares"), [((5, 10), [3, 3, 3]), ((1, 8), [0.6, 4.2, 4.2])])
def test_a_feature_shares_its_new_weight_by_length(write, cuts, shares):
    spurs = [({"id": 2 + x, "minutes": 1}, (x, 0), (x, 1)) for x in cuts]
    graph = byway.read(
        layer(write, ({"id": 1, "minutes": 6}, (0, 0), *((x, 0) for x in cuts), (15, 0)), *spurs), weight="minutes"
    )
    for after in (graph.changed(write("link_id,weight\n1,9\n", "nine.csv")), graph.changed(weights={"1": 9})):
        assert [after.link(link).weight for link in range(3)] == pytest.approx(shares)
        assert after.distance(graph.link(0).tail, graph.link(2).head) == 9
    assert graph.changed(weights={1: 9}).link(1).weight == 9


@pytest.mark.parametrize(
    ("command", "text"),
    [
        ("query LINKS a b --without-link {}", ""),
        ("query LINKS a b --changes FILE", "link,closed\n{},true\n"),
        ("query LINKS --batch FILE", "source,target,without_link\na,b,{}\n"),
        ("rank LINKS --groups FILE", "group,link\nduct,{}\n"),
        ("rank LINKS --groups FILE", "duct,{}\n"),
    ],
)
def test_a_number_that_is_a_position_and_an_id(cli, write, command, text):
    def run(link, **expected):
        files = {
            "LINKS": write("link_id,source,target,km\n1,a,b,1\n2,b,c,2\n3,a,c,5\n"),
            "FILE": write(text.format(link), "x.csv"),
        }
        return cli(*(files.get(word, word) for word in command.format(link).split()), **expected)

    assert "Write position:1 for the first, or id:1 for the second" in run(1, fails=True)
    assert run("id:1") == run(0) != run("position:1") == run("id:2")
