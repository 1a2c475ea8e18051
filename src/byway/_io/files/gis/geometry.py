"""The only ways from bytes or text to shapely.

GEOS recurses for each level of a shape, with no limit, and shapely has no curves. So a table's cell that may be nested
or curved is first read by GDAL, in the process of `isolation`.
"""

import re
import struct
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags
from byway._core.errors import InputError, check_installed, require, show
from byway._io.files.gis import ogr
from byway._io.files.isolation import StoppedError, isolated, scratch_folder

Geometries = NDArray[np.object_]
"""shapely's, with None for a gap."""
Place = Callable[[int], str]

MAX_DEPTH = 32
_MAX_EMPTY_PARTS = 50_000
"""In a whole layer. They take a few bytes each, and far more in GEOS."""
_TOO_DEEP = f"its parts are nested more than {MAX_DEPTH} deep, which no real shape's are; remove it"
_DAMAGED = f"it may be malformed, cut short, or nested more than {MAX_DEPTH} deep, so export it again"
_TOO_EMPTY = f"the shapes up to it have more than {_MAX_EMPTY_PARTS:,} empty parts; remove those"
_MIXED = "give the column's shapes all as WKT or all as WKB"

WKT = re.compile(
    r"\s*(?:SRID=(-?[0-9]{1,9})\s*;\s*)?((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON|CURVE|SURFACE)|GEOMETRYCOLLECTION"
    r"|CIRCULARSTRING|COMPOUNDCURVE|CURVEPOLYGON|POLYHEDRALSURFACE|TIN|TRIANGLE)\s*(?:(?:ZM?|M)\s*)?(?:\(|EMPTY))",
    re.IGNORECASE,
)
_FLAT_WKT = re.compile(r"(?i:(?:MULTI)?(?:POINT|LINESTRING|POLYGON))[^Yy]*+\Z")
"""With no part that is EMPTY."""
_HEAD = np.dtype([("order", "u1"), ("code", "<u4"), ("count", "<u4"), ("part_order", "u1"), ("part_code", "<u4")])
_HAS_SRID = 1 << 29
_POINT, _POLYGON, _MULTI = 1, 3, 3  # codes in WKB, and what a type's plural adds
_LINE, _COLLECTION, _TRIANGLE, _CURVES = 2, 7, 17, range(8, 13)
_EMPTY_PART = re.compile(rb"\x01[\x02-\x07]\0\0[\0\x80]\0\0\0\0")
_ONE_VERTEX = re.compile(rb"(\x01\x02\0\0(?:\0|(\x80)))\x01\0\0\0((?(2).{24}|.{16}))", re.DOTALL)


def need_shapely(purpose: str) -> Any:
    return require("shapely", "gis", purpose)


def _refusal(cell: object, place: str, cause: str) -> InputError:
    shown = show(cell[:40].hex() if isinstance(cell, bytes) else cell) if isinstance(cell, bytes | str) else "this"
    return InputError(f"{place}: {shown} is not a shape that can be read; {cause}.")


def _is_given(cells: NDArray[Any]) -> Flags:
    return np.fromiter((cell is not None for cell in cells), np.bool_, len(cells))


def from_own_wkb(blobs: Any, place: Place, cells: Any = None) -> Geometries:
    """As GDAL or byway wrote it, with None for a gap. Messages quote `cells`, from which it was made.

    GEOS demands that a ring is closed, and that a line has two vertices; one of a single vertex gets no length.
    """
    shapely, cells = need_shapely("a layer"), blobs if cells is None else cells
    filled = np.flatnonzero(_is_given(blobs))
    empty = _EMPTY_PART.finditer(b"".join(blobs[filled]))
    if excess := next(islice(empty, _MAX_EMPTY_PARTS + len(filled), None), None):
        row = int(filled[np.cumsum(list(map(len, blobs[filled]))).searchsorted(excess.start(), "right")])
        raise _refusal(cells[row], place(row), _TOO_EMPTY)
    blobs = _with_straight_parts(blobs, filled[blobs[filled].astype("S2") == bytes([1, _COLLECTION])], place)
    with warnings.catch_warnings(action="ignore"):
        geometries = shapely.from_wkb(blobs, on_invalid="fix")
        for row in filled[shapely.is_missing(geometries[filled])].tolist():
            geometries[row] = shapely.from_wkb(_ONE_VERTEX.sub(rb"\1\002\0\0\0\3\3", blobs[row]), on_invalid="fix")
            if geometries[row] is None:
                raise _refusal(cells[row], place(row), "convert it to plain points, lines or polygons")
    return from_objects(geometries, place)


def _with_straight_parts(blobs: NDArray[Any], collections: NDArray[Any], place: Place) -> NDArray[Any]:
    """pyogrio straightens a curve only where it stands alone, so those in a collection go to GDAL once more."""
    parts = {row: list(_parts(blobs[row])) for row in collections.tolist()}
    curved = {row: own for row, own in parts.items() if any(_kind(part, 0)[0] in _CURVES for part in own)}
    if curved:
        cells, blobs = np.fromiter(chain(*curved.values()), object), blobs.copy()
        straight = iter(_through_gdal(cells, place(min(curved))))
        for row, own in curved.items():
            blobs[row] = struct.pack("<BII", 1, _COLLECTION, len(own)) + b"".join(next(straight) or b"" for _ in own)
    return blobs


def _parts(blob: bytes) -> Iterator[bytes]:
    """Of a collection and of those in it, from WKB that is known to be sound, little-endian and without M."""
    at = 0
    while at < len(blob):
        if _kind(blob, at)[0] == _COLLECTION:
            at += 9
        else:
            yield blob[at : (at := _end(blob, at))]


def _kind(blob: bytes, at: int) -> tuple[int, int]:
    """And the bytes of a vertex."""
    code = int.from_bytes(blob[at + 1 : at + 5], "little")
    return code % _HAS_SRID % 1000, 24 if code > 1000 else 16


def _end(blob: bytes, at: int) -> int:
    kind, width = _kind(blob, at)
    if kind == _POINT:
        return at + 5 + width
    count, at = int.from_bytes(blob[at + 5 : at + 9], "little"), at + 9
    if kind in (_LINE, _CURVES[0]):
        return at + count * width
    for _ in range(count):
        is_ring = kind in (_POLYGON, _TRIANGLE)
        at = at + 4 + width * int.from_bytes(blob[at : at + 4], "little") if is_ring else _end(blob, at)
    return at


def from_wkb(cells: Iterable[Any], place: Place) -> Geometries:
    """Each cell is bytes, hexadecimal text or None. Curves become lines, and an unreadable shape is an error."""
    given = (
        cell if cell is None or (type(cell) is bytes and cell < b"\2") else _binary(cell, place, row)
        for row, cell in enumerate(cells)
    )
    blobs = np.fromiter(given, object)
    heads = np.array([blob or b"" for blob in blobs], f"S{_HEAD.itemsize}").view(_HEAD)
    has_srid = _in_order(heads["order"], heads["code"]) & _HAS_SRID > 0
    srids = np.where(has_srid, _in_order(heads["order"], heads["count"]) % 2**31, 0)
    with warnings.catch_warnings(action="ignore"):
        flat = need_shapely("a layer").from_wkb(np.where(_is_flat(heads), blobs, np.array(None)), on_invalid="ignore")
    return _completed(flat, blobs, srids, place)


def _binary(cell: Any, place: Place, row: int) -> bytes:
    try:
        if isinstance(cell, str):
            return bytes.fromhex(cell.strip().removeprefix("\\x").removeprefix("0x"))
        data = bytes(memoryview(cell))
        return bytes.fromhex(data.decode()) if data.startswith(b"0") else data
    except (ValueError, TypeError):
        raise _refusal(cell, place(row), _MIXED) from None


def _in_order(order: NDArray[Any], numbers: NDArray[Any]) -> NDArray[Any]:
    return np.where(order == 1, numbers, numbers.byteswap())


def _is_flat(heads: NDArray[Any]) -> Flags:
    """A point, a line or a polygon, alone or as an only part. GEOS itself checks their counts against their bytes."""

    def kinds(order: NDArray[Any], code: NDArray[Any]) -> NDArray[Any]:
        code = _in_order(order, code) % _HAS_SRID
        return np.where((order <= 1) & (code < 4000), code % 1000, 0)

    own, part = kinds(heads["order"], heads["code"]), kinds(heads["part_order"], heads["part_code"])
    has_one_part = (heads["order"] == 1) & (heads["code"] & _HAS_SRID == 0) & (heads["count"] == 1)
    kind = np.where(has_one_part & (own == part + _MULTI), part, own)
    return np.asarray((kind >= _POINT) & (kind <= _POLYGON))


def from_wkt(cells: Iterable[Any], place: Place) -> Geometries:
    """The same for text, which may begin with an SRID."""
    texts = np.fromiter(cells, object)
    for_geos, srids = np.full(len(texts), None), np.zeros(len(texts), np.intc)
    for row, text in enumerate(texts):
        if text is not None:
            if not isinstance(text, str) or "\0" in text or not (start := WKT.match(text)):
                raise _refusal(text, place(row), _MIXED)
            srids[row], texts[row] = int(start[1] or 0), text[start.start(2) :]
            if _FLAT_WKT.match(texts[row]):
                for_geos[row] = texts[row]
    with warnings.catch_warnings(action="ignore"):
        flat = need_shapely("a layer").from_wkt(for_geos, on_invalid="ignore")
    for row in np.flatnonzero(_is_given(for_geos) & ~_is_given(flat)).tolist():
        raise _refusal(texts[row], place(row), "it may be cut short, so export it again")
    return _completed(flat, texts, srids, place)


def _completed(geometries: Geometries, cells: NDArray[Any], srids: NDArray[Any], place: Place) -> Geometries:
    """GDAL reads the cells that have no shape yet."""
    shapely = need_shapely("a layer")
    if len(rows := np.flatnonzero(_is_given(cells) & shapely.is_missing(geometries))):
        blobs = _through_gdal(cells[rows], place(int(rows[0])))
        for row in rows[~_is_given(blobs)].tolist():
            raise _refusal(cells[row], place(row), _DAMAGED)
        geometries[rows] = from_own_wkb(blobs, lambda at: place(int(rows[at])), cells[rows])
    return np.asarray(shapely.set_srid(geometries, srids.astype(np.intc)) if srids.any() else geometries, object)


def _through_gdal(cells: NDArray[Any], place: str) -> NDArray[Any]:
    check_installed("pyogrio", "gis", place)
    texts = (cell.hex() if isinstance(cell, bytes) else " ".join(cell.replace('"', "?").split()) for cell in cells)
    with scratch_folder() as folder:
        path = folder / "shapes.csv"
        size = path.write_text("row,shape\n" + "".join(f'0,"{text}"\n' for text in texts), "ascii", "replace")
        try:
            return isolated("pyogrio", size, ogr.straight_shapes, str(path))
        except (StoppedError, RuntimeError) as error:
            raise InputError(f"{place}: a shape from here on cannot be read ({error}); export it again.") from None


def from_objects(geometries: Geometries, place: Place) -> Geometries:
    """A caller's own shapes, whose nesting is bounded like a file's."""
    shapely = need_shapely("a layer")
    if (wrong := ~shapely.is_valid_input(geometries)).any():
        row = int(wrong.argmax())
        raise _refusal(geometries[row], place(row), "give the column's shapes all in one form")
    parts, rows = geometries, np.arange(len(geometries))
    for _ in range(MAX_DEPTH):
        nested = shapely.get_type_id(parts) == shapely.GeometryType.GEOMETRYCOLLECTION
        if not nested.any():
            return geometries
        try:
            parts, owners = shapely.get_parts(parts[nested], return_index=True)
        except NotImplementedError:  # shapely holds a collection with curves, but cannot open it
            remedy = "split the collections into single parts"
            raise InputError(
                f"{place(int(rows[nested][0]))}: a collection from here on has curves; {remedy}."
            ) from None
        rows = rows[nested][owners]
    if len(rows):
        raise _refusal(None, place(int(rows[0])), _TOO_DEEP)
    return geometries


def from_mapping(shape: Any, place: str) -> Any:
    """From GeoJSON's dicts and lists, which in memory may even hold themselves."""
    level = [shape]
    for _ in range(2 * MAX_DEPTH):
        below = (part for item in level for part in _members(item) if isinstance(part, Mapping | list | tuple))
        level = list({id(part): part for part in below}.values())
        if not level:
            return require("shapely.geometry", "gis", "a shape").shape(shape)
    raise _refusal(None, place, _TOO_DEEP)


def _members(item: Any) -> Any:
    return map(item.get, ("geometry", "geometries", "coordinates")) if isinstance(item, Mapping) else item
