"""Outlines as shapely's shapes, with each circular arc drawn in short straight steps."""

import cmath
import math
from typing import Any

import numpy as np

from byway._core.arrays import Floats
from byway._io.files.gis import well_known as known
from byway._io.files.gis.well_known import DAMAGED, Outline, ShapeError

STEP = math.radians(1)
"""An arc comes out shorter by 13 parts in a million."""
FREE_VERTICES = 2_000_000
"""Beyond these, a layer's arcs may take one vertex for each byte of its shapes."""

_CURVES = (known.LINE, known.ARCS, known.COMPOUND)


class Linearizer:
    def __init__(self, shapely: Any, size: int) -> None:
        self._shapely, self._room = shapely, FREE_VERTICES + size

    def shape(self, outline: Outline) -> Any:
        """It also closes an open ring, and makes a line of one vertex a line of no length, as GEOS demands."""
        shapely, (kind, content) = self._shapely, outline
        if kind == known.POINT:
            return shapely.Point(*content[~np.isnan(content).all(axis=1)])
        if kind in _CURVES:
            vertices = self._vertices(outline)
            return shapely.linestrings(vertices.repeat(2, axis=0) if len(vertices) == 1 else vertices)
        if kind in (known.POLYGON, known.CURVE_POLYGON):
            rings = [self._vertices(ring) for ring in content]
            return shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()
        parts = [self.shape(part) for part in content]
        if not parts or kind == known.COLLECTION:
            return shapely.GeometryCollection(parts)
        if kind == known.MULTIPOINT:
            return shapely.multipoints(parts)
        is_linear = kind in (known.MULTILINE, known.MULTICURVE)
        return shapely.multilinestrings(parts) if is_linear else shapely.multipolygons(parts)

    def _vertices(self, outline: Outline) -> Floats:
        kind, content = outline
        if kind not in _CURVES:
            raise ShapeError(DAMAGED)
        if not len(content):
            return np.empty((0, 2))
        if kind == known.LINE:
            return np.array(content, np.float64)
        runs = [self._vertices(part) for part in content] if kind == known.COMPOUND else self._arcs(content)
        vertices = np.concatenate(runs)
        return vertices[np.append(True, (vertices[1:] != vertices[:-1]).any(axis=1))] if len(vertices) else vertices

    def _arcs(self, vertices: Floats) -> list[Floats]:
        if len(vertices) < 3 or len(vertices) % 2 == 0 or not np.all(np.abs(vertices) < 1e100):
            raise ShapeError("a CIRCULARSTRING needs an odd number of vertices, three or more; correct it")
        points, runs = [complex(x, y) for x, y in vertices.tolist()], []
        for start in range(0, len(points) - 1, 2):
            run = _arc(*points[start : start + 3])
            self._room -= len(run)
            if self._room < 0:
                raise ShapeError("the layer's arcs need too many vertices; convert them to straight lines in a GIS")
            runs.append(np.column_stack([run.real, run.imag]))
        return runs


def _arc(start: complex, middle: complex, stop: complex) -> Any:
    """The three given points stay exact, since other lines may join there. Either direction gives the same vertices."""
    if (stop.real, stop.imag) < (start.real, start.imag):
        return _arc(stop, middle, start)[::-1]
    near, far = middle - start, stop - start
    turn = (near.conjugate() * far).imag
    if start == stop != middle:
        centre, turn = near / 2, 1.0
    elif abs(turn) <= 1e-9 * abs(near) * abs(far):
        return np.array([start, middle, stop])
    else:
        centre = (abs(near) ** 2 * far - abs(far) ** 2 * near) / (2j * turn)
    runs = []
    for one, other in ((start, middle), (middle, stop)):
        radius = one - start - centre
        sense = math.copysign(1, turn)
        sweep = sense * cmath.phase((other - start - centre) * radius.conjugate())
        sweep += math.tau if sweep < -1e-12 else 0
        steps = max(math.ceil(sweep / STEP), 1)
        runs.append(one + radius * np.expm1(1j * sense * sweep / steps * np.arange(steps)))
    return np.concatenate([*runs, [stop]])
