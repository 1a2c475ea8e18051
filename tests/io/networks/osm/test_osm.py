"""OpenStreetMap: each tag rule, and each way in which files differ."""

import bz2
import csv
import gzip
import random
from math import inf

import pytest

import byway
from byway._io.files.open import open_file
from byway._io.files.options import Options
from byway._scenario.points.osm_features import find_features

from support import real
from support.maps import STEP, notices, osm_xml, tag_xml
from support.samples import told

osmium = pytest.importorskip("osmium")


@pytest.fixture
def read(write):
    def read(ways, nodes=None, node_tags=None, extra="", **options):
        return byway.read(write(osm_xml(ways, nodes, node_tags, extra), "map.osm"), **options)

    return read


def speeds(graph, start, stop):
    """In km/h, there and back."""
    if start not in graph.nodes or stop not in graph.nodes:
        return 0, 0
    oracle = byway.build(graph, threads=1)
    return tuple(3.6 * STEP * (stop - start) / oracle.distance(*ends) for ends in ((start, stop), (stop, start)))


def test_a_contraflow_for_bikes(read):
    way = [([1, 2], "highway=residential oneway=yes bicycle:backward=yes")]
    assert speeds(read(way, mode="bike"), 1, 2) == pytest.approx((15, 15), rel=1e-3)
    assert speeds(read(way), 1, 2) == pytest.approx((25, 0), rel=1e-3)


def test_a_low_water_crossing_is_no_bridge(read):
    graph = read([([1, 2], "highway=primary bridge=low_water_crossing"), ([2, 3], "highway=primary bridge=viaduct")])
    assert graph.link_column("bridge").tolist() == [False, True]


def test_conditional_access_that_would_change_a_way_is_counted(read):
    tags = [{"access:conditional": "no @ (May-Oct)"}, {"access:conditional": "destination @ (22:00-06:00)"}, {}]
    tags += [{"access": "no", "motor_vehicle:conditional": "yes @ winter"}, {"foot:conditional": "no @ winter"}]
    with notices() as said:
        read([([node, node + 1], {"highway": "tertiary", **own}) for node, own in enumerate(tags, 1)])
    assert said().endswith("ignored the conditional access of 2 ways.")


STREET = "highway=residential "
RULES = {
    "car": {
        "highway=primary": (65, 65),
        "highway=service": (15, 15),
        "highway=motorway": (90, 0),
        "highway=motorway oneway=no": (90, 90),
        "highway=motorway_link": (45, 45),
        "highway=footway": (0, 0),
        "highway=track": (0, 0),
        "highway=track access=yes": (0, 0),
        "highway=track motor_vehicle=yes": (10, 10),
        "highway=construction construction=primary": (0, 0),
        "highway=proposed": (0, 0),
        STREET + "area=yes": (0, 0),
        **{STREET + f"access={value}": (0, 0) for value in "no private agricultural forestry delivery".split()},
        STREET + "access=destination": (25, 25),
        STREET + "access=no motorcar=yes": (25, 25),
        STREET + "access=yes vehicle=no": (0, 0),
        STREET + "motor_vehicle=yes motorcar=no": (0, 0),
        STREET + "access=no motorcar=unknown": (0, 0),
        STREET + "motor_vehicle=agricultural;destination": (25, 25),
        STREET + "motor_vehicle=agricultural;forestry": (0, 0),
        STREET + "motor_vehicle:backward=no": (25, 0),
        STREET + "bicycle=no foot=no": (25, 25),
        **{STREET + f"oneway={value}": (25, 0) for value in ("yes", "true", "1")},
        STREET + "oneway=-1": (0, 25),
        STREET + "oneway=reversible": (0, 0),
        STREET + "oneway=alternating": (25, 25),
        STREET + "junction=roundabout": (25, 0),
        STREET + "junction=circular": (25, 0),
        STREET + "junction=circular oneway=no": (25, 25),
        STREET + "oneway=yes oneway:bicycle=no": (25, 0),
        STREET + "maxspeed=50": (40, 40),
        STREET + "maxspeed=30mph": (38.624, 38.624),
        STREET + "maxspeed=10knots": (14.816, 14.816),
        "highway=trunk maxspeed=none": (112, 112),
        STREET + "maxspeed=none": (25, 25),
        "highway=living_street maxspeed=none": (10, 10),
        STREET + "maxspeed=walk": (4.8, 4.8),
        STREET + "maxspeed=50|30": (24, 24),
        STREET + "maxspeed=DE:urban": (40, 40),
        STREET + "maxspeed=DE:rural": (80, 80),
        STREET + "maxspeed=DE:zone:30": (24, 24),
        **{STREET + f"maxspeed={value}": (25, 25) for value in ("signals", "0", "-5", "nan", "1e99")},
        STREET + "maxspeed=50 maxspeed:backward=100": (40, 80),
        STREET + "maxspeed:forward=100": (80, 25),
        STREET + "oneway=-1 maxspeed:forward=100 maxspeed:backward=50": (0, 40),
        **{STREET + tag: (0, 0) for tag in ("impassable=yes", "status=impassable", "smoothness=impassable")},
        STREET + "impassable=no smoothness=bad": (25, 25),
        "highway=service service=emergency_access": (0, 0),
        "highway=service service=emergency_access motorcar=yes": (15, 15),
        "man_made=pier": (0, 0),
        "man_made=pier motor_vehicle=yes": (10, 10),
        "route=shuttle_train": (60, 60),
        "route=ferry": (20, 20),
        "route=ferry maxspeed=20knots": (37.04, 37.04),
        **{f"route=ferry {tag}": (0, 0) for tag in ("foot=yes", "bicycle=yes", "ferry=footway", "impassable=yes")},
        **{f"route=ferry foot=yes {tag}": (20, 20) for tag in ("motorcar=yes", "hgv=yes", "ferry=trunk", "access=yes")},
        "route=ferry foot=no": (20, 20),
        "route=ferry motor_vehicle=no": (0, 0),
        "route=bus": (0, 0),
    },
    "bike": {
        "highway=cycleway": (15, 15),
        "highway=primary maxspeed=100": (15, 15),
        "highway=motorway": (0, 0),
        "highway=trunk motorroad=yes": (0, 0),
        "highway=footway": (0, 0),
        "highway=footway bicycle=yes": (15, 15),
        "highway=footway bicycle=dismount": (5, 5),
        "highway=steps": (0, 0),
        "highway=path smoothness=impassable": (0, 0),
        "man_made=pier": (5, 5),
        "route=ferry bicycle=dismount": (20, 20),
        "route=shuttle_train": (0, 0),
        "route=shuttle_train bicycle=yes": (60, 60),
        STREET + "vehicle=no": (0, 0),
        STREET + "motor_vehicle=no": (15, 15),
        STREET + "access=no bicycle=designated": (15, 15),
        STREET + "oneway=yes": (15, 0),
        STREET + "junction=roundabout": (15, 0),
        STREET + "oneway=yes oneway:bicycle=no": (15, 15),
        STREET + "oneway=yes cycleway=opposite_lane": (15, 15),
        STREET + "oneway=-1 cycleway:left=opposite": (15, 15),
        STREET + "oneway:bicycle=yes": (15, 0),
    },
    "foot": {
        "highway=steps": (5, 5),
        "highway=path smoothness=impassable": (5, 5),
        "highway=path impassable=yes": (0, 0),
        "highway=service service=emergency_access": (5, 5),
        "man_made=pier": (5, 5),
        "man_made=pier access=private": (0, 0),
        "route=ferry ferry=footway": (20, 20),
        "route=ferry foot=no": (0, 0),
        "highway=pedestrian area=yes": (5, 5),
        "highway=motorway": (0, 0),
        "highway=cycleway": (0, 0),
        "highway=cycleway foot=yes": (5, 5),
        STREET + "oneway=yes junction=roundabout": (5, 5),
        STREET + "oneway:foot=yes": (5, 0),
        STREET + "vehicle=no": (5, 5),
        STREET + "access=private": (0, 0),
        STREET + "access=private foot=permissive": (5, 5),
    },
}


@pytest.mark.parametrize("mode", RULES)
def test_tags_give_these_speeds(read, mode):
    rules = RULES[mode]
    graph = read([([20 * row + 1, 20 * row + 11], tags) for row, tags in enumerate(rules)], mode=mode)
    found = {tags: speeds(graph, 20 * row + 1, 20 * row + 11) for row, tags in enumerate(rules)}
    assert found == {tags: pytest.approx(expected, rel=1e-4) for tags, expected in rules.items()}


@pytest.mark.parametrize(
    ("text", "seconds"),
    [("20", 1200), ("01:30", 5400), ("00:10:30", 630), ("PT1H5M", 3900), ("P1D", 86400), ("soon", 3 * STEP * 0.18)],
)
def test_a_ferry_shares_its_duration_by_length(read, text, seconds):
    oracle = byway.build(read([([1, 2, 4], f"route=ferry duration={text}"), ([2, 9], STREET)]))
    assert [oracle.distance(4, 1), oracle.distance(1, 2)] == pytest.approx([seconds, seconds / 3], abs=0.002)


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ("barrier=bollard", "car"),
        ("barrier=cycle_barrier", "car"),
        ("barrier=stile", "car bike"),
        ("barrier=fence", "car bike foot"),
        ("barrier=gate", ""),
        ("barrier=toll_booth", ""),
        ("barrier=gate access=private foot=yes", "car bike"),
        ("barrier=bollard motorcar=yes", ""),
        ("barrier=ditch", "car bike"),
        ("barrier=gate locked=yes", "car bike foot"),
        ("barrier=gate locked=yes access=yes foot=yes", "car bike"),
        ("barrier=gate locked=no", ""),
        ("motor_vehicle=no", "car"),
        ("entrance=yes access=private", "car bike foot"),
        ("highway=crossing bicycle=no", ""),
        ("amenity=parking access=private", ""),
    ],
)
def test_a_barrier_can_be_reached_but_not_passed(read, tags, stopped):
    for mode in RULES:
        graph = read([([1, 2, 3], STREET)], node_tags={2: tags}, mode=mode, weight="length")
        oracle = byway.build(graph)
        if mode in stopped:
            assert oracle.distances([1, 3, 1], [2, 2, 3]).tolist() == pytest.approx([STEP, STEP, inf], abs=0.001)
        else:
            assert (graph.nodes, oracle.distance(1, 3)) == ((1, 3), pytest.approx(2 * STEP, abs=0.001))


GATE = {2: "barrier=gate access=private"}


@pytest.mark.parametrize(
    ("ways", "through"),
    [
        ([([1, 2, 3], "highway=primary"), ([2, 4], "highway=service access=private")], True),
        ([([1, 2], "highway=primary"), ([2, 3], "highway=primary"), ([4, 2, 5], "highway=service")], True),
        ([([1, 2, 3], STREET), ([4, 2], STREET)], True),
        ([([1, 2, 3], "highway=primary")], False),
        ([([1, 2], "highway=primary"), ([2, 3], "highway=primary")], False),
        ([([1, 2], STREET), ([2, 3], STREET), ([2, 4], STREET)], False),
        ([([1, 2], STREET), ([2, 3], "highway=service"), ([2, 4], "highway=service")], False),
    ],
)
def test_a_gate_on_a_junction_closes_the_side_road(read, ways, through):
    with notices() as said:
        graph = read(ways, node_tags=GATE, weight="length")
    oracle = byway.build(graph)
    assert oracle.distance(1, 3) == pytest.approx(2 * STEP if through else inf, abs=0.001)
    assert all(oracle.distance(1, side) == oracle.distance(side, 3) == inf for side in {4, 5} & set(graph.nodes))
    assert "(node 2)" in told(graph)
    assert not said()


def route(tags, *members):
    ways = "".join(f'<member type="way" ref="{way}" role="{role}"/>' for way, role in members)
    return f'<relation id="{len(tags)}">{ways}{tag_xml("type=route route=ferry " + tags)}</relation>'


BOTH = (100, ""), (101, "")


@pytest.mark.parametrize(
    ("second", "routes", "seconds"),
    [
        ("", route("duration=01:00", *BOTH, (7, "platform")), [900, 2700]),
        ("duration=10", route("duration=01:00", *BOTH), [3000, 600]),
        ("", route("duration=01:00", *BOTH) + route("duration=20", *BOTH), [300, 900]),
        ("", route("duration=01:00", *BOTH) + route("duration=20 motorcar=no", *BOTH), [900, 2700]),
        ("", route("duration=01:00", *BOTH, (7, "")), [0.18 * STEP, 0.54 * STEP]),
    ],
)
def test_a_route_shares_its_duration_among_its_ways(read, second, routes, seconds):
    with notices() as said:
        graph = read([([1, 2], "route=ferry"), ([5, 2], f"route=ferry {second}")], extra=routes)
    assert byway.build(graph).distances([1, 2], [2, 5]).tolist() == pytest.approx(seconds, abs=0.001)
    assert "restriction" not in said()
    assert ("20 km/h assumed on 2 ferry ways" in told(graph)) == (seconds[0] < 100)


def test_a_route_says_who_boards_unless_its_way_does(read):
    ways = [([1, 2], "route=ferry"), ([2, 3], "route=ferry motor_vehicle=yes")]
    assert read(ways, extra=route("foot=yes", *BOTH)).nodes == (2, 3)
    assert read(ways, extra=route("motorcar=no", *BOTH)).nodes == (2, 3)


def test_a_clipped_ferry_goes_by_speed(read):
    graph = read([([1, 2, 3], "route=ferry duration=10:00")], {1: (0.001, 0), 2: (0.002, 0)})
    assert byway.build(graph).distance(1, 2) == pytest.approx(0.18 * STEP, abs=0.001)


def test_carriers_and_piers_are_classes(read):
    tags = ["route=ferry", "route=shuttle_train duration=35", "man_made=pier motorcar=yes", STREET + "man_made=pier"]
    graph = read([([row + 1, row + 2], own) for row, own in enumerate(tags)])
    assert graph._data.column("class").tolist() == ["ferry", "shuttle_train", "pier", "residential"]
    assert byway.build(graph).distance(2, 3) == 2100


def test_a_facility_across_180_degrees_lies_there(write):
    nodes = {1: (179.999, -16), 2: (-179.997, -16.002), 3: (-179.997, -16)}
    path = write(osm_xml([([1, 2, 3, 1], "amenity=hospital")], nodes), "map.osm")
    assert find_features(open_file(str(path), Options()), "amenity=hospital")[1].tolist() == [
        pytest.approx([-179.999, -16.001])
    ]


def test_links_run_between_junctions_and_keep_what_their_way_says(read):
    name = 'Triq il-Ħamra, "A" = 100% @home\n'
    main = {"highway": "primary", "name": name, "bridge": "viaduct"}
    graph = read([([1, 2, 3, 3, 4, 5], main), ([3, 6, 7], STREET + "oneway=-1 ref=B7"), ([2, 8], "highway=footway")])
    assert graph.nodes == (1, 3, 5, 7)
    links = [graph.link(link) for link in range(graph.link_count)]
    assert [(link.tail, link.head, link.directed, link.file_id) for link in links] == [
        (1, 3, False, "100"),
        (3, 5, False, "100"),
        (7, 3, True, "101"),
    ]
    columns = {role: graph._data.column(role).tolist() for role in ("name", "class", "bridge")}
    assert columns == {
        "name": [name, name, "B7"],
        "class": ["primary", "primary", "residential"],
        "bridge": [True, True, False],
    }
    assert graph._data.geography.shapes.points[:, 0].tolist() == [k / 1000 for k in (1, 2, 3, 3, 4, 5, 7, 6, 3)]
    assert byway.build(graph).distances([1, 3], [3, 1], without_link=0).tolist() == [inf, inf]


def test_a_way_is_cut_at_a_missing_node(read):
    nodes = {node: (node / 1000, 0) for node in (1, 2, 4, 5, 7)}
    turn = '<relation id="1"><member type="way" ref="100" role="from"/><tag k="type" v="restriction"/></relation>'
    with notices() as said:
        graph = read([([1, 2, 3, 4, 5, 6, 7], STREET)], nodes, extra=turn)
    assert (graph.nodes, graph.link_count, byway.build(graph).distance(1, 5)) == ((1, 2, 4, 5), 2, inf)
    assert not said()
    assert "the parts of 1 way" in told(graph)
    assert "100% of the length" in told(graph)


def test_random_ways_equal_a_search_over_every_point(read):
    networkx = pytest.importorskip("networkx")
    rng = random.Random(5)
    for _ in range(10):
        ways = [
            ([rng.randint(1, 40) for _ in range(rng.randint(1, 7))], rng.choice(["yes", "no", "-1"])) for _ in range(12)
        ]
        plain = networkx.DiGraph()
        for refs, oneway in ways:
            for way in [refs] * (oneway != "-1") + [refs[::-1]] * (oneway != "yes"):
                plain.add_weighted_edges_from((a, b, abs(a - b) * STEP) for a, b in networkx.utils.pairwise(way))
        graph = read([(refs, STREET + f"oneway={oneway}") for refs, oneway in ways], weight="length")
        oracle, expected = byway.build(graph), dict(networkx.all_pairs_dijkstra_path_length(plain))
        for source in graph.nodes:
            wanted = [expected[source].get(target, inf) for target in graph.nodes]
            assert oracle.distances(source, graph.nodes).tolist() == pytest.approx(wanted, abs=0.02)


WAYS = [([1, 2, 3], {"highway": "residential", "name": "Straße"}), ([2, 5], STREET)]


def as_pbf(path, options=""):
    target = path.with_name("made.osm.pbf")
    with osmium.SimpleWriter(osmium.io.File(str(target), f"pbf{options}"), overwrite=True) as writer:
        for item in osmium.FileProcessor(path).with_locations():
            if item.is_way() or not options:
                writer.add(item)
    return target.read_bytes()


FORMS = {
    "map.osm.gz": lambda path: gzip.compress(path.read_bytes()),
    "map.osm.bz2": lambda path: bz2.compress(path.read_bytes()),
    "map.osm.pbf": as_pbf,
    "no suffix": as_pbf,
    "places-in-ways.pbf": lambda path: as_pbf(path, ",locations_on_ways=true"),
    "overpass.xml": lambda _: osm_xml(WAYS, ways_first=True),
    "utf16.osm": lambda _: osm_xml(WAYS).replace("UTF-8", "UTF-16").encode("utf-16"),
    "merged.osm": lambda _: osm_xml(WAYS, extra=osm_xml(WAYS).split("\n", 2)[2].removesuffix("</osm>\n")),
    "josm.osm": lambda _: osm_xml([*WAYS, ([1, 5], STREET)]).replace(
        'id="102"', 'id="102" action="delete" visible="true"'
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_a_file_gives_the_same_graph(write, name):
    graph = byway.read(write(FORMS[name](write(osm_xml(WAYS), "plain.osm")), name), weight="length")
    assert [(link.tail, link.head, link.weight) for link in map(graph.link, range(graph.link_count))] == [
        (1, 2, 111.195),
        (2, 3, 111.195),
        (2, 5, 333.585),
    ]
    assert graph._data.column("name")[0] == "Straße"


def test_an_editors_new_nodes_have_negative_ids(read):
    assert byway.build(read([([1, -2, -3], STREET)], weight="length")).distance(1, -3) == 222.39


def test_undirected_ignores_one_ways(read):
    assert speeds(read([([1, 11], STREET + "oneway=-1")], directed=False), 1, 11) == pytest.approx((25, 25), rel=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": "boat"}, '"car", "bike", "foot"'),
        ({"weight": "cost"}, '"time", "length"'),
        ({"snap": 1}, "snap.* is only for"),
        ({"mode": "car"}, "has no road"),
    ],
)
def test_mistaken_options(read, options, message):
    with pytest.raises(byway.BywayError, match=message):
        read([([1, 2], "highway=footway")], **options)


def test_damaged_files_are_read_or_refused(write):
    rng = random.Random(1)
    plain = write(osm_xml(WAYS), "plain.osm")
    refused = 0
    for data, name in ((plain.read_bytes(), "a.osm"), (as_pbf(plain), "a.osm.pbf")):
        for _ in range(40):
            at = rng.randrange(len(data))
            try:
                byway.read(write(data[:at] + rng.choice([b"", rng.randbytes(1) + data[at + 1 :]]), name))
            except byway.BywayError:
                refused += 1
    assert refused > 40


def test_results_and_an_index_carry_the_credit(read, tmp_path, capsys):
    from byway._cli.main import main

    graph = read(WAYS)
    byway.build(graph, path=tmp_path / "map.byway")
    kept = byway.load(tmp_path / "map.byway").graph
    assert kept._data.geography.shapes.points.tolist() == graph._data.geography.shapes.points.tolist()
    assert "© OpenStreetMap contributors" in repr(byway.rank(kept, of="links"))
    for command in (["rank"], ["query", "1", "3"], ["info"]):
        assert not main([command[0], str(tmp_path / "map.byway"), *command[1:]])
        assert "© OpenStreetMap contributors" in "".join(capsys.readouterr())


@pytest.mark.unchecked
def test_liechtenstein_equals_osmnx_under_its_filter(tmp_path):
    """The file is cut down to the ways and tags that OSMnx heeded."""
    classes = "motorway trunk primary secondary tertiary".split()
    classes += [f"{name}_link" for name in classes] + "unclassified residential living_street road".split()
    source = real.path("osm/liechtenstein.osm.pbf")
    with real.path("osm/liechtenstein-osmnx.csv").open() as file:
        rows = list(csv.DictReader(file))
    ways, nodes = [], {}
    for way in osmium.FileProcessor(source).with_locations().with_filter(osmium.filter.KeyFilter("highway")):
        tags = dict(way.tags)
        access = next((tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if key in tags), "")
        if (
            way.is_way()
            and tags["highway"] in classes
            and tags.get("area") != "yes"
            and access not in ("no", "private")
        ):
            oneway = "yes" if tags.get("junction") == "roundabout" else tags.get("oneway", "no")
            ways.append(([node.ref for node in way.nodes], f"highway={tags['highway']} oneway={oneway}"))
            nodes |= {node.ref: (node.lon, node.lat) for node in way.nodes}
    path = tmp_path / "filtered.osm"
    path.write_text(osm_xml(ways, nodes))
    graph = byway.read(path, weight="length")
    oracle = byway.build(graph, sources=list({int(row["source"]) for row in rows}))
    assert len(rows) == 50
    for row in rows:
        ends = int(row["source"]), int(row["target"])
        found = oracle.distance(*ends), oracle.distance(*ends, without_node=int(row["failed_node"]))
        assert found == pytest.approx((float(row["metres"]), float(row["metres_without_node"])), abs=0.02)
