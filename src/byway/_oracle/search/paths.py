"""Distances and routes by node number: on a graph with any changes, or from an index with some failures."""

import math
from collections.abc import Callable
from functools import reduce
from typing import NoReturn

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, UnknownError, show, show_all
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._oracle.methods.engine import Engine, Guide
from byway._oracle.search.distances import Hierarchy, lengths_between
from byway._oracle.search.search import Search
from byway._scenario.changes.changes import Changes
from byway._scenario.scenario import Scenario

_MOST_GUIDED = 32
"""The index guides a search by one read for each failure. With more, it would only slow the search down."""
_FEW_GUIDED = 8
"""Up to so many pairs times failures, guided searches cost less than a change to the hierarchy."""

Found = tuple[float, list[int], list[int]]
"""A route's length, nodes and links."""


class Paths:
    """From the contraction hierarchy, or from Dijkstra's searches where those cost less. A failed node is cut off."""

    def __init__(self, changes: Changes) -> None:
        self.changes, self.base = changes, changes.base

    def __reduce__(self) -> tuple[object, ...]:
        return Paths, (self.changes,)

    def under(self, scenario: Scenario) -> "Paths":
        """For a scenario that starts from this network."""
        return Paths(scenario.after)

    def check_source(self, source: int) -> None:
        """Refuses one that an index was not built for."""

    def distance(self, source: int, target: int) -> float:
        changes, hierarchy = self.changes, Hierarchy.of(self.base)
        if source == target or not hierarchy.pays(self.base, len(changes.effective.links), 1):
            return self._search(source, target, False)[0]
        (length,) = hierarchy.lengths(changes, np.array([source], np.int64), np.array([target], np.int64), 1)
        return self.base.scale.to_float(None if length < 0 else int(length))

    def distances(self, sources: Longs, targets: Longs, workers: Workers) -> Floats:
        """It takes contiguous arrays."""
        answers = self.base.scale.to_floats(lengths_between(self.changes, sources, targets, workers))
        return _cut_off(answers, sources, targets, self.changes.nodes)

    def route(self, source: int, target: int) -> Found | None:
        found = self._search(source, target, True)
        return found if found[1] else None

    def _search(self, source: int, target: int, traces: bool) -> Found:
        changes, data = self.changes, self.changes.without_closures
        failures = changes.nodes.tolist(), changes.closed.tolist() + changes.covered.tolist()
        return _searched(data, data.caches.searches, lambda: Guide(data.network), source, target, *failures, traces)


class IndexedPaths(Paths):
    """One failure is answered from the engine's tables alone, and a few by a search that those guide."""

    def __init__(self, data: GraphData, engine: Engine) -> None:
        self._data, self._engine, self._scenario = data, engine, Scenario.intact(Changes.of(data))
        self.base, self.failed = self._scenario.before.base, self._scenario.before.nodes
        self._idle: list[Search] = []
        self._nodes: list[int] = []
        self._links: list[int] = []

    @property
    def changes(self) -> Changes:  # type: ignore[override]
        return self._scenario.after

    def under(self, scenario: Scenario) -> Paths:
        if scenario.has_changes:
            return Paths(scenario.after)
        paths = object.__new__(IndexedPaths)
        paths._data, paths._engine, paths._scenario = self._data, self._engine, scenario
        paths.base, paths.failed, paths._idle = self.base, self.failed, self._idle
        paths._nodes, paths._links = self._nodes + scenario.nodes, self._links + scenario.links
        return paths

    def check_source(self, source: int) -> None:
        if not self._engine.served[source]:
            self.refuse_source(source)

    def refuse_source(self, source: int) -> NoReturn:
        served = self._data.labels.pick(np.flatnonzero(self._engine.served).tolist())
        raise UnknownError(
            f"node {show(self._data.labels.values[source])} is not among this index's sources "
            f"({show_all(served, 5)}); build one that has it as a source."
        )

    def distance(self, source: int, target: int) -> float:
        if source == target:
            return math.inf if source in self._nodes or source in self.failed else 0.0
        if (singles := self._singles()) and self._engine.served[source]:
            length = self._engine.look_up(source, target, singles[0], not self._nodes)
            other = length if len(singles) == 1 else self._engine.look_up(source, target, singles[1], True)
            return math.inf if length is None or other is None else self._data.scale.to_float(max(length, other))
        if len(self._nodes) + len(self._links) > _FEW_GUIDED:
            return super().distance(source, target)
        return self._search(source, target, False)[0]

    def route_without(self, source: int, target: int, nodes: list[int], links: list[int]) -> Found | None:
        """With at most one failure."""
        self.check_source(source)
        if source == target and source in self.failed:
            return None
        found = self._guided(source, target, nodes, links, True)
        return found if found[1] else None

    def distances(self, sources: Longs, targets: Longs, workers: Workers) -> Floats:
        if (singles := self._singles()) and self._engine.served[sources].all():
            found = (self.look_up(sources, targets, np.full(len(sources), own), not self._nodes) for own in singles)
            return reduce(np.maximum, found)
        if len(sources) * (len(self._nodes) + len(self._links)) > _FEW_GUIDED or singles:
            return super().distances(sources, targets, workers)
        return np.array(list(map(self.distance, sources.tolist(), targets.tolist())), np.float64)

    def look_up(self, sources: Longs, targets: Longs, failures: Longs, of_links: bool) -> Floats:
        """One failure each, or -1, from the tables. It takes contiguous arrays of numbers that are in range."""
        answers: Floats | None = self._engine.look_up_all(sources, targets, failures, of_links, self._data.scale)
        if answers is None:
            self.refuse_source(sources[self._engine.served[sources].argmin()])
        return _cut_off(answers, sources, targets, self.failed)

    def _singles(self) -> list[int]:
        """The failures, if the worst of them alone is the answer: none, one, or a link and its reverse.

        A route uses at most one direction, and its best detour never needs the other.
        """
        nodes, links = self._nodes, self._links
        if len(nodes) + len(links) <= 1:
            return nodes or links or [-1]
        return links if len(links) == 2 and not nodes and self._data.are_opposite(*links) else []

    def _search(self, source: int, target: int, traces: bool) -> Found:
        nodes, links = self._nodes, self._links
        if (
            (source == target and len(self.failed))
            or len(nodes) + len(links) > _MOST_GUIDED
            or not self._engine.served[source]
        ):
            return super()._search(source, target, traces)
        return self._guided(source, target, nodes, links, traces)

    def _guided(self, source: int, target: int, nodes: list[int], links: list[int], traces: bool) -> Found:
        try:
            return _searched(self._data, self._idle, self._engine.guide, source, target, nodes, links, traces)
        except LookupError:
            raise InputError("the index is damaged; check it with `byway verify`, and build it again.") from None


def _searched(
    data: GraphData,
    idle: list[Search],
    new_guide: Callable[[], Guide],
    source: int,
    target: int,
    nodes: list[int],
    links: list[int],
    traces: bool,
) -> Found:
    """Each thread borrows a `Search` of its own."""
    try:
        search = idle.pop()
    except IndexError:
        search = Search(new_guide())
    length = search.distance(source, target, nodes, links)
    stops, steps = search.route() if traces and length is not None else ([], [])
    idle.append(search)
    return data.scale.to_float(length), stops, steps


def _cut_off(answers: Floats, sources: Longs, targets: Longs, failed: Longs) -> Floats:
    """A failed node has no link left, so only its way to itself needs a word."""
    if len(failed) and len(same := np.flatnonzero(sources == targets)):
        answers[same[np.isin(sources[same], failed)]] = np.inf
    return answers
