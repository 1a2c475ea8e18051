"""An area, such as a flood, from any of the forms that it comes in."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from byway._core.errors import ArgumentTypeError, InputError, counted, notify, show, show_type
from byway._core.options import PER_AREA, Option
from byway._core.storage.inputs import noting_inputs
from byway._graph.data import GraphData
from byway._graph.geo.places import node_coordinates, node_crs
from byway._io.files.gis.geometry import from_mapping, from_objects
from byway._io.files.gis.layer import (
    LINES,
    POINTS,
    POLYGONS,
    Geometries,
    Layer,
    need_shapely,
    parts_of,
    without_columns,
)
from byway._io.files.gis.projection import side_crs
from byway._io.files.kinds import RASTER
from byway._io.files.open import open_file, split_part
from byway._io.files.options import Options
from byway._io.files.raster.geotiff import Raster
from byway._io.files.side_files import names_shapes, open_side_source, open_side_table
from byway._io.files.tables.sheet import Sheet
from byway._scenario.areas.cells import Cells
from byway._scenario.areas.courses import widened
from byway._scenario.areas.polygons import Polygons
from byway._scenario.areas.seams import full_turn, straddling
from byway._scenario.areas.thresholds import check_number, counted_rows
from byway._scenario.points.coordinates import column_points, point_columns

_TITLE = "the area"
_WIDEST = 100_000


@dataclass(frozen=True, eq=False)
class Area:
    title: str
    cover: Polygons | Cells
    crs: str
    threshold: float | None = None
    """Only values above it are in `cover`."""
    has_depths: bool = False
    is_widened: bool = False
    files: frozenset[str] = frozenset()


def read_areas(
    data: GraphData, givens: Sequence[Any], asked: Mapping[str, Any], options: Options | None = None
) -> list[Area]:
    """Each option of `PER_AREA` is one value for all the areas that have a use for it, or a list with one for each."""
    own: dict[str, list[Any]] = {}
    for option in PER_AREA:
        value = asked.get(option.name)
        values = list(value) if isinstance(value, list | tuple) else [value]
        if len(values) not in (1, len(givens)):
            counts = f"{counted(len(values), 'value')} for {counted(len(givens), 'area')}"
            raise InputError(f"{option} has {counts}; give one for all, or one for each, in their order.")
        own[option.name] = values * len(givens) if len(values) == 1 else values
    areas = [
        read_area(data, given, options, **{name: own[name][at] for name in own}) for at, given in enumerate(givens)
    ]
    titles = " and ".join(dict.fromkeys(area.title for area in areas)) + (" have" if len(areas) > 1 else " has")
    if any(value is not None for value in own["threshold"]) and all(area.threshold is None for area in areas):
        raise InputError(f"{titles} no values for {Option.threshold}; give a GeoTIFF, or polygons with a column.")
    if any(own["buffer"]) and not any(area.is_widened for area in areas):
        raise InputError(f"{titles} no lines or points, which {Option.buffer} is for; leave it out.")
    return areas


def read_area(
    data: GraphData,
    given: Any,
    options: Options | None = None,
    *,
    threshold: float | None = None,
    threshold_column: str | int | None = None,
    buffer: float | None = None,
) -> Area:
    """From a file, shapely geometries, a GeoDataFrame, GeoJSON as a dict, or rings in the nodes' coordinates."""
    if isinstance(given, Area):
        return given
    node_coordinates(data, "an area")
    threshold, buffer = check_number(Option.threshold, threshold), check_number(Option.buffer, buffer)
    if not 0 <= (buffer or 0) <= _WIDEST:
        raise InputError(f"{Option.buffer} is {buffer:g}; give metres, from 0 to {_WIDEST:,}.")
    column, is_drawn = None if threshold_column == "" else threshold_column, False
    with noting_inputs() as files:
        if isinstance(given, str | os.PathLike):
            name, part = split_part(given)
            source = open_file(name, options or Options())
            if source.kind == RASTER:
                if part is not None and column is not None:
                    raise InputError(
                        f"{name}: its band is named twice; leave out :{part} or {Option.threshold_column}."
                    )
                cells = Cells(raster := Raster(source, column if part is None else part, threshold or 0))
                crs = side_crs(data, source.name, raster.crs, cells.samples)
                return Area(source.name, cells, crs, threshold or 0, has_depths=True, files=frozenset(files))
            layer = _shaped(*open_side_source(source, part, [POLYGONS, LINES, POINTS], _is_header))
        elif hasattr(given, "columns"):
            layer = _shaped(*open_side_table(given, _TITLE))
        else:
            geometries, is_drawn = _in_memory(given)
            layer = Layer(_properties(given), from_objects(geometries, _place), getattr(given, "crs", None))
    return replace(_of_layer(data, layer, is_drawn, threshold, column, buffer), files=frozenset(files))


def _is_header(cells: Sequence[str]) -> bool:
    return names_shapes(cells) or point_columns(cells) is not None


def _shaped(sheet: Sheet, layer: Layer | None) -> Layer:
    if layer is not None:
        return layer
    if (axes := point_columns(sheet.names)) is None:
        raise InputError(f"{sheet.title} has no shapes; give a layer, or a table with a WKT column or lon and lat.")
    points = column_points(sheet, axes)
    shapes = need_shapely("an area").points(points)
    shapes[np.isnan(points).all(axis=1)] = None
    return Layer(without_columns(sheet, *axes), shapes)


def _of_layer(
    data: GraphData,
    layer: Layer,
    is_drawn: bool,
    threshold: float | None,
    column: str | int | None,
    buffer: float | None,
) -> Area:
    shapely, sheet, geometries = need_shapely("an area"), layer.sheet, layer.geometries
    polygons, rows = parts_of(geometries, POLYGONS)
    (lines, line_rows), (spots, spot_rows) = parts_of(geometries, LINES), parts_of(geometries, POINTS)
    thin, thin_rows = np.append(lines, spots), np.append(line_rows, spot_rows)
    if len(thin) and not buffer and (buffer is None or not len(polygons)):
        raise InputError(
            f"{sheet.place(int(thin_rows.min()))} is a line or a point, which has no width; give the metres within "
            f"which it closes links, as in {Option.buffer:10}{', or 0 to count only the polygons' * bool(len(rows))}."
        )
    if gaps := np.count_nonzero(shapely.is_missing(geometries)):
        notify(f"{sheet.title}: left out {counted(int(gaps), 'feature')} with no shape.")
    points, owners = shapely.get_coordinates(geometries, return_index=True)
    if not (is_sound := np.all(np.abs(points) < 1e100, axis=1)).all():
        raise InputError(
            f"{sheet.place(int(owners[is_sound.argmin()]))} has a coordinate that is no number; correct it."
        )
    crs = node_crs(data) if is_drawn else side_crs(data, sheet.title, layer.crs, points)
    if not len(points):
        return Area(sheet.title, Polygons(polygons), crs, threshold, is_widened=True)
    wet = counted_rows(sheet, len(geometries), threshold, column, are_zones=not len(polygons))
    polygons = polygons[wet.rows[rows]]
    if full_turn(crs) == 360:
        polygons = straddling(polygons, sheet.title)
    if buffer and wet.rows[thin_rows].any():
        polygons = np.append(polygons, widened(thin[wet.rows[thin_rows]], crs, buffer))
    return Area(sheet.title, Polygons(polygons), crs, wet.threshold, wet.has_depths, bool(len(thin)))


def _features(given: Mapping[str, Any]) -> Any:
    return given["features"] if given.get("type") == "FeatureCollection" else [given]


def _properties(given: Any) -> Sheet:
    """Of shapes in memory, only GeoJSON has columns."""
    found = (item.get("properties") for item in (_features(given) if isinstance(given, Mapping) else ()))
    return Sheet.of_records(_TITLE, [own if isinstance(own, Mapping) else {} for own in found], _place, Options())


def _place(row: int) -> str:
    return f"the area, shape {row + 1}"


def _in_memory(given: Any) -> tuple[Geometries, bool]:
    """The shapes, and whether they were plain rings."""
    shapely = need_shapely("an area")
    try:
        if isinstance(given, shapely.Geometry):
            return np.fromiter([given], object), False
        if isinstance(given, Mapping):
            drawn = (
                None if item.get("geometry", item) is None else from_mapping(item, _place(row))
                for row, item in enumerate(_features(given))
            )
            return np.fromiter(drawn, object), False
        items = list(given)
        if all(item is None or isinstance(item, shapely.Geometry) for item in items):
            return np.fromiter(items, object), False
        rings = [np.array(ring, np.float64) for ring in ([items] if np.ndim(items[0][0]) == 0 else items)]
        if not all(ring.ndim == 2 and len(ring) >= 3 and np.isfinite(ring).all() for ring in rings):
            raise ValueError("a ring needs three corners or more, of two numbers each")
        return np.fromiter(map(shapely.Polygon, rings), object), True
    except InputError:
        raise
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError, shapely.errors.ShapelyError) as error:
        raise ArgumentTypeError(
            f"the area, {show_type(given)}, is no polygon ({show(str(error))}); give a file, a shapely geometry, "
            "a GeoDataFrame, or a ring of three or more [x, y] corners."
        ) from None
