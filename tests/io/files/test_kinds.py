"""Every input goes through one door: archives are opened, and a kind that is not read is named."""

import gzip
import io
import json
import zipfile

import pytest

import byway
from byway._io.files import unpacking

from support.samples import FOLDER

LINKS = "source,target,weight\na,b,1\nb,c,2\na,c,5\n"
DEMAND = "source,target,demand\na,c,7\n"


def archive(members, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_an_archive_stands_for_its_one_file_of_data(method, write):
    members = {"net/": "", "net/links.csv": LINKS, "README.txt": "About", "__MACOSX/net/._links.csv": "\0"}
    assert byway.build(byway.read(write(archive(members, method), "net.zip"))).distance("a", "c") == 3


def test_members_are_named_as_in_a_folder(write, cli):
    members = {"links.csv": LINKS, "od/demand.csv.gz": gzip.compress(DEMAND.encode()), "ask.csv": "source,target\na,c"}
    path = write(archive(members), "study.zip")
    assert '"study.zip/links.csv"' in cli("info", path, fails=True)
    assert 'holds no file "link.csv"' in cli("info", path / "link.csv", fails=True)
    assert byway.rank(byway.read(path / "links.csv"), demand=path / "od/demand.csv.gz")[0]["added_distance"] == 14
    assert cli("query", path / "links.csv", "--batch", path / "ask.csv").splitlines()[1] == "a,c,3,3"


def test_companions_are_found_inside_an_archive(write):
    members = {f"city/{file.name}": file.read_bytes() for file in (FOLDER / "gmns").iterdir()}
    packed, plain = byway.read(write(archive(members), "city.zip")), byway.read(FOLDER / "gmns")
    assert packed.nodes == plain.nodes
    assert packed._data.coordinates.tolist() == plain._data.coordinates.tolist()


def test_large_content_is_counted_first_and_then_kept_whole(write, monkeypatch):
    monkeypatch.setattr(unpacking, "_HELD_ON_TRUST", 10)
    for content, name in ((gzip.compress(LINKS.encode()), "a.gz"), (archive({"a.csv": LINKS}), "a.zip")):
        assert byway.read(write(content, name)).link_count == 3


def test_a_layer_will_do_for_a_table(write):
    pytest.importorskip("shapely")
    feature = {"type": "Feature", "properties": {"source": "a", "target": "c", "demand": 7}, "geometry": None}
    demand = write(json.dumps({"type": "FeatureCollection", "features": [feature]}), "od.geojson")
    assert byway.rank(byway.read(write(LINKS)), demand=demand)[0]["added_distance"] == 14


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("trips.omx", b"\x89HDF\r\n\x1a\n" + bytes(50), "an OMX matrix"),
        ("depth", b"II*\0" + bytes(50), "a GeoTIFF"),
        ("a.7z", b"7z\xbc\xaf\x27\x1c\0", "a 7-Zip archive"),
        ("a.tgz", gzip.compress(bytes(257) + b"ustar\0" + bytes(250)), "a tar archive"),
        ("a.ods", archive({"mimetype": "", "content.xml": ""}), "an OpenDocument file"),
        ("feed.zip", archive({"stops.txt": "", "stop_times.txt": ""}), "a GTFS timetable"),
        ("a.xml", '<?xml version="1.0"?>\n<gpx version="1.1"/>', "a GPX file"),
        ("a.gml", '<ogr:FeatureCollection xmlns:ogr="x"/>', "Geography Markup Language"),
        ("a.geojson", "<OGRVRTDataSource/>", "a GDAL virtual layer"),
        ("a.txt", "ncols 2\nnrows 1\ncellsize 1\n1 2\n", "an Esri ASCII grid"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 12 else "",
)
def test_other_kinds_are_called_by_name(name, content, called, write, cli):
    path, links = write(content, name), write(LINKS)
    for arguments in (["info", path], ["rank", links, "--demand", path], ["query", links, "--batch", path]):
        assert called in cli(*arguments, fails=True)
