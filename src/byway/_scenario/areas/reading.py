"""An area, such as a flood, from any of the forms that it comes in."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from byway._core.errors import ArgumentTypeError, InputError, counted, notify, show, show_type
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.crs import crs_name
from byway._graph.geo.places import node_coordinates, node_crs
from byway._io.files.gis.geometry import from_mapping, from_objects
from byway._io.files.gis.layer import POLYGONS, Geometries, Layer, need_shapely, parts_of, report_other_parts
from byway._io.files.gis.projection import side_crs
from byway._io.files.kinds import RASTER
from byway._io.files.open import open_file, split_part
from byway._io.files.options import Options
from byway._io.files.raster.geotiff import Raster
from byway._io.files.side_files import names_shapes, open_side_source, open_side_table
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._scenario.areas.cells import Cells
from byway._scenario.areas.polygons import Polygons
from byway._scenario.areas.seams import full_turn, straddling
from byway._scenario.areas.thresholds import check_threshold, report_depths, rows_above

_TITLE = "the area"


@dataclass(frozen=True, eq=False)
class Area:
    title: str
    cover: Polygons | Cells
    crs: str
    threshold: float | None = None
    """Only values above it are in `cover`."""


def read_area(
    data: GraphData,
    given: Any,
    options: Options | None = None,
    *,
    threshold: float | None = None,
    threshold_column: str | int | None = None,
) -> Area:
    """From a file, shapely geometries, a GeoDataFrame, GeoJSON as a dict, or rings in the nodes' coordinates."""
    if isinstance(given, Area):
        return given
    node_coordinates(data, "an area")
    threshold, is_drawn = check_threshold(threshold), False
    if isinstance(given, str | os.PathLike):
        name, part = split_part(given)
        source = open_file(name, options or Options())
        if source.kind == RASTER:
            if part is not None and threshold_column is not None:
                raise InputError(f"{name}: its band is named twice; leave out :{part} or {Option.threshold_column}.")
            return _of_raster(data, source, threshold, threshold_column if part is None else part)
        layer = _shaped(*open_side_source(source, part, [POLYGONS], names_shapes))
    elif hasattr(given, "columns"):
        layer = _shaped(*open_side_table(given, _TITLE))
    else:
        geometries, is_drawn = _in_memory(given)
        layer = Layer(_properties(given), from_objects(geometries, _place), getattr(given, "crs", None))
    if threshold is None and threshold_column is not None:
        raise InputError(
            f"{layer.sheet.title}: {Option.threshold_column} needs a value to compare with; give {Option.threshold}."
        )
    return _of_layer(data, layer, is_drawn, threshold, threshold_column)


def _of_raster(data: GraphData, source: Source, threshold: float | None, band: str | int | None) -> Area:
    raster = Raster(source, band, threshold or 0)
    cells = Cells(raster)
    crs = side_crs(data, source.name, raster.crs, cells.samples)
    if crs and not raster.crs:
        notify(f"{source.name} names no coordinate system, and was taken to be in {crs_name(crs)}.")
    return Area(source.name, cells, crs, threshold or 0)


def _shaped(sheet: Sheet, layer: Layer | None) -> Layer:
    if layer is None:
        raise InputError(f"{sheet.title} has no shapes; give a layer of polygons, or a table with a WKT column.")
    return layer


def _of_layer(data: GraphData, layer: Layer, is_drawn: bool, threshold: float | None, column: str | int | None) -> Area:
    shapely, sheet, geometries = need_shapely("an area"), layer.sheet, layer.geometries
    polygons, rows = parts_of(geometries, POLYGONS)
    if not len(polygons) and np.any(shapely.get_num_coordinates(geometries)):
        raise InputError(f"{sheet.title} has no polygons; give points or lines a width first, with a buffer.")
    report_other_parts(geometries, POLYGONS, sheet.place, "to count points or lines, give them a width, with a buffer")
    if gaps := np.count_nonzero(shapely.is_missing(geometries)):
        notify(f"{sheet.title}: left out {counted(int(gaps), 'feature')} with no shape.")
    points = shapely.get_coordinates(polygons)
    if not np.all(np.abs(points) < 1e100):
        raise InputError(f"{sheet.title} has a coordinate that is no number; correct it.")
    crs = node_crs(data) if is_drawn else side_crs(data, sheet.title, layer.crs, points)
    if threshold is None:
        report_depths(sheet)
    elif len(polygons):
        polygons = polygons[rows_above(sheet, threshold, column)[rows]]
    if full_turn(crs) == 360:
        polygons = straddling(polygons, sheet.title)
    return Area(sheet.title, Polygons(polygons), crs, threshold)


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
