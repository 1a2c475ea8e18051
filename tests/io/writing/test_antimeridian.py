"""Layers across 180 degrees."""

import json

import pytest

import byway

from support.maps import frame, osm_xml

geopandas = pytest.importorskip("geopandas")

LINES = [
    ([(179, 0), (-177, 4)], [[(179, 0), (180, 1)], [(-180, 1), (-177, 4)]]),
    ([(170, 5), (171, 6)], [[(170, 5), (171, 6)]]),
    (
        [(-179, 10), (179, 12), (-179, 14)],
        [[(-179, 10), (-180, 11)], [(180, 11), (179, 12), (180, 13)], [(-180, 13), (-179, 14)]],
    ),
    ([(179, 20), (-180, 21)], [[(179, 20), (180, 21)]]),
    ([(180, 30), (-179, 31)], [[(-180, 30), (-179, 31)]]),
    ([(179, 40), (180, 41), (-179, 42)], [[(179, 40), (180, 41)], [(-180, 41), (-179, 42)]]),
]


def parts(layer):
    return [[list(line.coords) for line in getattr(shape, "geoms", [shape])] for shape in layer.geometry]


def written(result, path):
    if not path.suffix:
        return parts(result.to_geopandas())
    result.save(path)
    return parts(geopandas.read_file(path))


@pytest.mark.parametrize("name", ["out.geojson", "out.gpkg", "frame"])
def test_lines_are_cut_at_180(tmp_path, name):
    graph = byway.Graph.from_table(frame([line for line, _ in LINES], "EPSG:4326"))
    assert written(byway.detours(graph), tmp_path / name) == [cut for _, cut in LINES]


def test_longitudes_past_180_stay_so_but_in_geojson(tmp_path):
    table = byway.detours(byway.Graph.from_table(frame([[(179, 0), (183, 4)]], "EPSG:4326")))
    assert written(table, tmp_path / "out.gpkg") == [[[(179, 0), (183, 4)]]]
    assert written(table, tmp_path / "out.geojson") == [LINES[0][1]]


def test_a_projected_layer_is_cut_only_in_geojson(tmp_path):
    table = byway.detours(byway.Graph.from_table(frame([[(179.9, -17), (-179.9, -17)]], "EPSG:4326").to_crs(3460)))
    assert [len(written(table, tmp_path / name)[0]) for name in ("out.gpkg", "out.geojson")] == [1, 2]


def test_a_route_is_cut_in_its_own_direction(cli, write, tmp_path):
    pytest.importorskip("osmium")
    path = write(osm_xml([([1, 2], "highway=primary")], {1: (179, 0), 2: (-177, 4)}), "map.osm")
    cli("query", path, "2", "1", "--route", "-o", tmp_path / "route.geojson")
    geometry = json.loads((tmp_path / "route.geojson").read_text())["features"][0]["geometry"]
    assert geometry == {"type": "MultiLineString", "coordinates": [[[-177, 4], [-180, 1]], [[180, 1], [179, 0]]]}
