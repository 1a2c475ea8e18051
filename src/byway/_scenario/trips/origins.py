"""The sources that an analysis has to sweep."""

import numpy as np

from byway._core.arrays import Longs
from byway._graph.data import GraphData
from byway._scenario.trips.demand import Demand

Origin = tuple[int, Longs | None, Longs | None]
"""A source, with its targets in ascending order and their demand; or with None twice, for all targets alike."""


def origins_of(data: GraphData, demand: Demand | None) -> list[Origin]:
    """Without a demand, all but the LANs. They share one list of targets."""
    if demand is None:
        ends = np.flatnonzero(data.is_end)
        targets, amounts = (ends, np.ones_like(ends)) if data.lans else (None, None)
        return [(source, targets, amounts) for source in ends.tolist()]
    sources, starts = np.unique(demand.sources, return_index=True)
    parts = (np.split(column, starts)[1:] for column in (demand.targets, demand.amounts))
    return list(zip(sources.tolist(), *parts, strict=True))
