"""The structure of one shape in WKB or WKT, for what GEOS cannot be trusted with or cannot read."""

import re
import struct
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

MAX_DEPTH = 32
"""GEOS recurses once for each level, without a limit of its own."""
MAX_PARTS = 500_000
MAX_EMPTY_PARTS = 50_000
"""In a whole layer. They take a few bytes each, and far more in GEOS."""
TOO_DEEP = f"its parts are nested more than {MAX_DEPTH} deep, which no real shape's are; remove it"
TOO_MANY = f"it has more than {MAX_PARTS:,} parts, byway's limit; split it into single parts"
TOO_EMPTY = f"the shapes up to it have more than {MAX_EMPTY_PARTS:,} empty parts; remove those"
DAMAGED = "it may be cut short, so export it again"

POINT, LINE, POLYGON, MULTIPOINT, MULTILINE, MULTIPOLYGON, COLLECTION = range(1, 8)
ARCS, COMPOUND, CURVE_POLYGON, MULTICURVE, MULTISURFACE = range(8, 13)
NAMES = """GEOMETRY POINT LINESTRING POLYGON MULTIPOINT MULTILINESTRING MULTIPOLYGON GEOMETRYCOLLECTION CIRCULARSTRING
COMPOUNDCURVE CURVEPOLYGON MULTICURVE MULTISURFACE CURVE SURFACE POLYHEDRALSURFACE TIN TRIANGLE""".split()
"""By their codes in WKB."""

HAS_Z, HAS_M, HAS_SRID = 1 << 31, 1 << 30, 1 << 29
_UNTAGGED = {MULTIPOINT: POINT, MULTIPOLYGON: POLYGON, MULTISURFACE: POLYGON}
_OPENING = re.compile(rf"\s*(?:({'|'.join(NAMES[1:])})\s*(?:(?:ZM?|M)\s*)?)?(\(|EMPTY)")
_VERTICES = re.compile(r"([-+.0-9E,\s]*)\)")
_AFTER_PART = re.compile(r"\s*([,)])")


class ShapeError(Exception):
    """Its text is the cause and the remedy."""


class Outline(NamedTuple):
    kind: int
    content: Any
    """The x and y of a point, a line or a string of arcs. Otherwise a list of outlines."""

    def is_curved(self) -> bool:
        return self.kind >= ARCS or (self.kind >= MULTIPOINT and any(part.is_curved() for part in self.content))


def _check_kind(kind: int) -> None:
    if MULTISURFACE < kind < len(NAMES):
        raise ShapeError(f"byway reads no {NAMES[kind]}; convert it to lines or polygons")
    if not POINT <= kind <= MULTISURFACE:
        raise ShapeError(DAMAGED)


class WkbReader:
    """ISO's and PostGIS's dialects, in either byte order. No count is believed before its bytes are there."""

    def __init__(self, data: bytes, empty_parts: int = 0) -> None:
        self._data, self._at, self._parts = data, 0, 0
        self.srid, self.empty_parts = 0, empty_parts

    def read(self, depth: int = 1) -> Outline:
        if depth > MAX_DEPTH:
            raise ShapeError(TOO_DEEP)
        mark = self._data[self._skip(1)]
        order = "<" if mark else ">"
        code = self._integer(order)
        thousands, kind = divmod(code & ~(HAS_Z | HAS_M | HAS_SRID), 1000)
        if mark > 1 or thousands > 3:
            raise ShapeError(DAMAGED)
        _check_kind(kind)
        if code & HAS_SRID:
            srid = self._integer(order)
            self.srid = self.srid or srid
        width = 2 + bool(code & HAS_Z or thousands & 1) + bool(code & HAS_M or thousands & 2)
        if kind in (POINT, LINE, ARCS):
            return Outline(kind, self._vertices(order, 1 if kind == POINT else self._integer(order), width))
        parts = self._count_parts(order)
        if kind == POLYGON:
            rings = (Outline(LINE, self._vertices(order, self._integer(order), width)) for _ in parts)
            return Outline(kind, list(map(self._counted, rings)))
        return Outline(kind, [self._counted(self.read(depth + 1)) for _ in parts])

    def _counted(self, part: Outline) -> Outline:
        self.empty_parts += not len(part.content)
        if self.empty_parts > MAX_EMPTY_PARTS:
            raise ShapeError(TOO_EMPTY)
        return part

    def _skip(self, size: int) -> int:
        start = self._at
        self._at += size
        if self._at > len(self._data):
            raise ShapeError(DAMAGED)
        return start

    def _integer(self, order: str) -> int:
        return int(struct.unpack_from(order + "I", self._data, self._skip(4))[0])

    def _count_parts(self, order: str) -> range:
        count = self._integer(order)
        self._parts += count
        if self._parts > MAX_PARTS:
            raise ShapeError(DAMAGED if 4 * count > len(self._data) else TOO_MANY)
        return range(count)

    def _vertices(self, order: str, count: int, width: int) -> Any:
        return np.ndarray((count, 2), order + "f8", self._data, self._skip(8 * width * count), (8 * width, 8))


def check_wkt(text: str, empty_parts: int) -> int:
    """Adds to the layer's empty parts. Each level of nesting opens a bracket."""
    empty_parts += text.partition("(")[2].upper().count("EMPTY")
    if empty_parts > MAX_EMPTY_PARTS:
        raise ShapeError(TOO_EMPTY)
    if text.count("(") > MAX_DEPTH:
        letters = np.frombuffer(text.encode(errors="replace"), np.uint8)
        opens = letters[(letters == ord("(")) | (letters == ord(")"))] == ord("(")
        if np.cumsum(2 * opens[: 2 * MAX_PARTS].astype(np.int32) - 1).max() > MAX_DEPTH:
            raise ShapeError(TOO_DEEP)
        if np.count_nonzero(opens) > MAX_PARTS or len(opens) > 2 * MAX_PARTS:
            raise ShapeError(TOO_MANY)
    return empty_parts


class WktReader:
    """For text that has passed `check_wkt`."""

    def __init__(self, text: str) -> None:
        self._text, self._at = text.upper().strip(), 0

    def read(self) -> Outline:
        outline = self._shape(0)
        if self._at < len(self._text):
            raise ShapeError(DAMAGED)
        return outline

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str]:
        found = pattern.match(self._text, self._at)
        if found is None:
            raise ShapeError(DAMAGED)
        self._at = found.end()
        return found

    def _shape(self, untagged: int) -> Outline:
        name, opening = self._take(_OPENING).groups()
        kind = NAMES.index(name) if name else untagged
        _check_kind(kind)
        if kind in (POINT, LINE, ARCS):
            return Outline(kind, self._vertices() if opening == "(" else np.empty((0, 2)))
        if kind == MULTIPOINT and opening == "(" and _VERTICES.match(self._text, self._at):
            return Outline(kind, [Outline(POINT, vertex[None]) for vertex in self._vertices()])
        return Outline(kind, list(self._parts(_UNTAGGED.get(kind, LINE))) if opening == "(" else [])

    def _parts(self, untagged: int) -> Iterator[Outline]:
        yield self._shape(untagged)
        while self._take(_AFTER_PART)[1] == ",":
            yield self._shape(untagged)

    def _vertices(self) -> Any:
        try:
            vertices = np.array([vertex.split() for vertex in self._take(_VERTICES)[1].split(",")], np.float64)
        except ValueError:
            raise ShapeError(DAMAGED) from None
        if not 2 <= vertices.shape[1] <= 4:
            raise ShapeError(DAMAGED)
        return vertices[:, :2]
