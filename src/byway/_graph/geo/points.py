"""Facilities, origins and other places, each tied to a node."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from byway._arrays import Floats, Ints, Longs
from byway._graph.link_columns import Values
from byway._graph.weights import Place


@dataclass(frozen=True, eq=False)
class Points:
    nodes: Longs
    """Several points may share a node."""
    place: Place
    weights: Floats | None = None
    names: list[Any] | None = None
    """The user's own id or name of each."""
    coordinates: Floats | None = None
    """Where they really lie, in the nodes' coordinates. None if they were given as nodes."""
    moved: Floats | None = None
    """How far each is from its node, in metres if the graph is geographic."""
    columns: dict[str, Values] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.nodes)

    def take(self, rows: Sequence[int] | Longs | Ints) -> "Points":
        kept = np.asarray(rows, np.int64)

        def pick(values: Floats | None) -> Floats | None:
            return None if values is None else values[kept]

        return Points(
            self.nodes[kept],
            lambda row: self.place(int(kept[row])),
            pick(self.weights),
            None if self.names is None else [self.names[row] for row in kept.tolist()],
            pick(self.coordinates),
            pick(self.moved),
            {name: values[kept] for name, values in self.columns.items()},
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Without `place`, which holds on to the file that was read."""
        return Points, (self.nodes, _by_position, self.weights, self.names, self.coordinates, self.moved, self.columns)


def _by_position(row: int) -> str:
    return f"point {row}"
