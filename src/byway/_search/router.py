"""Questions by node and link number: the one interface to an engine, or to a graph that has none."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from byway._arrays import Floats, Longs
from byway._errors import InputError, UnknownError, show, show_all
from byway._graph.data import GraphData
from byway._methods.engine import Engine, Guide
from byway._search.search import Search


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
        self._idle: list[Search] = []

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

    def distance(self, source: int, target: int, nodes: Sequence[int], links: Sequence[int]) -> float:
        """One failure is answered from the engine's tables alone."""
        self.check_source(source)
        if self._engine is not None and len(nodes) + len(links) <= 1:
            return self.data.scale.to_float(self._engine.look_up(source, target, [*nodes, *links, -1][0], bool(links)))
        search = self._borrow()
        length = search.distance(source, target, nodes, links)
        self._idle.append(search)
        return self.data.scale.to_float(length)

    def distances(self, sources: Longs, targets: Longs, failures: Longs, of_links: bool) -> Floats:
        """From the engine's tables. Takes contiguous arrays of numbers that are in range, or -1 for no failure."""
        assert self._engine is not None
        answers: Floats | None = self._engine.look_up_all(sources, targets, failures, of_links, self.data.scale)
        if answers is None:
            self.refuse_source(sources[self._engine.served[sources].argmin()])
        return answers

    def route(self, source: int, target: int, nodes: Sequence[int], links: Sequence[int]) -> Route | None:
        self.check_source(source)
        search = self._borrow()
        try:
            length = search.distance(source, target, nodes, links)
            if length is None:
                return None
            stops, steps = search.route()
        except LookupError:
            raise InputError("the index is damaged; check it with `byway verify`, and build it again.") from None
        finally:
            self._idle.append(search)
        return Route(self.data.labels.pick(stops), steps, self.data.scale.to_float(length))

    def _borrow(self) -> Search:
        try:
            return self._idle.pop()
        except IndexError:
            return Search(Guide(self.data.network) if self._engine is None else self._engine.guide())
