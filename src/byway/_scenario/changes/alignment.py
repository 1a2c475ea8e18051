"""Two versions of a network, on the same links and the same grid."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError
from byway._graph.data import GraphData
from byway._graph.weights import CLOSED
from byway._scenario.changes.changes import Changes


class Versions(NamedTuple):
    before: GraphData
    """With the new links too, closed."""
    after: GraphData

    @classmethod
    def of(cls, before: GraphData, after: GraphData) -> "Versions":
        times, count = steps_per_step(before, after), before.link_count
        if times == 1 and count == after.link_count:
            return cls(before, after)

        def finer(weights: Longs) -> Longs:
            return np.where(weights == CLOSED, CLOSED, weights * times)

        own, added = Changes.of(before), np.full(after.link_count - count, CLOSED)
        weight, back = (np.append(finer(side), added) for side in (own.base.weight, own.base.reverse_weight))
        two_way = np.append(own.base.two_way, after.two_way[count:])
        base = replace(after, weight=weight, reverse_weight=back, two_way=two_way)
        return cls(replace(own, base=base, weights=finer(own.weights)).apply(), after)


def steps_per_step(before: GraphData, after: GraphData) -> int:
    """How many times finer the grid has become. It refuses a graph that is no changed version of the other."""
    ratio, count = before.scale.step / after.scale.step, before.link_count
    is_version = (before.labels is after.labels or before.labels.values == after.labels.values) and all(
        own is other or np.array_equal(own, other[: len(own)])
        for own, other in ((before.tail, after.tail), (before.head, after.head), (before.transit, after.transit))
    )
    if not is_version or count > after.link_count or round(ratio) < 1 or abs(ratio / round(ratio) - 1) > 1e-12:
        raise InputError("the changes are a graph that was not made from this one; make it with graph.changed(...).")
    return round(ratio)
