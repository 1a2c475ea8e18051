"""Where to draw each node."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Floats, Longs
from byway._graph.adjacency import Adjacency
from byway._graph.data import GraphData
from byway._graph.geo.geography import Shapes
from byway._graph.network import Network
from byway._oracle.trees.tree import Tree

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_PIVOT_CELLS = 1_000_000
_ROUNDS = 60
_FEW = 100_000  # nodes times links
_NODE_GAP, _LINK_GAP = 0.6, 0.2  # in hops


def has_places(data: GraphData) -> bool:
    return data.coordinates is not None and bool(np.isnan(data.coordinates[:, 0]).mean() <= 0.5)


class Layout(NamedTuple):
    points: Floats
    """One (x, y) per node, between 0 and 1, with y pointing down."""
    origin: Floats
    unit: Floats
    """A point's own coordinates are `origin + unit * point`, if the network has places."""
    middle: float | None = None
    """The longitude in the middle of the network, if it has longitudes. Others are drawn within 180 degrees of it."""

    def place(self, coordinates: Floats) -> Floats:
        return (coordinates - self._turns(coordinates[:, 0]) - self.origin) / self.unit

    def place_rings(self, rings: Shapes) -> Floats:
        """Each stays in one piece."""
        x = rings.points[:, 0]
        middles = (np.minimum.reduceat(x, rings.first[:-1]) + np.maximum.reduceat(x, rings.first[:-1])) / 2
        return (rings.points - self._turns(middles)[rings.owners] - self.origin) / self.unit

    def _turns(self, x: Floats) -> Floats:
        if self.middle is None:
            return np.zeros((len(x), 2))
        return np.outer(np.round(np.nan_to_num(x - self.middle) / 360), [360.0, 0.0])


def lay_out(data: GraphData) -> Layout:
    if not data.node_count:
        return Layout(np.empty((0, 2)), np.zeros(2), np.ones(2))
    stretch, middle = np.ones(2), None
    if data.coordinates is not None and has_places(data):
        coordinates = data.coordinates.copy()
        if data.geographic:
            if 0 < (unset := ~coordinates.any(axis=1)).mean() < 0.25 and not _surround_zero(coordinates[~unset]):
                coordinates[unset] = np.nan
            coordinates[:, 0] = x = _in_one_piece(coordinates[:, 0])
            middle = float(np.nanmin(x) + np.nanmax(x)) / 2
            stretch[0] = max(math.cos(math.radians(np.nanmean(coordinates[:, 1]))), 0.1)
        stretch /= np.nanmax(np.abs(data.coordinates)) or 1
        points = _completed(data, coordinates * stretch)
    else:
        points = _computed(data)
    corner = np.array([points[:, 0].min(), points[:, 1].max()])
    span = (np.ptp(points, axis=0).max() or 1) * np.array([1, -1])
    return Layout((points - corner) / span, corner / stretch, span / stretch, middle)


def _in_one_piece(longitudes: Floats) -> Floats:
    """Those of a network that lies across the map's seam, and within half the world, run on beyond the seam."""
    west, east = np.nanmin(longitudes), np.nanmax(longitudes)
    moved = np.where(longitudes < (west + east) / 2, longitudes + 360, longitudes)
    moved -= 360 * (np.nanmax(moved) > 360)
    return moved if np.nanmax(moved) - np.nanmin(moved) < 180 < east - west else longitudes


def positions(data: GraphData) -> Floats:
    """Where the nodes go, for those who need no way back to coordinates."""
    return lay_out(data).points


def _surround_zero(coordinates: Floats) -> bool:
    """If they do not come near it, 0,0 only stands for a place that the file does not know."""
    return bool(np.all((np.nanmin(coordinates, axis=0) < 5) & (np.nanmax(coordinates, axis=0) > -5)))


def _spiral(count: int) -> Floats:
    """Unit steps in directions that never repeat."""
    angles = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _completed(data: GraphData, points: Floats) -> Floats:
    """A node that lacks coordinates goes among its neighbours. One with no placed neighbours goes below the map."""
    low, span = np.nanmin(points, axis=0), (np.nanmax(points, axis=0) - np.nanmin(points, axis=0)).max()
    nudge = _spiral(len(points)) * span * min(0.015, 0.2 / math.sqrt(len(points)))
    ends, others = np.concatenate([data.tail, data.head]), np.concatenate([data.head, data.tail])
    while (useful := np.isnan(points[ends, 0]) & ~np.isnan(points[others, 0])).any():
        counts = np.bincount(ends[useful], minlength=len(points))
        sums = np.column_stack([np.bincount(ends[useful], axis, len(points)) for axis in points[others[useful]].T])
        points[counts > 0] = (sums / np.maximum(counts, 1)[:, None] + nudge)[counts > 0]
        ends, others = ends[keep := np.isnan(points[ends, 0])], others[keep]
    rest = np.flatnonzero(np.isnan(points[:, 0]))
    row, column = np.divmod(np.arange(len(rest)), 40)
    points[rest] = low + np.column_stack([column, -2 - row]) * span / 40
    return points


def _computed(data: GraphData) -> Floats:
    """Lays out each connected part by its hop distances, then packs the parts in rows."""
    links, nodes = data.link_count, data.node_count
    plain = Adjacency.of(
        data.tail, data.head, np.ones(links, np.int64), np.ones(links, np.bool_), np.ones(nodes, np.bool_)
    )
    tree, linked = Tree(Network(plain)), np.diff(plain.sides[0].first) > 0
    placed = ~linked
    parts = [(np.array([node]), np.zeros((1, 2))) for node in np.flatnonzero(placed)]
    while not placed.all():
        members = np.flatnonzero(tree.hops_from(int(placed.argmin())) >= 0)
        placed[members] = True
        parts.append((members, _lay_out_part(tree, plain, members)))
    points = np.empty((nodes, 2))
    parts.sort(key=lambda part: -len(part[0]))
    sizes = [np.ptp(drawn, axis=0) + 1 for _, drawn in parts]
    width = max(sizes[0][0], 1.2 * math.sqrt(sum(size.prod() for size in sizes)))
    x = top = bottom = 0.0
    for (members, drawn), size in zip(parts, sizes, strict=True):
        if x + size[0] > width:
            x, top = 0, bottom
        points[members] = drawn - drawn.min(axis=0) + [x, top - size[1]]
        x, bottom = x + size[0], min(bottom, top - size[1])
    return points


def _lay_out_part(tree: Tree, plain: Adjacency, members: Longs) -> Floats:
    """Pivot MDS gives the overall shape, and stress majorisation then spreads nodes to their hop distances."""
    pivots, rows = [0], []
    nearest = np.full(len(members), np.inf)
    for _ in range(min(len(members), max(_PIVOT_CELLS // len(plain.transit), 12))):
        rows.append(tree.hops_from(members[pivots[-1]])[members].astype(np.float64))
        nearest = np.minimum(nearest, rows[-1])
        pivots.append(int(nearest.argmax()))
    hops = np.column_stack(rows)
    centred = hops**2 - (hops**2).mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    start = centred @ np.linalg.eigh(centred.T @ centred)[1][:, -2:]
    start = start * hops.max() / (np.ptp(start) or 1) + 0.3 * _spiral(len(members))
    places = start[:, 1] + 1j * start[:, 0]

    number = np.full(len(plain.transit), -1)
    number[members] = np.arange(len(members))
    tails, heads = number[plain.tail], number[plain.head]
    tails, heads = (
        np.concatenate([tails[tails >= 0], heads[tails >= 0]]),
        np.concatenate([heads[tails >= 0], tails[tails >= 0]]),
    )
    pull = np.where(hops > 0, len(members) / len(rows) / np.maximum(hops, 1) ** 2, 0)
    total = pull.sum(axis=1) + np.bincount(tails, minlength=len(members))
    for _ in range(_ROUNDS):
        anchors = places[pivots[:-1]]
        wanted = (pull * (anchors + hops * _direction(places[:, None] - anchors))).sum(axis=1)
        np.add.at(wanted, tails, places[heads] + _direction(places[tails] - places[heads]))
        places = (places + 3 * wanted / total) / 4
    if len(plain.transit) * len(plain.tail) <= _FEW:
        places = _cleared(places, *np.unique(np.stack([tails, heads])[:, tails < heads], axis=1))
    return np.column_stack([places.real, places.imag])


def _cleared(places: NDArray[np.complex128], tails: Longs, heads: Longs) -> NDArray[np.complex128]:
    """Nudges nodes off each other, and off the links of others.

    Hop distances alone put nodes with the same neighbours, such as a site's two LANs, in nearly the same place.
    """
    for _ in range(_ROUNDS):
        offsets, along = places[:, None] - places[tails], places[heads] - places[tails]
        shares = ((offsets * along.conj()).real / (np.abs(along) ** 2 + 1e-9)).clip(0, 1)
        off_links, off_nodes = (
            _direction(away) * np.maximum(gap - np.abs(away), 0) * (np.abs(away) > 1e-6)
            for away, gap in ((offsets - shares * along, _LINK_GAP), (places[:, None] - places, _NODE_GAP))
        )
        push = off_links.sum(axis=1) + off_nodes.sum(axis=1)
        places = places + _direction(push) * np.minimum(np.abs(push) / 3, _LINK_GAP / 4)
    return places


def _direction(offsets: NDArray[np.complex128]) -> NDArray[np.complex128]:
    return offsets / (np.abs(offsets) + 1e-9)
