"""Where a point stands: at the nearest point of the nearest road that can be stopped on."""

import math
import re
import weakref
from functools import cached_property, partial

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, notify
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.geography import Shapes, spans
from byway._graph.geo.nearest import SegmentTree
from byway._graph.geo.places import (
    Snapped,
    link_shapes,
    nearest_nodes,
    node_coordinates,
    place_limit,
    report_moves,
    show_distance,
    show_point,
)
from byway._graph.reachability import reached
from byway._graph.weights import CLOSED, Place

_NO_STOPPING = re.compile(r"\b(motorway(_link)?|freeway|ferry|shuttle_train)\b")
_NO_TUNNEL = {"", "none", "nan", "null", "no", "n", "f", "false", "0", "0.0", "building_passage"}
_SCRAPS = ((200, 50), (20, 500))
"""A part of at most so many nodes is a scrap within so many metres of a larger network."""
_LONGEST_SCRAP = 2000
"""Metres. A part that reaches farther from a larger network is an island, however few its nodes."""
_FAR = 500
_AT_A_NODE = 0.001
_MOST_NAMED = 5
_ARRIVING, _LEAVING = range(2)
_EQUATOR, _ECCENTRICITY_SQUARED = 6_378_137.0, 6.69437999014e-3  # of WGS 84


def _lift(data: GraphData, points: Floats) -> Floats:
    """Into a space of metres, where right angles on the ground stay right."""
    if not data.geographic:
        return np.column_stack([points, np.zeros(len(points))])
    longitude, latitude = np.radians(points.T, order="C")
    north = np.sin(latitude)
    radius = _EQUATOR / np.sqrt(1 - _ECCENTRICITY_SQUARED * north**2)
    across = radius * np.cos(latitude)
    up = radius * (1 - _ECCENTRICITY_SQUARED) * north
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), up])


def _running_lengths(lifted: Floats, first: Longs) -> Floats:
    """By point: the length of all the lines up to it."""
    moves = np.diff(lifted, axis=0, prepend=lifted[:1])
    steps = np.nan_to_num(np.sqrt(np.einsum("ij,ij->i", moves, moves)), copy=False)
    steps[first[:-1]] = 0
    return np.cumsum(steps)


def line_lengths(data: GraphData, lines: Shapes) -> Floats:
    running = _running_lengths(_lift(data, lines.points), lines.first)
    return running[lines.first[1:] - 1] - running[lines.first[:-1]]


def stretches(data: GraphData, links: Longs, start: Floats, stop: Floats) -> Shapes:
    """The line of each link between two shares of its length."""
    distinct, line = np.unique(links, return_inverse=True)
    lines = link_shapes(data, distinct)
    running = _running_lengths(_lift(data, lines.points), lines.first)
    first, last = lines.first[line], lines.first[line + 1] - 1

    def cut(shares: Floats) -> tuple[Longs, Floats]:
        wanted = running[first] + shares * (running[last] - running[first])
        before = np.clip(running.searchsorted(wanted, "right") - 1, first, last - 1)
        step, move = running[before + 1] - running[before], lines.points[before + 1] - lines.points[before]
        if data.geographic:
            move[:, 0] -= 360 * np.round(move[:, 0] / 360)
        part = np.divide(wanted - running[before], step, out=np.zeros(len(step)), where=step > 0)
        return before, np.where(shares[:, None] < 1, lines.points[before] + part[:, None] * move, lines.points[last])

    (low, begins), (high, ends) = cut(start), cut(stop)
    found = Shapes.of_sizes(lines.points[spans(low, high - low + 2)], high - low + 2)
    found.points[found.first[:-1]], found.points[found.first[1:] - 1] = begins, ends
    return found


class _Roads:
    """The segments of all links that have a place."""

    def __init__(self, data: GraphData) -> None:
        self._data = weakref.proxy(data)
        lines = link_shapes(data, np.arange(data.link_count))
        lifted, owners = _lift(data, lines.points), lines.owners
        is_placed = np.isfinite(lifted[:, 0] + lifted[:, 1])
        self._starts = np.flatnonzero((owners[1:] == owners[:-1]) & is_placed[1:] & is_placed[:-1])
        self._links, self._first = owners[self._starts], lines.first
        self._running = _running_lengths(lifted, lines.first)
        self._tree = SegmentTree(lifted, self._starts, self._starts + 1, data.geographic)

    def feet(self, points: Floats, among: Flags) -> tuple[Longs, Floats, Floats]:
        """The nearest of some links, the share of it before the foot, and the distance: infinite if there is none."""
        segments, part, moved = self._tree.nearest(_lift(self._data, points), among[self._links])
        if not len(segments) or segments[0] < 0:
            return segments.copy(), part.copy(), moved
        links, start, running = self._links[segments], self._starts[segments], self._running
        foot = running[start] + part * (running[start + 1] - running[start])
        behind, ahead = foot - running[self._first[links]], running[self._first[links + 1] - 1] - foot
        along = np.divide(behind, behind + ahead, out=np.zeros(len(links)), where=behind + ahead > 0)
        at_end = np.minimum(behind, ahead) <= (_AT_A_NODE if self._data.geographic else 1e-9 * (behind + ahead))
        return links, np.where(at_end, np.round(along), along), moved

    @cached_property
    def stoppable(self) -> Flags:
        """By link. Where the whole network is motorway, one has to stop on it."""
        data = self._data
        is_open: Flags = np.maximum(data.weight, data.reverse_weight) != CLOSED
        found = is_open.copy()
        for role, forbids in (("class", _NO_STOPPING.search), ("tunnel", lambda text: text not in _NO_TUNNEL)):
            if (values := data.columns.role(role)) is not None:
                cells = list(map(str, values.tolist()))
                banned = {cell for cell in set(cells) if forbids(cell.strip().lower())}
                found &= ~np.fromiter(map(banned.__contains__, cells), np.bool_, len(cells))
        return found if found.any() else is_open

    @cached_property
    def _kept(self) -> Flags:
        """By node: it is on no scrap."""
        data, parts = self._data, self._data.components
        sizes, places = np.bincount(parts)[parts], node_coordinates(data, "")
        sizes[2 * sizes > sizes.max()] = data.node_count + _SCRAPS[0][0]
        kept: Flags = sizes > _SCRAPS[0][0]
        for tier, (most, metres) in enumerate(_SCRAPS, 1):
            least = _SCRAPS[tier][0] if tier < len(_SCRAPS) else 0
            small = (sizes > least) & (sizes <= most)
            asked = np.flatnonzero(small & ~np.isnan(places[:, 0]))
            if not len(asked):
                kept |= small
                continue
            apart = self.feet(places[asked], kept[data.tail] & kept[data.head])[2]
            is_beside = (apart <= metres) & ~np.isin(parts[asked], parts[asked[apart > _LONGEST_SCRAP]])
            is_beside |= np.isin(data.islands[asked], data.islands[kept])
            kept |= small & ~np.isin(parts, parts[asked[is_beside]])
        return kept

    def served(self, side: int) -> Flags:
        """By node: a trip can arrive there from a network that is no scrap, or leave for one."""
        data = self._data
        found = self._kept if self._kept.all() else reached(data.network, side, self._kept & data.transit)
        served: Flags = found & data.transit
        return served

    def stand(self, points: Floats, sides: tuple[int, ...]) -> tuple[Longs, Floats, Floats]:
        data = self._data
        wanted = self.stoppable.copy()
        for side in sides:
            served, (one, other) = self.served(side), (data.tail, data.head)[:: -1 if side == _LEAVING else 1]
            wanted &= (served[one] & (data.weight != CLOSED)) | (served[other] & (data.reverse_weight != CLOSED))
        return self.feet(points, wanted if wanted.any() else self.stoppable)


_ROADS: weakref.WeakKeyDictionary[GraphData, _Roads] = weakref.WeakKeyDictionary()


def _roads(data: GraphData) -> _Roads:
    if data not in _ROADS:
        _ROADS[data] = _Roads(data)
    return _ROADS[data]


def refuse_far(data: GraphData, snapped: Snapped, place: Place) -> None:
    """A place that is far from every junction may still be beside a long link."""
    rows = np.flatnonzero(snapped.moved > (limit := place_limit(data)))
    if not len(rows):
        return
    data = data.as_read
    apart = np.minimum(
        _roads(data).feet(snapped.points[rows], np.ones(data.link_count, np.bool_))[2], snapped.moved[rows]
    )
    if (is_far := apart > limit).any():
        first, count = int(rows[is_far][0]), int(is_far.sum())
        others = f", and {counted(count - 1, 'other')} over {show_distance(data, limit)}" * (count > 1)
        raise InputError(
            f"{place(first)}: {show_point(snapped.points[first])} lies {show_distance(data, apart[is_far][0])} from "
            f"any road{others}. Correct it, or add its roads; or allow it with "
            f"{Option.max_distance:{math.ceil(apart.max() / 100) * 100}}."
        )


def _on_roads(data: GraphData, points: Floats, sides: tuple[int, ...]) -> Snapped:
    """A point's node is the nearer end of its link. With no road to stand on, it is the nearest node."""
    links, along, moved = _roads(data).stand(points, sides)
    if not np.isfinite(moved).all():
        return nearest_nodes(data, points)
    nodes = np.where(along <= 0.5, data.tail[links], data.head[links]).astype(np.int64)
    return Snapped(nodes, points, moved, np.where((along > 0) & (along < 1), links, -1), along)


def to_node(data: GraphData, points: Floats, title: str, place: Place) -> Snapped:
    snapped = nearest_nodes(data, points)
    refuse_far(data, snapped, place)
    report_moves(data, snapped, title, place)
    return snapped


def _to_road(side: int, data: GraphData, points: Floats, title: str, place: Place) -> Snapped:
    data = data.as_read  # a hospital does not move when its road closes
    snapped = _on_roads(data, points, (side,))
    _report(data, snapped, title, place, "road")
    return snapped


as_origins, as_facilities = partial(_to_road, _LEAVING), partial(_to_road, _ARRIVING)


def as_trip_ends(data: GraphData, points: Floats, title: str, place: Place) -> Snapped:
    """A demand is between nodes: the nearest one that has a road to stop on, on the point's own island."""
    data = data.as_read
    on_road = _on_roads(data, points, (_ARRIVING, _LEAVING))
    roads, has_road = _ROADS[data], np.zeros(data.node_count, np.bool_)
    has_road[data.tail[roads.stoppable]] = has_road[data.head[roads.stoppable]] = True
    nodes = nearest_nodes(data, points, roads.served(_ARRIVING) & roads.served(_LEAVING), has_road).nodes
    nodes = np.where(data.islands[nodes] == data.islands[on_road.nodes], nodes, on_road.nodes)
    moved = np.linalg.norm(_lift(data, node_coordinates(data, "")[nodes]) - _lift(data, points), axis=1)
    snapped = Snapped(nodes, points, moved)
    _report(data, snapped, title, place, "junction")
    return snapped


def _report(data: GraphData, snapped: Snapped, title: str, place: Place, target: str) -> None:
    refuse_far(data, snapped, place)

    def named(rows: Longs, detail: bool) -> str:
        names = [
            place(row).removeprefix(f"{title}, ") + f" ({show_distance(data, snapped.moved[row])})" * detail
            for row in rows[:_MOST_NAMED].tolist()
        ]
        return "; ".join(names) + "; and others" * (len(rows) > _MOST_NAMED)

    if len(far := np.flatnonzero(snapped.moved > _FAR)):
        notify(
            f"{title}: {counted(len(far), 'point')} far from any {target}, and the way there is not counted: "
            f"{named(far[np.argsort(-snapped.moved[far], kind='stable')], True)}. Check them, or add their roads."
        )
    if data.components[snapped.nodes].any() and len(apart := np.flatnonzero(data.islands[snapped.nodes])):
        notify(f"{title}: {counted(len(apart), 'point')} on an island, off the main network: {named(apart, False)}.")
