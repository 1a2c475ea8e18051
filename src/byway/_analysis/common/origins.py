"""The sources that an analysis has to sweep."""

import numpy as np

from byway._arrays import Longs
from byway._graph.data import GraphData
from byway._inputs.demand import Demand

Origin = tuple[int, Longs | None, Longs | None]
"""A source, with its targets in ascending order and their demand; or with None twice, for all targets alike."""


def origins_of(data: GraphData, demand: Demand | None) -> list[Origin]:
    if demand is None:
        return [(source, None, None) for source in range(data.node_count)]
    sources, starts = np.unique(demand.sources, return_index=True)
    parts = (np.split(column, starts)[1:] for column in (demand.targets, demand.amounts))
    return list(zip(sources.tolist(), *parts, strict=True))
