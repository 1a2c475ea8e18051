"""What every method is given, and what it tells of its cost."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from byway._core.storage.container import VERSION
from byway._core.storage.table_set import TableSet
from byway._oracle.trees.sizes import PartSizes

TableSets = Mapping[str, Sequence[TableSet]]
"""By name, then by side."""
_SAVED = ("method", "builder", "sizes", "seed", "sources", "layout")


class Cost(NamedTuple):
    size: float
    """Of the index, in bytes."""
    scratch: float
    """The bytes of memory that the build needs besides the index."""
    steps: float
    """Of about a nanosecond each."""


class CostModel(Protocol):
    """A method's own estimate for one graph."""

    groundwork: Any
    groundwork_seconds: float
    seconds_per_step: float

    def cost(self, threads: int) -> Cost: ...


class Recipe(NamedTuple):
    """What decides an index's bytes, besides its graph."""

    method: str
    builder: str
    sizes: PartSizes
    seed: int = 0
    sources: Sequence[int] | None = None
    """Node numbers in ascending order; None for all nodes."""
    groundwork: Any = None
    """What the method's survey has worked out already. It only saves time."""
    layout: int = VERSION
    """The format version of the tables. They keep it when an older index is saved again."""

    def roots(self, node_count: int) -> Sequence[int]:
        return range(node_count) if self.sources is None else self.sources

    def manifest(self) -> dict[str, Any]:
        return {field: getattr(self, field) for field in _SAVED} | {"sizes": self.sizes._asdict()}

    @classmethod
    def of_manifest(cls, manifest: dict[str, Any], version: int) -> "Recipe":
        manifest = manifest if version >= 3 else manifest | {"layout": version}
        fields: dict[str, Any] = {field: manifest[field] for field in _SAVED}
        return cls(**fields)._replace(sizes=PartSizes(**manifest["sizes"]))
