"""OpenStreetMap files: versions, Overpass's forms, limits and damage."""

import itertools
import json
import tempfile
import zlib

import pytest

import byway
from byway._io.files.options import Options
from byway._io.files.source import Source
from byway._scenario.points.osm_features import find_features

from support.maps import notices
from support.mutation import mutants, read_or_refused

osmium = pytest.importorskip("osmium")

ROAD, HOSPITAL = '<tag k="highway" v="residential"/>', '<tag k="amenity" v="hospital"/>'


def node(own, x=None, version=1, tags=""):
    return f'<node version="{version}" id="{own}" lat="0" lon="{(x or own) / 1000}">{tags}</node>'


def way(own, nodes, version=1, tags=ROAD):
    return f'<way id="{own}" version="{version}">' + "".join(f'<nd ref="{n}"/>' for n in nodes) + f"{tags}</way>"


def relation(version, tags):
    return f'<relation id="5" version="{version}"><member type="way" ref="10" role="outer"/>{tags}</relation>'


def xml(*parts):
    return "\n".join(['<osm version="0.6">', *parts, "</osm>"]).encode()


def pbf(text, folder, options=""):
    target = osmium.io.File(str(folder / "made.pbf"), f"pbf{options}")
    with osmium.SimpleWriter(target, overwrite=True) as writer:
        osmium.apply(osmium.io.Reader(osmium.io.FileBuffer(text, "osm")), writer)
    return (folder / "made.pbf").read_bytes()


def answer(*elements, **more):
    return json.dumps({"version": 0.6, "elements": elements, **more}, indent=1).encode()


def hospitals(data):
    return find_features(Source("map", data, Options()), "amenity=hospital")[1].round(7).tolist()


@pytest.fixture
def links(write):
    def links(data):
        graph = byway.read(write(data, "map"), weight="length", format="osm")
        return sorted((link.tail, link.head, link.weight) for link in map(graph.link, range(graph.link_count)))

    return links


BASE = [node(1), node(2), node(3), way(10, [1, 2, 3])]
WHOLE = [(1, 3, 222.39)]
PLACES = [{"lat": 0, "lon": own / 1000} for own in (1, 2, 3)]
STREET = {"type": "way", "id": 10, "nodes": [1, 2, 3], "tags": {"highway": "residential", "name": "A, =%@\n\0é"}}
NODES = [{"type": "node", "id": own, **place} for own, place in enumerate(PLACES, 1)]
GEOMETRY = "".join(f'<nd ref="{own}" lat="0" lon="{own / 1000}"/>' for own in (1, 2, 3))
BOUNDS = {"minlat": 0, "minlon": 0.001, "maxlat": 0, "maxlon": 0.003}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (way(11, [2, 3]), way(11, [2, 3], 2, '<tag k="highway" v="construction"/>')),
        (way(11, [2, 3]), way(11, [2, 3], 2, "")),
        (way(11, [2, 3]), '<way id="11" version="2" visible="false"/>'),
        (node(2, tags='<tag k="barrier" v="bollard"/>'), node(2, version=2)),
        (node(3, 9, 2), node(3, version=3)),
        (node(3, 1, 2), node(3, version=3)),
    ],
)
def test_only_the_latest_version_counts(links, tmp_path, old, new):
    for first, second in itertools.permutations([old, new]):
        text = xml(first, *BASE, way(12, [98, 99]), second)
        for data in (text, pbf(text, tmp_path), pbf(text, tmp_path, ",pbf_dense_nodes=false")):
            assert links(data) == WHOLE
        assert links(xml(first, *BASE, way(12, [], tags='<center lat="0" lon="0"/>'), second)) == WHOLE


def test_a_relation_that_is_no_longer_a_hospital(tmp_path):
    text = xml(*BASE, node(7, tags=HOSPITAL), relation(2, ""), relation(1, HOSPITAL))
    assert hospitals(text) == hospitals(pbf(text, tmp_path)) == [[0.007, 0]]


def test_a_bare_copy_does_not_erase_tags():
    assert hospitals(xml(node(7, tags=HOSPITAL), node(7))) == [[0.007, 0]]
    assert hospitals(answer(NODES[0] | {"tags": {"amenity": "hospital"}}, NODES[0])) == [[0.001, 0]]


@pytest.mark.parametrize(
    "data",
    [
        answer(STREET, *NODES, {"type": "count", "id": 0}),
        answer(STREET | {"geometry": PLACES, "bounds": BOUNDS}),
        answer(STREET | {"nodes": [1, 2, 3, 4], "geometry": [*PLACES, None]}),
        xml(f'<way id="10">{GEOMETRY}<nd ref="4"/>{ROAD}</way>'),
        xml(node(1), node(2), f'<way id="10">{GEOMETRY}{ROAD}</way>'),
        xml(*BASE).replace(b' version="0.6"', b""),
        xml(*BASE, "<!-- <remark>runtime error</remark> -->"),
    ],
    ids=range(7),
)
def test_forms_of_a_road(links, data):
    assert links(data) == WHOLE


def test_names_come_through_json(write):
    graph = byway.read(write(answer(STREET, *NODES), "map"), format="osm")
    assert graph._data.column("name")[0] == "A, =%@\n\ufffdé"


@pytest.mark.parametrize("kind", ["way", "relation"])
def test_forms_of_a_facility(kind):
    member = {"members": [{"type": "way", "ref": 1, "role": "outer", "geometry": PLACES}]}
    for place in ({"center": PLACES[1]}, {"bounds": BOUNDS}, {"geometry": PLACES} if kind == "way" else member):
        assert hospitals(answer({"type": kind, "id": 4, "tags": {"amenity": "hospital"}, **place})) == [[0.002, 0]]
    bounds = "<bounds " + " ".join(f'{key}="{value}"' for key, value in BOUNDS.items()) + "/>"
    outline = GEOMETRY if kind == "way" else f'<member type="way" ref="1" role="outer">{GEOMETRY}</member>'
    for place in ('<center lat="0" lon="0.002"/>', bounds, outline):
        assert hospitals(xml(f'<{kind} id="4">{place}{HOSPITAL}</{kind}>')) == [[0.002, 0]]


def test_a_facility_with_no_place_is_named():
    lost = way(91, [8, 9], tags=HOSPITAL), f'<relation id="5">{HOSPITAL}</relation>'
    with notices() as said:
        assert hospitals(xml(node(7, tags=HOSPITAL), *lost)) == [[0.007, 0]]
    assert '"way/91", "relation/5"' in said()
    with pytest.raises(byway.BywayError, match="no place for 2 objects"):
        hospitals(xml(*lost))


def test_remarks(links, cli, write):
    remark = "runtime error: Query timed out in print at line 4 after 26 seconds."
    for data in (xml(*BASE, f"<remark> {remark} </remark>"), answer(STREET, *NODES, remark=remark)):
        for read in (links, hospitals):
            with pytest.raises(byway.BywayError, match=remark):
                read(data)
        assert links(harmless := data.replace(remark.encode(), b"runtime remark: Good day")) == WHOLE
        assert "Good day" in cli("info", write(harmless, "map"))


def test_a_cause_is_given_whole(links):
    with pytest.raises(byway.BywayError, match=r"not well-formed \(invalid token\)\)"):
        links(xml(*BASE, "<<"))


@pytest.mark.parametrize("declared", ['<!ENTITY x SYSTEM "other.txt">', '<!ATTLIST tag v CDATA "long">'])
def test_declarations_are_refused(links, declared):
    with pytest.raises(byway.BywayError, match="DOCTYPE"):
        links(f"<!DOCTYPE osm [{declared}]>".encode() + xml(*BASE))


@pytest.mark.parametrize("compression", ["none", "zlib", "lz4"])
def test_compressions(links, tmp_path, compression):
    text = xml(*map(node, range(4, 900)), *BASE)
    assert links(pbf(text, tmp_path, f",pbf_compression={compression}")) == WHOLE


def varint(value):
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + varint(value >> 7)


def field(number, data):
    return varint(number << 3 | 2) + varint(len(data)) + data


def framed(blob, kind=b"OSMData"):
    header = field(1, kind) + b"\x18" + varint(len(blob))
    return len(header).to_bytes(4) + header + blob


def raw(group, text=b"x" * 1000):
    return framed(field(1, field(1, field(1, b"") + field(1, text)) + field(2, group)))


def squeezed(block, size=None):
    return framed(b"\x10" + varint(size or len(block)) + field(3, zlib.compress(block)))


MANY = b"\x01" * 400_000
WORDS = field(1, b"".join(field(1, word) for word in (b"", b"highway", b"residential", b"a\0b")))
A_ROAD = field(2, b"\x01") + field(3, b"\x02")
TOO_MUCH = "200 times its size|too (much|long) for its size"
BOMBS = {
    "false sizes": (lambda: squeezed(field(9, bytes(8_000_000)), 1) * 20, "failed to uncompress"),
    "one block": (lambda: squeezed(bytes(34_000_000)), "illegal blob size"),
    "lz4": (lambda: framed(b"\x10\x01" + field(6, b"\x1fa\x01\0" + b"\xff" * 200_000 + b"\0\0")), "LZ4"),
    "dense nodes": (lambda: squeezed(field(2, field(2, b"".join(field(n, MANY) for n in (1, 8, 9))))) * 99, TOO_MUCH),
    "a way's nodes": (lambda: squeezed(WORDS + field(2, field(3, A_ROAD + field(8, MANY)))) * 99, TOO_MUCH),
    "tags": (lambda: raw(field(3, field(2, MANY) + field(3, MANY))), TOO_MUCH),
    "roles": (lambda: raw(field(4, b"".join(field(n, MANY) for n in (8, 9, 10)))) * 2, TOO_MUCH),
    "null": (
        lambda: squeezed(WORDS + field(2, field(3, field(2, b"\1\3") + field(3, b"\2\2")))),
        "lacks the nodes|not a readable|crashes the library",
    ),
    "zstd": (lambda: framed(field(7, b"x")), "zstd"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_refused_and_leave_nothing(links, tmp_path, monkeypatch, name):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    blocks, message = BOMBS[name]
    with pytest.raises(byway.BywayError, match=message):
        links(framed(field(1, field(4, b"OsmSchema-V0.6")), b"OSMHeader") + blocks())
    assert not list((tmp_path / "temporary").iterdir())


@pytest.mark.parametrize("form", ["xml", "geom", "json", "none", "zlib", "lz4"])
def test_mutants(links, tmp_path, form):
    parts = [*BASE, node(2, version=2, tags=HOSPITAL), relation(1, HOSPITAL)]
    site = {"type": "relation", "id": 5, "tags": {"amenity": "hospital"}, "members": [{"type": "way", "ref": 10}]}
    sample = {
        "xml": xml(*parts),
        "geom": xml(*parts, f'<way id="11">{GEOMETRY}{ROAD}</way>'),
        "json": answer(*NODES, STREET | {"geometry": PLACES, "bounds": BOUNDS}, site),
    }.get(form) or pbf(xml(*parts), tmp_path, f",pbf_compression={form}")
    outcomes = set()
    for mutant, rng in mutants(f"osm {form}", sample, 80):
        with read_or_refused(mutant, outcomes):
            rng.choice([links, hospitals])(mutant)
    assert outcomes == {"read", "refused"} or (form == "zlib" and outcomes)


def test_only_roads_piers_and_ferries_are_read(links, tmp_path):
    places = [node(own) for own in (1, 2, 3, 4)]
    others = [
        way(10, [1, 2]),
        way(11, [1, 4], tags='<tag k="building" v="yes"/>'),
        way(12, [2, 3], tags='<tag k="man_made" v="pier"/><tag k="motorcar" v="yes"/>'),
        way(13, [3, 4], tags='<tag k="route" v="ferry"/>'),
        '<relation id="1" version="1"><member type="way" ref="13" role=""/>'
        '<tag k="route" v="ferry"/><tag k="duration" v="9"/></relation>',
    ]
    for options in ("", ",pbf_dense_nodes=false"):
        (tmp_path / "map.pbf").write_bytes(pbf(xml(*places, *others), tmp_path, options))
        graph = byway.read(tmp_path / "map.pbf")
        assert [graph.link(link).file_id for link in range(graph.link_count)] == ["10", "12", "13"]
        assert graph.link(2).weight == 540
