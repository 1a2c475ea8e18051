"""Questions by node and link number: the one interface to an engine, or to a graph that has none."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, UnknownError, show, show_all
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._oracle.methods.engine import Engine, Guide
from byway._oracle.search.distances import Hierarchy, lengths_between
from byway._oracle.search.search import Search
from byway._scenario.changes.changes import Changes

_MOST_GUIDED = 32
"""The index guides a search by one read for each failure. With more, it would only slow the search down."""
_FEW_GUIDED = 8
"""Up to so many pairs times failures, guided searches cost less than a change to the hierarchy."""


@dataclass(frozen=True)
class Route:
    """A shortest route: its nodes' labels, the ids of the links between them, and its length."""

    nodes: list[Any]
    links: list[int]
    length: float


class Router:
    """Lends each thread a `Search` of its own. Without an engine, these are plain Dijkstra searches."""

    def __init__(self, data: GraphData, engine: Engine | None = None) -> None:
        self.data, self._engine = data, engine
        self._idle: tuple[list[Search], list[Search]] = [], []
        """The plain ones and the guided ones."""

    def check_source(self, source: int) -> None:
        if self._engine is not None and not self._engine.served[source]:
            self.refuse_source(source)

    def refuse_source(self, source: int) -> NoReturn:
        assert self._engine is not None
        served = self.data.labels.pick(np.flatnonzero(self._engine.served).tolist())
        raise UnknownError(
            f"node {show(self.data.labels.values[source])} is not among this index's sources "
            f"({show_all(served, 5)}); build one that has it as a source."
        )

    def closing(self, nodes: Sequence[int], links: Sequence[int]) -> Changes:
        return Changes(self.data).closing(nodes, links)

    def distance(
        self,
        source: int,
        target: int,
        nodes: Sequence[int],
        links: Sequence[int],
        closing: Callable[[], Changes] | None = None,
    ) -> float:
        """One failure is answered from the engine's tables alone. To ask again and again, keep their `closing`."""
        self.check_source(source)
        count = len(nodes) + len(links)
        if self._engine is not None and count <= 1:
            return self.data.scale.to_float(self._engine.look_up(source, target, [*nodes, *links, -1][0], bool(links)))
        if (self._engine is None or count > _FEW_GUIDED) and source != target:
            hierarchy, changes = Hierarchy.of(self.data), closing() if closing else self.closing(nodes, links)
            if hierarchy.pays(self.data, len(changes.links), 1):
                (length,) = hierarchy.lengths(changes, np.array([source], np.int64), np.array([target], np.int64), 1)
                return self.data.scale.to_float(None if length < 0 else int(length))
        with self._search(count) as search:
            return self.data.scale.to_float(search.distance(source, target, nodes, links))

    def distances_without(
        self, ends: tuple[Longs, Longs], nodes: Sequence[int], links: Sequence[int], changes: Changes, workers: Workers
    ) -> Floats:
        """Many pairs under the same failures, of which `changes` is the `closing`."""
        (sources, targets), count = ends, len(nodes) + len(links)
        if self._engine is not None:
            if count <= 1:
                return self.distances(sources, targets, np.full(len(sources), [*nodes, *links, -1][0]), bool(links))
            if len(sources) * count <= _FEW_GUIDED:
                pairs = zip(sources.tolist(), targets.tolist(), strict=True)
                return np.array([self.distance(*pair, nodes, links) for pair in pairs], np.float64)
            if len(sources):
                self.check_source(sources[self._engine.served[sources].argmin()])
        answers = self.data.scale.to_floats(lengths_between(changes, sources, targets, workers))
        if len(nodes):
            answers[np.isin(sources, nodes)] = np.inf
        return answers

    def distances(self, sources: Longs, targets: Longs, failures: Longs, of_links: bool) -> Floats:
        """From the engine's tables. Takes contiguous arrays of numbers that are in range, or -1 for no failure."""
        assert self._engine is not None
        answers: Floats | None = self._engine.look_up_all(sources, targets, failures, of_links, self.data.scale)
        if answers is None:
            self.refuse_source(sources[self._engine.served[sources].argmin()])
        return answers

    def route(self, source: int, target: int, nodes: Sequence[int], links: Sequence[int]) -> Route | None:
        self.check_source(source)
        try:
            with self._search(len(nodes) + len(links)) as search:
                length = search.distance(source, target, nodes, links)
                if length is None:
                    return None
                stops, steps = search.route()
        except LookupError:
            raise InputError("the index is damaged; check it with `byway verify`, and build it again.") from None
        return Route(self.data.labels.pick(stops), steps, self.data.scale.to_float(length))

    @contextmanager
    def _search(self, failures: int) -> Iterator[Search]:
        engine = self._engine if failures <= _MOST_GUIDED else None
        idle = self._idle[engine is not None]
        try:
            search = idle.pop()
        except IndexError:
            search = Search(Guide(self.data.network) if engine is None else engine.guide())
        yield search
        idle.append(search)
