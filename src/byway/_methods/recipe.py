"""What decides an index's bytes, besides its graph."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from byway._storage.shelf import Shelf
from byway._trees.sizes import PartSizes

Shelves = Mapping[str, Sequence[Shelf]]
"""By name, then by side."""


class Recipe(NamedTuple):
    method: str
    builder: str
    sizes: PartSizes
    seed: int = 0
    sources: Sequence[int] | None = None
    """Node numbers in ascending order; None for all nodes."""

    def roots(self, node_count: int) -> Sequence[int]:
        return range(node_count) if self.sources is None else self.sources

    def manifest(self) -> dict[str, Any]:
        return self._asdict() | {"sizes": self.sizes._asdict()}
