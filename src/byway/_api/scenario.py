"""Several failures at once."""

from collections.abc import Hashable
from functools import cached_property
from typing import Any

import numpy as np

from byway._api.route import Route, drawable
from byway._arrays import Floats, Longs
from byway._errors import InputError, counted
from byway._graph.changes import without
from byway._graph.data import GraphData
from byway._search.pairs import search_pairs, shared_side
from byway._search.router import Router
from byway._work.threads import thread_count
from byway._work.workers import Workers

_MOST_GUIDED = 32
"""The index guides a search by one read for each failure. With more, it would only slow the search down."""

_NODES_PER_GUIDED_SEARCH = 200
"""For each failure, a guided search takes about as long as a plain one takes for this many nodes."""


def router_for(router: Router, source: int, failures: int) -> Router:
    """The quicker one for a search round this many failures."""
    router.check_source(source)
    return router if failures <= _MOST_GUIDED else Router(router.data)


class Scenario:
    """A network with some nodes and links failed; see `Oracle.without`."""

    def __init__(self, _router: Router, _nodes: list[int], _links: list[int], /) -> None:
        self._router, self._nodes, self._links = _router, _nodes, _links
        self._count = len(_nodes) + len(_links)

    def distance(self, source: Hashable, target: Hashable) -> float:
        """`inf` when cut off."""
        start, stop = self._ends(source, target)
        return router_for(self._router, start, self._count).distance(start, stop, self._nodes, self._links)

    def distances(self, sources: Any, targets: Any, *, threads: int | None = 1) -> Floats:
        """Many distances at once. The arguments broadcast as in NumPy, and `threads=None` uses all cores.

        One search serves all the pairs of a source, or of a target if there are fewer of those.
        """
        labels = self._router.data.labels
        ends = [labels.numbers(end.reshape(-1)).reshape(end.shape) for end in map(labels.as_array, (sources, targets))]
        for source in np.unique(ends[0]).tolist():
            self._router.check_source(source)
        try:
            starts, stops = np.broadcast_arrays(*ends)
        except ValueError:
            raise InputError(
                f"the sources {ends[0].shape} and targets {ends[1].shape} do not broadcast; "
                "give them equal lengths, or give a single value."
            ) from None
        return self._by_number(starts.flatten(), stops.flatten(), Workers(thread_count(threads))).reshape(starts.shape)

    def route(self, source: Hashable, target: Hashable) -> Route | None:
        """None when cut off."""
        start, stop = self._ends(source, target)
        router = router_for(self._router, start, self._count)
        return drawable(router.data, router.route(start, stop, self._nodes, self._links))

    def _by_number(self, sources: Longs, targets: Longs, workers: Workers) -> Floats:
        if self._count <= 1:
            failure = np.full(len(sources), [*self._nodes, *self._links, -1][0], np.int64)
            return self._router.distances(sources, targets, failure, bool(self._links))
        roots, answers = (sources, targets)[shared_side(sources, targets)], np.empty(len(sources))
        costs = np.bincount(roots)[roots] * self._count * _NODES_PER_GUIDED_SEARCH
        guided = (costs < self._router.data.node_count) & (self._count <= _MOST_GUIDED)
        pairs = zip(sources[guided].tolist(), targets[guided].tolist(), strict=True)
        answers[guided] = [self._router.distance(*pair, self._nodes, self._links) for pair in pairs]
        if not guided.all():
            answers[~guided] = search_pairs(self._after, sources[~guided], targets[~guided], workers)
            answers[np.isin(sources, self._nodes)] = np.inf
        return answers

    @cached_property
    def _after(self) -> GraphData:
        return without(self._router.data, self._nodes, self._links)

    def _ends(self, source: Hashable, target: Hashable) -> tuple[int, int]:
        return self._router.data.labels.number(source), self._router.data.labels.number(target)

    def __repr__(self) -> str:
        return f"<byway.Scenario: without {counted(len(self._nodes), 'node')} and {counted(len(self._links), 'link')}>"
