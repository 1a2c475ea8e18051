"""What an area touches. Lines go to the area's system, where its long sides are straight."""

from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import counted, notify
from byway._graph.data import GraphData
from byway._graph.geo.crs import system_of, transform
from byway._graph.geo.geography import Shapes
from byway._graph.geo.places import link_shapes, node_coordinates, node_crs, show_point
from byway._io.files.gis.layer import need_shapely
from byway._scenario.areas.bridges import bridges
from byway._scenario.areas.polygons import Polygons
from byway._scenario.areas.reading import Area, read_area
from byway._scenario.areas.seams import full_turn, placed, unwrapped

_TOUCH = 1e-6
"""Metres by which a point may have strayed, on its way to degrees and back."""


def links_in(data: GraphData, given: Any, spare_bridges: bool = False) -> Longs:
    """The links whose lines the area intersects, ascending."""
    area = read_area(data, given)
    marked, doubtful = bridges(data) if spare_bridges else np.zeros((2, data.link_count), np.bool_)
    hit = touched(data, area, link_shapes(data, np.arange(data.link_count)))
    if not hit.any():
        notify(f"{area.title} touches no link.{_whereabouts(data, area)}")
    if len(unsure := np.flatnonzero(hit & doubtful)):
        notify(
            f"{area.title} closes {counted(len(unsure), 'link')} that may be only partly a bridge, being merged from "
            f"several ways, such as {data.describe_link(int(unsure[0]))}. To spare the bridge alone, keep its way "
            'apart: in OSMnx, simplify with `edge_attrs_differ=["osmid"]`.'
        )
    return np.flatnonzero(hit & (doubtful | ~marked))


def _whereabouts(data: GraphData, area: Area) -> str:
    if not len(area.cover.samples):
        return ""
    nodes = node_coordinates(data, "an area")
    there = transform(nodes[~np.isnan(nodes[:, 0])][:1], node_crs(data), area.crs)[0]
    where = f" It lies at {show_point(area.cover.samples[0])}, and the network at {show_point(there)}."
    return where if area.threshold is None else f" Only values above {area.threshold:g} count.{where}"


def nodes_in(data: GraphData, given: Any) -> Longs:
    """The nodes in the area or on its border, ascending."""
    return np.flatnonzero(points_in(data, given, node_coordinates(data, "an area")))


def points_in(data: GraphData, given: Any, points: Floats) -> Flags:
    """The same for points in the nodes' coordinates."""
    return touched(data, read_area(data, given), Shapes(points, np.arange(len(points) + 1)))


def touched(data: GraphData, area: Area, shapes: Shapes) -> Flags:
    """The same for lines of one point or more."""
    hit = np.zeros(len(shapes), np.bool_)
    if len(area.cover.samples) and len(shapes):
        slack = _TOUCH if area.crs != node_crs(data) and system_of(area.crs).is_projected else 0
        for lines, owners in placed(shapes, node_crs(data), area.crs, area.cover.box):
            hit[owners[area.cover.touched(lines, slack)]] = True
    return hit


def outline(data: GraphData, area: Area) -> Shapes:
    """Rings to draw, in the nodes' coordinates. They wind one way round the area, and the other way round holes."""
    shapely, cover = need_shapely("an area"), area.cover
    if isinstance(cover, Polygons):
        polygons = cover.outline()
    else:
        links = placed(link_shapes(data, np.arange(data.link_count)), node_crs(data), area.crs, cover.box)
        polygons = np.concatenate([cover.outline(lines) for lines, _ in links])
    rings = shapely.get_rings(shapely.normalize(polygons))
    corners = transform(shapely.get_coordinates(rings), area.crs, node_crs(data))
    lines = Shapes.of_sizes(corners, shapely.get_num_coordinates(rings))
    return unwrapped(lines) if data.geographic and not full_turn(area.crs) else lines
