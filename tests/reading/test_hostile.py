"""Mangled and hostile files give a graph or a BywayError, and nothing else."""

import contextlib
import gzip
import io
import random
import zipfile

import pytest

import byway
from byway._reading.demand import read_demand
from byway._reading.read import READERS

from support.samples import FILES, FOLDER

ROUNDS = 400
JUNK = [
    *(bytes([c]) for c in b'"\n\r\t ,;:#%~*<>[](){}-.0\0\xff'),
    b"9" * 30,
    b"-1",
    b"1e999",
    b"nan",
    b"null",
    b"[]",
    b"\xc2\xa0",
]


def mangle(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        line, words = rng.randrange(len(lines)), data.split(b" ")
        word = rng.randrange(len(words))
        data = rng.choice(
            [
                data[:at],
                data[:at] + rng.choice(JUNK) + data[at + rng.randrange(3) :],
                data[:at] + data[at + rng.randrange(1, 12) :],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], rng.choice(lines), *lines[line:]]),
                b" ".join([*words[:word], rng.choice(JUNK), *words[word + 1 :]]),
            ]
        )
    return data


@pytest.mark.parametrize("name", FILES)
def test_mangled_networks(name, write):
    rng, data, outcomes = random.Random(name), (FOLDER / name).read_bytes(), set()
    for _ in range(ROUNDS):
        path = write(mangle(data, rng), name.replace("/", "-"))
        try:
            graph = byway.read(path, format=rng.choice([None] * 40 + list(READERS)))
        except byway.BywayError:
            outcomes.add("refused")
        else:
            outcomes.add("read")
            assert all(graph.link(link).weight >= 0 for link in range(graph.link_count))
    assert outcomes == {"read", "refused"}


@pytest.mark.parametrize("name", ["demand.csv", "small_trips.tntp", "repetita.demands", "sndlib.txt", "network.json"])
def test_mangled_demand(name, write):
    rng, data = random.Random(name), (FOLDER / name).read_bytes()
    graph = byway.read(FOLDER / ("small_net.tntp" if "tntp" in name else "links.csv"))
    for _ in range(ROUNDS):
        with contextlib.suppress(byway.BywayError):
            assert (read_demand(graph._data, write(mangle(data, rng), name)).amounts > 0).all()


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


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
    "zip": (lambda: zipped("links.csv", "1 2"), "zip archive but not an .xlsx"),
    "parquet": (lambda: b"PAR1 and nothing", "not a readable Parquet file"),
    "wide": (lambda: "a,b\n" * 300 + "a," * 1_000_000, "more than 100,000 cells"),
    "binary": (lambda: random.Random(0).randbytes(5000), "encoding|binary"),
}


@pytest.mark.parametrize("name", BOMBS)
def test_bombs_are_refused(name, write):
    make, message = BOMBS[name]
    with pytest.raises(byway.BywayError, match=message):
        byway.read(write(make(), "download"))
