"""The only ways from bytes or text to shapely. GEOS sees a shape only once its nesting is known to be shallow."""

import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags
from byway._core.errors import InputError, require, show
from byway._io.files.gis import well_known as known
from byway._io.files.gis.curves import Linearizer
from byway._io.files.gis.well_known import DAMAGED, MAX_DEPTH, TOO_DEEP, ShapeError, WkbReader, WktReader, check_wkt

Geometries = NDArray[np.object_]
"""shapely's, with None for a gap."""
Place = Callable[[int], str]

_HEAD = np.dtype([("order", "u1"), ("code", "<u4"), ("count", "<u4"), ("part_order", "u1"), ("part_code", "<u4")])
_SRID = re.compile(r"\s*SRID=(-?[0-9]{1,9})\s*;", re.IGNORECASE)
_STRAIGHT = re.compile(r"\s*(?:MULTI)?(?:POINT|LINESTRING|POLYGON)", re.IGNORECASE)
_NOT_STRAIGHT = re.compile(r"CIRCULAR|CURVE|SURFACE|TIN|TRIANGLE", re.IGNORECASE)


def need_shapely(purpose: str) -> Any:
    return require("shapely", "gis", purpose)


@contextmanager
def _reading(cell: object, place: Place, row: int) -> Iterator[None]:
    try:
        yield
    except (ShapeError, ValueError, TypeError, need_shapely("a layer").errors.ShapelyError) as error:
        raise _refusal(cell, place(row), str(error) if isinstance(error, ShapeError) else DAMAGED) from None


def _refusal(cell: object, place: str, cause: str) -> InputError:
    shown = show(cell[:40].hex() if isinstance(cell, bytes) else cell) if isinstance(cell, bytes | str) else "this"
    return InputError(f"{place}: {shown} is not a shape that can be read; {cause}.")


def from_wkb(cells: Iterable[Any], place: Place) -> Geometries:
    """Each cell is bytes, hexadecimal text or None. Curves become lines, and an unreadable shape is an error."""
    shapely = need_shapely("a layer")
    blobs = [
        cell if cell is None or (type(cell) is bytes and cell < b"\2") else _binary(cell, place, row)
        for row, cell in enumerate(cells)
    ]
    for_geos = np.fromiter(blobs, object, len(blobs))
    filled = np.not_equal(for_geos, np.array(None))
    empty_parts = 0
    for row in np.flatnonzero(filled & ~_is_flat(blobs)).tolist():
        with _reading(blobs[row], place, row):
            reader = WkbReader(for_geos[row], empty_parts)
            if reader.read().is_curved():
                for_geos[row] = None
        empty_parts = reader.empty_parts
    with warnings.catch_warnings(action="ignore"):
        geometries: Geometries = shapely.from_wkb(for_geos, on_invalid="ignore")
        left = np.flatnonzero(filled & shapely.is_missing(geometries)).tolist()
        linearizer = Linearizer(shapely, sum(len(blobs[row] or b"") for row in left))
        for row in left:
            with _reading(blobs[row], place, row):
                reader = WkbReader(blobs[row] or b"")
                geometries[row] = shapely.set_srid(linearizer.shape(reader.read()), reader.srid % 2**31)
    return geometries


def _binary(cell: Any, place: Place, row: int) -> bytes:
    try:
        if isinstance(cell, str):
            return bytes.fromhex(cell.strip().removeprefix("\\x").removeprefix("0x"))
        data = bytes(memoryview(cell))
        return bytes.fromhex(data.decode()) if data.startswith(b"0") else data
    except (ValueError, TypeError):
        raise _refusal(cell, place(row), "give the column's shapes all as WKT or all as WKB") from None


def _is_flat(blobs: list[bytes | None]) -> Flags:
    """A point, a line or a polygon, alone or as an only part. GEOS itself checks their counts against their bytes."""

    def kinds(order: NDArray[Any], code: NDArray[Any]) -> NDArray[Any]:
        code = np.where(order == 1, code, code.byteswap()) & 0x1FFFFFFF
        return np.where((order <= 1) & (code < 4000), code % 1000, 0)

    heads = np.array([blob or b"" for blob in blobs], f"S{_HEAD.itemsize}").view(_HEAD)
    own, part = kinds(heads["order"], heads["code"]), kinds(heads["part_order"], heads["part_code"])
    has_one_part = (heads["order"] == 1) & (heads["code"] & known.HAS_SRID == 0) & (heads["count"] == 1)
    kind = np.where(has_one_part & (own >= known.MULTIPOINT) & (own == part + 3), part, own)
    return np.asarray((kind >= known.POINT) & (kind <= known.POLYGON))


def from_wkt(cells: Iterable[Any], place: Place) -> Geometries:
    """The same for text, which may begin with an SRID."""
    shapely, given, empty_parts = need_shapely("a layer"), list(cells), 0
    for_geos, srids, curved = np.full(len(given), None), np.zeros(len(given), np.intc), {}
    for row, text in enumerate(given):
        if text is None:
            continue
        if not isinstance(text, str) or "\0" in text:
            raise _refusal(text, place(row), "give the column's shapes all as WKT or all as WKB")
        srid = _SRID.match(text)
        srids[row], bare = (int(srid[1]), text[srid.end() :]) if srid else (0, text)
        try:
            empty_parts = check_wkt(bare, empty_parts)
        except ShapeError as error:
            raise _refusal(text, place(row), str(error)) from None
        if not _STRAIGHT.match(bare) and _NOT_STRAIGHT.search(bare):
            curved[row] = bare
        else:
            for_geos[row] = bare
    with warnings.catch_warnings(action="ignore"):
        geometries = shapely.from_wkt(for_geos, on_invalid="ignore")
        linearizer = Linearizer(shapely, sum(map(len, curved.values())))
        for row, text in curved.items():
            with _reading(text, place, row):
                geometries[row] = linearizer.shape(WktReader(text).read())
    for row in np.flatnonzero(shapely.is_missing(geometries)).tolist():
        if given[row] is not None:
            raise _refusal(given[row], place(row), DAMAGED)
    return np.asarray(shapely.set_srid(geometries, srids) if srids.any() else geometries, object)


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
        parts, owners = shapely.get_parts(parts[nested], return_index=True)
        rows = rows[nested][owners]
    if len(rows):
        raise _refusal(None, place(int(rows[0])), TOO_DEEP)
    return geometries


def from_mapping(shape: Any, place: str) -> Any:
    """From GeoJSON's dicts and lists, which in memory may even hold themselves."""
    level = [shape]
    for _ in range(2 * MAX_DEPTH):
        below = (part for item in level for part in _members(item) if isinstance(part, Mapping | list | tuple))
        level = list({id(part): part for part in below}.values())
        if not level:
            return require("shapely.geometry", "gis", "a shape").shape(shape)
    raise _refusal(None, place, TOO_DEEP)


def _members(item: Any) -> Any:
    return map(item.get, ("geometry", "geometries", "coordinates")) if isinstance(item, Mapping) else item
