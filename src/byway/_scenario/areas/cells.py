"""An area that is made of a raster's cells. A cell includes its border, as a polygon does."""

import math
from collections.abc import Iterator

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError
from byway._graph.geo.geography import Shapes, spans
from byway._io.files.gis.layer import Geometries, need_shapely
from byway._io.files.raster.geotiff import Raster
from byway._scenario.areas.courses import segment_ends

_ROUNDING = 1e-8
"""Of a cell's side."""
_PIECE, _CELLS_AT_ONCE, _MOST_CELLS = 256, 500_000, 1_000_000_000
_MOST_DRAWN_CELLS, _PICTURE_SIDE, _MOST_SIDES = 100_000_000, 2000, 150_000
_KEPT_MARGIN, _MOST_KEPT_SIDES = 2500, 4_000_000


class Cells:
    """Places on the grid are (row, column), and cell (i, j) reaches from there to (i + 1, j + 1)."""

    def __init__(self, raster: Raster) -> None:
        self._raster, self._origin = raster, raster.to_map[:, 2]
        self._axes = raster.to_map[:, 1::-1].T
        self._inverse = np.linalg.inv(self._axes)
        corners = self._on_map(raster.shape * np.array([[0, 0], [0, 1], [1, 0], [1, 1]]))
        self.box: Floats = np.concatenate([corners.min(axis=0), corners.max(axis=0)])
        self.samples = self._on_map(raster.shape * np.array([[0.5], [0.25], [0.75]]))
        """Well inside, since the corners of a world map may be no place on Earth."""

    def _on_map(self, places: Floats) -> Floats:
        return places @ self._axes + self._origin

    def touched(self, shapes: Shapes, slack: float) -> Flags:
        hit = np.zeros(len(shapes), np.bool_)
        for lines, cells in self._crossed(shapes, slack):
            hit[lines[self._raster.above(cells)]] = True
        return hit

    def polygons_near(self, shapes: Shapes) -> Geometries:
        """The cells around these lines, as runs along the rows: a trifle larger, so that no rounding parts them."""
        shapely, raster, places = need_shapely("an area"), self._raster, (shapes.points - self._origin) @ self._inverse
        places = places[np.isfinite(places).all(axis=1)]
        low = np.clip(places.min(axis=0, initial=np.inf) - _KEPT_MARGIN, 0, raster.shape).astype(np.int64)
        high = np.clip(places.max(axis=0, initial=-np.inf) + _KEPT_MARGIN, 0, raster.shape).astype(np.int64)
        if (high <= low).any():
            return np.empty(0, object)
        fits = math.prod((high - low).tolist()) <= _MOST_DRAWN_CELLS
        if not fits or _sides(picture := raster.picture(self._windows(low, high), low, high, 1)) > _MOST_KEPT_SIDES:
            raise InputError(
                f"{raster.name} is too fine to keep in an index; save the network without it, and give it with each "
                "question, or resample it, with `gdalwarp -r max -tr X Y`."
            )
        rows, columns = np.nonzero(np.diff(picture, axis=1, prepend=False, append=False))
        top, bottom = rows[::2] - _ROUNDING, rows[::2] + 1 + _ROUNDING
        left, right = columns[::2] - _ROUNDING, columns[1::2] + _ROUNDING
        corners = np.array([[top, left], [top, right], [bottom, right], [bottom, left]]).transpose(2, 0, 1)
        polygons: Geometries = shapely.polygons(self._on_map(low + corners))
        return polygons

    def _crossed(self, shapes: Shapes, slack: float) -> Iterator[tuple[Longs, Longs]]:
        """Each line with each cell that it touches, a part of the grid at a time."""
        slack = _ROUNDING + min(slack * float(np.abs(self._inverse).max()), 0.01)
        lines, starts, stops = self._segments(shapes, slack)
        lengths = np.abs(stops - starts).sum(axis=1)
        if lengths.sum() > _MOST_CELLS:
            problem = f"the links cross over {_MOST_CELLS:,} of its cells, byway's limit"
            raise InputError(f"{self._raster.name}: {problem}; resample it, with `gdalwarp -r max -tr X Y`.")
        counts = (lengths // _PIECE).astype(np.int64) + 1
        own, steps = np.repeat(np.arange(len(lines)), counts), (stops - starts) / counts[:, None]
        starts = starts[own] + steps[own] * spans(np.zeros_like(counts), counts)[:, None]
        order = np.argsort(self._raster.window_of(starts.astype(np.int64)), kind="stable")
        work = np.cumsum((lengths / counts + 1)[own[order]]) // _CELLS_AT_ONCE
        for part in np.split(order, np.flatnonzero(np.diff(work)) + 1):
            pieces, cells = _traverse(starts[part], steps[own[part]], slack)
            inside = ((cells >= 0) & (cells < self._raster.shape)).all(axis=1)
            yield lines[own[part[pieces[inside]]]], cells[inside]

    def _segments(self, shapes: Shapes, slack: float) -> tuple[Longs, Floats, Floats]:
        """The line and the ends of each straight stretch, as far as it is on the grid. A point is one of no length."""
        at, after = segment_ends(shapes)
        with np.errstate(all="ignore"):
            places = (shapes.points - self._origin) @ self._inverse
            starts, steps = places[at], places[after] - places[at]
            near, far = (-slack - starts) / steps, (self._raster.shape + slack - starts) / steps
            enter = np.maximum(np.fmin(near, far).max(axis=1), 0)
            leave = np.minimum(np.fmax(near, far).min(axis=1), 1)
            kept = (enter <= leave) & np.isfinite(steps).all(axis=1)
        starts, steps = starts[kept], steps[kept]
        return shapes.owners[at[kept]], starts + steps * enter[kept, None], starts + steps * leave[kept, None]

    def outline(self, shapes: Shapes) -> Geometries:
        """Polygons round the cells near these lines, for a picture. Fine cells are merged, and none is lost by that."""
        raster, ends = self._raster, np.concatenate(self._segments(shapes, _ROUNDING)[1:])
        if not len(ends):
            return np.empty(0, object)
        margin = max(np.ptp(ends, axis=0).max() / 2, _PIECE)
        low = np.maximum(ends.min(axis=0) - margin, 0).astype(np.int64)
        high = np.minimum(ends.max(axis=0) + margin, raster.shape).astype(np.int64)
        step = math.ceil((high - low).max() / _PICTURE_SIDE)
        picture = raster.picture(self._drawn_windows(shapes, low, high), low, high, step)
        while _sides(picture) > _MOST_SIDES:
            for axis in range(2):
                picture = np.logical_or.reduceat(picture, np.arange(0, picture.shape[axis], 2), axis)
            step *= 2
        patches = (
            [self._on_map(np.minimum(low + step * ring[:, ::-1], high)) for ring in rings]
            for rings in raster.traced(picture)
        )
        return np.fromiter((need_shapely("an area").Polygon(rings[0], rings[1:]) for rings in patches), object)

    def _windows(self, low: Longs, high: Longs) -> Longs:
        first, last = low // self._raster.window, (high - 1) // self._raster.window
        every: Longs = (first + np.argwhere(np.ones(last - first + 1))) * self._raster.window
        return every

    def _drawn_windows(self, shapes: Shapes, low: Longs, high: Longs) -> Longs:
        """A cell of each window in this box or, if those are too many to read, of each that the lines touch."""
        window = self._raster.window
        if math.prod((((high - 1) // window - low // window + 1) * window).tolist()) <= _MOST_DRAWN_CELLS:
            return self._windows(low, high)
        crossed = (cells for _, cells in self._crossed(shapes, 0))
        return np.concatenate([own[np.unique(self._raster.window_of(own), return_index=True)[1]] for own in crossed])


def _sides(picture: Flags) -> int:
    return sum(int(np.count_nonzero(np.diff(picture, axis=axis))) for axis in range(2))


def _traverse(starts: Floats, steps: Floats, slack: float) -> tuple[Longs, Longs]:
    """Each segment with each cell that it touches: the rows that it reaches, and in each row the columns."""
    segments, rows = _between(starts[:, 0], starts[:, 0] + steps[:, 0], slack)
    start, step = starts[segments], steps[segments]
    is_level = step[:, 0] == 0
    rise = np.where(is_level, 1, step[:, 0])
    enter = np.where(is_level, 0, np.clip((rows - slack - start[:, 0]) / rise, 0, 1))
    leave = np.where(is_level, 1, np.clip((rows + 1 + slack - start[:, 0]) / rise, 0, 1))
    strips, columns = _between(start[:, 1] + enter * step[:, 1], start[:, 1] + leave * step[:, 1], slack)
    return segments[strips], np.column_stack([rows[strips], columns])


def _between(one: Floats, other: Floats, slack: float) -> tuple[Longs, Longs]:
    """Each range with each k for which it meets the range from k to k + 1."""
    first = np.floor(np.minimum(one, other) - slack).astype(np.int64)
    counts = np.floor(np.maximum(one, other) + slack).astype(np.int64) - first + 1
    return np.repeat(np.arange(len(first)), counts), spans(first, counts)
