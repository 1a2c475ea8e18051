"""Layers of lines: each format, and each pitfall."""

import json
import random
import zipfile
from collections import Counter
from math import hypot, inf

import numpy as np
import pytest

import byway

from support import real
from support.maps import EAST, NORTH, UTM, frame, node_at, notices, overlaps_shared, utm_distance
from support.samples import told

geopandas = pytest.importorskip("geopandas")
pyproj = pytest.importorskip("pyproj")

# A street, one that leaves it at a vertex, and a bridge across both that shares no vertex.
TOWN = [[(0, 0), (100, 0), (200, 0)], [(100, 0), (100, 50), (130, 90)], [(50, -20), (50, 20), (150, 20)]]


def close(value):
    return pytest.approx(value, abs=0.005)


def zipped(layer, path):
    layer.to_file(path.with_name("Roads.shp"))
    with zipfile.ZipFile(path, "w") as archive:
        for part in path.parent.glob("Roads.*"):
            archive.write(part, f"export/{part.name.upper()}")
        archive.writestr("__MACOSX/export/._ROADS.SHP", "")


def as_csv(layer, path, encode):
    layer.to_wkt().assign(geometry=[encode(shape) for shape in layer.geometry]).to_csv(path, index=False)


FORMATS = {
    "a.gpkg": lambda layer, path: layer.to_file(path),
    "a.shp": lambda layer, path: layer.to_file(path),
    "a!b.fgb": lambda layer, path: (
        layer.to_file(path.with_name("a.fgb"), SPATIAL_INDEX="NO") or path.with_name("a.fgb").rename(path)
    ),
    "a.geojson": lambda layer, path: layer.to_crs(4326).to_file(path),
    "old.json": lambda layer, path: layer.to_file(path, driver="GeoJSON"),
    "a.zip": zipped,
    "a.parquet": lambda layer, path: layer.to_parquet(path),
    "arrow.parquet": lambda layer, path: layer.to_parquet(path, geometry_encoding="geoarrow", write_covering_bbox=True),
    "ewkt.csv": lambda layer, path: as_csv(layer, path, lambda shape: f"SRID=32633;{shape.wkt}"),
    "postgis.csv": lambda layer, path: as_csv(
        layer, path, lambda shape: shape.wkb_hex.replace("0102000000", "0102000020797F0000", 1)
    ),
    "feet.gpkg": lambda layer, path: layer.to_crs("+proj=utm +zone=33 +datum=WGS84 +units=us-ft").to_file(path),
    "mercator.gpkg": lambda layer, path: layer.to_crs(3857).to_file(path),
    "z.gpkg": lambda layer, path: layer.set_geometry(layer.force_3d(7)).to_file(path),
    "frame": None,
}


@pytest.mark.parametrize("name", FORMATS)
def test_lines_join_at_shared_vertices_only(tmp_path, name):
    layer = frame(TOWN, road_id=[7, 8, 9], name=["Ħamrun", None, "Bridge"], oneway=["B", "F", "B"])
    with notices() as said:
        if FORMATS[name] is None:
            graph = byway.Graph.from_table(layer)
        else:
            FORMATS[name](layer, tmp_path / name)
            graph = byway.read(tmp_path / name)
    assert [graph.link(link).file_id for link in range(graph.link_count)] == ["7", "7", "8", "9"]
    assert graph._data.column("name").tolist() == ["Ħamrun", "Ħamrun", None, "Bridge"]
    assert utm_distance(graph, (0, 0), (130, 90)) == close(200)
    assert utm_distance(graph, (130, 90), (0, 0)) == utm_distance(graph, (0, 0), (150, 20)) == inf
    assert "components: 2 (" in told(graph)
    assert not said()


def test_lengths_are_on_the_ellipsoid():
    """A degree along the equator, and the quarter meridian, of WGS 84."""
    graph = byway.Graph.from_table(frame([[(179.5, 0), (-179.5, 0)], [(0, 0), (0, 90)]], 4326))
    assert [graph.link(0).weight, graph.link(1).weight] == close([111_319.491, 10_001_965.729])


def test_a_feature_in_parts_keeps_its_id_and_shares_its_cost():
    shapes = ["MULTILINESTRING ((0 0, 10 0, 40 0), (100 0, 160 0))", [(10, 0), (10, 10)], None, "POINT (1 1)"]
    layer = frame(shapes, gid=[5, 6, 7, 8], cost=[50, 3, 1, 1], reverse_cost=[100, -1, 1, 1])
    graph = byway.Graph.from_table(layer, weight="cost")
    links = [graph.link(link) for link in range(graph.link_count)]
    assert [(link.file_id, link.weight) for link in links] == [
        ("5", close(5)),
        ("5", close(15)),
        ("5", close(30)),
        ("6", 3),
    ]
    oracle = byway.build(graph)
    assert oracle.distance(node_at(graph, 40, 0), node_at(graph, 0, 0)) == close(40)
    assert oracle.distance(node_at(graph, 10, 10), node_at(graph, 0, 0)) == inf
    assert "left out: 2 features with no line of any length" in told(graph)


def test_a_column_of_lengths_is_the_weight_only_when_asked_for(tmp_path):
    frame(TOWN[:1], length=[656.0]).to_file(tmp_path / "a.gpkg")
    with notices() as said:
        assert byway.read(tmp_path / "a.gpkg").link(0).weight * 0.9996 == close(200)
    assert not said()
    assert byway.read(tmp_path / "a.gpkg", weight="length").link(0).weight == 656
    assert byway.read(tmp_path / "a.gpkg", weight="hops").link(0).weight == 1
    assert byway.read(tmp_path / "a.gpkg").link(0).file_id == "1"


def test_own_ends_count_for_more_than_the_drawing(tmp_path):
    shapes = [[(0, 0), (50, 0), (100, 0)], [(200, 0), (100, 0)], [(50, 0), (50, 50)], [(201, 0), (300, 0)]]
    frame(shapes, u=[1, 2, 8, 3], v=[2.0, 3.0, 9.0, 4.0], from_id=[1, None, 8, 3], to_id=[2, None, 9, 4]).to_file(
        tmp_path / "a.gpkg"
    )
    graph = byway.read(tmp_path / "a.gpkg")
    assert byway.build(graph).distances([1, 1], [4, 9]).tolist() == [close(299 / 0.9996), inf]
    assert node_at(graph, 100, 0) == 2
    drawn = byway.build(graph).route(1, 3).to_geopandas().get_coordinates()
    assert (drawn.x - EAST).tolist() == close([0, 50, 100, 100, 200])
    with pytest.raises(byway.BywayError, match="columns name the ends"):
        byway.read(tmp_path / "a.gpkg", snap=1)


@pytest.mark.parametrize(
    "columns",
    [
        {"from_house": range(1, 61, 2), "to_house": range(101, 161, 2)},
        {"source": [None] * 30, "target": [None] * 30},
        {"FNODE_": [0] * 30, "TNODE_": [0] * 30},
        {"from": [0, 5] * 15, "to": [5, 9] * 15},
    ],
)
def test_columns_that_only_look_like_ends(columns):
    with notices() as said:
        graph = byway.Graph.from_table(frame([[(10 * k, 0), (10 * k + 10, 0)] for k in range(30)], **columns))
    assert utm_distance(graph, (0, 0), (300, 0)) == pytest.approx(300, abs=0.02)
    assert "do not match where the lines meet" in told(graph)
    assert not said()


def test_stale_ids_lose_to_those_that_fit():
    layer = frame([[(k, 0), (k + 1, 0)] for k in range(5)], node_A=[0, 1, 7, 3, 4], node_B=[1, 2, 3, 4, 5])
    assert byway.Graph.from_table(layer.assign(u=range(5), v=range(1, 6))).nodes == tuple(range(6))


@pytest.mark.parametrize("is_drawn_right", [False, True])
def test_a_one_way_ring_whose_lines_and_ends_disagree(is_drawn_right):
    shapes = [[(0, 0), (9, 0)], [(9, 0), (9, 9)], [(9, 9), (0, 0)][:: 1 if is_drawn_right else -1]]
    u, v = ([1, 2, 1], [2, 3, 3]) if is_drawn_right else ([1, 2, 3], [2, 3, 1])
    graph = byway.Graph.from_table(frame(shapes, u=u, v=v, oneway=[True] * 3))
    assert "drawn backwards: 1 one-way line" in told(graph)
    assert byway.build(graph).route(3, 2).nodes == [3, 1, 2]
    assert byway.build(graph).route(1, 3).nodes == [1, 2, 3]


def test_a_frames_ids_stay_as_they_are_and_its_shapes_need_not_be_lines():
    for shapes in (TOWN[:2], ["POINT (0 0)"] * 2):
        assert byway.Graph.from_table(frame(shapes, source=["1", "2"], target=["2", (3, 4)])).nodes == (
            "1",
            "2",
            (3, 4),
        )


def test_osmnx_keeps_ends_in_the_index():
    layer = frame(TOWN[:2], u=[10, 11], v=[11, 12], key=[0, 0]).set_index(["u", "v", "key"])
    assert byway.Graph.from_table(layer).nodes == (10, 11, 12)


def test_a_table_that_is_a_network_without_its_shapes_stays_that(write, tmp_path):
    layer = frame(TOWN[:2], source=["a", "b"], target=["b", "c"], cost=[4, 5])
    layer.to_parquet(tmp_path / "a.parquet")
    text = write(layer.to_wkt().to_csv(index=False))
    for graph in (byway.Graph.from_table(layer), byway.read(tmp_path / "a.parquet"), byway.read(text)):
        route = byway.build(graph).route("a", "c")
        assert (route.length, route.to_geopandas().length.tolist()) == (9, close([200, 100]))
    damaged = write('source,target,cost,geometry\na,b,4,"LINESTRING (0 0, 1"\n')
    assert byway.read(damaged).link(0).weight == 4


GAPS = {
    "short of a line": ([[(0, 0), (100, 0)], [(40, 50), (40, 0.5)]], (40, 50), 90, 1),
    "past a line": ([[(0, 0), (100, 0)], [(40, 50), (40, -0.5)]], (40, 50), 91, 1),
    "on a line, at no vertex": ([[(0, 0), (100, 0)], [(40, 50), (40, 0)]], (40, 50), 90, 1),
    "on a long line": ([[(0, 0), (0, 9), (40000, 9)], [(20000, 50), (20000, 9)]], (20000, 50), 20050, 1),
    "end to end": ([[(0, 0), (100, 0)], [(100.5, 0), (200, 0)]], (200, 0), 200, 2),
    "short of a junction": ([[(0, 0), (50, 0)], [(50, 0), (99, 0)], [(50, 50), (50, 0.3)]], (50, 50), 100, 1),
    "from both sides": ([[(0, 0), (99, 0)], [(40, 50), (40, 0.2)], [(40, -0.2), (40, -30)]], (40, -30), 70, 2),
    "four ends": (
        [[(0, 0), (50, 0)], [(50.4, 0), (99, 0)], [(50, 0.4), (50, 9)], [(50, -0.4), (50, -9)]],
        (50, -9),
        59,
        4,
    ),
}


@pytest.mark.parametrize("case", GAPS)
def test_near_misses_are_joined(case):
    shapes, far_end, length, count = GAPS[case]
    with notices() as said:
        apart, joined = (byway.Graph.from_table(frame(shapes), snap=snap) for snap in (0, None))
    assert utm_distance(apart, (0, 0), far_end) == inf
    assert utm_distance(joined, (0, 0), far_end) == pytest.approx(length, abs=0.005, rel=1e-5)
    assert f"snapped: {count} dead end" in told(joined)
    assert "all nodes are connected" in told(joined)
    assert not said()


@pytest.mark.parametrize(
    ("shapes", "columns"),
    [
        ([[(0, 0), (100, 0)], [(101.1, 0), (200, 0)]], {}),
        ([[(0, 0), (100, 0)], [(40, 50), (40, 0.5)]], {"layer": [1, 0]}),
        ([[(0, 0), (100, 0)], [(100.5, 0), (200, 0)]], {"u": [1, 3], "v": [2, 4]}),
        ([[(0, 0), (99, 0)], [(99, 0), (99.5, 0)], [(99.5, 0), (200, 0)]], {"highway": ["road", "steps", "road"]}),
        ([[(0, 0), (0.1, 0)], [(0.2, 0), (0.3, 0)]], {}),
    ],
    ids=["too wide", "another level", "named ends", "steps between", "no scale"],
)
def test_gaps_that_stay(shapes, columns):
    for snap in (None, 0):
        assert byway.Graph.from_table(frame(shapes, None, **columns), crs="local", snap=snap)._data.islands.max() == 1


@pytest.mark.parametrize("crs", [UTM, 4326, 3857])
def test_snap_is_in_metres_in_any_system(crs):
    layer = frame([[(0, 0), (100, 0)], [(40, 50), (40, 3)], [(103, 0), (150, 0)]]).to_crs(crs)
    assert [byway.Graph.from_table(layer, snap=snap)._data.islands.max() for snap in (2.9, 3.1)] == [2, 0]


def test_a_stub_is_no_near_miss_but_an_open_ring_is():
    stub = byway.Graph.from_table(frame([[(0, 0), (50, 0), (99, 0)], [(50, 9), (50, 0), (50, -0.5)]]))
    assert "snapped" not in told(stub) + told(byway.Graph.from_table(frame([[(1, 1), (2, 2)]], 4326)))
    ring = byway.Graph.from_table(frame([[(0, 0), (50, 0), (50, 50), (0, 0.5)]]), snap=1)
    assert (ring.node_count, ring.link_count) == (1, 1)


def test_random_lines_equal_a_search_over_every_vertex():
    networkx = pytest.importorskip("networkx")
    rng = random.Random(3)
    for _ in range(5):
        shapes = [[(50 * rng.randrange(7), 50 * rng.randrange(7)) for _ in range(rng.randint(2, 5))] for _ in range(12)]
        plain = networkx.Graph()
        for line in overlaps_shared(shapes):
            plain.add_weighted_edges_from(
                (a, b, hypot(a[0] - b[0], a[1] - b[1])) for a, b in networkx.utils.pairwise(line)
            )
        graph = byway.Graph.from_table(frame(shapes, None), crs="local", snap=0)
        places = list(map(tuple, graph._data.coordinates.tolist()))
        expected, oracle = dict(networkx.all_pairs_dijkstra_path_length(plain)), byway.build(graph)
        for node, place in enumerate(places):
            assert oracle.distances(node, graph.nodes).tolist() == close(
                [expected[place].get(to, inf) for to in places]
            )


DEGREES = [[(34.8767312, -19.8504692), (34.8773655, -19.8502849)]]
METRES = [[(EAST, NORTH), (EAST + 100, NORTH)]]


@pytest.mark.parametrize(
    ("name", "shapes", "declared", "right", "message"),
    [
        ("a.shp", METRES, None, 32633, "does not say which coordinate system"),
        ("a.gpkg", DEGREES, None, 4326, "EPSG:4326 if they are degrees"),
        ("a.parquet", METRES, None, 32633, "does not say"),
        ("a.csv", DEGREES, None, "EPSG:4326", "does not say"),
        ("a.gpkg", DEGREES, 32736, 4326, "look like degrees"),
        ("a.gpkg", METRES, 4326, 32633, "no place on Earth"),
        ("a.geojson", METRES, None, 32633, "no place on Earth"),
    ],
)
def test_a_missing_or_impossible_system_and_its_remedy(tmp_path, cli, name, shapes, declared, right, message):
    layer, path = frame(shapes, declared), tmp_path / name
    with notices():
        {".parquet": layer.to_parquet, ".csv": layer.to_csv}.get(path.suffix, layer.to_file)(path)
    error = cli("info", path, fails=True)
    assert message in error
    assert "--crs" in error
    expected = pyproj.Geod(ellps="WGS84").geometry_length(
        layer.set_crs(right, allow_override=True).to_crs(4326).geometry[0]
    )
    assert byway.read(path, crs=right).link(0).weight == close(expected)


def test_a_drawing_near_a_projections_origin_is_not_taken_for_degrees():
    assert byway.Graph.from_table(frame([[(0, 0), (80, 0)]], 3857)).link(0).weight == 80


def test_choosing_a_layer(tmp_path):
    path = tmp_path / "city.gpkg"
    frame(["POINT (0 0)"]).to_file(path, layer="stops")
    with pytest.raises(byway.BywayError, match="no layer of lines"):
        byway.read(path)
    frame(TOWN).to_file(path, layer="rail")
    assert byway.read(path).link_count == 4
    frame(TOWN[:1]).to_file(path, layer="rivers")
    with pytest.raises(byway.BywayError, match='"rail", "rivers"'):
        byway.read(path)
    assert byway.read(path, layer="rivers").link_count == 1
    for layer, message in (("canals", 'no layer "canals"'), ("stops", "no lines, but only shapes of the type Point")):
        with pytest.raises(byway.BywayError, match=message):
            byway.read(path, layer=layer)


@pytest.mark.parametrize("encoding", ["utf-8", "ISO-8859-1"])
def test_a_shapefile_that_names_no_encoding(tmp_path, encoding):
    frame(TOWN[:1], name=["Straße"]).to_file(tmp_path / "a.shp", encoding=encoding)
    (tmp_path / "a.cpg").unlink()
    given = None if encoding == "utf-8" else encoding
    assert byway.read(tmp_path / "a.shp", encoding=given)._data.column("name").tolist() == ["Straße"]


def test_shapes_are_never_taken_for_the_names_of_nodes(write):
    with pytest.raises(byway.BywayError, match='head their column "wkt"'):
        byway.read(write('road,course\nA1,"LINESTRING (0 0, 1 1)"\nA2,"LINESTRING (1 1, 2 2)"\n'), crs=4326)


def test_missing_parts_of_a_shapefile(tmp_path):
    frame(TOWN, oneway=["F"] * 3).to_file(tmp_path / "a.shp")
    with pytest.raises(byway.BywayError, match=r"name the \.shp"):
        byway.read(tmp_path / "a.dbf")
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(byway.BywayError, match=r"\.dbf file is missing.*one-way"):
        byway.read(tmp_path / "a.shp")
    (tmp_path / "a.shx").unlink()
    with pytest.raises(byway.BywayError, match=r"\.shx file is missing"):
        byway.read(tmp_path / "a.shp")


@pytest.mark.parametrize(
    ("options", "message"),
    [({"crs": "nonsense"}, "no coordinate system"), ({"snap": -1}, "in metres"), ({"mode": "bike"}, "OpenStreetMap")],
)
def test_mistaken_options(tmp_path, write, options, message):
    frame(TOWN).to_file(tmp_path / "a.gpkg")
    with pytest.raises(byway.BywayError, match=message):
        byway.read(tmp_path / "a.gpkg", **options)
    with pytest.raises(byway.BywayError, match="is only for"):
        byway.read(write("source,target\na,b\n"), **options)


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.geojson", "a.zip", "a.parquet", "ewkt.csv"])
def test_damaged_files_are_read_or_refused(tmp_path, name):
    FORMATS[name](frame(TOWN, name=["a", "b", "c"]), path := tmp_path / name)
    data, rng, refused = path.read_bytes(), random.Random(2), 0
    for _ in range(16):
        at = rng.randrange(len(data))
        path.write_bytes(data[:at] + rng.choice([b"", rng.randbytes(2) + data[at + 2 :]]))
        try:
            byway.read(path)
        except byway.BywayError:
            refused += 1
    assert refused


def test_osmnx_graphml_has_shapes(write, tmp_path):
    keys = "".join(f'<key id="{name}" attr.name="{name}"/>' for name in "x y crs osmid length geometry".split())
    nodes = "".join(f'<node id="{k}"><data key="x">{k}</data><data key="y">50</data></node>' for k in (7, 8, 9))
    own = '<data key="osmid">1</data><data key="length">5</data>'
    edges = f'<edge source="7" target="8">{own}<data key="geometry">LINESTRING (8 50, 7.5 51, 7 50)</data></edge>'
    edges += f'<edge source="8" target="9">{own}</edge><data key="crs">epsg:4326</data>'
    path = write(f'<graphml>{keys}<graph edgedefault="directed">{nodes}{edges}</graph></graphml>', "a.graphml")
    byway.build(byway.read(path)).route(7, 9).save(tmp_path / "route.geojson")
    written = json.loads((tmp_path / "route.geojson").read_text("utf-8"))
    lines = [feature["geometry"]["coordinates"] for feature in written["features"]]
    assert lines == [[[7, 50], [7.5, 51], [8, 50]], [[8, 50], [9, 50]]]
    assert "OpenStreetMap" in written["attribution"]


@pytest.mark.unchecked
def test_maltas_shapefile_agrees_with_its_pbf():
    """The export has no access tags and leaves roundabouts two-way, so take the ways open to cars, both ways."""
    roads = real.read("osm/malta.osm.pbf", weight="length", directed=False)
    layer = geopandas.read_file(real.path("lines/malta-roads.zip"))
    lines = byway.Graph.from_table(
        layer[layer.osm_id.isin(set(roads._data.link_names))], directed=False, mode="all", snap=0
    )
    by_way = [Counter(), Counter()]
    for data, lengths in zip((roads._data, lines._data), by_way, strict=True):
        for way, length in zip(data.link_names, data.scale.to_floats(data.weight).tolist(), strict=True):
            lengths[way] += length
    assert len(by_way[1]) > 14_000
    assert all(abs(by_way[0][way] / length - 1) < 0.003 for way, length in by_way[1].items())
    places = lines._data.coordinates[np.random.default_rng(0).choice(np.flatnonzero(lines._data.components == 0), 60)]
    ends = [graph.nearest(*places.T) for graph in (roads, lines)]
    first, second = (
        byway.build(graph, sources=nodes[:6]).distances([[node] for node in nodes[:6]], nodes[6:])
        for graph, nodes in zip((roads, lines), ends, strict=True)
    )
    errors = np.abs(second / first - 1)
    assert np.median(errors) < 0.002  # the sphere against the ellipsoid
    assert np.mean(errors < 0.005) > 0.95  # the export has no ferries or barriers


@pytest.mark.unchecked
def test_real_layers():
    assert real.read("lines/malta-roads.zip", mode="all", snap=0)._data.islands.max() + 1 == 389
    for pair in (("malta-roads.zip", "malta-roads-utm.parquet"), ("roads_33S.shp", "swellendam.geojson")):
        first, second = (real.read(f"lines/{name}")._data for name in pair)
        assert (first.tail.tolist(), first.two_way.tolist()) == (second.tail.tolist(), second.two_way.tolist())
        assert first.scale.to_floats(first.weight) == pytest.approx(second.scale.to_floats(second.weight), abs=0.1)
    tempe = real.read("lines/tempe.shp")._data
    feet = geopandas.read_file(real.path("lines/tempe.shp")).length.sum()
    assert tempe.scale.to_floats(tempe.weight).sum() == pytest.approx(feet * 1200 / 3937, rel=2e-4)
    with pytest.raises(byway.BywayError, match="look like degrees"):
        real.read("lines/beira-wrong-crs.gpkg")
