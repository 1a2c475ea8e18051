"""The traffic matrix, by target and in whole units: the user's own, or one that is made up."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._graph.data import GraphData
from byway._graph.weights import Scale
from byway._scenario.trips.demand import Demand

MADE_UP = {
    "uniform": "1 from every node to every other",
    "gravity": "the links that leave its source times those that enter its target, for every pair",
}
_MAX_TOTAL = 2**61
_SPLITS = (2, 3, 2, 5, 2, 3, 7, 2, 3, 2, 5, 2, 11, 3, 2, 13)


class DemandByTarget(NamedTuple):
    targets: Longs
    """Rows of a node, the start and stop of its `sources` and `amounts`, and a factor for those amounts."""
    sources: Longs
    amounts: Longs
    total: int
    """In units, as flows are."""
    unit: int
    """The units in one step of `scale`. It has many small factors, so that most splits leave no remainder."""
    scale: Scale
    rate: str = ""
    """What the user's amounts count, if they are bit rates."""

    def to_floats(self, units: Any) -> Floats:
        steps, rest = np.divmod(np.atleast_1d(units), self.unit)
        return self.scale.to_floats(steps + rest / self.unit)

    @classmethod
    def of(cls, demand: Demand) -> "DemandByTarget":
        order = np.argsort(demand.targets, kind="stable")
        targets, starts, counts = np.unique(demand.targets[order], return_index=True, return_counts=True)
        total = int(demand.amounts.sum())
        unit = _unit_for(total)
        rows = np.column_stack([targets, starts, starts + counts, np.full(len(targets), unit)]).astype(np.int64)
        sources = demand.sources[order].astype(np.int64)
        return cls(rows, sources, demand.amounts[order], total * unit, unit, demand.scale, demand.unit)

    @classmethod
    def made_up(cls, data: GraphData, model: str) -> "DemandByTarget":
        """Each pair's demand is a product, so all targets share one list of sources, and no pair is stored."""
        n = data.node_count
        leaving, entering = (
            np.where(data.is_end, np.diff(side.first) if model == "gravity" else 1, 0).astype(np.int64)
            for side in data.adjacency.sides
        )
        total = int(leaving.sum()) * int(entering.sum()) - int(leaving @ entering)
        unit, targets = _unit_for(total), np.flatnonzero(entering)
        rows = np.column_stack([targets, np.zeros_like(targets), np.full_like(targets, n), entering[targets] * unit])
        return cls(rows, np.arange(n, dtype=np.int64), leaving, total * unit, unit, Scale(0))


def _unit_for(total: int) -> int:
    unit = 1
    for split in itertools.cycle(_SPLITS):
        if not 0 < total * unit * 2 <= _MAX_TOTAL:
            break
        unit *= split if total * unit * split <= _MAX_TOTAL else 2
    return unit
