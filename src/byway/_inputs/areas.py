"""What an area, such as a flood, touches."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from byway._arrays import Flags, Floats, Longs
from byway._errors import ArgumentTypeError, InputError, counted, notify, show, show_type
from byway._files.gis.geometry import from_mapping, from_objects
from byway._files.gis.layer import POLYGONS, Geometries, need_shapely, parts_of, report_other_parts
from byway._files.gis.projection import side_crs
from byway._files.options import Options
from byway._files.side_files import open_side_file, open_side_table
from byway._files.text.columns import NO_VALUE, as_text
from byway._graph.data import GraphData
from byway._graph.geo.crs import system_of, transform
from byway._graph.geo.geography import Shapes
from byway._graph.geo.places import link_shapes, node_coordinates, node_crs, show_point

_NO_BRIDGE = NO_VALUE | {"no", "n", "f", "false", "0"}
_TOUCH = 1e-6
"""Metres by which a point may have strayed, on its way to degrees and back."""


@dataclass(frozen=True, eq=False)
class Area:
    title: str
    polygons: Geometries
    crs: str


def read_area(
    data: GraphData,
    given: Any,
    options: Options | None = None,
    *,
    threshold: float | None = None,
    threshold_column: str | None = None,
) -> Area:
    """From a file, shapely geometries, a GeoDataFrame, GeoJSON as a dict, or rings in the nodes' coordinates."""
    if isinstance(given, Area):
        return given
    node_coordinates(data, "an area")
    shapely, title, declared, is_drawn = need_shapely("an area"), "the area", None, False
    if isinstance(given, str | os.PathLike) or hasattr(given, "columns"):
        is_file = isinstance(given, str | os.PathLike)
        sheet, layer = open_side_file(given, [POLYGONS], options) if is_file else open_side_table(given, title)
        if layer is None:
            raise InputError(f"{sheet.title} has no shapes; give a layer of polygons, or a table with a WKT column.")
        title, geometries, declared, place = sheet.title, layer.geometries, layer.crs, sheet.place
    else:
        geometries, is_drawn = _in_memory(given)
        geometries, declared, place = from_objects(geometries, _place), getattr(given, "crs", None), _place
    polygons, _ = parts_of(geometries, POLYGONS)
    if not len(polygons) and np.any(shapely.get_num_coordinates(geometries)):
        raise InputError(f"{title} has no polygons; give points or lines a width first, with a buffer.")
    report_other_parts(geometries, POLYGONS, place, "to count points or lines, give them a width, with a buffer")
    if gaps := np.count_nonzero(shapely.is_missing(geometries)):
        notify(f"{title}: left out {counted(int(gaps), 'feature')} with no shape.")
    points = shapely.get_coordinates(polygons)
    if not np.all(np.abs(points) < 1e100):
        raise InputError(f"{title} has a coordinate that is no number; correct it.")
    invalid = ~shapely.is_valid(polygons)
    polygons[invalid] = shapely.make_valid(polygons[invalid])
    return Area(title, polygons, node_crs(data) if is_drawn else side_crs(data, title, declared, points))


def _place(row: int) -> str:
    return f"the area, shape {row + 1}"


def _in_memory(given: Any) -> tuple[Geometries, bool]:
    """The shapes, and whether they were plain rings."""
    shapely = need_shapely("an area")
    try:
        if isinstance(given, shapely.Geometry):
            return np.fromiter([given], object), False
        if isinstance(given, Mapping):
            features = given["features"] if given.get("type") == "FeatureCollection" else [given]
            drawn = (
                None if item.get("geometry", item) is None else from_mapping(item, _place(row))
                for row, item in enumerate(features)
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


def links_in(data: GraphData, given: Any, spare_bridges: bool = False) -> Longs:
    """The links whose lines the area intersects, ascending."""
    area = read_area(data, given)
    kept = spared(data) if spare_bridges else np.zeros(data.link_count, np.bool_)
    hit = touched(data, area, link_shapes(data, np.arange(data.link_count)))
    if not hit.any():
        corners = need_shapely("an area").get_coordinates(area.polygons[:1])
        node = node_coordinates(data, "an area")
        there = transform(node[~np.isnan(node[:, 0])][:1], node_crs(data), area.crs)[0]
        where = f" It lies at {show_point(corners[0])}, and the network at {show_point(there)}." if len(corners) else ""
        notify(f"{area.title} touches no link.{where}")
    return np.flatnonzero(hit & ~kept)


def nodes_in(data: GraphData, given: Any) -> Longs:
    """The nodes in the area or on its border, ascending."""
    return np.flatnonzero(points_in(data, given, node_coordinates(data, "an area")))


def points_in(data: GraphData, given: Any, points: Floats) -> Flags:
    """The same for points in the nodes' coordinates."""
    return touched(data, read_area(data, given), Shapes(points, np.arange(len(points) + 1)))


def spared(data: GraphData) -> Flags:
    values = data.columns.role("bridge")
    if values is None and data.columns.find("bridge") is None:
        raise InputError(f'{data.name or "the graph"} has no column "bridge", so none can be spared; add one.')
    cells = [None] * data.link_count if values is None else values.tolist()
    return np.array([as_text(cell).lower() not in _NO_BRIDGE for cell in cells], np.bool_)


def touched(data: GraphData, area: Area, shapes: Shapes) -> Flags:
    """The shapes go to the area's system, where its long sides are straight. Only those near it are built."""
    shapely, hit = need_shapely("an area"), np.zeros(len(shapes), np.bool_)
    if not len(area.polygons) or not len(shapes):
        return hit
    points = transform(shapes.points, node_crs(data), area.crs)
    slack = _TOUCH if area.crs != node_crs(data) and system_of(area.crs).is_projected else 0
    low, high = (extreme.reduceat(points, shapes.first[:-1]) for extreme in (np.minimum, np.maximum))
    box = shapely.total_bounds(area.polygons)
    near = np.flatnonzero(((low <= box[2:] + slack) & (high >= box[:2] - slack) & np.isfinite(low + high)).all(axis=1))
    kept = Shapes(points, shapes.first).take(near)
    drawn = np.empty(len(near), object)
    flat = (low == high).all(axis=1)[near]  # GEOS finds no line of no length
    drawn[flat] = shapely.points(low[near][flat])
    if not flat.all():
        wanted = ~flat[kept.owners]
        shapely.linestrings(kept.points[wanted], indices=kept.owners[wanted], out=drawn)
    test = {"predicate": "dwithin", "distance": slack} if slack else {"predicate": "intersects"}
    hit[near[shapely.STRtree(drawn).query(area.polygons, **test)[1]]] = True
    return hit
