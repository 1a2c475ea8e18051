"""A straight stretch is straight only in the system that it was drawn in. Short pieces follow it into any other."""

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError
from byway._core.options import Option
from byway._graph.geo.crs import LON_LAT, crs_name, system_of, transform
from byway._graph.geo.geography import Shapes, on_sphere, spans
from byway._io.files.gis.layer import Geometries, need_shapely
from byway._io.files.gis.projection import Frame
from byway._scenario.areas.seams import full_turn, unwrapped

_PIECE = 200
"""Metres. Away from the poles, the chord of such a piece strays by a millimetre or two."""
_HALF_CIRCLE = np.radians(np.linspace(-90, 90, 25))


def followed(lines: Shapes, drawn_in: str, most: int = 500_000) -> Shapes:
    """Lines in degrees, with more vertices along their long stretches: `most` more, at most."""
    with np.errstate(invalid="ignore"):
        metres = np.nan_to_num(on_sphere(lines.points))
    metres[lines.first[1:-1] - 1] = 0
    at = np.flatnonzero(metres > (piece := max(_PIECE, metres.sum() / most)))
    if not len(at):
        return lines
    ends = np.stack([lines.points[at], lines.points[at + 1]], axis=1).reshape(-1, 2)
    drawn = Shapes(transform(ends, LON_LAT, drawn_in), np.arange(0, len(ends) + 1, 2))
    drawn = unwrapped(drawn, turn) if (turn := full_turn(drawn_in)) else drawn
    starts, stops = drawn.points[::2], drawn.points[1::2]
    with np.errstate(invalid="ignore"):
        is_whole = np.hypot(*(stops - starts).T) < 20 * metres[at]  # and not parted by the seam of a projection
    counts = (metres[at] // piece).astype(np.int64) * is_whole
    own = np.repeat(np.arange(len(at)), counts)
    shares = spans(np.ones_like(counts), counts) / (counts[own] + 1)
    added = transform(starts[own] + (stops[own] - starts[own]) * shares[:, None], drawn_in, LON_LAT)
    return Shapes(np.insert(lines.points, at[own] + 1, added, axis=0), lines.first + at[own].searchsorted(lines.first))


def segment_ends(lines: Shapes) -> tuple[Longs, Longs]:
    """The vertices at which each straight stretch starts and stops. A point is one of no length."""
    is_last = np.zeros(len(lines.points), np.bool_)
    is_last[lines.first[1:] - 1] = True
    at = np.flatnonzero(~is_last | (lines.sizes == 1)[lines.owners])
    return at, at + ~is_last[at]


def widened(parts: Geometries, crs: str, metres: float) -> Geometries:
    """Polygons of all that lies within this distance of some points and lines, one for each piece."""
    shapely, frame = need_shapely("an area"), Frame(crs)
    lines = Shapes.of_sizes(frame.placed(shapely.get_coordinates(parts)), shapely.get_num_coordinates(parts))
    lines = followed(lines, crs, 50_000) if frame.on_earth else lines
    starts, stops = (lines.points[at] for at in segment_ends(lines))
    if frame.on_earth:
        ellipsoid = system_of(LON_LAT).get_geod()
        heading = np.radians(ellipsoid.inv(*np.hstack([starts, stops]).T.tolist())[0])
    else:
        heading = np.arctan2(*(stops - starts).T)
    angles = (heading[:, None] + np.append(_HALF_CIRCLE - np.pi, _HALF_CIRCLE)).ravel()
    centres: Floats = np.repeat(np.stack([starts, stops], axis=1).reshape(-1, 2), len(_HALF_CIRCLE), axis=0)
    if frame.on_earth:
        degrees = np.column_stack(ellipsoid.fwd(*centres.T, np.degrees(angles), np.full(len(angles), metres))[:2])
        corners = transform(degrees, LON_LAT, crs)
    else:
        corners = centres + metres / frame.scales(starts[:1]) * np.column_stack([np.sin(angles), np.cos(angles)])
    rings = Shapes(corners, np.arange(len(starts) + 1) * 2 * len(_HALF_CIRCLE))
    rings = unwrapped(rings, turn) if (turn := full_turn(crs)) else rings
    corners = rings.points.reshape(len(starts), -1, 2)
    if frame.on_earth and not np.all(np.ptp(corners, axis=1) < 1e7):
        raise InputError(f"{Option.buffer} reaches beyond the edge of {crs_name(crs)}; give the area in {LON_LAT}.")
    polygons: Geometries = shapely.polygons(corners)
    return polygons
