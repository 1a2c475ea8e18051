"""What an area touches. Lines go to the area's system, where its long sides are straight."""

from collections.abc import Iterator

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, notify
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.crs import system_of, transform
from byway._graph.geo.geography import Shapes
from byway._graph.geo.places import file_crs, link_shapes, node_coordinates, node_crs, show_point
from byway._io.files.gis.layer import POLYGONS, need_shapely, parts_of
from byway._scenario.areas.bridges import bridges
from byway._scenario.areas.courses import followed
from byway._scenario.areas.polygons import Polygons
from byway._scenario.areas.reading import Area
from byway._scenario.areas.seams import full_turn, placed, unwrapped

_TOUCH = 1e-6
"""Metres by which a point may have strayed, on its way to degrees and back."""


def links_in(data: GraphData, area: Area, spare_bridges: bool | None = None) -> Longs:
    """The links that the area closes, ascending. Unless told otherwise, depths spare bridges and outlines do not."""
    if spare_bridges and data.columns.role("bridge") is None and data.columns.find("bridge") is None:
        raise InputError(f'{data.name or "the graph"} has no column "bridge", so none can be spared; add one.')
    hit = touched(data, area, link_shapes(data, np.arange(data.link_count)))
    if not hit.any():
        notify(f"{area.title} touches no link.{_whereabouts(data, area)}")
    if not (area.has_depths if spare_bridges is None else spare_bridges):
        return np.flatnonzero(hit)
    marked, doubtful = bridges(data, hit)
    if spare_bridges is None and len(unsure := np.flatnonzero(doubtful)):
        raise InputError(
            f"{area.title} touches {counted(len(unsure), 'link')} that may be only partly a bridge, being merged from "
            f"several ways, such as {data.describe_link(int(unsure[0]))}. Give {Option.spare_bridges} to close those "
            'and spare whole bridges, or keep the ways apart: in OSMnx, simplify with `edge_attrs_differ=["osmid"]`.'
        )
    return np.flatnonzero(hit & (doubtful | ~marked))


def _placed(data: GraphData, area: Area, lines: Shapes) -> Iterator[tuple[Shapes, Longs]]:
    if data.geographic and area.crs != file_crs(data):
        lines = followed(lines, file_crs(data))
    return placed(lines, node_crs(data), area.crs, area.cover.box)


def _whereabouts(data: GraphData, area: Area) -> str:
    above = "" if area.threshold is None else f" Only values above {area.threshold:g} count."
    if not len(area.cover.samples):
        return above
    nodes = node_coordinates(data, "an area")
    there = transform(nodes[~np.isnan(nodes[:, 0])][:1], node_crs(data), area.crs)[0]
    return f"{above} It lies at {show_point(area.cover.samples[0])}, and the network at {show_point(there)}."


def points_in(data: GraphData, area: Area, points: Floats) -> Flags:
    """Which points, in the nodes' coordinates, lie in the area or on its border."""
    return touched(data, area, Shapes(points, np.arange(len(points) + 1)))


def touched(data: GraphData, area: Area, shapes: Shapes) -> Flags:
    """The same for lines of one point or more."""
    hit = np.zeros(len(shapes), np.bool_)
    if len(area.cover.samples) and len(shapes):
        slack = _TOUCH if area.crs != node_crs(data) and system_of(area.crs).is_projected else 0
        for lines, owners in _placed(data, area, shapes):
            hit[owners[area.cover.touched(lines, slack)]] = True
    return hit


def outline(data: GraphData, area: Area) -> Shapes:
    """Rings to draw, in the nodes' coordinates. They wind one way round the area, and the other way round holes."""
    shapely, cover = need_shapely("an area"), area.cover
    if isinstance(cover, Polygons):
        polygons = cover.outline()
    else:
        links = _placed(data, area, link_shapes(data, np.arange(data.link_count)))
        polygons = np.concatenate([cover.outline(lines) for lines, _ in links])
    rings = shapely.get_rings(shapely.normalize(polygons))
    corners = transform(shapely.get_coordinates(rings), area.crs, node_crs(data))
    lines = Shapes.of_sizes(corners, shapely.get_num_coordinates(rings))
    return unwrapped(lines) if data.geographic and not full_turn(area.crs) else lines


def as_arrays(data: GraphData, area: Area) -> tuple[Floats, Longs, Longs]:
    """Its corners, and the sizes of its rings and polygons. Of a raster, only the cells around the network."""
    shapely, cover = need_shapely("an area"), area.cover
    if isinstance(cover, Polygons):
        polygons = parts_of(cover.polygons, POLYGONS)[0]
    else:
        lines = _placed(data, area, link_shapes(data, np.arange(data.link_count)))
        polygons = np.concatenate([np.empty(0, object), *(cover.polygons_near(own) for own, _ in lines)])
    rings = shapely.get_rings(polygons)
    sizes = shapely.get_num_coordinates(rings), shapely.get_num_interior_rings(polygons) + 1
    return shapely.get_coordinates(rings), *sizes


def of_arrays(title: str, crs: str, threshold: float | None, corners: Floats, rings: Longs, polygons: Longs) -> Area:
    shapely, parts = need_shapely("an area"), np.empty(0, object)
    fits = rings.min(initial=4) >= 4 and polygons.min(initial=1) >= 1 and np.all(np.abs(corners) < 1e100)
    if not fits or 2 * sum(rings.tolist()) != len(corners) or sum(polygons.tolist()) != len(rings):
        raise InputError("an area in the index is damaged; build it again.")
    if len(polygons):
        parts = shapely.linearrings(corners.reshape(-1, 2), indices=np.repeat(np.arange(len(rings)), rings))
        parts = shapely.polygons(parts, indices=np.repeat(np.arange(len(polygons)), polygons))
    return Area(str(title), Polygons(parts), str(crs), threshold)
