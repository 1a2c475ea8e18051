"""Which turn restrictions hold, and for whom."""

import random
from itertools import pairwise

import pytest

import byway

from support import real
from support.maps import frame, osm_xml, tag_xml
from support.samples import heard

osmium = pytest.importorskip("osmium")

# A crossing at 5. Each arm is one way, from 100 on; a route that may not turn goes on and turns round.
NODES = {1: (0, 0.001), 2: (0.002, 0.001), 3: (0.001, 0), 4: (0.001, 0.002), 5: (0.001, 0.001)}
ARMS = [([node, 5], "highway=residential") for node in (1, 2, 3, 4)]


def hops(write, tags, members="100 from, 5 via, 102 to", ways=ARMS, **options):
    """From 1 to 3, from 2 to 3, and from 1 to 4; and the notices."""
    parts = (member.split() for member in members.split(","))
    text = "".join(
        f'<member type="{"way" if int(own) > 99 else "node"}" ref="{own}" role="{role}"/>' for own, role in parts
    )
    relation = f'<relation id="1">{text}{tag_xml(tags if "type=" in tags else "type=restriction " + tags)}</relation>'
    graph, said = heard(byway.read, write(osm_xml(ways, NODES, extra=relation), "a.osm"), weight="hops", **options)
    return graph.distances([1, 2, 1], [3, 3, 4]).tolist(), said


@pytest.mark.parametrize(
    ("tags", "modes"),
    [
        ("restriction=no_right_turn", "car bike"),
        ("restriction=no_right_turn except=psv;bicycle", "car"),
        ("restriction=no_right_turn except=motorcar", "bike"),
        ("restriction:motorcar=no_right_turn", "car"),
        ("restriction:bicycle=no_right_turn", "bike"),
        ("restriction:foot=no_right_turn", "foot"),
        ("restriction:hgv=no_right_turn", ""),
        ("restriction=no_right_turn restriction:bicycle=give_way", "car"),
        ("type=restriction:motorcar restriction=no_right_turn", "car"),
        ("restriction=no_right_turn_on_red", ""),
    ],
)
def test_for_whom(write, tags, modes):
    for mode in ("car", "bike", "foot"):
        assert hops(write, tags, mode=mode) == ([4 if mode in modes else 2, 2, 2], "")
    assert hops(write, tags, turns=False)[0] == [2, 2, 2]


@pytest.mark.parametrize("tags", ["restriction:conditional=no_right_turn@(Mo)", "restriction=no_right_turn hour_on=7"])
def test_one_for_some_times_is_counted(write, tags):
    found, said = hops(write, tags)
    assert (found, "ignored 1 conditional turn restriction" in said) == ([2, 2, 2], True)


def test_several_members_and_missing_ones(write):
    assert hops(write, "restriction=no_entry", "100 from, 101 from, 5 via, 102 to")[0] == [4, 4, 2]
    assert hops(write, "restriction=only_straight_on", "100 from, 5 via, 101 to")[0] == [4, 2, 4]
    assert hops(write, "restriction=only_straight_on", "100 from, 5 via, 777 to")[0] == [2, 2, 2]
    assert hops(write, "restriction=no_right_turn", "100 from, 102 to")[0] == [2, 2, 2]


def test_a_way_that_was_merged_keeps_its_restriction(write):
    assert hops(write, "restriction=no_right_turn", "104 from, 5 via, 102 to", [*ARMS, ARMS[0]])[0] == [4, 2, 2]


@pytest.mark.parametrize(
    ("when", "expected"),
    [
        ({"heading": "forward"}, [4, 2]),
        ({"heading": "backward"}, [2, 4]),
        ({"mode": ["hgv"]}, [2, 2]),
        (None, [None] * 2),
    ],
)
def test_overtures_prohibited_transitions(when, expected):
    pytest.importorskip("geopandas")
    rule = {"sequence": [{"connector_id": "m", "segment_id": "side"}], "final_heading": "forward", "when": when}
    connectors = [{"a": 0, "m": 0.5, "b": 1}, {"m": 0, "c": 1}]
    layer = frame(
        [[(0, 0), (200, 0)], [(100, 0), (100, 50)]],
        id=["street", "side"],
        subtype="road",
        connectors=[[{"connector_id": name, "at": at} for name, at in own.items()] for own in connectors],
        prohibited_transitions=[[rule], None],
        **{"class": "residential"},
    )
    found = byway.Graph.from_table(layer, weight="hops").distances(["a", "b"], "c").tolist()
    assert found == [float("inf") if own is None else own for own in expected]


@pytest.mark.unchecked
@pytest.mark.parametrize("name", ["helsinki", "liechtenstein"])
def test_no_route_or_detour_breaks_a_restriction(name):
    path, rules = real.path(f"osm/{name}.osm.pbf"), []
    graph = heard(byway.read, path)[0]
    for relation in osmium.FileProcessor(str(path), osmium.osm.RELATION):
        tags = dict(relation.tags)
        own = {
            role: [member.ref for member in relation.members if member.role == role] for role in ("from", "via", "to")
        }
        is_plain = tags.keys().isdisjoint(("hour_on", "day_on", "time")) and "motor" not in tags.get("except", "")
        if tags.get("type") == "restriction" and "restriction" in tags and is_plain and all(own.values()):
            rules.append((tags["restriction"].startswith("only"), own["from"][0], own["via"], own["to"][0]))
    ways = [int(graph.link(link).file_id) for link in range(graph.link_count)]
    rules = [rule for rule in rules if rule[3] in ways]

    def breaks(route):
        steps = [(ways[link], node) for link, node in zip(route.links, route.nodes[1:], strict=True)]
        order = [way for way, other in pairwise([*(way for way, _ in steps), None]) if way != other]
        turns = {(way, node): after for (way, node), (after, _) in pairwise(steps)}
        for is_only, start, via, stop in rules:
            if (start, via[0]) in turns and (turns[start, via[0]] == stop) != is_only:
                return True
            if not is_only and any(order[at : at + len(via) + 2] == [start, *via, stop] for at in range(len(order))):
                return True
        return False

    rng, free = random.Random(0), heard(byway.read, path, turns=False)[0]
    oracle, pairs = byway.build(graph, method="hubs"), [rng.sample(graph.nodes, 2) for _ in range(300)]
    assert any(breaks(route) for pair in pairs if (route := free.route(*pair)))
    for pair in pairs:
        if route := oracle.route(*pair):
            others = oracle.route(*pair, without_link=rng.choice(route.links)), graph.route(*pair)
            assert not any(map(breaks, filter(None, (route, *others))))


def test_only_into_a_loop(write):
    ways = [*ARMS[:3], ([5, 4, 6, 5], "highway=residential")]
    members = '<member type="way" ref="100" role="from"/><member type="node" ref="5" role="via"/>'
    tags = tag_xml("type=restriction restriction=only_left_turn")
    relation = f'<relation id="1">{members}<member type="way" ref="103" role="to"/>{tags}</relation>'
    graph = byway.read(write(osm_xml(ways, NODES | {6: (0.002, 0.002)}, extra=relation), "a.osm"), weight="hops")
    assert graph.route(1, 3).nodes == [1, 5, 5, 3]


def test_overtures_segments_between_the_same_connectors_stay_two_way():
    pytest.importorskip("geopandas")
    layer = frame(
        [[(0, 0), (100, 0)], [(100, 0), (50, 200), (0, 0)]],
        id=["short", "long"],
        subtype="road",
        connectors=[[{"connector_id": name, "at": float(at)} for at, name in enumerate(own)] for own in ("ab", "ba")],
        **{"class": "residential"},
    )
    assert byway.Graph.from_table(layer).route("b", "a").links == [0]
