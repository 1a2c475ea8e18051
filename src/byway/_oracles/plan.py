"""Choosing a builder, and refusing a build that cannot fit before it starts."""

from typing import NamedTuple

from byway._errors import TooLargeError, check_choice, counted, notify, show_bytes
from byway._graph.data import GraphData
from byway._oracles.estimate import Cost, Estimator
from byway._oracles.index import Recipe
from byway._oracles.methods import BUILDERS, METHODS
from byway._work import room


class Room(NamedTuple):
    memory: int
    disk: int | None
    """None when the index stays in memory."""

    def shortage(self, cost: Cost) -> str | None:
        memory = cost.scratch + (cost.size if self.disk is None else 0)
        if self.disk is not None and cost.size > self.disk:
            return f"needs about {show_bytes(cost.size)} of disk, but only {show_bytes(self.disk)} is free"
        if memory > self.memory:
            return f"needs about {show_bytes(memory)} of memory, but only {show_bytes(self.memory)} is free"
        return None


def choose_builder(estimator: Estimator, method: str, builder: str, threads: int, free: Room) -> tuple[str, Cost]:
    """ "auto" is the fastest builder that fits, or else the one that needs least."""
    own = METHODS[method].builders
    candidates = [builder] if builder in own else [name for name in own if name != "deterministic"]
    costs = {name: estimator.cost(method, name, threads) for name in candidates}
    fitting = [name for name in costs if free.shortage(costs[name]) is None]
    chosen = (
        min(fitting, key=lambda name: costs[name].steps)
        if fitting
        else min(costs, key=lambda name: costs[name].scratch)
    )
    return chosen, costs[chosen]


def plan(data: GraphData, recipe: Recipe, threads: int, path: str | None) -> Recipe:
    check_choice("builder", recipe.builder, ["auto", *BUILDERS])
    estimator = Estimator(data, recipe)
    free = Room(room.free_memory(), None if path is None else room.free_disk(path))
    builder, cost = choose_builder(estimator, recipe.method, recipe.builder, threads, free)
    if recipe.builder not in ("auto", builder):
        notify(f'method "{recipe.method}" has no builder "{recipe.builder}", so it is built by "{builder}".')
    shortage = free.shortage(cost)
    if shortage is not None:
        raise TooLargeError(f'a "{recipe.method}" index of {counted(data.node_count, "node")} {shortage}.')
    return recipe._replace(builder=builder)
