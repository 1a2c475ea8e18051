"""Files that would blow up are refused."""

import functools
import gzip
import io
import random
import struct
import zipfile

import pytest

import byway

from support.samples import CASES


def zipped(name, content, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        archive.writestr(name, content)
    return file.getvalue()


def understated(archive):
    at = archive.rindex(b"PK\1\2") + 24
    return archive[:at] + (100).to_bytes(4, "little") + archive[at + 4 :]


def listed_twice(archive):
    start, stop = archive.rindex(b"PK\1\2"), archive.rindex(b"PK\5\6")
    end = struct.pack("<4s4xHHII2x", b"PK\5\6", 2, 2, 2 * (stop - start), start)
    return archive[:stop] + archive[start:stop] + end


ENTITIES = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
BOMBS = {
    "dimacs": (lambda: "p sp 4000000000 1\na 1 2 3\n", "declares 4,000,000,000 nodes"),
    "pajek": (lambda: "*Vertices 90000000\n*Arcs\n", "declares 90,000,000 nodes"),
    "matrix": (lambda: "%%MatrixMarket matrix coordinate pattern general\n9999999999 9999999999 0\n", "declares"),
    "tntp": (lambda: "<NUMBER OF NODES> 7000000000\n<NUMBER OF LINKS> 1\n1 2 1 1 1;\n", "declares"),
    "entities": (lambda: f'<!DOCTYPE g [<!ENTITY e0 "x">{ENTITIES}]><graphml>&e9;</graphml>', "XML entities"),
    "deep xml": (lambda: "<graphml>" + "<a>" * 100_000, "nested more than"),
    "deep gml": (lambda: "graph [ " * 100_000, "nested more than"),
    "deep json": (lambda: "[" * 100_000, "nested too deeply"),
    "gzip": (lambda: gzip.compress(b"1 2\n" * 2_500_000) * 1000, "unpacks to more than"),
    "cut gzip": (lambda: gzip.compress(b"1 2\n" * 100)[:-9], "damaged or cut short"),
    "workbook": (lambda: zipped("xl/sharedStrings.xml", b" " * 100_000_000), "unpacks to more than"),
    **{
        f"zip by {name}": (lambda way=way: zipped("links.csv", bytes(100_000_000), way), "unpacks to more than")
        for name, way in (("deflate", zipfile.ZIP_DEFLATED), ("bzip2", zipfile.ZIP_BZIP2))
    },
    "false size": (lambda: understated(zipped("a.geojson", bytes(20_000_000))), "larger than it declares"),
    "one name twice": (lambda: listed_twice(zipped("a.geojson", "{}")), "several files named"),
    "gzip in zip": (lambda: zipped("a.csv.gz", gzip.compress(bytes(10_000_000)) * 100), "unpacks to more than"),
    "pbf in gzip": (lambda: gzip.compress(b"\0\0\0\r\n\tOSMHeader" + bytes(10_000_000)), "unpacks to more than"),
    "packed again": (lambda: functools.reduce(lambda data, _: gzip.compress(data), range(9), b"1 2"), "packed over"),
    "deep kml": (lambda: "<kml>" + "<Folder>" * 100_000, "nested more than"),
    "kml entities": (lambda: f'<!DOCTYPE kml [<!ENTITY e0 "x">{ENTITIES}]><kml>&e9;</kml>', "XML entities"),
    "deep geojson": (lambda: '{"type":"FeatureCollection","features":' + "[" * 100_000, "nested too deeply"),
    "parquet": (lambda: b"PAR1 and nothing", "not a readable Parquet file"),
    "wide": (lambda: "a,b\n" * 300 + "a," * 1_000_000, "more than 100,000 cells"),
    "dictionary": ((CASES / "dictionary.parquet").read_bytes, "too (much|long) for its size"),
    "stray cells": ((CASES / "wide.xlsx").read_bytes, r"row \d\d: .* stray cells"),
    "ragged matrix": (
        lambda: ",".join(map(str, ["", *range(9000)])) + "".join(f"\n{k},1" for k in range(9000)),
        "too large",
    ),
    "binary": (lambda: random.Random(0).randbytes(5000), "encoding|binary"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_refused(name, write):
    make, message = BOMBS[name]
    with pytest.raises(byway.BywayError, match=message):
        byway.read(write(make(), "download"))
