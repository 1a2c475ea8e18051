"""Distances on a graph with any changes: from its contraction hierarchy, or from searches where those cost less.

The hierarchy is made once the searches so far would have paid for it, so the choice never wastes more than half.
"""

import threading
import weakref
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from byway._core.arrays import Ints, Longs
from byway._core.work.resources import free_memory
from byway._core.work.threads import in_order
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._oracle.hierarchy.metric import Metric, TooLongError
from byway._oracle.hierarchy.order import contraction_order
from byway._oracle.hierarchy.pairs import PairLabels
from byway._oracle.hierarchy.shortcuts import Shortcuts, TooDenseError
from byway._oracle.hierarchy.tree_search import TreeSearch
from byway._oracle.search.pairs import search_count, search_pairs
from byway._scenario.changes.changes import Changes

# Estimates, in searches of the whole graph.
_TO_ORDER, _TO_BORROW_AN_ORDER, _TO_CONTRACT, _TO_COPY = 25, 2, 5, 4
_STEPS_PER_TRIANGLE, _STEPS_PER_ARC = 0.04, 0.8  # a search takes one for each node and link
_STEPS_PER_CALL = 5000
_CHANGES_FOR_ALL = 2000
"""So many changes reach most of the hierarchy's triangles."""

_BYTES_PER_ARC = 200
_MOST_LIFTED = 64
_MOST_METRICS = 3
_FEW_PAIRS = 12
_PAIRS_AT_ONCE = 1 << 20
_PAIRS_PER_THREAD = 2000
_MAKING = threading.Lock()


@dataclass(eq=False)
class _Customised:
    metric: Metric
    search: TreeSearch
    labels: list[PairLabels] = field(default_factory=list)
    key: Any = None
    """A weak reference to the changes that it holds, or None for none."""


class Hierarchy:
    """That of one graph, which every method takes: the graph holds on to this, and would otherwise never be freed."""

    def __init__(self) -> None:
        self._shortcuts: Shortcuts | None = None
        self._is_too_dense = self._has_metric = False
        self._spent, self._cell_bytes = 0.0, 4
        self._idle: list[_Customised] = []
        self._evicted: list[Any] = []
        self._tried: tuple[Any, int] = None, 0
        """The key of the last changes that `_unaffected` saw, and the pairs that it has spent on them."""
        self._lock = threading.RLock()

    @staticmethod
    def of(data: GraphData) -> "Hierarchy":
        if data.caches.hierarchy is None:
            with _MAKING:
                data.caches.hierarchy = data.caches.hierarchy or Hierarchy()
        found: Hierarchy = data.caches.hierarchy
        return found

    def is_ready(self, data: GraphData, changed: int) -> bool:
        """Whether it surely beats even one search."""
        return self._has_metric and self._to_customise(data) * changed < _CHANGES_FOR_ALL

    def pays(self, data: GraphData, changed: int, searches: float) -> bool:
        """Whether it should take the place of so many searches, after so many links have changed."""
        searches += _STEPS_PER_CALL / (data.node_count + data.link_count + 1)
        if not self._has_metric:
            root = data.as_read
            spent = Hierarchy.of(root)._spent = Hierarchy.of(root)._spent + searches
            if self._is_too_dense or spent < self._to_order(data) or searches < self._to_contract(data):
                return False
            if self.shortcuts(data) is None or (spent if data is root else searches) < self._to_customise(data):
                return False
        return self._to_customise(data) * min(changed / _CHANGES_FOR_ALL, 1) < searches

    def _to_order(self, data: GraphData) -> float:
        root = data.as_read
        if Hierarchy.of(root)._shortcuts is not None:
            return 0
        return _TO_CONTRACT + (_TO_ORDER if root.caches.top_nodes is None else _TO_BORROW_AN_ORDER)

    def _to_contract(self, data: GraphData) -> float:
        """What new links cost."""
        return _TO_CONTRACT if self._shortcuts is None and data.as_read.link_count < data.link_count else 0

    def _to_customise(self, data: GraphData) -> float:
        assert self._shortcuts is not None
        steps: float = _STEPS_PER_TRIANGLE * self._shortcuts.triangles + _STEPS_PER_ARC * self._shortcuts.arc_count
        return steps / (data.node_count + data.link_count + 1)

    def shortcuts(self, data: GraphData) -> Shortcuts | None:
        """None if the graph has no small separators."""
        with self._lock:
            if self._shortcuts is None and not self._is_too_dense:
                self._shortcuts = _contract(data)
                self._is_too_dense = self._shortcuts is None
        return self._shortcuts

    def lengths(self, changes: Changes, sources: Longs, targets: Longs, threads: int) -> Longs:
        while True:
            try:
                if len(sources) <= _FEW_PAIRS and (found := self._unaffected(changes, sources, targets)) is not None:
                    return found
                own = self._borrow(changes.base, changes)
                found = _from_metric(own, sources, targets, threads)
                self._give_back(own)
                return found
            except TooLongError:
                with self._lock:
                    self._cell_bytes, self._idle = 8, []

    def _unaffected(self, changes: Changes, sources: Longs, targets: Longs) -> Longs | None:
        """The intact distances, if the changes leave them. A pair costs about as much as customising for one link."""
        key, (last, spent) = weakref.ref(changes), self._tried
        spent = len(sources) + (spent if key is last else 0)
        if spent > len(changes.effective.links):
            return None
        own = self._borrow(changes.base)
        found: Longs | None = own.search.unaffected(sources, targets, *changes.effective)
        self._give_back(own)
        self._tried = key, len(changes.effective.links) if found is None else spent
        return found

    def _borrow(self, base: GraphData, changes: Changes | None = None) -> _Customised:
        """One that has changes to spare is changed again, unless graphs are taking turns."""
        key = weakref.ref(changes) if changes is not None and len(changes.effective.links) else None
        with self._lock:
            idle = self._idle
            if idle and idle[-1].key is key:
                return idle.pop()
            own = next((own for own in idle if own.key is key), None)
            if own is None and idle and (key not in self._evicted or len(idle) >= _MOST_METRICS):
                own = next((own for own in idle if own.key and own.key() is None), idle[0])
                self._evicted = [own.key, *self._evicted[:_MOST_METRICS]]
            if own is not None:
                idle.remove(own)
        if own is None:
            metric = Metric(self._shortcuts, base.weight, base.reverse_weight, self._cell_bytes)
            own, self._has_metric = _Customised(metric, TreeSearch(metric)), True
        if own.key is not key:
            changes = changes or Changes(base)
            own.metric.change(*map(np.ascontiguousarray, changes.effective))
            own.key = key
        return own

    def _give_back(self, own: _Customised) -> None:
        with self._lock:
            if own.metric.cell_bytes == self._cell_bytes:
                self._idle.append(own)


def _contract(data: GraphData) -> Shortcuts | None:
    root, order = data.as_read, None
    if root is not data:
        inherited = Hierarchy.of(root).shortcuts(root)
        if inherited is None or root.link_count == data.link_count:
            return inherited
        order = _lifted(inherited.order, data.tail[root.link_count :], data.head[root.link_count :])
    if order is None:
        top = None if data.caches.top_nodes is None else data.caches.top_nodes()
        order = contraction_order(data.node_count, data.tail, data.head, top)
    most = 30 * (data.node_count + data.link_count) + 10**6
    try:
        return Shortcuts(data.tail, data.head, data.transit, order, min(most, free_memory() // _BYTES_PER_ARC))
    except TooDenseError:
        return None


def _lifted(order: Ints, tail: Ints, head: Ints) -> Ints | None:
    """An order for a graph with these new links: an end of each goes to the top, where it adds one hub to all."""
    ends = np.unique(np.minimum(tail, head))
    return np.append(order[~np.isin(order, ends)], ends) if len(ends) <= _MOST_LIFTED else None


def _from_metric(own: _Customised, sources: Longs, targets: Longs, threads: int) -> Longs:
    def answer(piece: slice) -> Longs:
        try:
            labels = own.labels.pop()
        except IndexError:
            labels = PairLabels(own.metric.shortcuts)
        lengths: Longs = labels.distances(own.metric, sources[piece], targets[piece])
        own.labels.append(labels)
        return lengths

    count = len(sources)
    if count <= _FEW_PAIRS:
        few: Longs = own.search.distances(sources, targets)
        return few
    step = min(max(-(-count // threads), _PAIRS_PER_THREAD), _PAIRS_AT_ONCE)
    if count <= step:
        return answer(slice(None))
    pieces = (slice(start, start + step) for start in range(0, count, step))
    return np.concatenate(list(in_order(lambda: answer, pieces, threads)))


def lengths_between(changes: Changes, sources: Longs, targets: Longs, workers: Workers) -> Longs:
    """Exactly, on the graph's grid, with -1 for "cut off". It takes contiguous arrays of node numbers."""
    changes = changes.routed
    base, changed = changes.base, len(changes.effective.links)
    hierarchy = Hierarchy.of(base)
    if hierarchy.is_ready(base, changed) or hierarchy.pays(
        base, changed, search_count(sources, targets) + _TO_COPY * bool(changed)
    ):
        return hierarchy.lengths(changes, sources, targets, workers.threads)
    return search_pairs(changes.apply(), sources, targets, workers)
