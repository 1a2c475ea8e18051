"""A line is not its own detour."""

import itertools
import pickle
import random
from math import inf

import pytest

import byway
from byway._scenario.capacity import read_capacities
from byway._scenario.contingencies.groups import read_groups

from support.maps import frame, node_at, overlaps_shared
from support.samples import told

pytest.importorskip("geopandas")

SPAN, BACK = [(0, 0), (100, 0)], [(100, 0), (0, 0)]
BEND = [(0, 0), (50, 40), (100, 0)]


def local(shapes, options=None, **columns):
    return byway.Graph.from_table(frame(shapes, None, **columns), crs="local", **options or {})


def osm(path, nodes, ways):
    text = "".join(f"<node id='{own}' lon='{x}' lat='{y}'/>" for own, (x, y) in nodes.items())
    for own, refs in ways.items():
        text += (
            f"<way id='{own}'>" + "".join(f"<nd ref='{ref}'/>" for ref in refs) + "<tag k='highway' v='primary'/></way>"
        )
    path.write_text(f"<osm version='0.6'>{text}</osm>")
    return path


@pytest.mark.parametrize("ends", [{}, {"u": [1, 1, 1], "v": [2, 2, 2]}])
@pytest.mark.parametrize(
    "twin", [SPAN, BACK, [(0, 0), (30, 0), (100, 0)], [(100, 0.0004), (70, -0.0004), (0, 0.0004)]], ids=str
)
def test_a_twin_is_no_way_round_but_another_course_is(twin, ends):
    shapes = [SPAN, BEND, twin]
    graph = local(shapes, {"directed": False}, id=["a", "b", "c"], **ends)
    assert "merged with another" in told(graph)
    start, stop = graph.link("b").tail, graph.link("b").head
    oracle = byway.build(graph)
    assert graph.links_with_id("a") == graph.links_with_id("c")
    for link in graph.links_with_id("c"):
        assert oracle.distance(start, stop, without_link=link) == pytest.approx(128.062)


def test_twins_are_kept_on_request_and_in_plain_tables():
    assert local([SPAN, BACK], {"keep_twins": True}).link_count == 2
    plain = {"u": [1, 1], "v": [2, 2]}
    assert byway.Graph.from_table(plain).link_count == 2
    with pytest.raises(byway.BywayError, match="only for maps"):
        byway.Graph.from_table(plain, keep_twins=True)


def test_lines_on_two_levels_or_a_step_apart_are_no_twins():
    assert local([SPAN, SPAN], layer=[0, 1]).link_count == 2
    assert local([SPAN, SPAN], layer=[0, 1], u=[1, 1], v=[2, 2]).link_count == 2
    assert local([[(0, 0), (50, y), (100, 0)] for y in (0.5, 0.51)]).link_count == 2


def test_a_loop_in_either_direction():
    ring = [(0, 0), (90, 0), (90, 70), (0, 0)]
    assert local([ring, ring[::-1]], u=[1, 1], v=[1, 1]).link_count == 1


def test_each_direction_has_its_best_weight_and_its_own_capacity():
    columns = {"oneway": ["yes"] * 3, "cost": [7, 9, 5], "capacity": [10, 20, 10]}
    graph = local([SPAN, BACK, SPAN], {"weight": "cost"}, **columns)
    assert (graph.link_count, graph.link(0).weight, graph.link(0).reverse_weight) == (1, 5, 9)
    capacities = read_capacities(graph._data)
    assert (capacities.along[0], capacities.against[0]) == (10, 20)
    oneway = local([SPAN, SPAN], oneway=["yes", "yes"])
    assert byway.build(oneway).distance(1, 0) == inf


def test_a_closed_twin_lends_no_weight():
    graph = local([SPAN, BACK], {"weight": "cost"}, cost=[1, 4], in_service=[False, True])
    assert (graph.link(0).weight, graph.link(0).reverse_weight) == (4, 4)


def test_ids_keys_and_groups_last_through_an_index_and_a_pickle(tmp_path):
    columns = {"u": [1, 2, 1], "v": [2, 1, 2], "key": [0, 1, 1], "id": ["a", "b", "c"], "duct": ["x", "y", "z"]}
    graph = local([SPAN, BACK, BEND], {"directed": False}, **columns)
    byway.build(graph).save(tmp_path / "a.byway")
    for own in (graph, byway.load(tmp_path / "a.byway").graph, pickle.loads(pickle.dumps(graph))):
        assert [own.link(key).id for key in ("a", "b", "c", (2, 1, 1), (1, 2, 1), (2, 1, 0))] == [0, 0, 1, 0, 1, 0]
        groups = read_groups(own._data, "duct")
        assert {name: groups.parts(at)[1].item() for at, name in enumerate(groups.names)} == {
            "x": 0,
            "y": 0,
            "z": 1,
        }
        table = byway.detours(own)
        assert dict(zip(table["link_id"], table["twin_ids"], strict=True)) == {"a": "b", "c": None}


def test_random_overlaps_leave_each_stretch_once():
    rng = random.Random(5)
    for _ in range(25):
        shapes = [[(0, 0)] + [(50 * rng.randrange(5), 50 * rng.randrange(2)) for _ in range(3)] for _ in range(4)]
        stretches = {pair for line in overlaps_shared(shapes) for pair in itertools.pairwise(line)}
        expected = sum(((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) ** 0.5 for a, b in stretches)
        graph = local(shapes)
        links = [graph.link(link) for link in range(graph.link_count)]
        spurs = graph._data.geography.shapes.sizes == 3  # one that is drawn there and back is a loop
        drawn = sum(link.weight / (2 if spurs[link.id] and link.tail == link.head else 1) for link in links)
        assert drawn == pytest.approx(expected, abs=0.02)


def test_a_dead_end_is_snapped_to_both_twins():
    assert local([SPAN, BACK, [(30, 50), (30, 0.5)]], {"snap": 1}).link_count == 3


def test_an_overlap_with_no_shared_vertex():
    graph = byway.Graph.from_table(frame([SPAN, [(40, 0), (160, 0)]]))
    assert graph.link_count == 3
    assert byway.build(graph).distance(node_at(graph, 0, 0), node_at(graph, 160, 0)) == pytest.approx(160, abs=0.1)


def test_ways_that_overlap_in_part_fail_by_their_own_extent(tmp_path, capsys):
    from byway._cli.main import main

    nodes = {1: (0, 0), 2: (0.01, 0), 3: (0.02, 0), 4: (0.01, 0.01)}
    path = osm(tmp_path / "a.osm", nodes, {10: [1, 2, 3], 11: [2, 1], 12: [1, 4, 2]})
    graph = byway.read(path)
    assert (graph.links_with_id(10), graph.links_with_id(11)) == ([0, 1], [0])
    assert byway.read(path, keep_twins=True).link_count == 4
    (tmp_path / "q.csv").write_text("source,target,without_link_id\n1,3,10\n1,3,11\n")
    main(["query", str(path), "--batch", str(tmp_path / "q.csv"), "--weight", "hops"])
    header, *rows = (line.split(",") for line in capsys.readouterr().out.splitlines())
    assert [row[header.index("distance")] for row in rows] == ["inf", "2"]


def test_ways_meet_across_180_degrees(tmp_path):
    nodes = {1: (179.99, -16.8), 2: (180, -16.8), 3: (-180, -16.8), 4: (-179.99, -16.8)}
    oracle = byway.build(byway.read(osm(tmp_path / "a.osm", nodes, {10: [1, 2], 11: [3, 4]}), weight="length"))
    assert oracle.distance(1, 4) == pytest.approx(2129, abs=0.5)
    assert oracle.distance(1, 3) == oracle.distance(1, 2) == oracle.distances([1], [3])[0]
