"""An area that is made of polygons."""

import numpy as np

from byway._core.arrays import Flags, Floats
from byway._graph.geo.geography import Shapes
from byway._io.files.gis.layer import POLYGONS, Geometries, need_shapely, parts_of

_MOST_CORNERS = 200_000


class Polygons:
    def __init__(self, polygons: Geometries) -> None:
        shapely = need_shapely("an area")
        invalid = ~shapely.is_valid(polygons)
        polygons[invalid] = shapely.make_valid(polygons[invalid])
        self.polygons = polygons
        self.box: Floats = shapely.total_bounds(polygons) if len(polygons) else np.full(4, np.nan)
        self.samples: Floats = shapely.get_coordinates(polygons[:1])

    def touched(self, shapes: Shapes, slack: float) -> Flags:
        """Only the lines near the polygons are built."""
        shapely, hit = need_shapely("an area"), np.zeros(len(shapes), np.bool_)
        low, high = (extreme.reduceat(shapes.points, shapes.first[:-1]) for extreme in (np.minimum, np.maximum))
        is_near = (low <= self.box[2:] + slack) & (high >= self.box[:2] - slack) & np.isfinite(low) & np.isfinite(high)
        near = np.flatnonzero(is_near.all(axis=1))
        kept, drawn = shapes.take(near), np.empty(len(near), object)
        flat = (low == high).all(axis=1)[near]  # GEOS finds no line of no length
        drawn[flat] = shapely.points(low[near][flat])
        if not flat.all():
            wanted = ~flat[kept.owners]
            shapely.linestrings(kept.points[wanted], indices=kept.owners[wanted], out=drawn)
        test = {"predicate": "dwithin", "distance": slack} if slack else {"predicate": "intersects"}
        hit[near[shapely.STRtree(drawn).query(self.polygons, **test)[1]]] = True
        return hit

    def outline(self) -> Geometries:
        """For a picture, in which a very fine outline is drawn more coarsely."""
        shapely, polygons = need_shapely("an area"), parts_of(self.polygons, POLYGONS)[0]
        if shapely.get_num_coordinates(polygons).sum() > _MOST_CORNERS:
            polygons = shapely.simplify(polygons, 2 * shapely.length(polygons).sum() / _MOST_CORNERS)
        return polygons
