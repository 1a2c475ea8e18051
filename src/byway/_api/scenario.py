"""Several failures at once."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

from byway._api.distances import pair_numbers
from byway._api.route import Route, drawable
from byway._core.arrays import Floats
from byway._core.errors import counted
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._oracle.search.router import Router
from byway._scenario.changes.changes import Changes


class Scenario:
    """A network with some nodes and links failed; see `Oracle.without`."""

    def __init__(self, _router: Router, _nodes: list[int], _links: list[int], /) -> None:
        self._router, self._nodes, self._links = _router, _nodes, _links

    def distance(self, source: Hashable, target: Hashable) -> float:
        """The length of the shortest route; `inf` when cut off."""
        return self._router.distance(*self._ends(source, target), self._nodes, self._links, lambda: self._changes)

    def distances(self, sources: Any, targets: Any, *, threads: int | None = 1) -> Floats:
        """Many distances at once. `sources`, `targets` and `threads` are as for `Graph.distances`."""
        starts, stops = pair_numbers(self._router.data.labels, sources, targets)
        ends, workers = (starts.flatten(), stops.flatten()), Workers(thread_count(threads))
        return self._router.distances_without(ends, self._nodes, self._links, self._changes, workers).reshape(
            starts.shape
        )

    def route(self, source: Hashable, target: Hashable) -> Route | None:
        """A shortest `Route`; None when cut off."""
        return drawable(self._router.data, self._router.route(*self._ends(source, target), self._nodes, self._links))

    @cached_property
    def _changes(self) -> Changes:
        return self._router.closing(self._nodes, self._links)

    def _ends(self, source: Hashable, target: Hashable) -> tuple[int, int]:
        return self._router.data.labels.number(source), self._router.data.labels.number(target)

    def __repr__(self) -> str:
        return f"<byway.Scenario: without {counted(len(self._nodes), 'node')} and {counted(len(self._links), 'link')}>"
