"""Searches by label, for one set of failures."""

from collections.abc import Sequence

from byway._errors import InputError
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._methods.tree_engine import Engine
from byway._api.results import Route
from byway._search.search import Search


class Router:
    """Lends each thread a `Search` of its own. Without an engine, these are plain Dijkstra searches."""

    def __init__(self, data: GraphData, engine: Engine | None = None) -> None:
        self._data, self._engine = data, engine
        self._network = Network(data.adjacency) if engine is None else engine.network
        self._idle: list[Search] = []

    def _borrow(self) -> Search:
        try:
            return self._idle.pop()
        except IndexError:
            return Search(self._network, self._engine)

    def distance(self, source: int, target: int, nodes: Sequence[int], links: Sequence[int]) -> float:
        """One failure is answered from the engine's tables alone."""
        if self._engine is not None and len(nodes) + len(links) <= 1:
            return self._data.scale.to_float(self._engine.look_up(source, target, [*nodes, *links, -1][0], bool(links)))
        search = self._borrow()
        length = search.distance(source, target, nodes, links)
        self._idle.append(search)
        return self._data.scale.to_float(length)

    def route(self, source: int, target: int, nodes: Sequence[int], links: Sequence[int]) -> Route | None:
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
        return Route(self._data.labels.pick(stops), steps, self._data.scale.to_float(length))
