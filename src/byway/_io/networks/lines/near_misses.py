"""Near misses: dead ends that stop just short of another line, or just past it. They fake critical links."""

from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._graph.geo.geography import Shapes, spans
from byway._io.files.gis.layer import need_shapely
from byway._io.files.gis.projection import Frame
from byway._io.networks.lines.drawing import Additions, Drawing
from byway._io.networks.lines.levels import are_apart
from byway._io.networks.lines.noding import Pieces

_CELLS = 256


class Misses(NamedTuple):
    """Each dead end with each segment within reach of it, the nearest first."""

    nodes: Longs
    links: Longs
    starts: Longs
    """The segment's first point, among all of the links' points."""
    shares: Floats
    """How far along the segment its nearest point is."""
    metres: Floats
    scales: Floats
    """Metres in a unit of x and of y."""


def _dead_ends(pieces: Pieces) -> tuple[Longs, Longs]:
    """The nodes with one neighbour, and for each node some neighbour."""
    here, there = np.concatenate([pieces.tail, pieces.head]), np.concatenate([pieces.head, pieces.tail])
    neighbours = np.zeros(len(pieces.vertices), np.int64)
    neighbours[here] = there
    return np.setdiff1d(here, here[(neighbours[here] != there) | (here == there)]), neighbours


def lines_around(shapes: Shapes, places: Floats, margin: float) -> Longs:
    """The lines whose boxes share a cell of a coarse grid with that of some row of points. It spares an index."""
    lows, highs = (extreme.reduceat(shapes.points, shapes.first[:-1]) for extreme in (np.minimum, np.maximum))
    margin = max(margin, 1e-300)
    corner = lows.min(axis=0) - margin
    size = (highs.max(axis=0) + margin - corner) / (_CELLS - 1)

    def corners(low: Floats, high: Floats) -> list[tuple[tuple[Longs, Longs], int]]:
        (west, south), (east, north) = (((own - corner) / size).astype(np.int64).T for own in (low, high))
        return [((west, south), 1), ((east + 1, south), -1), ((west, north + 1), -1), ((east + 1, north + 1), 1)]

    grid = np.zeros((_CELLS + 1, _CELLS + 1), np.int64)
    for cells, sign in corners(places.min(axis=1) - margin, places.max(axis=1) + margin):
        np.add.at(grid, cells, sign)
    covered = grid.cumsum(axis=0).cumsum(axis=1)
    below = np.pad(covered.cumsum(axis=0).cumsum(axis=1), (1, 0))  # a summed-area table
    return np.flatnonzero(sum(sign * below[cells] for cells, sign in corners(lows, highs)))


def find_misses(pieces: Pieces, levels: Floats, lengths: Floats, frame: Frame, reach: float) -> Misses:
    shapely, shapes = need_shapely("joining lines"), pieces.shapes
    ends, neighbours = _dead_ends(pieces)
    scales = frame.scales(pieces.coordinates[ends])
    radii = reach / scales * 1.001
    boxes = shapely.box(*(pieces.coordinates[ends] - radii).T, *(pieces.coordinates[ends] + radii).T)
    near = lines_around(shapes, pieces.coordinates[ends, None], radii.max(initial=0))
    own = shapes.take(near)
    lines = shapely.linestrings(own.points, indices=own.owners) if len(near) else []
    found, links = shapely.STRtree(lines).query(boxes, "intersects")
    links = near[links]
    counts = shapes.sizes[links] - 1
    found, starts, links = np.repeat(found, counts), spans(shapes.first[links], counts), np.repeat(links, counts)
    nodes, scales = ends[found], scales[found]
    start = (shapes.points[starts] - pieces.coordinates[nodes]) * scales
    step = (shapes.points[starts + 1] - shapes.points[starts]) * scales
    size = np.hypot(*step.T)
    shares = np.clip(-(start * step).sum(axis=1) / np.maximum(size**2, 1e-300), 0, 1)
    metres = np.hypot(*(start + shares[:, None] * step).T)
    # What the dead end reaches anyway, within a few steps along the lines, is not missed.
    passed = np.concatenate([[0], np.cumsum(size)])
    foot = passed[:-1] + shares * size
    first, last = (np.repeat(passed[at], counts) for at in (np.cumsum(counts) - counts, np.cumsum(counts)))
    stubs = np.zeros(len(pieces.vertices))
    stubs[pieces.tail] = lengths
    stubs[pieces.head] = lengths
    around = np.full(len(nodes), np.inf)
    for end, rest in ((pieces.tail[links], foot - first), (pieces.head[links], last - foot)):
        via = np.where(end == nodes, 0, np.where(end == neighbours[nodes], stubs[nodes], np.inf))
        around = np.minimum(around, via + rest)
    # Nor is a line on another level, short of its ends.
    at_nodes = np.zeros((len(pieces.vertices), levels.shape[1]))
    at_nodes[pieces.tail], at_nodes[pieces.head] = levels[shapes.first[:-1]], levels[shapes.first[1:] - 1]
    at_feet = levels[starts] + shares[:, None] * (levels[starts + 1] - levels[starts])
    passes = are_apart(at_nodes[nodes], at_feet) & (np.minimum(foot - first, last - foot) > reach)
    leaps = size > 10 * lengths[links]  # across 180 degrees, and so not through the longitudes between
    kept = np.flatnonzero((metres <= reach) & (around > 4 * reach) & ~passes & ~leaps)
    kept = kept[np.argsort(metres[kept], kind="stable")]
    return Misses(nodes[kept], links[kept], starts[kept], shares[kept], metres[kept], scales[kept])


def close_gaps(pieces: Pieces, links: Drawing, misses: Misses, frame: Frame, reach: float) -> tuple[Drawing, int]:
    """The links, with each dead end drawn on to what it missed, and how many were. No point moves.

    Dead ends within reach of each other meet in one point. That is on the nearest line that none of them ends, if
    one is within reach: at the line's own end, or else at a new vertex.
    """
    places = pieces.coordinates
    ends = np.column_stack([pieces.tail, pieces.head])[misses.links]
    apart = np.hypot(*((places[ends] - places[misses.nodes, None]) * misses.scales[:, None]).transpose(2, 0, 1))
    apart[ends == misses.nodes[:, None]] = np.inf
    targets = np.where(apart.min(axis=1) <= reach, ends[np.arange(len(ends)), apart.argmin(axis=1)], -1)
    leaders = _clusters(misses.nodes, targets, set(_dead_ends(pieces)[0].tolist()))
    meetings: dict[int, tuple[Floats, int]] = {}  # a point and its vertex
    added: list[tuple[float, Floats, int]] = []
    fresh: dict[tuple[float, ...], int] = {}
    twins = _on_twins(misses, links.vertices)
    unused = int(links.vertices.max()) + 1
    for row, node in enumerate(misses.nodes.tolist()):
        leader, target = leaders[node], int(targets[row])
        if leader in meetings or leaders.get(target) == leader:
            continue
        start, share = misses.starts[row], misses.shares[row]
        if target >= 0:
            meetings[leader] = places[target], pieces.vertices[target]
        elif share in (0, 1):
            meetings[leader] = links.shapes.points[start + int(share)], links.vertices[start + int(share)]
        else:
            first, second = links.shapes.points[start : start + 2]
            point = first + share * (second - first)
            meetings[leader] = point, fresh.setdefault(tuple(point), unused + len(fresh))
            added += [(misses.starts[own] + 0.25 + misses.shares[own] / 2, *meetings[leader]) for own in twins[row]]
    joined = np.zeros(len(places), np.bool_)
    joined[list(leaders)] = True
    for side, beside in ((pieces.tail, pieces.shapes.first[:-1] - 0.1), (pieces.head, pieces.shapes.first[1:] - 0.9)):
        for link in np.flatnonzero(joined[side]).tolist():
            leader = leaders[int(side[link])]
            added.append((beside[link], *meetings.get(leader, (places[leader], pieces.vertices[leader]))))
    if not added:
        return links, 0
    return links.with_points(Additions(*map(np.array, zip(*added, strict=True))), frame), len(leaders)


def _on_twins(misses: Misses, vertices: Longs) -> list[list[int]]:
    """For each miss, all of its dead end's on segments between the same two vertices. Twins must be cut alike."""
    ends = np.sort([vertices[misses.starts], vertices[misses.starts + 1]], axis=0)
    keys = list(zip(misses.nodes.tolist(), *ends.tolist(), strict=True))
    rows: dict[tuple[int, ...], list[int]] = {}
    for row, key in enumerate(keys):
        rows.setdefault(key, []).append(row)
    return [rows[key] for key in keys]


def _clusters(nodes: Longs, targets: Longs, dead_ends: set[int]) -> dict[int, int]:
    """For each dead end that is to be joined, one that stands for all those that will meet it."""
    leaders = {node: node for node in nodes.tolist()}

    def leader(node: int) -> int:
        while leaders.setdefault(node, node) != node:
            leaders[node] = leaders[leaders[node]]
            node = leaders[node]
        return node

    for node, target in zip(nodes.tolist(), targets.tolist(), strict=True):
        if target in dead_ends:
            low, high = sorted((leader(node), leader(target)))
            leaders[high] = low
    return {node: leader(node) for node in list(leaders)}
