"""A layer of shapes with columns, from a GIS file, a table with a column of shapes, or a GeoDataFrame."""

import json
import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._arrays import Longs
from byway._errors import InputError, require, show
from byway._files.source import Source
from byway._files.tables.headers import key
from byway._files.tables.sheet import Sheet
from byway._files.text.columns import Column, ValueColumn
from byway._graph.columns import is_missing

Geometries = NDArray[np.object_]
"""shapely's, with None for a gap."""

POINTS, LINES, POLYGONS = 0, 1, 2
"""The dimensions of shapes."""

SHAPE_NAMES = frozenset("geometry geom thegeom wkt wkb shape wktgeom geomwkt geometrywkt wkbgeometry geomway".split())
_WKT = re.compile(r"(?:SRID=([0-9]+);)?\s*(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*(?:Z?M?\s*\(|EMPTY)", re.IGNORECASE)
_HEX = re.compile(r"(?:010[1-6]0000[0-9A-F]{2}|00[0-9A-F]{2}00000[1-6])[0-9A-F]{32}", re.IGNORECASE)
_NULLS = frozenset({"nan", "None", "NULL", "<NA>", "<Null>"})  # what exports make of a gap in a text column


@dataclass(frozen=True)
class Layer:
    sheet: Sheet
    """The columns beside the shapes."""
    geometries: Geometries
    crs: Any = None
    """As the file declares it."""
    fids: Longs | None = None
    """The features' numbers, as a GIS shows them."""
    credit: str = ""
    in_memory: bool = False


def need_shapely(purpose: str) -> Any:
    return require("shapely", "gis", purpose)


def is_wkt(text: str) -> bool:
    return _WKT.match(text) is not None


def without_null_words(values: Any) -> Any:
    if not isinstance(values, np.ndarray) or values.dtype != object:
        return values
    cells = values.tolist()
    with suppress(TypeError):  # lists cannot be hashed
        if _NULLS.isdisjoint(cells):
            return values
    return np.fromiter((None if isinstance(cell, str) and cell in _NULLS else cell for cell in cells), object)


def take_rows(sheet: Sheet, rows: Longs) -> Sheet:
    def column(index: int) -> Column:
        own = sheet.column(index)
        values = own.raw()
        picked = values[rows] if isinstance(values, np.ndarray) else [values[row] for row in rows.tolist()]
        taken = ValueColumn(without_null_words(picked), own.decimal_mark)
        taken.delimiter = own.delimiter
        return taken

    return replace(sheet, column=cache(column), place=lambda row: sheet.place(int(rows[row])))


def without_columns(sheet: Sheet, *dropped: int) -> Sheet:
    kept = sheet.others(dropped)
    return replace(sheet, names=[sheet.names[index] for index in kept], column=lambda index: sheet.column(kept[index]))


def with_column(sheet: Sheet, name: str, values: Longs) -> Sheet:
    added = ValueColumn(values)
    return replace(
        sheet,
        names=[*sheet.names, name],
        column=lambda index: added if index == len(sheet.names) else sheet.column(index),
    )


def geoparquet_column(source: Source) -> tuple[str, Mapping[str, Any]] | None:
    """The name of a GeoParquet file's shapes, and what it says of them."""
    if not source.data.startswith(b"PAR1"):
        return None
    arrow, parquet = (require(name, "parquet", source.name) for name in ("pyarrow", "pyarrow.parquet"))
    text = (parquet.read_schema(arrow.BufferReader(source.data)).metadata or {}).get(b"geo")
    if not text:
        return None
    try:
        about = json.loads(text)
        return (about["primary_column"], dict(about["columns"][about["primary_column"]]))
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{source.name}: its GeoParquet description is damaged; export it again.") from None


def _shape_column(sheet: Sheet, by_name: bool) -> int | None:
    """The column of shapes, as objects, WKT or WKB. One of lines goes before others, then one with a usual name."""
    found = []
    for index, name in enumerate(sheet.names):
        named = key(name) in SHAPE_NAMES
        if by_name and not named:
            continue
        first = _first_value(sheet.column(index), thorough=named)
        text = first if isinstance(first, str) else first[:21].hex() if isinstance(first, bytes) else ""
        if hasattr(first, "geom_type") or _WKT.match(text) or (named and _HEX.match(text)):
            kind = str(getattr(first, "geom_type", text[:40])).lower()
            found.append(("point" in kind or "polygon" in kind, not named, index))
    return min(found)[2] if found else None


def _first_value(column: Column, thorough: bool) -> Any:
    rows = slice(None if thorough else 20)
    values = column.raw()[rows] if isinstance(column, ValueColumn) else column.texts(rows)
    return next((value for value in values if not _is_gap(value)), None)


def _is_gap(value: object) -> bool:
    return is_missing(value) or (isinstance(value, str) and (not value.strip() or value in _NULLS))


def table_layer(sheet: Sheet, origin: Any = None, by_name: bool = False) -> Layer | None:
    """None if no column holds shapes. `origin` is the file or the data frame, which may know their system.

    `by_name` looks only into columns with a usual name, and so spares a large table the reading of the others.
    """
    described = geoparquet_column(origin) if isinstance(origin, Source) else None
    active = getattr(origin, "active_geometry_name", None) if hasattr(type(origin), "crs") else None
    name, about = described or (active, {})
    index = (
        sheet.names.index(str(name)) if name is not None and str(name) in sheet.names else _shape_column(sheet, by_name)
    )
    if index is None:
        return None
    geometries = _parse(sheet, index, str(about.get("encoding", "WKB")).lower())
    crs = about.get("crs", "OGC:CRS84") if described else origin.crs if active is not None else None
    if crs is None and len(codes := set(need_shapely(sheet.title).get_srid(geometries).tolist()) - {0, -1}) == 1:
        crs = f"EPSG:{codes.pop()}"
    boxes = [sheet.names.index("bbox")] if "covering" in about and "bbox" in sheet.names else []
    return Layer(
        without_columns(sheet, index, *boxes),
        geometries,
        crs,
        _row_numbers(origin),
        in_memory=not isinstance(origin, Source),
    )


def _row_numbers(frame: Any) -> Longs | None:
    """A pandas frame's integer index, unless it merely counts the rows."""
    index = np.asarray(frame.index if hasattr(frame, "iloc") else [])
    is_own = index.dtype.kind in "iu" and not np.array_equal(index, np.arange(len(index)))
    return index.astype(np.int64) if is_own else None


def _parse(sheet: Sheet, index: int, encoding: str) -> Geometries:
    shapely = need_shapely(sheet.title)
    cells = np.fromiter((None if _is_gap(cell) else cell for cell in sheet.column(index).raw()), object)
    gaps = np.array([cell is None for cell in cells], np.bool_)
    first = None if gaps.all() else cells[gaps.argmin()]
    written = _WKT.match(first) if isinstance(first, str) else None
    try:
        with warnings.catch_warnings(action="ignore"):
            if written:
                bare = np.array([cell and cell.rpartition(";")[2] for cell in cells], object)
                geometries = shapely.set_srid(shapely.from_wkt(bare, on_invalid="ignore"), int((written[1] or "0")[:9]))
            elif isinstance(first, str | bytes):
                geometries = shapely.from_wkb(cells, on_invalid="ignore")
            elif encoding != "wkb":
                build = _geoarrow(encoding)
                geometries = np.fromiter((None if cell is None else build(cell) for cell in cells), object)
            else:
                geometries = np.where(shapely.is_geometry(cells), cells, np.array(None))
    except (TypeError, AttributeError, KeyError, ValueError, NotImplementedError, shapely.errors.ShapelyError) as error:
        problem = f"column {show(sheet.names[index])} cannot be read as shapes ({show(str(error))})"
        raise InputError(f"{sheet.title}: {problem}; give plain lines or points, all as WKT or all as WKB.") from None
    unread = np.flatnonzero(shapely.is_missing(geometries) & ~gaps)
    if len(unread):
        problem = f"{show(cells[unread[0]])} is not a shape that can be read"
        raise InputError(f"{sheet.place(unread[0])}: {problem}; it may be cut short, so export it again.")
    return np.asarray(geometries, object)


def _geoarrow(encoding: str) -> Callable[[Any], Any]:
    """GeoParquet's native encodings nest lists of x and y as GeoJSON does."""
    shape = require("shapely.geometry", "gis", "GeoParquet").shape

    def nested(cell: Any) -> Any:
        return (cell["x"], cell["y"]) if isinstance(cell, dict) else [nested(part) for part in cell]

    return lambda cell: shape({"type": encoding, "coordinates": nested(cell)})


def parts_of(geometries: Geometries, dimension: int) -> tuple[Geometries, Longs]:
    """The single points, lines or polygons among the shapes, and the row of each."""
    shapely = need_shapely("a layer")
    parts, rows = geometries, np.arange(len(geometries))
    while np.any(shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT):
        parts, owners = shapely.get_parts(parts, return_index=True)
        rows = rows[owners]
    wanted = (shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)
    return parts[wanted], rows[wanted]
