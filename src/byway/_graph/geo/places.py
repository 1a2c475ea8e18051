"""From places to nodes, and from links to their lines on the map."""

import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._core.errors import InputError, counted, notify, show
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.crs import LON_LAT, system_of, transform
from byway._graph.geo.geography import EARTH_RADIUS, Shapes, in_degrees, in_space, spans
from byway._graph.geo.nearest import SegmentTree
from byway._graph.weights import Place

_SHORT_METRES = 200
_limit: ContextVar[float | None] = ContextVar("limit", default=None)
_ROADS_LIMIT = 5_000
_NEAR = 10_000
"""Metres from a network, however small, within which no point is refused."""


class Snapped(NamedTuple):
    nodes: Longs
    points: Floats
    """As given, but in the nodes' coordinates."""
    moved: Floats
    """In metres, if the graph is geographic."""
    links: Longs | None = None
    """The link on which each stands, or -1 if it stands at its node. None if all do."""
    along: Floats | None = None
    """The share of that link between its tail and the point."""


Snap = Callable[[GraphData, Floats, str, Place], Snapped]
"""Ties points to the network, and says how far they moved. It also takes their title, and the place of each."""


@contextmanager
def placing_within(metres: float | None) -> Iterator[None]:
    """Sets how far from a link a place may lie, however it is given. None leaves that as it is."""
    if metres is not None and not (isinstance(metres, Real) and metres >= 0):
        raise InputError(f"{Option.max_distance} is {show(metres)}; give metres, 0 or more.")
    token = _limit.set(_limit.get() if metres is None else metres)
    try:
        yield
    finally:
        _limit.reset(token)


def place_limit(data: GraphData) -> float:
    """The links of a backbone are no roads, and a plane's unit may be no metre."""
    limit = _limit.get()
    return limit if limit is not None else _ROADS_LIMIT if data.is_map and data.geographic else np.inf


def node_coordinates(data: GraphData, purpose: str) -> Floats:
    if data.coordinates is None or np.isnan(data.coordinates[:, 0]).all():
        raise InputError(
            f"{data.name or 'the graph'} has no coordinates, which {purpose} needs; "
            "read the network from a map, a layer of lines, or a file that places its nodes."
        )
    return data.coordinates


def node_crs(data: GraphData) -> str:
    """The system of the nodes' coordinates and of the shapes. Empty if unknown."""
    return LON_LAT if data.geographic else file_crs(data)


def file_crs(data: GraphData) -> str:
    """The system that the user works in."""
    return (data.geography.crs if data.geography else "") or (LON_LAT if data.geographic else "")


def credit_of(data: GraphData) -> str:
    return data.geography.credit if data.geography else ""


def link_shapes(data: GraphData, links: Longs | Ints) -> Shapes:
    """Each link's line from its tail to its head: its shape, or else a straight one. NaN where an end has no place."""
    coordinates = node_coordinates(data, "a map")
    own = data.geography.shapes if data.geography else None
    sizes = np.zeros(len(links), np.int64) if own is None else own.first[links + 1] - own.first[links]
    lines = Shapes.of_sizes(np.empty((np.maximum(sizes, 2).sum(), 2)), np.maximum(sizes, 2))
    lines.points[lines.first[:-1]] = coordinates[data.tail[links]]
    lines.points[lines.first[1:] - 1] = coordinates[data.head[links]]
    if own is not None:
        lines.points[spans(lines.first[:-1], sizes)] = own.points[spans(own.first[links], sizes)]
    return lines


class _Finder:
    """Finds the nearest of some nodes. On a sphere, the shortest chord goes with the shortest arc."""

    def __init__(self, coordinates: Floats, among: Flags, geographic: bool) -> None:
        self._nodes, self._geographic = np.flatnonzero(among), geographic
        self._points = self._lift(coordinates[self._nodes])
        self._low, self._high = self._points.min(axis=0), self._points.max(axis=0)
        self.width = float(np.linalg.norm(self._high - self._low))

    @cached_property
    def _tree(self) -> SegmentTree:
        rows = np.arange(len(self._points))
        return SegmentTree(self._points, rows, rows, curved=False)

    def _lift(self, points: Floats) -> Floats:
        return in_space(points) if self._geographic else np.column_stack([points, np.zeros(len(points))])

    def find(self, points: Floats, among: Flags | None = None) -> tuple[Longs, Floats]:
        if not len(points):
            return self._nodes[:0], np.zeros(0)
        found, _, apart = self._tree.nearest(self._lift(points), None if among is None else among[self._nodes])
        if self._geographic:
            apart = 2 * EARTH_RADIUS * np.arcsin(np.minimum(apart / (2 * EARTH_RADIUS), 1))
        return self._nodes[found], apart

    def outside(self, points: Floats) -> Floats:
        """How far each point lies from the box around the nodes."""
        queries = self._lift(points)
        gaps: Floats = np.linalg.norm(queries - np.clip(queries, self._low, self._high), axis=1)
        return gaps


_FINDERS: weakref.WeakKeyDictionary[GraphData, _Finder] = weakref.WeakKeyDictionary()


def _finder(data: GraphData) -> _Finder:
    if data not in _FINDERS:
        coordinates = node_coordinates(data, "asking by place")
        _FINDERS[data] = _Finder(coordinates, ~np.isnan(coordinates[:, 0]), data.geographic)
    return _FINDERS[data]


def nearest_nodes(data: GraphData, points: Floats, *preferred: Flags) -> Snapped:
    """Points are in the nodes' coordinates. Each set of `preferred` nodes narrows the choice, unless to nothing."""
    among = ~np.isnan(node_coordinates(data, "asking by place")[:, 0])
    for wanted in preferred:
        among = among & wanted if (among & wanted).any() else among
    nodes, moved = _finder(data).find(points, among if preferred else None)
    return Snapped(nodes, points, moved)


def nearest_in_main(data: GraphData, points: Floats) -> Snapped:
    """A barrier would lead to both of its sides."""
    return nearest_nodes(data, points, _main(data), data.transit)


def lies_near(data: GraphData, points: Floats) -> bool:
    """Whether the box around some points, which are in the nodes' coordinates, is at the network."""
    nodes = node_coordinates(data, "asking by place")
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):
        return False
    low, high = np.nanmin(nodes, axis=0), np.nanmax(nodes, axis=0)
    margin = (high - low).max()
    return bool(np.all((points.min(axis=0) <= high + margin) & (points.max(axis=0) >= low - margin)))


def as_typed(data: GraphData, points: Floats) -> Floats:
    """Bare numbers in the nodes' coordinates. They may be degrees, or in the system of the network's file."""
    own = node_crs(data)
    other = file_crs(data) if data.geographic else LON_LAT
    if not own or own == other or lies_near(data, points) or system_of(own).is_engineering:
        return points
    return moved if lies_near(data, moved := transform(points, other, own)) else points


def check_points(data: GraphData, points: Floats, place: Place) -> None:
    """Refuses those that are no numbers, look swapped, or lie far outside the network."""
    finder = _finder(data)
    unusable = ~(np.abs(points) < 1e100).all(axis=1)
    if unusable.any():
        raise InputError(f"{place(int(unusable.argmax()))}: a coordinate is missing or is no number; give two numbers.")
    impossible = ~in_degrees(points) & data.geographic
    outside = np.where(impossible, np.inf, finder.outside(points))
    near = _NEAR if data.geographic else finder.width / 2 or np.inf
    far = impossible | (outside > max(near, finder.width / 2, _limit.get() or 0))
    swapped = np.zeros(len(points), np.bool_)
    doubtful = np.flatnonzero(outside > near / 2)
    turned = points[doubtful, ::-1]
    closer = 10 * finder.find(turned)[1] < np.where(impossible[doubtful], np.inf, finder.find(points[doubtful])[1])
    swapped[doubtful] = closer & (finder.outside(turned) < near / 2) & (in_degrees(turned) | (not data.geographic))
    if not (wrong := far | swapped).any():
        return
    row = int(wrong.argmax())
    nodes, moved = finder.find(points[[row]])
    order = "longitude first, then latitude" if data.geographic else "x first, then y"
    cause = "is no place on Earth" if impossible[row] else f"lies {show_distance(data, moved[0])} from the network"
    if swapped[row]:
        remedy = f"the two look swapped. Give {order}: {show_point(points[row, ::-1])}"
    else:
        example = show_point(node_coordinates(data, "")[nodes[0]])
        remedy = f"give {order}, near a node such as {example}" + (", or leave it out" if len(points) > 1 else "")
        remedy += f". If it is right, raise {Option.max_distance}" * (not impossible[row])
    others = f" That goes for {wrong.sum():,} of the {len(points):,} points." if wrong.sum() > 1 else ""
    raise InputError(f"{place(row)}: {show_point(points[row])} {cause}; {remedy}.{others}")


def report_moves(data: GraphData, snapped: Snapped, title: str, place: Place, main: bool = False) -> None:
    """Says if points went farther than from a house to its street's next junction, or to where few routes lead."""
    nodes, points, moved = snapped[:3]
    apart = np.flatnonzero(data.components[nodes]) if not main else np.zeros(0, np.int64)
    if not len(apart) and moved.max(initial=0) <= (_SHORT_METRES if data.geographic else 1e-9):
        return
    target, row = "the nearest node" + " of the main component" * (main and not _main(data).all()), int(moved.argmax())
    if len(nodes) == 1:
        message = f"{title}: {target} is {show(data.labels.values[nodes[0]])}, {show_distance(data, moved[0])} away."
    else:
        message = (
            f"{title}: {counted(len(moved), 'point')} went to {target}, half of them by at most "
            f"{show_distance(data, float(np.median(moved)))}, and the farthest by {show_distance(data, moved[row])} "
            f"({place(row).removeprefix(title + ', ')})."
        )
    if len(apart):
        other = nearest_in_main(data, points[apart[:1]])
        there = show_point(node_coordinates(data, "")[other.nodes[0]])
        which = "It is" if len(nodes) == 1 else f"{len(apart):,} of these, first at {place(int(apart[0]))}, are"
        message += (
            f" {which} outside the main component, whose nearest node is {show(data.labels.values[other.nodes[0]])} "
            f"at @{there}, {show_distance(data, other.moved[0])} away."
        )
    notify(message)


def show_point(point: Floats) -> str:
    return f"{point[0]:.10g},{point[1]:.10g}"


def show_distance(data: GraphData, distance: float) -> str:
    if not data.geographic:
        return f"{distance:,.0f} units" if distance >= 100 else f"{distance:.3g} units"
    return f"{distance:.0f} m" if distance < 999.5 else f"{distance / 1000:,.{int(distance < 1e5)}f} km"


def _main(data: GraphData) -> Flags:
    flags: Flags = data.components == 0
    return flags
