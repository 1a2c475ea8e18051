"""Choosing a method and a builder, and refusing a build that cannot fit before it starts."""

from typing import NamedTuple

from byway._core.errors import TooLargeError, check_choice, counted, notify, show_bytes
from byway._core.options import Option
from byway._core.work import resources
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._oracle.index.estimate import Estimator
from byway._oracle.methods.catalogue import BUILDERS, METHODS
from byway._oracle.methods.recipe import Cost, Recipe

AUTO = "auto"
_ALL_PAIRS_BYTES = 10**9


class Budget(NamedTuple):
    memory: int
    disk: int | None
    """None when the index stays in memory."""

    def shortage(self, cost: Cost) -> str | None:
        memory = cost.scratch + (cost.size if self.disk is None else 0)
        if self.disk is not None and cost.size > self.disk:
            return f"needs about {show_bytes(cost.size)} of disk, but only {show_bytes(self.disk)} is free"
        if memory > self.memory:
            return f"needs about {show_bytes(memory)} of memory, but only {show_bytes(self.memory)} is free"
        if self.disk is not None and (mapped := cost.scratch + cost.size) > (space := resources.free_address_space()):
            return f"needs about {show_bytes(mapped)} of address space, but `ulimit -v` leaves only {show_bytes(space)}"
        return None


def choose_builder(estimator: Estimator, method: str, builder: str, threads: int, free: Budget) -> tuple[str, Cost]:
    """Builder "auto" is the fastest builder that fits, or else the one that needs least."""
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


def choose_method(estimator: Estimator, recipe: Recipe, on_cluster: bool) -> tuple[str, str]:
    """The method for a user who names none, and the reason, if the size of the network had a say."""
    usual = "runs" if on_cluster or recipe.sources is not None else "duan-zhang"
    if recipe.sources is not None or recipe.builder != AUTO:
        return usual, ""
    size = estimator.cost(usual, "sweep", 1).size
    if size <= _ALL_PAIRS_BYTES:
        return usual, ""
    hubs = estimator.cost("hubs", "sweep", 1).size
    if hubs < size:
        return "hubs", f'it takes about {show_bytes(hubs)}, and "{usual}" would take {show_bytes(size)}'
    return usual, f'it takes about {show_bytes(size)}, and "hubs" would take {show_bytes(hubs)}'


def plan(data: GraphData, recipe: Recipe, workers: Workers, path: str | None) -> Recipe:
    """Settles a method or a builder that is AUTO. A method that the network's size decides is explained."""
    check_choice("builder", recipe.builder, [AUTO, *BUILDERS])
    estimator, threads, reason = Estimator(data.routed, recipe), workers.threads, ""
    if recipe.method == AUTO:
        method, reason = choose_method(estimator, recipe, workers.executor is not None)
        recipe = recipe._replace(method=method)
    free = Budget(resources.free_memory(), None if path is None else resources.free_disk(path))
    builder, cost = choose_builder(estimator, recipe.method, recipe.builder, threads, free)
    if recipe.builder not in (AUTO, builder):
        notify(f'method "{recipe.method}" has no builder "{recipe.builder}", so it is built by "{builder}".')
    shortage = free.shortage(cost)
    if shortage is not None:
        sources = "" if recipe.sources is None else f" from {counted(len(recipe.sources), 'source')}"
        remedies = _remedies(estimator, recipe, len(recipe.roots(data.node_count)), threads, free)
        raise TooLargeError(
            f'a "{recipe.method}" index of {counted(data.node_count, "node")}{sources} {shortage}. '
            f"What would work: {'; '.join(remedies)}."
        )
    if reason:
        notify(f'chose method "{recipe.method}": {reason}.')
    survey = estimator.survey(recipe.method)
    return recipe._replace(builder=builder, groundwork=survey and survey.groundwork)


def _remedies(estimator: Estimator, recipe: Recipe, sources: int, threads: int, free: Budget) -> list[str]:
    remedies = []
    for method in METHODS if recipe.sources is None else ():
        builder, cost = choose_builder(estimator, method, AUTO, threads, free)
        if free.shortage(cost) is None:
            choice = f'builder "{builder}"' if method == recipe.method else f'method "{method}"'
            remedies.append(f"{choice} (about {show_bytes(cost.size)})")
    if free.disk is None:
        on_disk = Budget(free.memory, resources.free_disk("index"))
        if on_disk.shortage(choose_builder(estimator, recipe.method, recipe.builder, threads, on_disk)[1]) is None:
            remedies.append("writing it straight to a file, with path=")
    runs = estimator.cost("runs", "sweep", threads)
    space = min(
        free.memory - runs.scratch if free.disk is None else free.disk, resources.free_address_space() - runs.scratch
    )
    most = int(0.8 * space / runs.size * sources) if runs.scratch < free.memory else 0
    if 0 < most < sources:
        remedies.append(f"up to about {most:,} chosen sources, with {Option.sources}")
    return [*remedies, "`byway query GRAPH` and `byway rank`, which need no index"]
