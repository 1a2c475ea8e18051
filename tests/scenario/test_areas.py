"""Rasters, thresholds, bridges and the seam at 180 degrees. shapely, on each cell's square, says what is right."""

import gzip
import json
import os
import warnings
import zipfile
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import numpy as np
import pytest

import byway
from byway._api.graph import data_of
from byway._scenario.areas import cells, outline, points_in, read_area
from byway._scenario.changes.changes import Changes
from byway._web.layout import lay_out

from support import real
from support.serving import served

shapely, rasterio, pyproj = map(pytest.importorskip, ("shapely", "rasterio", "pyproj"))
pytestmark = pytest.mark.filterwarnings("ignore:Use `@` matmul")  # which older versions of affine lack
Affine = rasterio.Affine
UTM, GRID = "EPSG:32633", Affine(10, 0, 500_000, 0, -10, 5_000_000)


def roads(lines, crs="EPSG:4326", **columns):
    ends = {"u": range(0, 2 * len(lines), 2), "v": range(1, 2 * len(lines), 2)}
    table = {name: list(values) for name, values in ends.items()} | columns
    return byway.Graph.from_table(
        table | {"geometry": [shapely.LineString(line) for line in lines]}, crs=crs, keep_twins=True, snap=0
    )


def row_of_roads(count, **columns):
    """One inside each cell of the first row of GRID."""
    return roads([[GRID * (k + 0.2, 0.5), GRID * (k + 0.8, 0.5)] for k in range(count)], UTM, **columns)


@pytest.fixture
def tiff(tmp_path):
    def save(values, transform=GRID, crs=UTM, change=lambda _: None, **profile):
        (tmp_path / "depth.tif").unlink(missing_ok=True)  # GDAL would look into it first
        bands = np.array(values, ndmin=3)
        profile |= dict(zip(("count", "height", "width"), bands.shape, strict=True), dtype=bands.dtype)
        with rasterio.open(tmp_path / "depth.tif", "w", "GTiff", crs=crs, transform=transform, **profile) as file:
            file.write(bands)
            change(file)
        return tmp_path / "depth.tif"

    return save


def squares(wet, grid):
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    return [shapely.Polygon([grid * tuple(at) for at in corners + cell[::-1]]) for cell in np.argwhere(wet)]


def touching(lines, polygons):
    return sorted(set(shapely.STRtree(polygons).query(lines, "intersects")[0].tolist()))


@pytest.mark.parametrize("turn", [Affine.identity(), Affine.rotation(33), Affine(1, -0.15, 0, 0, -0.4, 0)])
@pytest.mark.parametrize("layout", [{}, {"tiled": True, "compress": "lzw", "bigtiff": "yes", "endianness": "big"}])
def test_a_line_closes_if_it_touches_any_cell_above(tiff, monkeypatch, turn, layout):
    monkeypatch.setattr(cells, "_CELLS_AT_ONCE", 20_000)
    random, grid = np.random.default_rng(1), GRID * turn
    depths = random.random((400, 600), np.float32)
    walks = random.uniform(-80, 650, (300, 1, 2)) + random.normal(size=(300, 3, 2)) * random.uniform(
        0, 200, (300, 1, 1)
    )
    lines = [[grid * tuple(point) for point in walk] for walk in walks]
    graph, path = roads(lines, UTM), tiff(depths, grid, **layout)
    expected = touching(shapely.linestrings(lines), squares(depths > 0.996, grid))
    assert 50 < len(expected) < 250
    assert graph.links_in(path, threshold=0.996) == expected


def test_borders_and_corners_of_cells_count(tiff):
    random = np.random.default_rng(2)
    wet, ends = random.random((12, 12)) < 0.06, random.integers(-2, 15, (400, 2, 2))
    lines = [[GRID * tuple(end) for end in pair] for pair in ends if (pair[0] != pair[1]).any()]
    graph, path = roads(lines, UTM), tiff(wet.astype(np.uint8))
    data = data_of(graph)  # its links are straight, but need not be whole lines
    nodes = np.round(pyproj.Transformer.from_crs(4326, UTM, always_xy=True).transform(*data.coordinates.T)).T
    links = shapely.linestrings(np.stack([nodes[data.tail], nodes[data.head]], axis=1))
    assert graph.links_in(path) == touching(links, squares(wet, GRID))
    assert np.flatnonzero(points_in(data, read_area(data, path), data.coordinates)).tolist() == touching(
        shapely.points(nodes), squares(wet, GRID)
    )


def test_gaps_are_dry(tiff):
    graph, values = row_of_roads(5), np.float32([9999, np.nan, 0.3, 0.31, 2])
    assert graph.links_in(tiff(values, nodata=9999), threshold=0.3) == [3, 4]
    masked = tiff(values, nodata=9999, change=lambda file: file.write_mask(np.array([[1, 1, 1, 1, 0]], bool)))
    assert graph.links_in(masked, threshold=np.float64(0.3)) == [3]
    assert graph.links_in(tiff([[values], [np.float32([0, 9, 9, 0, 9])]], alpha="yes"), threshold=0.3) == [4]


@pytest.mark.parametrize(("scale", "offset", "expected"), [(0.1, 0, [2, 3]), (0.1, -0.1, [3]), (-0.1, 0.7, [0, 1])])
def test_scale_and_offset(tiff, scale, offset, expected):
    def change(file):
        file.scales, file.offsets = [scale], [offset]

    assert row_of_roads(4).links_in(tiff(np.int16([2, 3, 4, 5]), change=change), threshold=0.3) == expected


def test_one_of_several_bands_is_named(tiff):
    graph, path = (
        row_of_roads(2),
        tiff([[[1.0, 0]], [[0, 1]]], change=lambda file: file.set_band_description(2, "RP100")),
    )
    assert graph.links_in(f"{path}:1") == [0]
    assert graph.links_in(path, threshold_column="rp100") == graph.links_in(path, threshold_column=2) == [1]
    for band, message in ((None, 'several bands; choose among 1, "RP100"'), (3, "no band 3")):
        with pytest.raises(byway.BywayError, match=message):
            graph.links_in(path, threshold_column=band)


def test_a_raster_larger_than_memory(tmp_path):
    path, side = tmp_path / "a!b?#.tif", 300_000
    layout = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True, "compress": "deflate"}
    with rasterio.open(
        tmp_path / "x", "w", "GTiff", side, side, 1, UTM, GRID * Affine.scale(0.1), "float32", **layout
    ) as f:
        f.write(np.ones((1, 1, 1), np.float32), window=((200_000, 200_001), (100_000, 100_001)))
    (tmp_path / "x").rename(path)
    lines = [[(599_000, y), (601_000, y)] for y in (4_799_999.5, 4_799_998.5, 4_990_000)]
    graph = roads(lines, UTM)
    assert graph.links_in(path) == [0]
    drawn = shapely.Polygon(outline(data_of(graph), read_area(data_of(graph), path)).points)
    assert drawn.contains(
        shapely.Point(pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform(600_000.5, 4_799_999.5))
    )


def test_an_index_keeps_the_cells_beside_the_roads(tiff, tmp_path, monkeypatch):
    wet = np.random.default_rng(5).random((30, 40)) < 0.5
    flooded = row_of_roads(2).changed(without_area=tiff(wet * 1.0))
    byway.build(flooded).save(tmp_path / "wet.byway")
    kept = Changes.of(data_of(byway.load(tmp_path / "wet.byway").graph))
    centres = np.array([GRID * tuple(cell[::-1] + 0.5) for cell in np.argwhere(np.ones_like(wet))])
    places = np.column_stack(pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform(*centres.T))
    assert points_in(kept.base, kept.covers[0].area, places).tolist() == wet.ravel().tolist()
    monkeypatch.setattr(cells, "_MOST_KEPT_SIDES", 100)
    with pytest.raises(byway.BywayError, match="too fine to keep"):
        byway.build(flooded).save(tmp_path / "wet.byway")


def test_packed_rasters(tiff, tmp_path):
    path = tiff([0.0, 1.0])
    (tmp_path / "depth.tif.gz").write_bytes(gzip.compress(path.read_bytes()))
    with zipfile.ZipFile(tmp_path / "depth.zip", "w") as archive:
        archive.write(path, "depth.tif")
    assert [row_of_roads(2).links_in(tmp_path / name) for name in ("depth.tif.gz", "depth.zip")] == [[1], [1]]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_raster_opens_no_other_file(tiff, tmp_path):
    """Whoever opened the pipe would wait for ever."""
    graph, pipe = row_of_roads(2), tmp_path / "pipe"
    os.mkfifo(pipe)
    with pytest.raises(byway.BywayError, match="another file"):
        graph.links_in(tiff([0.0, 1.0], change=lambda file: file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=str(pipe))))
    named = pyproj.CRS("+proj=tmerc +lon_0=15.5").to_wkt("WKT1_GDAL").replace("unknown", "x" * 200, 1)
    path = tiff([0.0, 1.0], crs=named)
    path.write_bytes(path.read_bytes().replace(b"x" * 200, f"+init={pipe}:1".encode().ljust(200)))
    with pytest.raises(byway.BywayError, match="opens no such file"):
        graph.links_in(path)
    path = tiff([0.0, 1.0])
    for suffix in (".tif.aux.xml", ".tif.msk", ".tif.ovr", ".tfw", ".aux"):
        os.mkfifo(path.with_suffix(suffix))
    with pytest.raises(byway.BywayError, match=r"mask in a \.msk file"):
        graph.links_in(path)
    path.with_suffix(".tif.msk").unlink()
    assert graph.links_in(path) == [1]


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_unusable_rasters_are_named(tiff):
    graph = row_of_roads(2)
    for arguments, message in (
        (([1.0], None, None), "does not say where its cells lie"),
        (([1j],), "complex"),
        (([1.0], GRID, "EPSG:4326"), "no place on Earth"),
    ):
        with pytest.raises(byway.BywayError, match=message):
            graph.links_in(tiff(*arguments))
    whole = (path := tiff(np.ones((20, 20)))).read_bytes()
    with pytest.raises(byway.BywayError, match="holds no network"):
        byway.read(path)
    for size in (4, 30, 200, len(whole) - 100):
        path.write_bytes(whole[:size])
        with pytest.raises(byway.BywayError, match="not a readable GeoTIFF"):
            graph.links_in(path)


def layer(**columns):
    """Over the roads of `row_of_roads`, in degrees."""
    to_degrees = pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    shapes = [shapely.transform(cell, to_degrees, interleaved=False) for cell in squares(np.ones((1, len(rows))), GRID)]
    features = [
        {"type": "Feature", "geometry": shape.__geo_interface__, "properties": row}
        for shape, row in zip(shapes, rows, strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def test_a_threshold_on_polygons(write):
    graph, given = row_of_roads(4), layer(id=[1, 2, 3, 4], MaxDepth=[0, 0.3, None, 1.2], speed=[5, 0, 0, 0])
    for area in (given, write(json.dumps(given), "flood.geojson")):
        assert graph.links_in(area) == [1, 3]
        with pytest.warns(byway.BywayWarning, match="1 feature with no value"):
            assert graph.links_in(area, threshold=0.3) == [3]
        assert graph.links_in(area, threshold=0, threshold_column="speed") == [0]
        assert graph.links_in(area, threshold=9) == []
    assert graph.links_in(layer(DN=np.float32([0.3, 0.4])), threshold=0.3) == [1]
    scenario = byway.build(graph).without(area=given, threshold=0.3)
    assert np.isinf(scenario.distances([2, 6], [3, 7])).tolist() == [False, True]


@pytest.mark.parametrize(
    ("columns", "arguments", "message"),
    [
        ({"a": [1], "b": [0]}, {"threshold": 0}, "cannot tell which column"),
        ({"depth": ["0.5-1"]}, {"threshold": 0}, "not a number"),
        ({"depth": [1]}, {"threshold": 0, "threshold_column": "deep"}, "no column"),
        ({"depth": [None], "lanes": [2]}, {"threshold": 1}, "has no values"),
        ({"depth_10": [0], "depth_100": [2]}, {}, "cannot tell which column"),
        ({"depth": [1, "deep"]}, {}, "not a number"),
        ({"min_depth": [0]}, {}, "may be wet or dry"),
        ({"Floodway": ["yes", "no"]}, {}, '"Floodway" may mark some shapes as dry'),
        ({"depth": [1]}, {"threshold": [1, 2]}, "2 values for 1 area"),
        ({"depth": [1]}, {"buffer": 5}, "no lines or points"),
        ({"depth": [1]}, {"buffer": -5}, "give metres"),
        ({"depth": [1]}, {"threshold": float("nan")}, "give a number"),
        (None, {"threshold": 0}, "has no values"),
    ],
)
def test_an_option_is_never_ignored_nor_a_column_guessed(columns, arguments, message):
    with pytest.raises(byway.BywayError, match=message):
        row_of_roads(1).links_in(layer(**columns) if columns else shapely.box(14, 45, 16, 46), **arguments)


def test_only_whole_bridges_are_spared(tiff):
    graph = row_of_roads(
        5, bridge=["yes", "yes", "['yes', 'no']", "['yes', 'viaduct']", "no"], osmid=["1", "[2, 3]", "4", "5", "6"]
    )
    assert graph.links_in(tiff(np.ones(5)), spare_bridges=True) == [1, 2, 4]
    with pytest.raises(byway.BywayError, match="2 links that may be only partly a bridge"):
        graph.links_in(tiff(np.ones(5)))
    assert graph.links_in(tiff([1.0, 0, 0, 1, 1])) == [4]


@pytest.mark.parametrize(
    ("columns", "arguments", "expected"),
    [
        ({"depth_m": [1.2, 0, -9999, 3.4e38, 9999]}, {}, [0]),
        ({"depth": ["0-0.5 m", "dry", "> 2", "0", "<0.1"]}, {}, [0, 2, 4]),
        ({"depth": ["shallow", "Dry", "deep"]}, {}, [0, 2]),
        ({"min_depth": [0.5, 1], "max_depth": [1, 2]}, {}, [0, 1]),
        ({"min_depth": [0, 1]}, {"threshold": -1}, [0, 1]),
        ({"DEPTH": [-9999, -9999, 2], "SFHA_TF": ["T", "F", "T"]}, {}, [0, 2]),
        ({"depth": [1, 1], "flooded": [True, False]}, {"threshold": 0.5}, [0]),
        ({"FLOODPRONE": ["YES", "NO", None]}, {}, [0, 2]),
        ({"FLOODPRONE": ["YES", "NO"]}, {"threshold_column": "FLOODPRONE", "threshold": 0}, [0]),
        ({"Floodway": ["yes", "no"]}, {"threshold_column": "Floodway"}, [0]),
        ({"Floodway": ["yes", "no"]}, {"threshold_column": "Floodway", "threshold": -1}, [0, 1]),
        ({"is_dry": [1, 0]}, {}, [1]),
        ({"status": ["flooded", "Not flooded"]}, {}, [0]),
        ({"season": ["wet", "dry"], "checked": ["yes", "no"], "dep": [0, 75]}, {}, [0, 1]),
        ({"a": [0, 1], "b": [1, 0]}, {"threshold_column": "a"}, [1]),
    ],
)
def test_dry_shapes_and_fill_values_flood_nothing(columns, arguments, expected):
    assert row_of_roads(5).links_in(layer(**columns), **arguments) == expected


@pytest.mark.parametrize("cells", [np.float32([3.4028235e38, 2, 1e20]), np.int16([32767, 255, 9999])])
def test_undeclared_fill_values_are_dry(tiff, cells):
    assert row_of_roads(3).links_in(tiff(cells), threshold=0.5) == [1]


def test_the_companion_of_a_raster(tiff, tmp_path):
    graph, cells = row_of_roads(3), np.uint8([255, 2, 9])
    assert graph.links_in(tiff(cells, nodata=0)) == [0, 1, 2]
    assert graph.links_in(tiff(cells[::-1].repeat(2))) == [0, 1, 2]  # no link touches a 255
    with pytest.raises(byway.BywayError, match="255, which may be water or no data"):
        graph.links_in(path := tiff(cells))
    band = '<PAMRasterBand band="1"><NoDataValue>2.55E+02</NoDataValue><Scale>0.1</Scale></PAMRasterBand>'
    grid = f"<SRS>{pyproj.CRS(UTM).to_wkt()}</SRS><GeoTransform> 499990, 10, 0, 5e6, 0, -10</GeoTransform>"
    for text, threshold, expected in ((band, 0, [1, 2]), (band, 0.3, [2]), (grid + band, 0, [0, 1])):
        (tmp_path / "depth.tif.aux.xml").write_text(f"<PAMDataset>{text}</PAMDataset>")
        assert graph.links_in(path, threshold=threshold) == expected
    (tmp_path / "depth.tif.aux.xml").write_text("<PAMDataset>")
    with pytest.raises(byway.BywayError, match=r"aux\.xml is not a readable"):
        graph.links_in(path)


def test_a_fourth_band_is_data_where_a_value_marks_the_gaps(tiff):
    path = tiff(np.uint8([[[80, 0]], [[0, 0]], [[0, 0]], [[0, 40]]]), nodata=255)
    assert [row_of_roads(2).links_in(f"{path}:{band}", threshold=30) for band in (1, 4)] == [[0], [1]]


def test_pages_and_text_grids_are_refused(tiff, write):
    path = tiff([0.0, 0])
    with rasterio.open(path, "w", "GTiff", 2, 1, 1, UTM, GRID, "float64", APPEND_SUBDATASET="YES") as file:
        file.write(np.ones((1, 1, 2)))
    grid = write("ncols 2\nnrows 1\nxllcorner 14\nyllcorner 35\ndx 0.1\ndy 0.2\n1 1\n", "depth.asc")
    for area, message in ((path, "has 2 pages"), (grid, "Esri ASCII grid")):
        with pytest.raises(byway.BywayError, match=message):
            row_of_roads(2).links_in(area)


def test_a_long_stretch_is_straight_in_its_own_system(tiff):
    """The parallel and the chord lie 17 m apart at their middles."""
    to_grid = pyproj.Transformer.from_crs(4326, UTM, always_xy=True).transform
    ends, (x, y) = [(14.8, 60), (15.2, 60)], to_grid(15, 60)
    parallel, chord = roads([ends]), roads([[to_grid(*end) for end in ends]], UTM)
    path = tiff([1.0], Affine(2, 0, x - 1, 0, -2, y + 1))
    assert (parallel.links_in(path), chord.links_in(path)) == ([0], [])
    assert chord.links_in(shapely.Point(15, 60), buffer=15) == []
    assert chord.links_in(shapely.Point(15, 60), buffer=19) == [0]


def test_depths_spare_bridges_and_outlines_do_not(tiff, tmp_path):
    graph = row_of_roads(6, bridge=["yes", "low_water_crossing", "Ja", "nee", "culvert", "viaduct"])
    every, depths, plain = list(range(6)), layer(depth=[1] * 6), layer(flooded=[1] * 6)
    for area in (tiff(np.ones(6)), depths):
        assert (graph.links_in(area), graph.links_in(area, spare_bridges=False)) == ([1, 3, 4], every)
    assert (graph.links_in(plain), graph.links_in(plain, spare_bridges=True)) == (every, [1, 3, 4])
    for spare, is_cut in ((None, False), (False, True)):
        byway.build(graph.changed(without_area=depths, spare_bridges=spare), path=tmp_path / "wet.byway")
        assert np.isinf(byway.load(tmp_path / "wet.byway").distance(0, 1)) == is_cut
        assert np.isinf(byway.build(graph).without(area=depths, spare_bridges=spare).distance(0, 1)) == is_cut
    with pytest.raises(byway.BywayError, match='which of "ei", "kyllä" marks a bridge'):
        row_of_roads(2, bridge=["kyllä", "ei"]).links_in(depths)


@pytest.mark.parametrize(("value", "expected"), [("yes", []), ("low_water_crossing", [0]), ("abandoned", [0])])
def test_the_bridges_of_openstreetmap(tiff, write, value, expected):
    nodes = '<node id="1" lat="45" lon="14"/><node id="2" lat="45" lon="14.01"/>'
    way = f'<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="bridge" v="{value}"/></way>'
    path = tiff([1.0], Affine(1, 0, 13.5, 0, -1, 45.5), "EPSG:4326")
    assert byway.read(write(f'<osm version="0.6">{nodes}{way}</osm>', "a.osm")).links_in(path) == expected
    tags = [f'"highway"=>"primary","bridge"=>"{value}"']
    assert roads([[(14, 45), (14.01, 45)]], other_tags=tags).links_in(path) == expected


@pytest.mark.parametrize("crs", [UTM, "EPSG:4326", "EPSG:3857", "EPSG:3035"])
def test_lines_and_points_close_what_is_within_a_distance(crs):
    """On its central meridian, a metre of UTM is 0.9996 of a true one."""
    random, middle = np.random.default_rng(4), np.array([500_000, 6_700_000])
    lines = middle + random.uniform(-900, 900, (400, 1, 2)) + random.normal(0, 30, (400, 2, 2))
    zones = [shapely.LineString(middle + random.uniform(-800, 800, (3, 2))), shapely.MultiPoint(lines[:9, 0] + 25)]
    apart = shapely.distance(shapely.linestrings(lines), shapely.GeometryCollection(zones)) / 0.9996
    given = pytest.importorskip("geopandas").GeoDataFrame(geometry=zones, crs=UTM).to_crs(crs)
    closed = roads(lines, UTM).links_in(given, buffer=60)
    assert len(closed) > 30
    assert set(np.flatnonzero(apart < 59.7)) <= set(closed) <= set(np.flatnonzero(apart < 60.2))


def test_lines_and_points_need_a_distance(write):
    graph, works = roads([[(14, 45), (14.01, 45)], [(14, 46), (14.01, 46)]]), write("lon,lat,lanes\n14.005,45.0001,2\n")
    assert [graph.links_in(works, buffer=metres) for metres in (11, 11.2)] == [[], [0]]
    mixed = [shapely.Point(14, 45), shapely.box(13, 45.5, 15, 46.5)]
    assert [graph.links_in(mixed, buffer=metres) for metres in (0, 1)] == [[1], [0, 1]]
    for area, buffer in ((works, None), (works, 0), (mixed, None)):
        with pytest.raises(byway.BywayError, match="buffer=10"):
            graph.links_in(area, buffer=buffer)
    assert roads(FIJI).links_in(shapely.Point(180, -16.8001), buffer=20) == [0]
    plane = roads([[(0, 0), (1000, 0)]], "local")
    assert [plane.links_in(shapely.Point(500, 7), buffer=metres) for metres in (6.9, 7.1)] == [[], [0]]


def test_each_area_keeps_its_own_options_at_every_door(write, cli):
    """Links 0, 1 and 2 lie under a river, the sea and some works. The river has a bridge, link 3."""
    lines = [shapely.LineString([GRID * (k + 0.2, y), GRID * (k + 0.8, y)]) for k, y in enumerate([0.5] * 3)]
    lines.append(shapely.LineString([GRID * (0.2, 0.8), GRID * (0.8, 0.8)]))
    rows = "".join(f'{2 * k},{2 * k + 1},{k == 3},"{line.wkt}"\n' for k, line in enumerate(lines))
    network = write("u,v,bridge,wkt\n" + rows, "roads.csv"), "--crs", UTM
    graph = byway.read(network[0], crs=UTM)
    spot = pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform(*GRID * (2.5, 0.7))
    areas = [layer(depth=[0.5]), layer(depth=[0, 1]), {"type": "Point", "coordinates": spot}]
    files = [write(json.dumps(area), f"{number}.geojson") for number, area in enumerate(areas)]
    flags = [*(part for file in files for part in ("--without-area", file)), "--buffer", 3]
    with served(*network, *flags) as url:

        def over_http(link, **given):
            body = json.dumps({"source": 2 * link, "target": 2 * link + 1} | given).encode()
            with urlopen(Request(f"{url.rstrip('/')}/api/distance", body)) as answer:
                return json.load(answer)["distance"] is None

        for given, typed, expected in (
            ({}, [], [0, 1, 2]),
            ({"threshold": 0.7}, ["--threshold", 0.7], [1, 2]),
            ({"threshold": [0.3, 2, None]}, ["--threshold", 0.3, "--threshold", 2, "--threshold", 0], [0, 2]),
            ({"spare_bridges": False}, ["--no-spare-bridges"], [0, 1, 2, 3]),
        ):
            after = graph.changed(without_area=areas, buffer=3, **given)
            for link in range(4):
                assert {
                    np.isinf(after.distance(2 * link, 2 * link + 1)),
                    "cut off" in cli("query", *network, 2 * link, 2 * link + 1, *flags, *typed),
                    over_http(link, **given),
                    over_http(link, reopen=True, without_area=areas, buffer=3, **given),
                } == {link in expected}


FIJI = [
    [(179.9, -16.8), (-179.9, -16.8)],
    [(179.5, -16.7), (179.6, -16.7)],
    [(-179.6, -16.7), (-179.5, -16.7)],
    [(178.0, -16.6), (178.1, -16.6)],
]


@pytest.mark.parametrize(
    ("west", "east", "expected"),
    [
        (25, 26, []),
        (179.95, 179.96, [0]),
        (-179.96, -179.95, [0]),
        (179, 181, [0, 1, 2]),
        (-181, -179, [0, 1, 2]),
        (179, -179, [0, 1, 2]),
        (180.3, 181, [2]),
        (-180, 180, [0, 1, 2, 3]),
        (-100, 100, []),
    ],
)
def test_areas_across_180_degrees(tiff, west, east, expected):
    graph = roads(FIJI)
    assert graph.links_in(shapely.box(west, -17, east, -16)) == expected
    width = (east - west) % 360 or 360
    assert graph.links_in(tiff(np.ones((2, 2)), Affine(width / 2, 0, west, 0, -0.5, -16), "EPSG:4326")) == expected
    metres = 6_378_137 * np.pi / 180
    mercator = Affine(width * metres / 2, 0, west * metres, 0, -1e5, -1.8e6)
    assert graph.links_in(tiff(np.ones((2, 2)), mercator, "EPSG:3857")) == expected


def test_a_network_across_180_degrees_is_drawn_in_one_piece(tiff):
    data = data_of(roads(FIJI))
    layout = lay_out(data)
    assert layout.points[:, 0] == pytest.approx((data.coordinates[:, 0] % 360 - 178) / 2.5)
    path = tiff(np.ones((2, 2)), Affine(1e4, 0, 3.33e6, 0, -1e4, -1.88e6), "EPSG:3832")
    assert roads(FIJI).links_in(path) == [0]
    x = 178 + 2.5 * layout.place_rings(outline(data, read_area(data, path)))[:, 0]
    assert (x.min(), x.max()) == pytest.approx((179.914, 180.094), abs=0.001)


def test_the_outline_is_that_of_the_cells(tiff):
    wet, grid = np.random.default_rng(3).random((30, 40)) < 0.6, Affine(0.01, 0, 14, 0, -0.01, 45)
    data = data_of(roads([[(14.1, 44.9), (14.2, 44.8)]]))
    rings = outline(data, read_area(data, tiff(wet * 1.0, grid, "EPSG:4326"), threshold=0.5))
    centres = shapely.points([grid * tuple(cell[::-1] + 0.5) for cell in np.argwhere(np.ones_like(wet))])
    drawn = shapely.linearrings(rings.points, indices=rings.owners)
    winding = np.where(shapely.is_ccw(drawn), -1, 1) @ shapely.contains(shapely.polygons(drawn)[:, None], centres)
    assert winding.tolist() == wet.ravel().tolist()


def test_thresholds_on_the_command_line_and_in_the_api(tiff, write, cli):
    rows = "".join(
        f'{k},{k + 1},"LINESTRING ({500_002 + 10 * k} 4999995, {500_012 + 10 * k} 4999995)"\n' for k in (0, 1)
    )
    network = write("u,v,wkt\n" + rows, "roads.csv"), "--crs", UTM
    flood = "--without-area", tiff([0.5, 0, 0])
    assert "cut off" in cli("query", *network, 0, 1, *flood, "--threshold", 0.4)
    assert "cut off" not in cli("query", *network, 0, 1, *flood, "--threshold", 0.5)
    assert "only for an area" in cli("query", *network, 0, 1, "--threshold", 0.5, fails=True)
    with served(*network, *flood, "--threshold", 0.4) as url:

        def is_cut(**given):
            body = json.dumps({"source": 0, "target": 1} | given).encode()
            with urlopen(Request(f"{url.rstrip('/')}/api/distance", body)) as answer:
                return json.load(answer)["distance"] is None

        assert (is_cut(), is_cut(threshold=0.5), is_cut(threshold="0.1")) == (True, False, True)
        drawn = {"without_area": layer(a=[1], b=[3]), "reopen": True, "threshold": 2}
        assert (is_cut(**drawn, threshold_column="a"), is_cut(**drawn, threshold_column="b")) == (False, True)
        for wrong in ({"threshold": "deep"}, {"threshold": 1, "reopen": True}):
            with pytest.raises(HTTPError, match="400"):
                is_cut(**wrong)
        with urlopen(url) as page:
            assert b'"title":"depth.tif above 0.4","outlines":[{' in page.read()


def test_the_raster_of_quelimane_closes_what_its_polygons_do():
    graph, depth = real.read("flood/quelimane-roads.gpkg"), real.path("flood/quelimane-depth.tif")
    with warnings.catch_warnings(action="error"):
        closed = [graph.links_in(depth, threshold=threshold, spare_bridges=False) for threshold in (0.3, 0.5, 1)]
    assert list(map(len, closed)) == [1866, 1615, 749]
    assert len(spared := graph.links_in(depth, threshold=0.5)) == 1615 - 21
    assert spared == graph.links_in(real.path("flood/quelimane-flood-50cm.gpkg"))


def test_the_flood_of_quelimane_from_its_raster_to_a_layer_and_a_page(cli, tmp_path):
    network, depth, schools, homes = (
        real.path(f"flood/quelimane-{name}") for name in ("roads.gpkg", "depth.tif", "schools.gpkg", "origins.gpkg")
    )
    study = network, "--without-area", depth, "--threshold", 0.5, "--facilities", schools, "--origins", homes
    cli("impact", *study, "-o", tmp_path / "homes.gpkg")
    harmed = pytest.importorskip("geopandas").read_file(tmp_path / "homes.gpkg")
    lost = harmed[harmed.status != "open"]
    with rasterio.open(depth) as file:
        is_wet = [value[0] > 0.5 for value in file.sample(shapely.get_coordinates(lost.geometry))]
    assert len(lost) == 1307
    assert set(zip(lost.status, is_wet, strict=True)) == {("closed", True), ("stranded", False)}
    cli("report", *study, "-o", tmp_path / "page.html")
    assert '"title":"quelimane-depth.tif above 0.5","outlines":[{' in (tmp_path / "page.html").read_text("utf-8")
