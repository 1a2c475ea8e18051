"""Choosing a builder, and refusing a build that cannot fit before it starts."""

from byway._errors import TooLargeError, counted, show_bytes
from byway._graph.data import GraphData
from byway._oracles.estimate import Estimator
from byway._oracles.index import Recipe
from byway._work import room


def plan(data: GraphData, recipe: Recipe, threads: int, path: str | None) -> Recipe:
    cost = Estimator(data, recipe).cost(recipe.method, "sweep", threads)
    if cost.index + cost.scratch > room.free_memory():
        raise TooLargeError(
            f"an index of {counted(data.node_count, 'node')} needs about {show_bytes(cost.index + cost.scratch)}, "
            f"but only {show_bytes(room.free_memory())} of memory is free; use a larger machine."
        )
    return recipe._replace(builder="sweep")
