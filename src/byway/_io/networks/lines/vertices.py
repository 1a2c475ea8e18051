"""Which vertices are one: those within a millimetre of each other, and so also 180 and -180 degrees."""

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._graph.geo.geography import EARTH_RADIUS, in_space
from byway._io.files.gis.layer import need_shapely
from byway._io.networks.lines.noding import vertex_ids

MILLIMETRE = 0.001
_NO_SCALE = 1e-9
_SKEW = np.linalg.qr([[3.0, 1, 4], [1.5, 9, 2], [6, 5, 3.5]])[0]  # axes along which no street grid runs
_FINEST = 100


def tolerance(lengths: Floats, on_earth: bool) -> float:
    """A drawing on a plane whose lines are mostly shorter than 1 has no scale, and so no millimetres."""
    return MILLIMETRE if on_earth or np.median(lengths) >= 1 else _NO_SCALE


def offsets(points: Floats, origins: Floats, on_earth: bool) -> Floats:
    """From origins to points near them: metres east and north on Earth, and the drawing's own units on a plane."""
    steps = points - origins
    if on_earth:
        steps[:, 0] = (steps[:, 0] - 360 * np.round(steps[:, 0] / 360)) * np.cos(np.radians(origins[:, 1]))
        steps *= np.radians(EARTH_RADIUS)
    return steps


def close_ids(points: Floats, on_earth: bool, reach: float) -> Longs:
    """For each point, the first of those that steps of at most `reach` lead to."""
    in_three = in_space(points) if on_earth else np.column_stack([points, np.zeros(len(points))])
    ids = np.arange(len(points))
    left, crowds = ids.copy(), np.zeros(len(points), np.int64)
    for axis in _SKEW:
        left, crowds = _crowds(left, crowds, np.einsum("ij,j", in_three.take(left, axis=0), axis), reach)
        ids[left] = firsts = least_of(crowds, left)
        steps = in_three.take(left, axis=0) - in_three.take(firsts, axis=0)
        is_wide = np.bincount(crowds, np.einsum("ij,ij->i", steps, steps) > reach**2)[crowds] > 0
        left, crowds = left[is_wide], crowds[is_wide]
        if not len(left):
            return ids
        ids[left] = left
    local = offsets(points[left], points[least_of(crowds, left)], on_earth) / reach
    ids[left] = least_of(_clusters(local, crowds), left)
    return ids


def least_of(groups: Longs, values: Longs) -> Longs:
    """For each member, the least value in its group."""
    least = np.full(groups.max(initial=0) + 1, np.iinfo(np.int64).max)
    np.minimum.at(least, groups, values)
    return least[groups]


def _crowds(points: Longs, crowds: Longs, along: Floats, reach: float) -> tuple[Longs, Longs]:
    """Parts the crowds at every gap along an axis. Returns the points that still have company, and their crowds."""
    order = np.lexsort((along, crowds)) if crowds.any() else np.argsort(along)
    is_first = (np.diff(along[order], prepend=-np.inf) > reach) | (np.diff(crowds[order], prepend=-1) != 0)
    kept = has_company(is_first)
    return points[order[kept]], np.cumsum(is_first[kept])


def has_company(is_first: Flags) -> Flags:
    """From where each run begins."""
    return ~(is_first & np.roll(is_first, -1))


def _clusters(points: Floats, crowds: Longs) -> Longs:
    """Of points within 1 of each other, in one crowd. A cell is so small that it lies in one cluster.

    Cells are compared by a bounded number of their points, so that a heap of them takes linear time.
    """
    shapely = need_shapely("joining lines")
    points = points + np.outer(np.unique(crowds, return_inverse=True)[1], [np.ptp(points[:, 0]) + 2, 0])
    cells = np.unique(vertex_ids(np.floor(points * 1.5)), return_inverse=True)[1]
    sample = np.unique(vertex_ids(np.floor(points * 1.5 * _FINEST)))
    sample = np.union1d(sample, np.unique(cells, return_index=True)[1])
    sample = sample[np.argsort(cells[sample], kind="stable")]
    heaps = shapely.multipoints(points[sample], indices=cells[sample])
    here, there = shapely.STRtree(heaps).query(heaps, "dwithin", 1)
    roots = np.arange(len(heaps))
    while np.any(roots[here] != roots[there]):
        np.minimum.at(roots, roots[here], roots[there])
        while np.any(roots != roots[roots]):
            roots = roots[roots]
    clusters: Longs = roots[cells]
    return clusters
