"""Where the rows of a result table lie."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import printable
from byway._graph.data import GraphData
from byway._graph.geo.geography import Shapes
from byway._graph.geo.places import credit_of, link_shapes, node_coordinates
from byway._graph.geo.points import Points
from byway._graph.link_columns import Values


class Figures(NamedTuple):
    """The parts of each row, in the order of the rows. A part of one point is a point, and a longer one a line."""

    parts: Shapes
    rows: Longs
    grouped: Flags
    """By row: whether it is a set of lines, however many it has."""


@dataclass(frozen=True, eq=False)
class Features:
    """Each field that is there has one entry per row; `on_map` describes them."""

    data: GraphData
    nodes: Longs | None = None
    links: Longs | None = None
    backward: Flags | None = None
    groups: Sequence[Any] | None = None
    points: Points | None = None
    sources: Longs | None = None
    targets: Longs | None = None

    def take(self, rows: slice | Sequence[int] | Longs) -> "Features":
        def pick(values: Any) -> Any:
            return None if values is None else values[rows]

        def numbers(count: int) -> Any:
            return range(count)[rows] if isinstance(rows, slice) else rows

        if self.groups is None or isinstance(self.groups, np.ndarray):
            groups = pick(self.groups)
        else:
            groups = [self.groups[row] for row in numbers(len(self.groups))]
        points = None if self.points is None else self.points.take(numbers(len(self.points)))
        nodes, links, backward = pick(self.nodes), pick(self.links), pick(self.backward)
        return Features(self.data, nodes, links, backward, groups, points, pick(self.sources), pick(self.targets))

    @property
    def credit(self) -> str:
        return printable(credit_of(self.data))

    def figures(self, count: int) -> Figures:
        """In the nodes' coordinates. A row whose place is unknown has no part."""
        pieces, grouped = self._pieces(), np.zeros(count, np.bool_)
        if self.groups is not None:
            grouped[:] = [group is not None for group in self.groups]
        rows = np.concatenate([np.empty(0, np.int64), *(rows for _, rows in pieces)])
        parts = Shapes.of_sizes(
            np.concatenate([np.empty((0, 2)), *(shapes.points for shapes, _ in pieces)]),
            np.concatenate([np.empty(0, np.int64), *(shapes.sizes for shapes, _ in pieces)]),
        )
        placed = np.bincount(parts.owners[~np.isfinite(parts.points).all(axis=1)], minlength=len(parts)) == 0
        order = np.flatnonzero(placed)[np.argsort(rows[placed], kind="stable")]
        return Figures(parts.take(order), rows[order], grouped)

    def _pieces(self) -> list[tuple[Shapes, Longs]]:
        data, coordinates = self.data, node_coordinates(self.data, "a layer")
        if self.points is not None:
            own = self.points.coordinates
            return [(_runs(coordinates[self.points.nodes] if own is None else own, 1), np.arange(len(self.points)))]
        if self.sources is not None and self.targets is not None:
            ends = np.column_stack([self.sources, self.targets]).reshape(-1)
            return [(_runs(coordinates[ends], 2), np.arange(len(self.sources)))]
        pieces = []
        free: Any = True  # a row is drawn as the first of group, node and link that it is
        if self.groups is not None:
            members = [np.asarray(() if group is None else group, np.int64) for group in self.groups]
            rows = np.repeat(np.arange(len(members)), [len(group) for group in members])
            pieces.append((link_shapes(data, np.concatenate([np.empty(0, np.int64), *members])), rows))
            free = np.array([group is None for group in self.groups], np.bool_)
        if self.nodes is not None:
            rows = np.flatnonzero((self.nodes >= 0) & free)
            pieces.append((_runs(coordinates[self.nodes[rows]], 1), rows))
            free = free & (self.nodes < 0)
        if self.links is not None:
            rows = np.flatnonzero((self.links >= 0) & free)
            lines = link_shapes(data, self.links[rows])
            pieces.append((lines if self.backward is None else lines.turned(self.backward[rows]), rows))
        return pieces

    def own_columns(self) -> dict[str, Values]:
        """What the user's files say of the rows."""
        if self.points is not None:
            return {name: _with_integers(values) for name, values in self.points.columns.items()}
        if self.links is not None:
            return {name: _picked(_with_integers(values), self.links) for name, values in self.data.columns.items()}
        if self.nodes is not None and self.data.labels.names:
            return {"name": _picked(np.array([name or None for name in self.data.labels.names], object), self.nodes)}
        return {}


def _runs(points: Floats, size: int) -> Shapes:
    return Shapes(points, np.arange(0, len(points) + 1, size))


def _with_integers(values: Values) -> Values:
    """A column of counts is held as floats if it has gaps. It leaves as it came."""
    if values.dtype.kind != "f":
        return values
    gaps = np.isnan(values)
    known = values[~gaps]
    if not gaps.any() or not np.all((np.abs(known) < 2**53) & (known == np.round(known))) or not len(known):
        return values
    cells = np.full(len(values), None)
    cells[~gaps] = known.astype(np.int64).tolist()
    return cells


def _picked(values: Values, numbers: Longs) -> Values:
    if numbers.min(initial=0) >= 0:
        return values[numbers]
    return np.append(values.astype(object), np.array([None]))[np.maximum(numbers, -1)]
