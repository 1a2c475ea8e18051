"""A layer is only data: it opens nothing else, ends soon, and keeps what it says."""

import http.server
import json
import shutil
import sqlite3
import struct
import tempfile
import threading
from contextlib import closing

import pytest

import byway

from support.maps import frame
from support.mutation import mutants, read_or_refused

pytest.importorskip("geopandas")

LINES = [[(14.5, 35.9), (14.502, 35.9)], [(14.502, 35.9), (14.502, 35.902)]]
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Town</name>{extra}
<Folder><name>north</name><Placemark><name>A</name>
<ExtendedData><Data name="oneway"><value>yes</value></Data></ExtendedData>
<LineString><coordinates>14.5,35.9,0 14.502,35.9,0</coordinates></LineString></Placemark></Folder>
<Folder><name>south</name><Placemark><name>B</name><MultiGeometry>
<LineString><coordinates>14.502, 35.9
 14.502, 35.902</coordinates></LineString></MultiGeometry></Placemark>
<Placemark><name>Pool</name><Polygon><outerBoundaryIs><LinearRing><coordinates>
14.5015,35.901 14.503,35.901 14.503,35.9015</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
</Folder></Document></kml>"""


def geojson(properties=({}, {}), **members):
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": "LineString", "coordinates": line}}
        for own, line in zip(properties, LINES, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


def saved(path, **columns):
    frame(LINES, 4326, **columns).to_file(path, **({"driver": "OpenFileGDB"} if path.suffix == ".gdb" else {}))
    return path


def changed(path, *statements):
    with closing(sqlite3.connect(saved(path, name=["A", "B"]), isolation_level=None)) as database:
        for statement in statements:
            database.execute(statement)
    return path


def view(path, select):
    return changed(
        path,
        f"CREATE VIEW roads AS {select}",
        "INSERT INTO gpkg_contents (table_name, data_type, srs_id) VALUES ('roads', 'features', 4326)",
        "INSERT INTO gpkg_geometry_columns VALUES ('roads', 'geom', 'LINESTRING', 4326, 0, 0)",
    )


@pytest.fixture(autouse=True)
def nothing_is_left_behind(tmp_path_factory, monkeypatch):
    scratch = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    yield
    assert not list(scratch.iterdir())


@pytest.fixture
def server():
    """Its address, and the requests that it has had."""
    requests = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            requests.append(self.raw_requestline)
            return super().parse_request()

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{running.server_port}/other.geojson", requests
        running.shutdown()


def pointers(other):
    """Files that GDAL would take for what they point to."""
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    virtual = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()
    pipeline = json.dumps({"type": "gdal_streamed_alg", "command_line": f"gdal vector pipeline ! read {other}"})
    starts = {"a.geojson": b"{", "a.fgb": b"fgb\3", "a.gpkg": b"SQLite format 3\0", "a.shp": b"\0\0\x27\x0a"}
    return [*((name, start + virtual) for name, start in starts.items()), ("a.geojson", pipeline)]


def test_no_file_opens_another(write, server):
    address, requests = server
    network = byway.read(other := write(geojson(), "other.geojson"))
    write(bytes(100), "a.shx")
    for name, content in pointers(other) + pointers(address):
        for read in (byway.read, network.links_in, lambda path: byway.rank(network, facilities=path)):
            with pytest.raises(byway.BywayError):
                read(write(content, name))
    assert not requests


def test_links_in_a_file_are_not_followed(write, server):
    address, requests = server
    crs = {"properties": {"href": address, "more": {"deep": {}}}, "type": "link"}
    topology = {"type": "Topology", "crs": crs, "arcs": LINES, "objects": {"a": {"type": "LineString", "arcs": [0]}}}
    assert byway.read(write(geojson(crs=crs).replace("link", r"\u006cink"), "a.geojson")).link_count == 2
    assert byway.read(write(json.dumps(topology), "a.json"), crs=4326).link_count == 1
    linked = f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink>"
    with pytest.raises(byway.BywayError, match="line 2: this NetworkLink"):
        byway.read(write(KML.format(extra=linked), "a.kml"))
    assert not requests


def test_a_geopackage_runs_nothing_under_gdal(tmp_path, server):
    address, requests = server
    select = f"SELECT fid, geom, ogr_geocode('a', 'geometry', 'QUERY_TEMPLATE={address}?%s') FROM a"
    with pytest.raises(byway.BywayError, match='"roads" is a view that byway cannot run'):
        byway.read(path := view(tmp_path / "a.gpkg", select))
    assert byway.read(path, layer="a").link_count == 2
    assert not requests


def test_a_view_is_a_layer(tmp_path):
    graph = byway.read(view(tmp_path / "a.gpkg", "SELECT fid, geom, name FROM a WHERE name = 'B'"), layer="roads")
    assert graph.link_column("name").tolist() == ["B"]


@pytest.mark.parametrize("rows", ["i", "zeroblob(100000)", "max(i)"])
def test_an_endless_view_is_refused(rows, tmp_path):
    endless = f"WITH RECURSIVE r(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM r) SELECT {rows} AS x, geom FROM r, a"
    with pytest.raises(byway.BywayError, match="never ends"):
        byway.read(view(tmp_path / "a.gpkg", endless))


@pytest.mark.parametrize("count", [1, 10**12])
def test_a_stale_count_of_features_is_not_believed(count, tmp_path):
    path = changed(tmp_path / "a.gpkg", f"UPDATE gpkg_ogr_contents SET feature_count = {count}")
    assert byway.read(path).link_count == 2


def test_a_shapefile_cannot_repeat_its_shapes(tmp_path):
    index = saved(tmp_path / "a.shp").with_suffix(".shx")
    index.write_bytes(index.read_bytes() + index.read_bytes()[-8:] * 1000)
    with pytest.raises(byway.BywayError, match=r"less than its \.shx"):
        byway.read(tmp_path / "a.shp")


def test_a_geodatabase_as_a_folder_or_zipped(tmp_path):
    folder = saved(tmp_path / "roads.gdb", name=["A", "B"])
    inside = shutil.make_archive(tmp_path / "inside", "zip", tmp_path, "roads.gdb")
    for path in (folder, f"{folder}:roads", inside, shutil.make_archive(tmp_path / "bare", "zip", folder)):
        assert byway.read(path).link_column("name").tolist() == ["A", "B"]


def test_kml_and_kmz(write, tmp_path):
    (tmp_path / "z").mkdir()
    path = write(KML.format(extra=""), "z/doc.kml")
    packed = shutil.move(shutil.make_archive(tmp_path / "a", "zip", tmp_path / "z"), tmp_path / "a.kmz")
    for given in (path, packed):
        graph = byway.read(given)
        assert graph.link_column("folder").tolist() == ["north", "south"]
        assert [graph.link(link).directed for link in range(2)] == [True, False]
        assert graph.links_in(given) == [1]
        assert byway.read(given, layer="north").link_count == 1


def test_esri_json(write):
    features = [{"attributes": {"name": "A"}, "geometry": {"paths": [line]}} for line in LINES]
    layer = {"geometryType": "esriGeometryPolyline", "spatialReference": {"wkid": 4326}, "features": features}
    assert byway.read(write(json.dumps(layer), "a.json")).link_count == 2
    with pytest.raises(byway.BywayError, match="one page"):
        byway.read(write(json.dumps(layer | {"exceededTransferLimit": True}), "a.json"))


def test_no_feature_is_skipped(write):
    assert byway.read(write(geojson().replace('"Feature"', '"feature"', 1), "a.geojson")).link_count == 2
    lines = "\n".join(map(json.dumps, json.loads(geojson())["features"]))
    assert byway.read(write(lines, "a.geojsonl")).link_count == 2
    for old, new in (("LineString", "Line"), ("35.902", '"x"'), ('"features": [', '"features": [7, ')):
        with pytest.raises(byway.BywayError, match=r"feature \d"):
            byway.read(write(geojson().replace(old, new), "a.geojson"))


def test_ids_are_not_taken_for_dates(write):
    graph = byway.read(write(geojson([{"id": "10-11-12", "at": "10:15"}, {"id": "10-11-13"}]), "a.geojson"))
    assert graph.links_with_id("10-11-12") == [0]
    assert graph.link_column("at").tolist() == ["10:15", None]


@pytest.mark.parametrize("name", ["a.gpkg", "a.fgb", "a.shp", "a.geojson"])
def test_large_integers_beside_a_gap(name, tmp_path):
    import pandas

    ids = pandas.array([2**60 + 1, 2**60 + 2, None], "Int64")
    frame([*LINES, [(14.502, 35.902), (14.5, 35.9)]], 4326, link_id=ids).to_file(tmp_path / name)
    graph = byway.read(tmp_path / name)
    assert sorted(graph.link(link).file_id or "" for link in range(3)) == ["", str(2**60 + 1), str(2**60 + 2)]


@pytest.mark.parametrize(
    ("field", "cells", "code_page", "name", "texts"),
    [
        ("straße".encode(), [b"a", b"b"], None, "straße", ["a", "b"]),
        (b"name", ["Straße".encode(), "Café".encode()[:-1]], None, "name", ["Straße", "Caf"]),
        (b"name", [b"a", "Café".encode()[:-1]], "UTF-8", "name", ["a", "Caf"]),
        (b"name", [b"a", "Plzeň".encode("cp1250")], "1250", "name", ["a", "Plzeň"]),
        (b"name", [b"a", "Plzeň".encode("cp1250")], 0xC8, "name", ["a", "Plzeň"]),
        (b"name", [b"a", "Plzeň".encode()], 0x57, "name", ["a", "Plzeň"]),
        (b"name", [b"a", b"b"], "System", "name", ["a", "b"]),
    ],
)
def test_text_in_a_shapefile(field, cells, code_page, name, texts, tmp_path):
    assert byway.read(with_text(tmp_path, field, cells, code_page)).link_column(name).tolist() == texts


@pytest.mark.parametrize("code_page", [None, "UTF-8", "System", "cp99999", 0xFE])
def test_a_shapefiles_encoding_is_not_guessed(code_page, tmp_path):
    path = with_text(tmp_path, b"name", [b"a", "Děčín".encode("cp1250")], code_page)
    with pytest.raises(byway.BywayError, match="encoding="):
        byway.read(path)
    assert byway.read(path, encoding="cp1250").link_column("name").tolist() == ["a", "Děčín"]


def with_text(folder, field, cells, code_page):
    """A code page is the text of a .cpg file, or the number in the table's header."""
    path, number = saved(folder / "a.shp"), code_page if isinstance(code_page, int) else 0
    header = struct.pack("<4BIHH17xB2x11sc4xB15xc", 3, 99, 1, 1, 2, 65, 9, number, field, b"C", 8, b"\r")
    path.with_suffix(".dbf").write_bytes(header + b"".join(b" " + cell.ljust(8) for cell in cells))
    path.with_suffix(".cpg").write_text(code_page) if isinstance(code_page, str) else path.with_suffix(".cpg").unlink()
    return path


def test_a_number_that_gdal_reads_in_part_is_refused(tmp_path):
    table = saved(tmp_path / "a.shp", cost=[12.5, 3.0]).with_suffix(".dbf")
    table.write_bytes(table.read_bytes().replace(b"12.5", b"1x.5"))
    with pytest.raises(byway.BywayError, match="parsed incompletely"):
        byway.read(tmp_path / "a.shp")


@pytest.mark.parametrize(
    "part", ["a.geojson", "a.kml", "a.gpkg", "a.fgb", "a.shp", "a.dbf", "a.shx", "a.zip", "a.gdb/a00000009.gdbtable"]
)
def test_mutants(part, tmp_path, write):
    path, columns = tmp_path / part, {"name": ["A", "B"], "oneway": ["yes", "no"], "lanes": [1, 2]}
    if path.suffix in (".kml", ".zip"):
        write(KML.format(extra=""), "a.kml")
        shutil.make_archive(tmp_path / "a", "zip", tmp_path, "a.kml")
        opened = path
    else:
        opened = saved(tmp_path / part.partition("/")[0].replace(".dbf", ".shp").replace(".shx", ".shp"), **columns)
    outcomes, sample = set(), path.read_bytes()
    for mutant, rng in mutants(part, sample, 30):
        if path.suffix not in (".geojson", ".kml") and rng.random() < 0.6:  # offsets survive only damage in place
            at = rng.choice([at for at, byte in enumerate(sample[-20_000:], max(len(sample) - 20_000, 0)) if byte])
            mutant = sample[:at] + rng.randbytes(1) + sample[at + 1 :]
        path.write_bytes(mutant)
        with read_or_refused(mutant, outcomes):
            graph = byway.read(opened)
            assert all(len(values) == graph.link_count for values in graph._data.columns.values())
    assert outcomes == {"read", "refused"}


def test_geojson_as_servers_and_databases_write_it(write):
    with pytest.raises(byway.BywayError, match=r"one page.* 2 of 5,000"):
        byway.read(write(geojson(numberMatched=5000), "a.geojson"))
    features = json.loads(geojson(numberMatched=2))["features"]
    lines = "\n".join(json.dumps({"id": str(row)} | own) for row, own in enumerate(features))
    assert byway.read(write(lines, "download")).link_count == 2
    features[0]["geometry"] |= {"coordinates": [[5e5, 0], [5e5, 9996]], "crs": {"properties": {"name": "EPSG:32633"}}}
    assert byway.read(write(json.dumps(features[0]), "a.geojson")).link(0).weight == pytest.approx(10_000)
    features[1]["geometry"]["crs"] = {"properties": {"name": "EPSG:4326"}}
    with pytest.raises(byway.BywayError, match="mixes the systems"):
        byway.read(write(json.dumps({"features": features}), "a.geojson"))
