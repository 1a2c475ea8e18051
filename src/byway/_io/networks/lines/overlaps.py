"""Lines that run along each other without the same vertices. Each gets the other's, and then their links are twins."""

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._graph.geo.geography import spans
from byway._io.files.gis.layer import need_shapely
from byway._io.files.gis.projection import Frame
from byway._io.networks.lines.drawing import Additions, Drawing
from byway._io.networks.lines.levels import are_apart
from byway._io.networks.lines.near_misses import lines_around
from byway._io.networks.lines.vertices import has_company

_SHORTEST = 100
"""Times the tolerance. Any two lines that leave a junction stay close for a moment."""
_BEARING = 1e-6
"""Radians."""


def find_overlaps(links: Drawing, suspects: Longs, frame: Frame, reach: float) -> Additions | None:
    """The vertices that are lacking where a link runs along one of these segments, each given by its first point."""
    suspects = np.unique(suspects)
    if not len(suspects):
        return None
    points, vertices = links.shapes.points, links.vertices
    starts, others = _segments_near(links, suspects, frame, reach)
    scales = frame.scales(points[suspects])[suspects.searchsorted(starts)]
    segments = np.stack([starts, starts, others, others])
    ends = np.stack([others, others + 1, starts, starts + 1])
    steps, arms = ((points[stops] - points[segments]) * scales for stops in (segments + 1, ends))
    shares, metres = _feet(steps, arms)
    lies_on = metres <= reach
    along = (points[ends] - points[starts]) * scales
    along = (along * steps[0]).sum(axis=2) / np.maximum(np.hypot(*steps[0].T), reach)
    shared = np.where(lies_on, along, -np.inf).max(axis=0) - np.where(lies_on, along, np.inf).min(axis=0)
    is_overlap = shared > _SHORTEST * reach
    is_overlap &= ~are_apart(*((links.levels[own] + links.levels[own + 1]) / 2 for own in (starts, others)))
    is_new = is_overlap & lies_on & (vertices[ends] != vertices[segments]) & (vertices[ends] != vertices[segments + 1])
    is_new &= (shares > 0) & (shares < 1)
    if not is_new.any():
        return None
    segments, ends, shares = segments[is_new], ends[is_new], shares[is_new]
    once = np.unique(segments * (vertices.max() + 1) + vertices[ends], return_index=True)[1]
    return Additions(segments[once] + 0.25 + shares[once] / 2, points[ends[once]], vertices[ends[once]])


def _feet(steps: Floats, arms: Floats) -> tuple[Floats, Floats]:
    """How far along each segment the point nearest to an arm's end is, and how far from that end."""
    shares = np.clip((steps * arms).sum(axis=-1) / np.maximum((steps**2).sum(axis=-1), 1e-300), 0, 1)
    return shares, np.linalg.norm(arms - shares[..., None] * steps, axis=-1)


def suspect_segments(links: Drawing, frame: Frame, reach: float) -> Longs:
    """Those that may overlap another, found without an index of them all."""
    return np.union1d(_leaving_together(links, frame, reach), _in_line(links, frame, reach))


def _in_line(links: Drawing, frame: Frame, reach: float) -> Longs:
    """The segments that share a bearing, a line and a stretch of it with one that has other ends."""
    points = (links.shapes.points - links.shapes.points[0]) * frame.scales(links.shapes.points[:1])
    bearings = np.rint((np.arctan2(*np.diff(points, axis=0).T) + 1) % np.pi / _BEARING).astype(np.int64)
    starts = np.delete(np.arange(len(bearings)), links.shapes.first[1:-1] - 1)
    starts = starts[np.argsort(bearings[starts])]
    starts = starts[has_company(np.diff(bearings[starts], prepend=-1) != 0)]
    east, north = np.sin(bearings[starts] * _BEARING - 1), np.cos(bearings[starts] * _BEARING - 1)
    across = points[starts, 0] * north - points[starts, 1] * east
    order = np.lexsort((across, bearings[starts]))
    is_first = (np.diff(bearings[starts[order]], prepend=-1) != 0) | (np.diff(across[order], prepend=0) > 10 * reach)
    kept = has_company(is_first)
    order, lines = order[kept], np.cumsum(is_first[kept])
    starts = starts[order]
    along = np.stack([points[own, 0] * east[order] + points[own, 1] * north[order] for own in (starts, starts + 1)])
    low, high = np.sort(along, axis=0) + lines * 4 * np.abs(points).max()  # each line has a range of its own
    order = np.argsort(low)
    starts, is_covered = starts[order], low[order][1:] + _SHORTEST * reach < np.maximum.accumulate(high[order])[:-1]
    ends = np.sort([links.vertices[starts], links.vertices[starts + 1]], axis=0)
    found: Longs = starts[1:][is_covered & np.diff(ends).any(axis=0)]
    return found


def _leaving_together(links: Drawing, frame: Frame, reach: float) -> Longs:
    """The segments that leave a node in the direction of a shorter one."""
    first, points = links.shapes.first, links.shapes.points
    here, there = np.concatenate([first[:-1], first[1:] - 1]), np.concatenate([first[:-1] + 1, first[1:] - 2])
    arms = points.take(there, axis=0) - points.take(here, axis=0)
    bearings = 8.0 * links.vertices[here] + (np.arctan2(*arms.T) + 1) % (2 * np.pi)  # each node has a range of its own
    order = np.argsort(bearings)
    close = np.flatnonzero(np.diff(bearings[order]) < 2 / _SHORTEST)
    pairs = np.stack([order[close], order[close + 1]])
    pairs = pairs[:, np.not_equal(*links.vertices[there[pairs]])]
    if not pairs.size:
        return np.zeros(0, np.int64)
    scaled = arms[pairs] * frame.scales(points[here[pairs[0]]])
    holds_other = _feet(scaled, scaled[::-1])[1] <= reach
    segments: Longs = np.minimum(here, there)[pairs[holds_other]]
    return segments


def _segments_near(links: Drawing, starts: Longs, frame: Frame, reach: float) -> tuple[Longs, Longs]:
    """Pairs of one of these segments and another that comes within reach of it."""
    shapely, shapes = need_shapely("joining lines"), links.shapes

    def ends_of(segments: Longs) -> Floats:
        return np.stack([shapes.points[segments], shapes.points[segments + 1]], axis=1)

    ends, scales = ends_of(starts), frame.scales(shapes.points[starts])
    steps, radii = ends[:, 1] - ends[:, 0], reach / scales.min(axis=1)
    # An overlap is long enough to reach past the very ends, where all the lines of a junction are close.
    trim = steps * (_SHORTEST / 2 * reach / np.maximum(np.hypot(*(steps * scales).T), 2 * _SHORTEST * reach))[:, None]
    ends += np.stack([trim, -trim], axis=1)
    near = lines_around(shapes, ends, radii.max())
    others = spans(shapes.first[near], shapes.sizes[near] - 1)
    tree = shapely.STRtree(shapely.linestrings(ends_of(others)))
    found, other = tree.query(shapely.linestrings(ends), "dwithin", radii)
    return starts[found], others[other]
