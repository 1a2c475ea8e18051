"""Lines and polygons across the seam of a world map, which is usually at 180 degrees."""

import math
from collections.abc import Iterator

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import counted, notify
from byway._graph.geo.crs import LON_LAT, system_of, transform
from byway._graph.geo.geography import Shapes
from byway._io.files.gis.layer import Geometries, need_shapely

_LEAP = 1e6
"""No projection's seam is narrower than this many of its units, except at the poles."""
_HALVINGS = 40


def full_turn(crs: str) -> float:
    """360 for degrees, and 0 for a system that has no longitudes."""
    if crs in ("", LON_LAT) or not system_of(crs).is_geographic:
        return 360 * (crs == LON_LAT)
    return round(math.tau / float(system_of(crs).axis_info[0].unit_conversion_factor), 6)


def unwrapped(shapes: Shapes, turn: float = 360) -> Shapes:
    """Each step goes the short way round, as it was measured. So a line's longitudes may run on beyond 180."""
    with np.errstate(invalid="ignore"):
        leaps = np.nan_to_num(np.round(np.diff(shapes.points[:, 0], prepend=0) / turn), posinf=0, neginf=0)
    leaps[shapes.first[:-1]] = 0
    if not leaps.any():
        return shapes
    turns = np.cumsum(leaps)
    turns -= np.repeat(turns[shapes.first[:-1]], shapes.sizes)
    return Shapes(shapes.points - np.outer(turns, [turn, 0]), shapes.first)


def placed(shapes: Shapes, source: str, target: str, box: Floats) -> Iterator[tuple[Shapes, Longs]]:
    """Lines in the target's system, with the line that each came from, once for each turn of the world in the box."""
    lines, owners = Shapes(transform(shapes.points, source, target), shapes.first), np.arange(len(shapes))
    if turn := full_turn(target):
        lines = unwrapped(lines, turn)
    elif source != target and full_turn(source):
        lines, owners = _cut(unwrapped(shapes, full_turn(source)), lines, source, target)
        turn = _width_of_world(box, source, target)
    x = lines.points[np.isfinite(lines.points[:, 0]), 0]
    for shift in turn * np.arange(-2, 3) if turn else [0]:
        if not shift:
            yield lines, owners
        elif len(x) and x.min() + shift <= box[2] and x.max() + shift >= box[0]:
            yield Shapes(lines.points + np.array([shift, 0]), lines.first), owners


def _cut(degrees: Shapes, lines: Shapes, source: str, target: str) -> tuple[Shapes, Longs]:
    """Parts the projected lines where they leap from one edge of the map to the other. Halving finds the place."""
    owners = lines.owners
    with np.errstate(invalid="ignore"):
        steps = np.linalg.norm(np.diff(lines.points, axis=0), axis=1)
    at = np.flatnonzero((steps > _LEAP) & np.isfinite(steps) & (np.diff(owners) == 0))
    ends, drawn = (np.stack([own.points[at], own.points[at + 1]], axis=1) for own in (degrees, lines))
    for _ in range(_HALVINGS):
        middle, rows = ends.mean(axis=1), np.arange(len(at))
        there = transform(middle, source, target)
        halves = np.linalg.norm(drawn - there[:, None], axis=2)
        nearer, leaps = halves.argmin(axis=1), (halves.max(axis=1) > _LEAP) & np.isfinite(there).all(axis=1)
        ends[rows, nearer], drawn[rows, nearer] = middle, there
        at, ends, drawn = at[leaps], ends[leaps], drawn[leaps]
    if not len(at):
        return lines, np.arange(len(lines))
    points = np.insert(lines.points, np.repeat(at + 1, 2), drawn.reshape(-1, 2), axis=0)
    first = np.union1d(lines.first + 2 * np.searchsorted(at, lines.first), at + 2 + 2 * np.arange(len(at)))
    return Shapes(points, first), np.insert(owners, np.repeat(at + 1, 2), np.repeat(owners[at], 2))[first[:-1]]


def _width_of_world(box: Floats, source: str, target: str) -> float:
    """If the box runs on beyond the edge of a map such as Mercator's, its side comes back that far away. Else 0."""
    sides = np.column_stack([box[::2], np.full(2, box[1::2].mean())])
    moves = np.abs(transform(transform(sides, target, source), source, target) - sides)
    return float(moves[(moves[:, 0] > _LEAP) & (moves[:, 1] < 1), 0].max(initial=0))


def straddling(polygons: Geometries, title: str) -> Geometries:
    """A small polygon in degrees whose sides leap from east to west lies across 180, and not round the world."""
    shapely, count = need_shapely("an area"), 0
    bounds = shapely.bounds(polygons)
    for index in np.flatnonzero((bounds[:, 2] - bounds[:, 0] > 270) & (bounds[:, 3] - bounds[:, 1] < 90)):
        points = shapely.get_coordinates(polygons[index])
        points[:, 0] = (points[:, 0] - points[0, 0] + 180) % 360 - 180 + points[0, 0]
        if 0 < np.ptp(points[:, 0]) < 90:
            polygons[index], count = shapely.set_coordinates(polygons[index], points), count + 1
    if count:
        notify(
            f"{title}: took {counted(count, 'polygon')} to lie across the map's seam, and not round the world. "
            "For the long way, add corners along it."
        )
    return polygons
