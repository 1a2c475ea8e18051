"""Cutting lines into links at the vertices that they share. Lines that merely cross stay apart."""

from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._graph.geo.geography import Shapes, spans


class Pieces(NamedTuple):
    """Links, in the order of the lines and along each. Nodes are in the order of their vertices' ids."""

    shapes: Shapes
    lines: Longs
    """The line that each link is a piece of."""
    tail: Ints
    head: Ints
    vertices: Longs
    """By node."""
    coordinates: Floats
    origins: Longs
    """Where each of the links' points is among those of the lines."""


def cut_lines(lines: Shapes, vertices: Longs, also: Longs | None = None) -> Pieces:
    """`vertices` has an id for each point. A line breaks off at a point that is NaN. `also` are nodes in any case."""
    owners = lines.owners
    placed = ~np.isnan(lines.points[:, 0])
    follows = np.zeros(len(owners), np.bool_)  # whether a point continues from the one before
    follows[1:] = (owners[1:] == owners[:-1]) & placed[1:] & placed[:-1]
    kept = np.flatnonzero(placed & ~(follows & (vertices == np.roll(vertices, 1))))
    kept = kept[follows[kept] | np.roll(follows[kept], -1)]  # a point alone is no line
    ids, follows = vertices[kept], follows[kept]
    is_last = ~np.roll(follows, -1)
    order = np.argsort(ids)
    ascending = ids[order]
    is_new = np.diff(ascending, prepend=ascending[:1] - 1) != 0
    numbers, distinct = np.empty(len(ids), np.int64), ascending[is_new]
    numbers[order] = np.cumsum(is_new) - 1
    is_node = np.bincount(numbers) > 1  # by distinct vertex
    is_node[numbers[~follows | is_last]] = True
    if also is not None:
        is_node |= is_among(distinct, also)
    cuts = np.flatnonzero(is_node[numbers])
    node_ids, nodes = distinct[is_node], (np.cumsum(is_node) - 1)[numbers[cuts]]
    coordinates = np.empty((len(node_ids), 2))
    coordinates[nodes] = lines.points.take(kept[cuts], axis=0)
    links = np.flatnonzero(~is_last[cuts])
    sizes = cuts[links + 1] - cuts[links] + 1
    origins = kept[spans(cuts[links], sizes)]
    shapes = Shapes.of_sizes(lines.points.take(origins, axis=0), sizes)
    tail, head = nodes[links].astype(np.int32), nodes[links + 1].astype(np.int32)
    return Pieces(shapes, owners[kept[cuts[links]]], tail, head, node_ids, coordinates, origins)


def is_among(ids: Longs, few: Longs) -> Flags:
    """`np.isin` would sort the many."""
    if not len(few):
        return np.zeros(len(ids), np.bool_)
    few = np.sort(few)
    found: Flags = few[np.minimum(few.searchsorted(ids), len(few) - 1)] == ids
    return found


def vertex_ids(points: Floats) -> Longs:
    """Equal for equal points, and ascending in the order in which they first appear."""
    order = np.lexsort(points.T)
    is_new = np.ones(len(points), np.bool_)
    is_new[1:] = (np.diff(points[order], axis=0) != 0).any(axis=1)
    ids = np.empty(len(points), np.int64)
    ids[order] = order[is_new][np.cumsum(is_new) - 1]
    return ids
