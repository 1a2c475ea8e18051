"""Facilities, origins and other places, each at a node or on a link."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from byway._core.arrays import Floats, Ints, Longs
from byway._graph.geo.places import Snapped
from byway._graph.link_columns import Values
from byway._graph.weights import Place


@dataclass(frozen=True, eq=False)
class Points:
    nodes: Longs
    """Of a point on a link, the nearer end. Several points may share a node."""
    place: Place
    weights: Floats | None = None
    names: list[Any] | None = None
    """The user's own id or name of each."""
    coordinates: Floats | None = None
    """Where they really lie, in the nodes' coordinates. None if they were given as nodes."""
    moved: Floats | None = None
    """How far each is from where it stands, in metres if the graph is geographic."""
    columns: dict[str, Values] = field(default_factory=dict)
    links: Longs | None = None
    """The link on which each stands, or -1 if it stands at its node. None if all do."""
    along: Floats | None = None
    """The share of that link between its tail and the point."""

    @classmethod
    def of(cls, snapped: Snapped, place: Place) -> "Points":
        return cls(snapped.nodes, place, None, None, snapped.points, snapped.moved, {}, snapped.links, snapped.along)

    def __len__(self) -> int:
        return len(self.nodes)

    def take(self, rows: Sequence[int] | Longs | Ints) -> "Points":
        kept = np.asarray(rows, np.int64)

        def pick(values: Any) -> Any:
            return None if values is None else values[kept]

        return Points(
            self.nodes[kept],
            lambda row: self.place(int(kept[row])),
            pick(self.weights),
            None if self.names is None else [self.names[row] for row in kept.tolist()],
            pick(self.coordinates),
            pick(self.moved),
            {name: values[kept] for name, values in self.columns.items()},
            pick(self.links),
            pick(self.along),
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Without `place`, which holds on to the file that was read."""
        return Points, tuple(_by_position if own.name == "place" else getattr(self, own.name) for own in fields(self))


def _by_position(row: int) -> str:
    return f"point {row}"
