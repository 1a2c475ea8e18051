"""Which trips an analysis counts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError, MissingFileError
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.geo.places import placing_within
from byway._graph.weights import Scale
from byway._scenario.changes.changes import Changes
from byway._scenario.points.closed import in_areas
from byway._scenario.routing_graph import RoutingGraph
from byway._scenario.scenario import Asked, file_options
from byway._scenario.trips.access import Access, read_access
from byway._scenario.trips.by_target import MADE_UP, DemandByTarget
from byway._scenario.trips.demand import Demand, read_demand

Origin = tuple[int, Longs | None, Longs | None]
"""A source, with its targets in ascending order and their demand; or with None twice, for all targets alike."""


@dataclass(frozen=True, eq=False)
class Trips:
    """All ordered pairs of nodes other than LANs, or those of a demand, or from origins to the nearest facility."""

    data: GraphData
    demand: Demand | None = None
    access: Access | None = None
    model: str | None = None
    """How all pairs weigh in loads, if their demand is made up."""

    @classmethod
    def read(cls, data: GraphData, asked: Asked, for_loads: bool = False, compares: bool = False) -> "Trips":
        with placing_within(asked.get("max_distance")):
            trips = cls._read(data, asked, for_loads)
        if (names := asked.get("without_facility")) is None:
            return trips
        if trips.access is None:
            raise InputError(f"{Option.without_facility} names one of the {Option.facilities}; give those too.")
        return replace(trips, access=trips.access.closing(data, names, compares))

    @classmethod
    def _read(cls, data: GraphData, asked: Asked, for_loads: bool) -> "Trips":
        demand, facilities, origins, weight = map(asked.get, ("demand", "facilities", "origins", "origin_weight"))
        model = demand.lower() if isinstance(demand, str) and demand.lower() in MADE_UP else None
        if model == "gravity" and not for_loads:
            raise InputError(
                f"a gravity demand is made up only for loads; give {Option.demand} a file, or leave it out."
            )
        if demand is not None and model is None and facilities is not None:
            raise InputError(
                "a demand fixes where trips end, and facilities do not; give one. Origins can have weights."
            )
        if origins is not None and facilities is None:
            raise InputError(
                f"origins travel to the nearest facility, so give {Option.facilities} too; pairs go in {Option.demand}."
            )
        if weight is not None and origins is None:
            raise InputError(f"the origins' weight is a column of their table; give {Option.origins} too.")
        if facilities is not None:
            return cls(data, None, read_access(data, facilities, origins, weight, file_options(asked)), model)
        try:
            return cls(
                data, None if demand is None or model else read_demand(data, demand, file_options(asked)), None, model
            )
        except MissingFileError as error:
            raise MissingFileError(
                f"{error}" + ' To make a demand up, give "uniform" or "gravity".' * for_loads
            ) from None

    def on(self, data: GraphData) -> "Trips":
        """The same trips in another version of the network."""
        return self if data is self.data else replace(self, data=data)

    @cached_property
    def graph(self) -> RoutingGraph:
        return RoutingGraph(Changes.of(self.data), self.access)

    @cached_property
    def routed(self) -> "Trips":
        """The same trips between nodes, in the network's `routed` graph."""
        return self.on(self.data.routed)

    @cached_property
    def sources(self) -> list[Origin]:
        """The trips by source, in the routing graph. All facilities are one source, whose targets are the origins."""
        if self.access is not None:
            weights = np.zeros(self.graph.root, np.int64)
            is_open = ~in_areas(self.access.origins, Changes.of(self.data))
            np.add.at(weights, self.graph.origins, self.access.amounts * is_open)
            return [(self.graph.root, np.flatnonzero(weights), weights[weights != 0])]
        if self.demand is None:
            ends = np.flatnonzero(self.data.is_end)
            targets, amounts = (ends, np.ones_like(ends)) if self.data.lans or self.data.turns else (None, None)
            return [(source, targets, amounts) for source in ends.tolist()]
        sources, starts = np.unique(self.demand.sources, return_index=True)
        parts = (np.split(column, starts)[1:] for column in (self.demand.targets, self.demand.amounts))
        return list(zip(sources.tolist(), *parts, strict=True))

    @cached_property
    def by_target(self) -> DemandByTarget:
        """A demand is made up for the network as read, so that no change alters it."""
        if self.demand is not None:
            return DemandByTarget.of(self.demand)
        if self.model is None:
            raise InputError('loads need a demand; give a file or a table, or make one up with "uniform" or "gravity".')
        return DemandByTarget.made_up(self.data.as_read, self.model)

    @property
    def scale(self) -> Scale | None:
        """That of the trips' weights, or None if each counts 1."""
        weighted = self.access or self.demand
        return None if weighted is None else weighted.scale

    @property
    def noun(self) -> str:
        """What a sum of weights is of."""
        if self.access is not None:
            return "origins" if self.scale is None else "weight of the origins"
        if self.demand is not None and self.demand.unit:
            return f"demand ({self.demand.unit})"
        return "pairs" if self.demand is None else "demand"
