"""Asking by place: nearest nodes, files of points, and areas."""

import csv
import io
import json

import numpy as np
import pytest

import byway
from byway._graph.geo.nearest import SegmentTree
from byway._scenario.areas import points_in, read_area
from byway._scenario.points.reading import read_points

from support import real
from support.maps import EAST, NORTH, frame, notices, osm_xml

pytest.importorskip("osmium")
shapely = pytest.importorskip("shapely")

# A street from 1 to 4, by a bridge from 2 to 3, and an island of 8 and 9.
NODES = {node: (14.5 + node / 1000, 35.9) for node in (1, 2, 3, 4, 8, 9)} | {5: (14.5035, 35.905)}
STREET = "highway=residential"
WAYS = [([1, 2], STREET), ([2, 3], STREET + " bridge=yes"), ([3, 5, 4], STREET), ([8, 9], STREET)]


@pytest.fixture
def town(write):
    return write(osm_xml(WAYS, NODES), "town.osm")


@pytest.mark.parametrize("count", [1, 2, 3, 50, 700])
def test_the_tree_equals_brute_force_and_breaks_ties_by_order(count):
    rng = np.random.default_rng(count)
    for points in (rng.normal(size=(count, 3)), rng.integers(4, size=(count, 3)) * [1.0, 1, 0], np.ones((count, 3))):
        queries = rng.integers(-8, 16, size=(200, 3)) / 2
        found = SegmentTree(points, np.arange(count), np.arange(count), False).nearest(queries)[0]
        assert found.tolist() == ((queries[:, None] - points) ** 2).sum(2).argmin(1).tolist()


def test_nearest_is_on_the_globe(write):
    nodes = {1: (179.999, 70), 2: (-179.99, 70), 3: (179.999, 70.004), 4: (179.989, 70.0035)}
    graph = byway.read(write(osm_xml([([1, 2], STREET), ([3, 4], STREET)], nodes), "a.osm"))
    assert graph.nearest(-179.999, 70) == 1
    assert graph.nearest([179.995, 179.989], np.array([70.0005, 70.0035])) == [1, 4]
    assert graph.nearest([], []) == []


def test_a_moved_point_and_an_island_are_reported(town):
    graph = byway.read(town)
    with notices() as said:
        assert (graph.nearest(14.508, 35.901), graph.nearest(14.508, 35.9, main=True)) == (8, 4)
    assert "8, 111 m away. It is outside the main component, whose nearest node is 4 at @14.504,35.9" in said()


@pytest.mark.parametrize(
    ("place", "message"),
    [
        ("@35.9,14.501", "look swapped. Give longitude first, then latitude: 14.501,35.9"),
        ("@14.5,36.9", "111 km from the network"),
        ("@455000,3972000", "no place on Earth"),
        ("@14.5", "write @LON,LAT"),
        ("@14,5,35,9", "write @LON,LAT"),
        ("@1e999,3", "no number"),
    ],
)
def test_mistaken_places(town, cli, place, message):
    assert message in cli("query", town, place, "4", fails=True)


def test_a_place_goes_wherever_a_node_does(town, cli):
    one, two, four = "@14.5009,35.9", "@14.502,35.9001", "@ 14.504, 35.9"
    for command in (
        ["query", town, one, four, "--without-node", two],
        ["price", town, one, four],
        ["impact", town, "--without-node", two],
    ):
        assert cli(*command) == cli(*({one: 1, two: 2, four: 4}.get(word, word) for word in command))


def test_a_label_goes_before_a_place_and_a_place_needs_coordinates(write, cli):
    path = write('source,target\n"@1,2",b\n')
    assert cli("query", path, "@1,2", "b").endswith(": 1\n")
    assert "has no coordinates" in cli("query", path, "@3,4", "b", fails=True)


def test_a_layers_own_x_and_y_will_do():
    graph = byway.Graph.from_table(frame([[(0, 0), (100, 0)]]))
    assert graph.nearest([EAST + 90, EAST], [NORTH, NORTH + 5]) == [1, 0]


@pytest.mark.parametrize(
    "text",
    [
        "source_lon,source_lat,target_lon,target_lat{}\n14.501,35.9,14.504,35.9001{}\n",
        "from_lat,from_lng,to_lat,to_lng{}\n35.9,14.501,35.9,14.504{}\n",
        "x1,y1,x2,y2{}\n14.501,35.9,14.504,35.9{}\n",
        "origin_id,ox,oy,dest_id,dx,dy{}\nhome,14.501,35.9,work,14.504,35.9{}\n",
        'source,target{}\n"@14.501,35.9",4{}\n',
    ],
)
def test_places_in_batch_and_demand_files(town, write, cli, text):
    batch = write(text.format(",without_node", ',"@14.502,35.9"'))
    (row,) = csv.DictReader(io.StringIO(cli("query", town, "--batch", batch)))
    assert [row[name] for name in ("source", "target", "without_node", "distance")] == ["1", "4", "2", "inf"]
    graph = byway.read(town)
    by_place = byway.rank(graph, demand=write(text.format(",trips", ",7")))
    assert list(by_place) == list(byway.rank(graph, demand={(1, 4): 7}))


@pytest.mark.parametrize("text", ["@14.501,35.9\n4\n", "name,lat,lon\nA,35.9,14.501\nB,35.9,14.504\n", "1\n4\n"])
def test_places_in_a_file_of_sources(town, write, cli, tmp_path, text):
    cli("build", town, "--sources", write(text), "-o", tmp_path / "a.byway")
    assert sorted(byway.load(tmp_path / "a.byway").sources) == [1, 4]


def test_points_from_anywhere_pass_over_a_scrap(town, write, tmp_path):
    data = byway.read(town)._data
    shapes = [
        "POINT (14.501 35.901)",
        "POLYGON ((14.508 35.899, 14.51 35.899, 14.51 35.901, 14.508 35.901, 14.508 35.899))",
    ]
    layer = frame(shapes, 4326, name=["A", "B"], population=[10, 2.5])
    layer.to_crs(32633).to_file(tmp_path / "a.gpkg", layer="homes")
    layer[:1].to_file(tmp_path / "a.gpkg", layer="other")
    table = write("name;Latitude;Longitude;POP_2020\nA;35,901;14,501;10\nB;35,9;14,509;2,5\n")
    for given in (layer, f"{tmp_path}/a.gpkg:homes", table, write(layer.to_wkt().to_csv(), "wkt.csv")):
        with notices() as said:
            points = read_points(data, given, weighted=True)
        assert (data.labels.pick(points.nodes), points.names, points.weights.tolist()) == (
            [1, 4],
            ["A", "B"],
            [10, 2.5],
        )
        assert points.moved.tolist() == pytest.approx([111.0, 451.4], abs=0.1)
        assert not said()
    for given in ({1: 10, 8: 2.5}, write("node,people\n1,10\n8,2.5\n"), write("1,10\n8,2.5\n", "bare.csv")):
        points = read_points(data, given, weighted=True)
        assert (data.labels.pick(points.nodes), points.weights.tolist()) == ([1, 8], [10, 2.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lon,lat\n14.5,35.9\n35.9,14.5\n", "line 3: 35.9,14.5 lies .* swapped"),
        ("lon,lat\n14.5,\n", "line 2: a coordinate is missing"),
        ("node,population\n1,-4\n", "line 2: .*negative"),
        ("node,pop_a,pop_b\n1,4,5\n", "could say how many"),
        ("node,einwohner\n1,900\n", '"einwohner" could say how many.*origin_weight="none"'),
        ("id,edge_id,fraction\n2,10,0.4\n", 'cannot tell whether "id" names nodes'),
        ("id,Breite,Laenge\n1,35.9,14.5\n", 'cannot tell whether "id" names nodes'),
        ("1\n77\n", "line 2: the graph has no node"),
        ("street,people\nMain,4\n", "cannot tell where"),
    ],
)
def test_mistaken_points(town, write, text, message):
    with pytest.raises(byway.BywayError, match=message):
        read_points(byway.read(town)._data, write(text), weighted=True)


def test_pairs_of_floats_are_places_and_a_series_is_not_guessed_at(town):
    data = byway.read(town)._data
    assert data.labels.pick(read_points(data, [(14.504, 35.9), 2, "@14.501,35.9"]).nodes) == [4, 2, 1]
    with pytest.raises(byway.BywayError, match="to_dict"):
        read_points(data, pytest.importorskip("pandas").Series({1: 2, 4: 3}), weighted=True)


def test_facilities_by_their_tag(write, tmp_path):
    corners = {20: (14.5019, 35.9001), 21: (14.5021, 35.9001), 22: (14.5021, 35.9003)}
    corners |= {node + 10: (x + 0.001, y) for node, (x, y) in corners.items()}
    ways = [*WAYS, ([20, 21, 22, 20], "amenity=hospital"), ([30, 31, 32, 30], "")]
    relation = '<relation id="7"><member type="way" ref="105" role="outer"/><tag k="amenity" v="hospital"/></relation>'
    tags = {1: "amenity=hospital name=Boffa", 4: "amenity=clinic", 9: "amenity=school"}
    path = write(osm_xml(ways, NODES | corners, tags, relation), "town.osm")
    data = byway.read(path)._data
    points = read_points(data, "amenity=hospital")
    assert dict(zip(points.names, data.labels.pick(points.nodes), strict=True)) == {
        "Boffa": 1,
        "way/104": 2,
        "relation/7": 3,
    }
    assert len(read_points(data, "amenity=hospital,clinic")) == 4
    with pytest.raises(byway.BywayError, match="nothing with the tag"):
        read_points(data, "amenity=hospitl")
    byway.build(byway.read(path), path=tmp_path / "a.byway")
    kept = byway.load(tmp_path / "a.byway").graph._data
    with pytest.raises(byway.BywayError, match="name the map too"):
        read_points(kept, "amenity=hospital")
    assert len(read_points(kept, f"{path}:amenity=hospital")) == 3


def test_an_area_in_any_form(town, write, tmp_path):
    graph = byway.read(town)
    ring = [
        [14.5024, 35.899],
        [14.5026, 35.899],
        [14.5026, 35.904],
        [14.504, 35.904],
        [14.504, 35.906],
        [14.5024, 35.906],
    ]
    polygon = shapely.Polygon(ring)
    layer = frame([polygon.wkt], 4326)
    layer.to_crs(32633).to_file(tmp_path / "flood.shp")
    mapping = json.loads(layer.to_json())
    files = tmp_path / "flood.shp", write(json.dumps(mapping), "a.json"), write(shapely.to_geojson(polygon), "b.json")
    for area in (ring, [ring], polygon, [polygon], layer.to_crs(3857), layer.geometry.to_crs(3857), mapping, *files):
        assert graph.links_in(area) == [1, 2]  # with all of their ends outside it
        assert graph.links_in(area, spare_bridges=True) == [2]
    data = graph._data
    assert not points_in(data, read_area(data, polygon), data.coordinates).any()
    assert data.labels.take(
        np.flatnonzero(points_in(data, read_area(data, shapely.box(14.5, 35, 14.502, 36)), data.coordinates))
    ) == [1, 2]


def test_holes_borders_and_crossed_rings():
    graph = byway.Graph.from_table(frame([[(0, 0), (10, 0)], [(40, 0), (60, 0)], [(100, 0), (130, 7)]]))
    moat = frame(["POLYGON ((10 -50, 100 -50, 100 50, 10 50, 10 -50), (30 -9, 70 -9, 70 9, 30 9, 30 -9))"])
    assert graph.links_in(moat) == graph.links_in(moat.geometry[0]) == [0, 2]
    assert graph.links_in(frame(["POLYGON ((-5 -9, 55 9, 55 -9, -5 9, -5 -9))"])) == [0, 1]
    with pytest.warns(byway.BywayWarning, match="touches no link"):
        assert graph.links_in(shapely.box(1, 1, 2, 2)) == []
    for area, message in ((shapely.Point(0, 0), "has no width"), ([[0, 0], [1, 1]], "three"), (5, "is no polygon")):
        with pytest.raises(byway.BywayError, match=message):
            graph.links_in(area)
    with pytest.raises(byway.BywayError, match='no column "bridge"'):
        graph.links_in(moat, spare_bridges=True)


def test_places_and_areas_on_a_plane():
    networkx = pytest.importorskip("networkx")
    plain = networkx.path_graph(4)
    networkx.set_node_attributes(plain, {0: (0, 0), 1: (1000, 0), 2: (1000, 1000)}, "pos")
    graph = byway.Graph.from_networkx(plain)
    assert graph.nearest(900, 600) == 2
    assert graph.links_in([[900, 400], [1100, 400], [1000, 2000]]) == [1]


@pytest.mark.unchecked
def test_the_quelimane_flood_closes_what_ra2ce_finds_deep():
    graph, flood = real.read("flood/quelimane-roads.gpkg"), real.path("flood/quelimane-flood-50cm.gpkg")
    assert graph.links_in(flood, spare_bridges=False) == np.flatnonzero(graph._data.column("EV1_ma") > 0.5).tolist()
    assert [len(graph.links_in(flood, spare_bridges=spare)) for spare in (None, True)] == [1615 - 21] * 2


@pytest.mark.parametrize(
    ("text", "weight", "nodes", "weights", "notice"),
    [
        ("id,nombre,Latitud,Longitud\n1,Centro,35.9,14.504\n", None, [4], None, ""),
        ("name,lon,lat\nA,14.501,35.9\nB,,\nC,,\n", None, [1], None, "line 3: left out 2 rows"),
        ("id,name,population\n2,A,30\n", None, [2], [30], ""),
        ("id,einwohner\n2,900\n", "einwohner", [2], [900], ""),
        ("node,einwohner\n2,900\n", "none", [2], None, ""),
        ("node,depth\n2,0.4\n", None, [2], None, "each row counts as 1"),
    ],
)
def test_a_column_counts_by_a_known_name_or_by_choice(town, write, text, weight, nodes, weights, notice):
    data = byway.read(town)._data
    with notices() as said:
        points = read_points(data, write(text), weighted=True, weight=weight)
    assert data.labels.pick(points.nodes) == nodes
    assert (None if points.weights is None else points.weights.tolist()) == weights
    assert notice in said() if notice else not said()
