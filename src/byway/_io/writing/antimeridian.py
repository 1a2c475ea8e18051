"""Cutting lines where they cross 180 degrees, as RFC 7946 asks. A GIS would draw them the long way round the world."""

import math

import numpy as np

from byway._core.arrays import Floats
from byway._graph.geo.geography import Shapes
from byway._io.writing.features import Figures


def within_180(figures: Figures) -> Figures:
    """For GeoJSON, which has no longitudes from 180 to 360."""
    return cut_at_180(figures._replace(parts=Shapes(_wrapped(figures.parts.points), figures.parts.first)))


def cut_at_180(figures: Figures) -> Figures:
    """A row whose line is cut becomes a set of lines. Each step is taken the short way round, as it was measured."""
    parts, owners = figures.parts, figures.parts.owners
    jumps = (np.abs(np.diff(parts.points[:, 0])) > 180) & (owners[1:] == owners[:-1])
    if not jumps.any():
        return figures
    crossing = np.unique(owners[1:][jumps])
    cuts = [_cut(_wrapped(parts.points[parts.first[line] : parts.first[line + 1]]).tolist()) for line in crossing]
    pieces = [piece for cut in cuts for piece in cut]
    both = Shapes.of_sizes(np.concatenate([parts.points, *pieces]), np.append(parts.sizes, list(map(len, pieces))))
    origins = np.append(np.arange(len(parts)), np.repeat(crossing, list(map(len, cuts))))
    kept = np.delete(np.arange(len(both)), crossing)
    kept = kept[np.argsort(origins[kept], kind="stable")]
    rows = figures.rows[origins[kept]]
    return Figures(both.take(kept), rows, figures.grouped | (np.bincount(rows, minlength=len(figures.grouped)) > 1))


def _wrapped(points: Floats) -> Floats:
    x, y = points.T
    return np.column_stack([np.where(np.abs(x) > 180, x - 360 * np.round(x / 360), x), y])


def _cut(line: list[list[float]]) -> list[list[list[float]]]:
    pieces = [line[:1]]
    for x, y in line[1:]:
        last_x, last_y = pieces[-1][-1]
        edge = math.copysign(180, last_x)
        if abs(x - last_x) <= 180:
            pieces[-1].append([x, y])
        elif x == -edge:  # it only reaches the meridian, so far
            pieces[-1].append([edge, y])
        else:
            latitude = last_y + (y - last_y) * (edge - last_x) / (x + 2 * edge - last_x)
            if last_x != edge:
                pieces[-1].append([edge, latitude])
            pieces.append([[-edge, latitude], [x, y]])
    return [piece for piece in pieces if len(piece) > 1]
