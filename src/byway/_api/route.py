"""The route that users hold, which can be drawn."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from byway._api.table import Table, route_table
from byway._core.errors import InputError
from byway._oracle.search.paths import Found
from byway._scenario.changes.changes import Changes


@dataclass(frozen=True)
class Route:
    """A shortest route: its nodes' labels, the ids of the links between them, and its length."""

    __slots__ = ("__dict__", "_changes")  # no field, so that a route compares, prints and pickles as its three values
    nodes: list[Any]
    links: list[int]
    length: float

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one row per link, as it is travelled, in any format of `Table.save`."""
        self._table().save(path)

    def to_geopandas(self) -> Any:
        """A GeoDataFrame with one row per link, as it is travelled."""
        return self._table().to_geopandas()

    def _table(self) -> Table:
        if (changes := getattr(self, "_changes", None)) is None:
            raise InputError("this route is a copy, which knows no graph; ask for it again.")
        return route_table(changes.apply(), {"route": self.nodes, "links": self.links})

    def __getstate__(self) -> Mapping[str, Any]:
        return vars(self)


def drawable(changes: Changes, found: Found | None) -> Route | None:
    if found is None:
        return None
    route = Route(changes.base.labels.pick(found[1]), found[2], found[0])
    object.__setattr__(route, "_changes", changes)
    return route
