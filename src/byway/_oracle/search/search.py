"""Routes, and distances under several failures: an A* search from the target back to the source.

Its lower bound for a node v is the largest distance from the source to v under any one of the
failures, read from the oracle. The search ends at the first node whose intact route avoids them all.
With one failure the bound is exact, so the search only walks along tight links, and its stack and
visited marks get it out of zero-weight cycles. With no oracle it is Dijkstra's algorithm.
"""

from collections.abc import Sequence

import cython
from cython.cimports.byway._core.native.core import INF, REVERSE, i64, plus, status
from cython.cimports.byway._core.native.heap import pop, push
from cython.cimports.byway._core.native.memory import Workspace, append
from cython.cimports.byway._oracle.methods.engine import CLEAR, LINKS, NODES, NOTHING, Guide, may_enter
from cython.cimports.byway._oracle.search.search import Visit

UNKNOWN = cython.declare(i64, -2)


@cython.final
@cython.cclass
class Search(Workspace):
    """Reusable, by one thread at a time. A search costs only what it visits."""

    def __init__(self, guide: Guide) -> None:
        self._guide = guide
        self._visits = cython.cast(cython.pointer[Visit], self.take(guide.network.node_count, cython.sizeof(Visit)))
        self._heap, self._level, self._arcs = self.new_vectors(1), self.new_vectors(1), self.new_vectors(1)

    def distance(self, source: i64, target: i64, nodes: Sequence[int], links: Sequence[int]) -> int | None:
        """None when the target is cut off."""
        self._target = target
        self._heap.size = self._level.size = 0
        self._guide.start(source)
        for node in nodes:
            self._guide.fail(NODES, node)
        for link in links:
            self._guide.fail(LINKS, link)
        with cython.nogil:
            length = self._run()
        return length if length < INF else None

    def route(self) -> tuple[list[int], list[int]]:
        """The nodes and links of the route that `distance` has just found."""
        node, entering = self._meeting, self._guide.network.arcs[REVERSE]
        self._arcs.size = 0
        with cython.nogil:
            self._guide.trace(node, self._arcs)
        nodes, links = [], []
        rest: i64 = self._guide.intact(node) + self._visits[node].length
        for index in range(self._arcs.size - 1, -1, -1):
            arc = self._arcs.at[index]
            visit = self._visits + entering.head[arc]
            if visit.stamp == self._guide.stamp and visit.done and visit.length == rest:
                node = entering.head[arc]  # going on could come back here, round a cycle of zero weight
                break
            nodes.append(entering.head[arc])
            links.append(entering.link[arc])
            rest -= entering.weight[arc]
        nodes.append(node)
        while node != self._target:
            links.append(self._visits[node].link)
            node = self._visits[node].onward
            nodes.append(node)
        return nodes, links

    def _run(self) -> i64:
        entering, failed = self._guide.network.arcs[REVERSE], self._guide.failed[NODES]
        if failed[self._guide.source] == self._guide.stamp or failed[self._target] == self._guide.stamp:
            return INF
        self._key = 0
        self._reach(self._target, 0, NOTHING, NOTHING)
        while self._level.size or self._heap.size:
            if self._level.size:
                self._level.size -= 1
                node = self._level.at[self._level.size]
            else:
                entry = pop(self._heap)
                self._key, node = entry.key, entry.item
            visit = self._visits + node
            if visit.done:
                continue
            if visit.bound == UNKNOWN:
                self._guide.enough = self._key - visit.length
                visit.bound = self._guide.bound(node)
            key = plus(visit.length, self._guide.intact(node) if visit.bound == CLEAR else visit.bound)
            if key > self._key:
                self._queue(node, key)
                continue
            if visit.bound == CLEAR:
                self._meeting = node
                return key
            visit.done = True
            for arc in range(entering.first[node], entering.first[node + 1]):
                if may_enter(self._guide, entering.head[arc], entering.link[arc]):
                    self._reach(entering.head[arc], visit.length + entering.weight[arc], node, entering.link[arc])
        return INF

    def _reach(self, node: i64, length: i64, onward: i64, link: i64) -> status:
        """The guide is asked for a bound only when a node comes up. Until then a hint has to do."""
        visit = self._visits + node
        if visit.stamp != self._guide.stamp:
            visit[0] = Visit(INF, self._guide.hint(node), UNKNOWN, self._guide.stamp, NOTHING, NOTHING, False)
        if length < visit.length:
            visit.done = False
            visit.length, visit.onward, visit.link = length, onward, link
            self._queue(node, length + max(visit.bound, visit.hint))

    def _queue(self, node: i64, key: i64) -> status:
        """Nodes that tie with the current key wait on a stack, which makes the search go deep first."""
        if key <= self._key:
            append(self._level, node)
        elif key < INF:
            push(self._heap, key, node)
