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
from byway._graph.weights import CLOSED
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
_Exact = tuple[int | None, list[int], list[int]]
_SEVERAL = -2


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
        changes = self.changes.routed
        hierarchy = Hierarchy.of(changes.base)
        if source == target or not hierarchy.pays(changes.base, len(changes.effective.links), 1):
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
        return _found(self.base, *search(self.changes, source, target, traces))


class IndexedPaths(Paths):
    """One failure is answered from the engine's tables alone, and a few by a search that those guide."""

    def __init__(self, data: GraphData, engine: Engine) -> None:
        self._data, self._engine, self._scenario = data, engine, Scenario.intact(Changes.of(data))
        self.base, self.failed = self._scenario.before.base, self._scenario.before.nodes
        self._idle: list[Search] = []
        self._sets = _Sets(data) if data.turns else None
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
        paths._sets, nodes, links = self._sets, scenario.nodes, scenario.links
        if self._sets is not None:
            nodes, links = self._sets.of(nodes, links)
        paths._nodes, paths._links = self._nodes + nodes, self._links + links
        return paths

    def check_source(self, source: int) -> None:
        if not self._engine.served[source]:
            self.refuse_source(source)

    def refuse_source(self, source: int) -> NoReturn:
        served = self._data.labels.pick(np.flatnonzero(self._engine.served[: self._data.node_count]).tolist())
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
        if self._sets is not None:
            nodes, links = self._sets.of(nodes, links)
        found = self._guided(source, target, nodes, links, True)
        return found if found[1] else None

    def distances(self, sources: Longs, targets: Longs, workers: Workers) -> Floats:
        if (singles := self._singles()) and self._engine.served[sources].all():
            found = (self._look_up(sources, targets, np.full(len(sources), own), not self._nodes) for own in singles)
            return reduce(np.maximum, found)
        if len(sources) * (len(self._nodes) + len(self._links)) > _FEW_GUIDED or singles:
            return super().distances(sources, targets, workers)
        return np.array(list(map(self.distance, sources.tolist(), targets.tolist())), np.float64)

    def look_up(self, sources: Longs, targets: Longs, failures: Longs, of_links: bool) -> Floats:
        """One failure each, or -1, from the tables. It takes contiguous arrays of numbers that are in range.

        A failure at a restricted junction may be a set. The tables then only guide a search.
        """
        if self._sets is None:
            return self._look_up(sources, targets, failures, of_links)
        singles = self._sets.singles[of_links][failures]
        rows = np.flatnonzero(singles == _SEVERAL)
        singles[rows] = -1
        answers = self._look_up(sources, targets, singles, of_links)
        questions = zip(*(column[rows].tolist() for column in (sources, targets, failures)), strict=True)
        answers[rows] = [self.at_junction(source, target, failure, of_links) for source, target, failure in questions]
        return answers

    def at_junction(self, source: int, target: int, failure: int, of_links: bool) -> float:
        assert self._sets is not None
        if source == target and source in self.failed:
            return math.inf
        nodes, links = self._sets.of([], [failure]) if of_links else self._sets.of([failure], [])
        if len(members := nodes or links) <= 1:
            return self._data.scale.to_float(self._engine.look_up(source, target, (*members, -1)[0], of_links))
        return self._guided(source, target, nodes, links, False)[0]

    def _look_up(self, sources: Longs, targets: Longs, failures: Longs, of_links: bool) -> Floats:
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
        return links if len(links) == 2 and not nodes and self._data.routed.are_opposite(*links) else []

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
            return _found(self._data, *_searched(self._idle, self._engine.guide, source, target, nodes, links, traces))
        except LookupError:
            raise InputError("the index is damaged; check it with `byway verify`, and build it again.") from None


class _Sets:
    """What a failure is in the graph of split junctions, without what is closed there anyway."""

    def __init__(self, data: GraphData) -> None:
        junctions, routed = data.junctions, data.routed
        is_open = np.maximum(routed.weight, routed.reverse_weight) != CLOSED
        is_entered = np.arange(routed.node_count) < data.node_count
        is_entered[routed.head[is_open]] = True
        self._members: list[dict[int, list[int]]] = []
        self.singles: list[Longs] = []
        """Of nodes and of links: the one that fails, or `_SEVERAL`. The last is -1, for no failure."""
        for flags, expand, counts in (
            (junctions.is_split, junctions.ports, is_entered),
            (junctions.touches, junctions.copies, is_open),
        ):
            numbers, singles = np.flatnonzero(flags), np.append(np.arange(len(flags)), -1)
            members: dict[int, list[int]] = {number: [] for number in numbers.tolist()}
            found, rows = expand(numbers)
            for member, number in np.column_stack([found, numbers[rows]])[counts[found]].tolist():
                members[number].append(member)
            singles[numbers] = [_SEVERAL if len(own) > 1 else own[0] if own else -1 for own in members.values()]
            self._members.append(members)
            self.singles.append(singles)

    def of(self, nodes: list[int], links: list[int]) -> tuple[list[int], list[int]]:
        ports, copies = self._members
        return (
            [port for node in nodes for port in ports.get(node, (node,))],
            [copy for link in links for copy in copies.get(link, (link,))],
        )


def search(changes: Changes, source: int, target: int, traces: bool = False) -> _Exact:
    """Dijkstra's, in the routed graph."""
    changes = changes.routed
    data, failures = (
        changes.without_closures,
        (changes.nodes.tolist(), changes.closed.tolist() + changes.covered.tolist()),
    )
    return _searched(data.caches.searches, lambda: Guide(data.network), source, target, *failures, traces)


def _found(data: GraphData, length: int | None, nodes: list[int], links: list[int]) -> Found:
    if data.turns and links:
        nodes, links = data.junctions.route(nodes, links)
    return data.scale.to_float(length), nodes, links


def _searched(
    idle: list[Search],
    new_guide: Callable[[], Guide],
    source: int,
    target: int,
    nodes: list[int],
    links: list[int],
    traces: bool,
) -> _Exact:
    """Each thread borrows a `Search` of its own."""
    try:
        own = idle.pop()
    except IndexError:
        own = Search(new_guide())
    length = own.distance(source, target, nodes, links)
    stops, steps = own.route() if traces and length is not None else ([], [])
    idle.append(own)
    return length, stops, steps


def _cut_off(answers: Floats, sources: Longs, targets: Longs, failed: Longs) -> Floats:
    """A failed node has no link left, so only its way to itself needs a word."""
    if len(failed) and len(same := np.flatnonzero(sources == targets)):
        answers[same[np.isin(sources[same], failed)]] = np.inf
    return answers
