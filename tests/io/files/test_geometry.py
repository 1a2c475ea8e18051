"""Shapes on their way to GEOS: nesting, curves and damage. Lengths and areas are those of circles."""

import math
import struct

import pytest

import byway
from byway._io.files.gis.geometry import from_mapping, from_wkb, from_wkt

from support.mutation import mutants, read_or_refused

shapely = pytest.importorskip("shapely")
ARC = [(0, 0), (500, 500), (1000, 0)]


def place(row):
    return f"row {row}"


def wkb(kind, content, order="<", flags=0, extra=0):
    """Of vertices, or of parts. `extra` is the number of ordinates after x and y."""
    head = struct.pack(order + "BI", order == "<", kind + flags) + (struct.pack(order + "I", 3857) * (flags >> 29 & 1))
    items = [c if isinstance(c, bytes) else struct.pack(f"{order}{2 + extra}d", *c, *[7] * extra) for c in content]
    return head + struct.pack(order + "I", len(items)) + b"".join(items)


DIALECTS = [("<", 0, 0), (">", 0, 0), ("<", 1000, 1), (">", 3000, 2), ("<", 0xA0000000, 1), (">", 0xE0000000, 2)]


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize("kind", [4, 5, 6, 7, 9, 10, 11, 12])
def test_deep_wkb_is_refused(kind, dialect):
    deep = wkb(kind, [b""], *dialect) * 100_000 + wkb(2, ARC)
    for cell in (deep, deep.hex(), deep.hex().encode()):
        with pytest.raises(byway.BywayError, match=r"row 1: .* nested more than 32"):
            from_wkb([None, cell], place)


@pytest.mark.parametrize("name", ["GEOMETRYCOLLECTION", "multicurve z ", "SRID=1;GeometryCollection "])
def test_deep_wkt_is_refused(name):
    with pytest.raises(byway.BywayError, match="nested more than 32"):
        from_wkt([f"{name}(" * 100_000], place)


@pytest.mark.unchecked
def test_empty_parts_are_counted_over_the_layer():
    with pytest.raises(byway.BywayError, match=r"row 2: .* empty parts"):
        from_wkb([wkb(7, [wkb(2, [])] * 20_000)] * 9, place)
    with pytest.raises(byway.BywayError, match=r"row 2: .* empty parts"):
        from_wkt(["MULTILINESTRING (" + "empty, " * 20_000 + "(0 0, 1 1))"] * 9, place)


def test_deep_shapes_in_memory_are_refused():
    endless = {"type": "GeometryCollection", "geometries": []}
    endless["geometries"] += [endless, endless]
    with pytest.raises(byway.BywayError, match="nested more than 32"):
        from_mapping(endless, "here")


@pytest.mark.parametrize("kind", range(2, 13))
def test_counts_without_bytes_are_refused(kind):
    with pytest.raises(byway.BywayError, match="cut short"):
        from_wkb([struct.pack("<BII", 1, kind, 2**31 - 1) + bytes(16)], place)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_curves_in_wkb(dialect):
    inner = dialect[0], dialect[1] & ~(1 << 29), dialect[2]  # only the whole has an SRID
    ring = wkb(9, [wkb(8, ARC, *inner), wkb(2, [(1000, 0), (0, 0)], *inner)], *inner)
    lines, areas = from_wkb([wkb(11, [ring], *dialect), wkb(12, [wkb(10, [ring], *inner)], *dialect)], place)
    assert shapely.get_srid(lines) == 3857 * (inner != dialect)
    assert lines.length == pytest.approx(500 * math.pi + 1000, rel=2e-5)
    assert areas.area == pytest.approx(500**2 * math.pi / 2, rel=1e-4)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_curves_in_nested_collections(dialect):
    inner = dialect[0], dialect[1] & ~(1 << 29), dialect[2]
    line, arc = wkb(2, [(0, 0), (0, 9)], *inner), wkb(8, ARC, *inner)
    nested = wkb(7, [wkb(7, [wkb(11, [arc, line], *inner)], *inner), wkb(5, [line], *inner), arc], *dialect)
    shapes = from_wkb([nested, wkb(7, [line], *dialect), wkb(7, [arc], *dialect)], place)
    assert shapely.length(shapes) == pytest.approx([1000 * math.pi + 18, 9, 500 * math.pi], rel=2e-5)


@pytest.mark.parametrize(
    ("text", "length"),
    [
        ("CIRCULARSTRING (0 0, 1 1, 2 0)", math.pi),
        ("circularstring z (2 0 5, 1 1 5, 1 -1 5)", 1.5 * math.pi),
        ("CIRCULARSTRING (0 0, 1 -1, 1 1)", 1.5 * math.pi),
        ("CIRCULARSTRING (0 0, 2 0, 0 0)", 2 * math.pi),
        ("CIRCULARSTRING (0 0, 1 0, 3 0)", 3),
        ("SRID=3857;COMPOUNDCURVE (CIRCULARSTRING (0 0, 1 1, 2 0), (2 0, 5 0))", math.pi + 3),
        ("MULTISURFACE (CURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0)), ((5 0, 8 0, 8 4, 5 0)))", 2 * math.pi + 12),
        ("MULTICURVE ((0 0, 0 1),\n CIRCULARSTRING (0 0, 1 1, 2 0))", math.pi + 1),
        ("CIRCULARSTRING EMPTY", 0),
        ("GEOMETRYCOLLECTION (POINT (1 1), POINT EMPTY, CIRCULARSTRING (0 0, 1 1, 2 0))", math.pi),
        (
            "GEOMETRYCOLLECTION Z (POLYGON Z ((5 0 1, 8 0 1, 8 4 1, 5 0 1)), CIRCULARSTRING Z (0 0 1, 2 0 1, 0 0 1))",
            12 + 2 * math.pi,
        ),
    ],
)
def test_curves_in_wkt(text, length):
    assert from_wkt([text], place)[0].length == pytest.approx(length, rel=2e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("TIN (((0 0, 1 0, 0 1, 0 0)))", "convert it to plain"),
        ("CIRCULARSTRING (0 0, 1 1)", "malformed"),
        ("CIRCULARSTRING (" + "0 0,2 0," * 20_000 + "0 0)", "200 times|too long"),
    ],
    ids=range(3),
)
def test_what_cannot_be_drawn_is_named(text, message):
    with pytest.raises(byway.BywayError, match=message):
        from_wkt([text], place)


def test_a_line_of_one_vertex_has_no_length():
    assert from_wkb([wkb(2, [(1, 2)])], place)[0].wkt == "LINESTRING (1 2, 1 2)"
    parts = [wkb(2, line, ">", 1000, 1) for line in ([(1, 2)], [(0, 0), (3, 4)])]
    assert [part.length for part in from_wkb([wkb(5, parts, ">", 1000, 1)], place)[0].geoms] == [0, 5]


def test_other_shapes_among_lines_are_reported(write):
    path = write('wkt\n"GEOMETRYCOLLECTION (LINESTRING (0 0, 1 0), POLYGON ((0 0, 1 0, 0 1, 0 0)))"\n', "a.csv")
    with pytest.warns(byway.BywayWarning) as notices:
        byway.read(path, crs="local")
    assert any("line 2: left out 1 polygon" in str(notice.message) for notice in notices)


def sample(form):
    cells = [wkb(2, [(1000, 0), (2000, 0)]), wkb(5, [wkb(2, [(0, 0), (0, 9)])] * 2), wkb(9, [wkb(8, ARC)])]
    if form == "wkt":
        return b'id,wkt\n1,"COMPOUNDCURVE(CIRCULARSTRING(0 0,5 5,10 0),(10 0,20 0))"\n2,"MULTILINESTRING((0 0,0 9))"\n'
    if form == "hex":
        return b"id,geom\n" + b"".join(b"%d,%s\n" % (row, cell.hex().encode()) for row, cell in enumerate(cells))
    arrow, parquet = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    geo = '{"primary_column": "geometry", "columns": {"geometry": {"encoding": "WKB"}}}'
    sink = arrow.BufferOutputStream()
    table = arrow.table({"id": [1, None, 3], "geometry": cells}, metadata={"geo": geo})
    parquet.write_table(table, sink, compression="none")
    return sink.getvalue().to_pybytes()


@pytest.mark.filterwarnings("ignore::byway.BywayWarning")
@pytest.mark.parametrize("form", ["wkt", "hex", "parquet"])
def test_mutants(form, write):
    outcomes = set()
    for mutant, _ in mutants(form, sample(form), 150):
        with read_or_refused(mutant, outcomes):
            byway.read(write(mutant, "download"), crs="local")
    assert outcomes == {"read", "refused"}


def test_a_column_without_shapes_is_named(write):
    with pytest.raises(byway.BywayError, match='"wkt" has no WKT'):
        byway.read(write("name,wkt\n", "a.csv"), crs="local")
