"""Results as layers, read back with GDAL."""

import dataclasses
import json
import pickle
import subprocess
import sys
from math import inf

import pytest

import byway
from byway._api.table import Table, on_map

from support.maps import EAST, NORTH, UTM, frame, node_at, osm_xml

geopandas = pytest.importorskip("geopandas")
pyogrio = pytest.importorskip("pyogrio")

SHAPES = [[(0, 0), (50, 10), (100, 0)], [(200, 0), (150, -30), (100, 0)], [(200, 0), (200, 90)]]


@pytest.fixture
def roads():
    columns = {"name": ["Ħamrun", "=1+1", None], "lanes": [2, 1, 4], "LINK": list("xyz"), "grade": [0.5, None, 1]}
    return frame(SHAPES, road_id=[7, 8, 9], fid=[3, 3, 4], **columns)


def drawn(layer):
    return [
        [(round(x - EAST, 4), round(y - NORTH, 4)) for x, y in shape.coords] for shape in layer.to_crs(UTM).geometry
    ]


def read_back(result, tmp_path, suffix):
    if not suffix:
        return result.to_geopandas()
    result.save(tmp_path / f"out{suffix}")
    return geopandas.read_file(tmp_path / f"out{suffix}")


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ""])
def test_a_ranking_has_true_shapes_and_own_columns(roads, tmp_path, suffix):
    graph = byway.Graph.from_table(roads)
    table = byway.rank(graph, of="links")
    layer = read_back(table, tmp_path, suffix)
    assert layer.crs == ("EPSG:4326" if suffix == ".geojson" else UTM)
    assert (layer.link.tolist(), layer.cut_off.tolist()) == (table["link"], table["cut_off"])
    assert drawn(layer) == [SHAPES[link] for link in table["link"]]
    layer = layer.sort_values("link")
    own = [layer[name].tolist() for name in ("road_id", "lanes", "fid_input", "LINK_input")]
    assert own == [[7, 8, 9], [2, 1, 4], [3, 3, 4], list("xyz")]
    assert (layer.name.tolist()[:2], layer.grade.isna().tolist()) == (["Ħamrun", "=1+1"], [False, True, False])
    assert drawn(read_back(table[1:2], tmp_path, suffix)) == [SHAPES[table["link"][1]]]
    assert not len(read_back(table[:0], tmp_path, suffix))
    nodes = read_back(byway.rank(graph), tmp_path, suffix)
    assert [node_at(graph, *point) for (point,) in drawn(nodes)] == nodes.node.tolist()


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ""])
def test_a_route_is_drawn_as_it_is_travelled(roads, tmp_path, suffix):
    graph = byway.Graph.from_table(roads)
    oracle, ends = byway.build(graph), (node_at(graph, 0, 0), node_at(graph, 200, 0))
    for route in (oracle.route(*ends), oracle.without(links=[2]).route(*ends)):
        layer = read_back(route, tmp_path, suffix)
        assert drawn(layer) == [SHAPES[0], SHAPES[1][::-1]]
        assert (layer["tail"].tolist(), layer["distance"].tolist()[-1]) == (route.nodes[:-1], route.length)


def test_a_route_is_still_three_values(roads):
    route = byway.build(byway.Graph.from_table(roads)).route(0, 1)
    assert route == byway.Route(route.nodes, route.links, route.length) == pickle.loads(pickle.dumps(route))
    assert list(dataclasses.asdict(route)) == list(vars(route)) == ["nodes", "links", "length"]


@pytest.mark.parametrize("suffix", [".gpkg", ".geojson", ""])
def test_rows_of_mixed_kinds(roads, tmp_path, suffix):
    table = Table({"failure": [1, "duct", None, 2**70], "gap": [1, None, 2**60, 4], "value": [1.5, inf, 0, 1]})
    data = byway.Graph.from_table(roads)._data
    on_map(table, data, nodes=[1, -1, -1, -1], links=[-1, -1, 2, -1], groups=[None, [0, 2], None, None])
    layer = read_back(table, tmp_path, suffix)
    assert [shape and shape.geom_type for shape in layer.geometry] == ["Point", "MultiLineString", "LineString", None]
    assert layer.failure.fillna("").tolist() == ["1", "duct", "", str(2**70)]
    assert (layer.gap.fillna(0).tolist(), layer.lanes.fillna(0).tolist()) == ([1, 0, 2**60, 4], [0, 0, 4, 0])
    assert layer.value.fillna(-1)[1] == (-1 if suffix == ".geojson" else inf)


def test_other_layers_of_a_geopackage_are_kept(roads, tmp_path):
    path, table = tmp_path / "project.gpkg", byway.rank(byway.Graph.from_table(roads))
    frame(SHAPES).to_file(path, layer="rivers")
    table.save(path)
    table[:2].save(path)
    assert {name: len(geopandas.read_file(path, layer=name)) for name, _ in pyogrio.list_layers(path)} == {
        "rivers": 3,
        "project": 2,
    }


def test_commands_write_layers_with_the_credit(write, cli, tmp_path):
    path = write(osm_xml([([1, 2, 3], "highway=primary name=Main"), ([3, 4], "highway=service")]), "a.osm")
    cli("query", path, "@0.004,0", "@0.001,0", "--route", "-o", tmp_path / "route.geojson")
    written = json.loads((tmp_path / "route.geojson").read_text("utf-8"))
    assert [[x for x, _ in feature["geometry"]["coordinates"]] for feature in written["features"]] == [
        [0.004, 0.003],
        [0.003, 0.002, 0.001],
    ]
    assert "OpenStreetMap" in written["attribution"]
    for command in (["rank", "--of", "links"], ["price", 1, 4], ["detours"]):
        cli(command[0], path, *command[1:], "-o", tmp_path / "out.gpkg")
        layer = geopandas.read_file(tmp_path / "out.gpkg").sort_values("link")
        assert (layer.highway.tolist(), layer.way_id.tolist()) == (["primary", "service"], [100, 101])
        assert "OpenStreetMap" in pyogrio.read_info(tmp_path / "out.gpkg")["layer_metadata"]["attribution"]


def test_a_layer_needs_coordinates(write, cli, tmp_path):
    path, old = write("source,target\na,b\n"), write("kept", "out.geojson")
    assert "has no coordinates" in cli("rank", path, "-o", old, fails=True)
    with pytest.raises(byway.BywayError, match="has no coordinates"):
        byway.rank(byway.read(path)).save(old)
    assert old.read_text() == "kept"


@pytest.mark.unchecked
def test_openstreetmap_to_geojson_needs_no_gis_extra(write, tmp_path):
    path = write(osm_xml([([1, 2, 3], "highway=primary")]), "a.osm")
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['shapely', 'pyproj', 'pyogrio', 'pandas', 'scipy']));"
        "from byway._cli.main import main; sys.exit(main(sys.argv[1:]))"
    )

    def run(name):
        words = ["query", path, "@0,0", "3", "--route", "-o", tmp_path / name]
        return subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True)

    assert run("a.geojson").returncode == 0
    assert 'pip install "byway[gis]"' in run("a.gpkg").stderr
