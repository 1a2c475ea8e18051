"""Which trips an analysis counts."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from byway._core.errors import InputError
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.weights import Scale
from byway._io.files.options import Options
from byway._scenario.trips.demand import Demand, read_demand
from byway._scenario.trips.facilities import Access, read_access
from byway._scenario.trips.origins import Origin, origins_of


@dataclass(frozen=True, eq=False)
class Trips:
    """All ordered pairs of nodes other than LANs, or those of a demand, or from origins to the nearest facility."""

    data: GraphData
    demand: Demand | None = None
    access: Access | None = None

    @classmethod
    def read(
        cls,
        data: GraphData,
        demand: Any = None,
        facilities: Any = None,
        origins: Any = None,
        weight: str | None = None,
        options: Options | None = None,
    ) -> "Trips":
        """`weight` names a column of the origins, and `options` are for reading files."""
        if demand is not None and facilities is not None:
            raise InputError(
                "a demand fixes where trips end, and facilities do not; give one. Origins can have weights."
            )
        if origins is not None and facilities is None:
            raise InputError("origins travel to the nearest facility, so give --facilities too; pairs go in --demand.")
        if weight is not None and origins is None:
            raise InputError("the origins' weight is a column of their table; give --origins too.")
        if facilities is not None:
            return cls(data, access=read_access(data, facilities, origins, weight, options))
        return cls(data, None if demand is None else read_demand(data, demand, options))

    @property
    def network(self) -> Network:
        """The network to sweep."""
        return self.data.network if self.access is None else self.access.network

    @cached_property
    def sources(self) -> list[Origin]:
        return origins_of(self.data, self.demand) if self.access is None else [self.access.source]

    @property
    def scale(self) -> Scale | None:
        """That of the trips' weights, or None if each counts 1."""
        weighted = self.access or self.demand
        return None if weighted is None else weighted.scale

    @property
    def distances(self) -> Scale:
        """That of the network's weights."""
        return self.data.scale if self.access is None else self.access.distances

    @property
    def noun(self) -> str:
        """What a sum of weights is of."""
        if self.access is not None:
            return "origins" if self.scale is None else "weight of the origins"
        if self.demand is not None and self.demand.unit.name:
            return f"demand ({self.demand.unit.name})"
        return "pairs" if self.demand is None else "demand"
