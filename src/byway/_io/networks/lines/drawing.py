"""Lines on their way to being links, with what is known of each of their points."""

from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._graph.geo.geography import Shapes
from byway._io.files.gis.projection import Frame
from byway._io.networks.lines.noding import Pieces, cut_lines
from byway._io.networks.lines.vertices import least_of


class Additions(NamedTuple):
    """New points. Each has a position between those of two old ones, and takes its levels from the nearer."""

    positions: Floats
    points: Floats
    vertices: Longs


class Drawing(NamedTuple):
    shapes: Shapes
    """In the layer's own system."""
    placed: Floats
    """The same points, as a graph keeps them."""
    rows: Longs
    """By line."""
    vertices: Longs
    """By point. Lines meet where these are equal."""
    levels: Floats
    """By point, with a column for each source of levels."""

    def cut(self) -> tuple[Pieces, "Drawing"]:
        """The links, and the same as a drawing."""
        pieces = cut_lines(self.shapes, self.vertices)
        kept = pieces.origins
        placed, levels = self.placed.take(kept, axis=0), self.levels.take(kept, axis=0)
        return pieces, Drawing(pieces.shapes, placed, self.rows[pieces.lines], self.vertices[kept], levels)

    def with_points(self, added: Additions, frame: Frame) -> "Drawing":
        old, beside = np.arange(len(self.vertices)), np.rint(added.positions).astype(np.int64)
        order = np.argsort(np.concatenate([old, added.positions]), kind="stable")
        sizes = self.shapes.sizes + np.bincount(self.shapes.owners[beside], minlength=len(self.shapes))
        shapes = Shapes.of_sizes(np.concatenate([self.shapes.points, added.points]).take(order, axis=0), sizes)
        vertices = least_of(np.concatenate([self.vertices, added.vertices])[order], np.arange(len(order)))
        placed = np.concatenate([self.placed, frame.placed(added.points)]).take(order, axis=0)
        return Drawing(shapes, placed, self.rows, vertices, self.levels.take(np.append(old, beside)[order], axis=0))
