"""What meets is joined, and only that."""

from math import inf

import numpy as np
import pytest

import byway
from byway._io.networks.lines.vertices import close_ids

geopandas = pytest.importorskip("geopandas")
shapely = pytest.importorskip("shapely")

LOW, HIGH = [(0, 0), (50, 0), (100, 0)], [(50, -50), (50, 0), (50, 50)]
RAMP = [(100, 0), (100, 50), (50, 50)]
CUT = [LOW[:2], LOW[1:], HIGH[:2], HIGH[1:], RAMP]


def read(shapes, crs=None, options=None, **columns):
    layer = geopandas.GeoDataFrame(columns, geometry=list(map(shapely.LineString, shapes)), crs=crs)
    return byway.Graph.from_table(layer, **({} if crs else {"crs": "local"}), **options or {})


def distance(graph, *places):
    nodes = [int(np.hypot(*(graph._data.coordinates - place).T).argmin()) for place in places]
    return byway.build(graph).distance(*nodes)


def at(line, *heights):
    return [(*point, height) for point, height in zip(line, heights, strict=True)]


@pytest.mark.parametrize("width", [0.002, 0.015, 0.05, 1])
def test_close_vertices_equal_a_comparison_of_all_pairs(width):
    csgraph = pytest.importorskip("scipy.sparse.csgraph")
    points = 5e5 + np.random.default_rng(1).random((300, 2)) * width
    parts = csgraph.connected_components(np.linalg.norm(points[:, None] - points, axis=2) <= 0.001)[1]
    assert close_ids(points, False, 0.001).tolist() == [parts.tolist().index(part) for part in parts]


@pytest.mark.parametrize(("gap", "expected"), [(1e-6, 200), (0.0009, 200), (0.0012, inf)])
def test_a_gap_across_any_grid(gap, expected):
    graph = read([[(0, 0), (100.0005 - gap / 2, 0)], [(100.0005 + gap / 2, 0), (200, 0)]], options={"snap": 0})
    assert distance(graph, (0, 0), (200, 0)) == pytest.approx(expected, abs=0.003)


def test_a_drawing_with_no_scale_has_no_millimetres():
    assert read([[(0, 0), (0.0005, 0)], [(0.0006, 0), (0.0009, 0)]]).node_count == 4


def test_lines_meet_across_180_degrees():
    graph = read([[(179.99, 0), (180, 0)], [(-180, 0), (-179.99, 0)]], "EPSG:4326")
    assert distance(graph, (179.99, 0), (-179.99, 0)) == pytest.approx(6378137 * np.radians(0.02), abs=0.01)


@pytest.mark.parametrize(
    ("shapes", "columns", "expected"),
    [
        ([LOW, HIGH, RAMP], {}, 100),
        ([LOW, HIGH, RAMP], {"layer": [0, 1, 0]}, 300),
        ([LOW, HIGH, RAMP], {"LEVEL": [None, "-1", ""]}, 300),
        ([LOW, HIGH, RAMP], {"level": [1, 2, 3]}, 100),
        ([LOW, HIGH, RAMP], {"grade": [0, 0.03, 0]}, 100),
        ([LOW, HIGH, RAMP], {"layer": [0, 1, 0], "osm_id": [1, 2, 3], "bridge": list("FTF")}, 300),
        ([LOW, HIGH, RAMP], {"layer": [0, 1, 0], "osm_id": [1, 2, 3], "bridge": list("FFF")}, 100),
        (CUT, {"layer": [0, 0, 1, 1, 0]}, 300),
        (CUT, {"F_ZLEV": [0, 0, 0, 1, 0], "T_ZLEV": [0, 0, 1, 0, 0]}, 300),
        ([at(LOW, 0, 0, 0), at(HIGH, 0, 8, 0), at(RAMP, 0, 0, 0)], {}, 300),
        ([at(LOW, 0, 0, 0), at(HIGH, 8, 8, 8), at(RAMP, 0, 0, 0)], {}, 300),
        ([at(LOW, 5, 5, 5), at(HIGH, 5, 5.3, 5), at(RAMP, 5, 5, 5)], {}, 100),
        ([at(LOW, 0, 0, 0), at(HIGH, 410, 411, 412), at(RAMP, 412, 412, 412)], {}, 100),
        ([LOW, HIGH[:2]], {"layer": [0, 1]}, 100),
        ([LOW, HIGH[:2], [(50, 0), (60, -50)]], {"layer": [0, 1, 1]}, 100),
        ([at(LOW, 8, 8, 8), at(HIGH[:2], 0, 0)], {}, inf),
    ],
)
def test_levels(shapes, columns, expected):
    for options in ({}, {"snap": 2}):
        assert distance(read(shapes, None, options, **columns), (0, 0), (50, -50)) == expected


def test_a_dead_end_is_not_snapped_to_the_bridge_above_it():
    shapes = [LOW, [(30, -50), (30, -0.5)]]
    found = [distance(read(shapes, None, {"snap": 1}, layer=[own, 0]), (0, 0), (30, -50)) for own in (0, 1)]
    assert found == [80, inf]


def test_in_a_tie_a_one_way_line_goes_as_it_is_drawn():
    shapes = [[(0, 0), (80, 0)], [(80, 0), (40, 30), (0, 0)], [(80, 0), (40, -200)], [(0, 0), (40, -200)]]
    graph = read(shapes, u=[1, 1, 2, 1], v=[2, 2, 3, 3], oneway=[True, True, False, False])
    assert byway.build(graph).distance(2, 1) == 100
