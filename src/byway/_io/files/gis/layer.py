"""A layer of shapes with columns, from a GIS file, a table with a column of shapes, or a GeoDataFrame."""

import re
import warnings
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import InputError, counted, notify, require, show, show_all
from byway._graph.columns import is_missing
from byway._io.files.gis.geometry import WKT, Place, from_objects, from_wkb, from_wkt
from byway._io.files.gis.geometry import Geometries as Geometries
from byway._io.files.gis.geometry import need_shapely as need_shapely
from byway._io.files.source import Source
from byway._io.files.tables.headers import key
from byway._io.files.tables.parquet import geoparquet_column
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NULL_WORDS, Column, ValueColumn

POINTS, LINES, POLYGONS = 0, 1, 2
"""The dimensions of shapes."""

SHAPE_NAMES = frozenset("geometry geom thegeom wkt wkb shape wktgeom geomwkt geometrywkt wkbgeometry geomway".split())
_HEX = re.compile(r"(?i)(?:\\x|0x)?(?:01[0-9A-F]{2}0[0-9A-F]00[02468ACE]0|00[02468ACE]0000[0-9A-F]{3})[0-9A-F]{8}")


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


def is_wkt(text: str) -> bool:
    return WKT.match(text) is not None


def take_rows(sheet: Sheet, rows: Longs) -> Sheet:
    def column(index: int) -> Column:
        own = sheet.column(index)
        values = own.raw()
        picked = values[rows] if isinstance(values, np.ndarray) else [values[row] for row in rows.tolist()]
        taken = ValueColumn(picked, own.decimal_mark)
        taken.delimiter = own.delimiter
        return taken

    return replace(sheet, column=cache(column), place=lambda row: sheet.place(int(rows[row])))


def take_features(layer: Layer, rows: Longs) -> Layer:
    """They keep their numbers."""
    fids = rows if layer.fids is None else layer.fids[rows]
    return replace(layer, sheet=take_rows(layer.sheet, rows), geometries=layer.geometries[rows], fids=fids)


def without_columns(sheet: Sheet, *dropped: int) -> Sheet:
    kept = sheet.others(dropped)
    return replace(sheet, names=[sheet.names[index] for index in kept], column=lambda index: sheet.column(kept[index]))


def with_column(sheet: Sheet, name: str, values: NDArray[Any]) -> Sheet:
    added = ValueColumn(values)
    return replace(
        sheet,
        names=[*sheet.names, name],
        column=lambda index: added if index == len(sheet.names) else sheet.column(index),
    )


def _shape_column(sheet: Sheet, by_name: bool) -> int | None:
    """The column of shapes, as objects, WKT or WKB. One of lines goes before others, then one with a usual name."""
    found: list[tuple[bool, bool, int]] = []
    for index, name in sorted(enumerate(sheet.names), key=lambda own: key(own[1]) not in SHAPE_NAMES):
        named = key(name) in SHAPE_NAMES
        if not named and (by_name or (found and min(found)[:2] == (False, False))):
            break  # no other could go before it, and to look is to decode
        first = _first_value(sheet.column(index), thorough=named)
        text = first if isinstance(first, str) else first[:21].hex() if isinstance(first, bytes) else ""
        if hasattr(first, "geom_type") or WKT.match(text) or (named and _HEX.match(text)):
            kind = str(getattr(first, "geom_type", text[:40])).lower()
            found.append((any(word in kind for word in ("point", "polygon", "surface")), not named, index))
    return min(found)[2] if found else None


def _first_value(column: Column, thorough: bool) -> Any:
    rows = slice(None if thorough else 20)
    values = column.raw()[rows] if isinstance(column, ValueColumn) else column.texts(rows)
    return next((value for value in values if not _is_gap(value)), None)


def _is_gap(value: object) -> bool:
    return is_missing(value) or (isinstance(value, str) and (not value.strip() or value in NULL_WORDS))


def table_layer(sheet: Sheet, origin: Any = None, by_name: bool = False) -> Layer | None:
    """None if no column holds shapes. `origin` is the file or the data frame, which may know their system.

    `by_name` looks only into columns with a usual name, and so spares a large table the reading of the others.
    """
    described = geoparquet_column(origin) if isinstance(origin, Source) and origin.data.startswith(b"PAR1") else None
    active = getattr(origin, "active_geometry_name", None) if hasattr(type(origin), "crs") else None
    name, about = described or (active, {})
    index = (
        sheet.names.index(str(name)) if name is not None and str(name) in sheet.names else _shape_column(sheet, by_name)
    )
    if index is None:
        return None
    geometries = _parse(sheet, index, str(about.get("encoding", "WKB")).lower())
    crs = about.get("crs", "OGC:CRS84") if described else origin.crs if active is not None else None
    if crs is None:
        crs = _crs_of_srids(geometries, sheet.title)
    boxes = [sheet.names.index("bbox")] if "covering" in about and "bbox" in sheet.names else []
    return Layer(
        without_columns(sheet, index, *boxes),
        geometries,
        crs,
        _row_numbers(origin),
        in_memory=not isinstance(origin, Source),
    )


def _crs_of_srids(geometries: Geometries, title: str) -> str | None:
    codes = sorted(set(need_shapely(title).get_srid(geometries).tolist()) - {0, -1})
    if len(codes) > 1:
        raise InputError(f"{title}: its shapes have different SRIDs, {show_all(codes)}; transform them to one.")
    return f"EPSG:{codes[0]}" if codes else None


def _row_numbers(frame: Any) -> Longs | None:
    """A pandas frame's integer index, unless it merely counts the rows."""
    index = np.asarray(frame.index if hasattr(frame, "iloc") else [])
    is_own = index.dtype.kind in "iu" and not np.array_equal(index, np.arange(len(index)))
    return index.astype(np.int64) if is_own else None


def _parse(sheet: Sheet, index: int, encoding: str) -> Geometries:
    cells = np.fromiter((None if _is_gap(cell) else cell for cell in sheet.column(index).raw()), object)
    first = next((cell for cell in cells if cell is not None), None)
    if isinstance(first, str) and is_wkt(first):
        return from_wkt(cells, sheet.place)
    if isinstance(first, str | bytes):
        return from_wkb(cells, sheet.place)
    if encoding == "wkb":
        return from_objects(cells, sheet.place)
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.fromiter((None if cell is None else _from_geoarrow(cell, encoding) for cell in cells), object)
    except (TypeError, AttributeError, LookupError, ValueError, need_shapely(sheet.title).errors.ShapelyError) as error:
        problem = f"column {show(sheet.names[index])} cannot be read as shapes ({show(str(error))})"
        raise InputError(f"{sheet.title}: {problem}; export it again, with its shapes as WKB.") from None


def _from_geoarrow(cell: Any, encoding: str) -> Any:
    """GeoParquet's native encodings nest lists of x and y as GeoJSON does, three deep at most."""

    def nested(part: Any, depth: int) -> Any:
        if isinstance(part, dict):
            return part["x"], part["y"]
        if depth == 3:
            raise ValueError("its lists are nested too deep")
        return [nested(inner, depth + 1) for inner in part]

    return require("shapely.geometry", "gis", "GeoParquet").shape({"type": encoding, "coordinates": nested(cell, 0)})


def parts_of(geometries: Geometries, dimension: int) -> tuple[Geometries, Longs]:
    """The single points, lines or polygons among the shapes, and the row of each."""
    shapely = need_shapely("a layer")
    parts, rows = geometries, np.arange(len(geometries))
    while np.any(shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT):
        parts, owners = shapely.get_parts(parts, return_index=True)
        rows = rows[owners]
    wanted = (shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)
    return parts[wanted], rows[wanted]


def report_other_parts(geometries: Geometries, dimension: int, place: Place, remedy: str) -> None:
    """Says so if `parts_of` leaves something out."""
    shapely = need_shapely("a layer")
    is_mixed = shapely.get_type_id(geometries) == shapely.GeometryType.GEOMETRYCOLLECTION
    suspects = np.flatnonzero(is_mixed | (shapely.get_dimensions(geometries) != dimension))
    for other, noun in enumerate(("point", "line", "polygon")):
        if other != dimension and len(rows := parts_of(geometries[suspects], other)[1]):
            notify(f"{place(int(suspects[rows[0]]))}: left out {counted(len(rows), noun)}, from here on; {remedy}.")
