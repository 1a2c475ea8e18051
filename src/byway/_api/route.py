"""The route that users hold, which can be drawn."""

import os
from collections.abc import Mapping
from typing import Any

from byway._api.table import Table, route_table
from byway._core.errors import InputError
from byway._graph.data import GraphData
from byway._oracle.search import router


class Route(router.Route):
    """A shortest route: its nodes' labels, the ids of the links between them, and its length."""

    __slots__ = ("_data",)  # no field, so that a route compares, prints and pickles as its three values
    _data: GraphData

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes one row per link, as it is travelled, in any format of `Table.save`."""
        self._table().save(path)

    def to_geopandas(self) -> Any:
        """A GeoDataFrame with one row per link, as it is travelled."""
        return self._table().to_geopandas()

    def _table(self) -> Table:
        if not hasattr(self, "_data"):
            raise InputError("this route is a copy, which knows no graph; ask the oracle for it again.")
        return route_table(self._data, {"route": self.nodes, "links": self.links})

    def __getstate__(self) -> Mapping[str, Any]:
        return vars(self)


def drawable(data: GraphData, found: router.Route | None) -> Route | None:
    if found is None:
        return None
    route = Route(found.nodes, found.links, found.length)
    object.__setattr__(route, "_data", data)
    return route
