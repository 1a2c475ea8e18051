"""Routes, and distances under several failures: an A* search from the target back to the source.

Its lower bound for a node v is the largest distance from the source to v under any one of the
failures, read from the oracle. The search ends at the first node whose intact route avoids them all.
With one failure the bound is exact, so the search only walks along tight links, and its stack and
visited marks get it out of zero-weight cycles. With no oracle it is Dijkstra's algorithm.
"""

from collections.abc import Sequence

import cython
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import INF, REVERSE, i64, plus, status, within
from cython.cimports.byway._native.heap import pop, push
from cython.cimports.byway._native.memory import Workspace, append, extend
from cython.cimports.byway._methods.tree_engine import (
    GROUP,
    LINKS,
    NODES,
    NOTHING,
    Engine,
    Failing,
    Query,
    source_tree,
)
from cython.cimports.byway._search.search import Cut, Visit
from cython.cimports.byway._storage.columns import get, get_length
from cython.cimports.byway._trees.tree import DISTANCE, PREORDER, SIZE

CUT_WORDS = cython.declare(i64, cython.sizeof(Cut) // 8)
UNKNOWN = cython.declare(i64, -2)
CLEAR = cython.declare(i64, -3)  # the bound of a node whose intact route avoids every failure


@cython.final
@cython.cclass
class Search(Workspace):
    """Reusable, by one thread at a time. A search costs only what it visits."""

    def __init__(self, network: Network, engine: Engine | None = None) -> None:
        self._network, self._engine = network, engine
        self._visits = cython.cast(cython.pointer[Visit], self.take(network.node_count, cython.sizeof(Visit)))
        self._failed[NODES] = self.new_longs(network.node_count)
        self._failed[LINKS] = self.new_longs(network.link_count)
        self._heap, self._level, self._cuts = self.new_vectors(1), self.new_vectors(1), self.new_vectors(1)

    def distance(self, source: i64, target: i64, nodes: Sequence[int], links: Sequence[int]) -> int | None:
        """None when the target is cut off."""
        self._stamp += 1
        self._source, self._target = source, target
        self._heap.size = self._level.size = self._cuts.size = 0
        if self._engine is not None:
            self._tree = source_tree(self._engine, source)
        for node in nodes:
            self._fail(NODES, node)
        for link in links:
            self._fail(LINKS, link)
        with cython.nogil:
            length = self._run()
        return length if length < INF else None

    def route(self) -> tuple[list[int], list[int]]:
        """The nodes and links of the route that `distance` has just found."""
        nodes, links = [self._meeting], []
        node = self._meeting
        entering = self._network.arcs[REVERSE]
        while node != self._source:
            arc = self._engine.tree_arc(self._tree, node)
            if arc == NOTHING or len(nodes) > self._network.node_count:
                raise LookupError("the tables hold no tree")
            node = entering.head[arc]
            nodes.append(node)
            links.append(entering.link[arc])
        nodes.reverse()
        links.reverse()
        node = self._meeting
        while node != self._target:
            links.append(self._visits[node].link)
            node = self._visits[node].onward
            nodes.append(node)
        return nodes, links

    def _fail(self, kind: Failing, failure: i64) -> status:
        self._failed[kind][failure] = self._stamp
        if not self._tree:
            return 0
        top = self._engine.link_head(self._tree, failure) if kind == LINKS else failure
        if top != NOTHING:
            start = get(self._tree, PREORDER, top)
            cut = cython.cast(cython.pointer[Cut], extend(self._cuts, CUT_WORDS))
            cut[0] = Cut(start, start + get(self._tree, SIZE, top), failure, kind)

    def _run(self) -> i64:
        entering, failed, stamp = self._network.arcs[REVERSE], self._failed, self._stamp
        if failed[NODES][self._source] == stamp or failed[NODES][self._target] == stamp:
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
                visit.bound = self._bound(node)
            if visit.bound == CLEAR:
                self._meeting = node
                return plus(visit.length, self._intact(node))
            if visit.length + visit.bound > self._key:
                self._queue(node, visit.length + visit.bound)
                continue
            visit.done = True
            for arc in range(entering.first[node], entering.first[node + 1]):
                tail, link = entering.head[arc], entering.link[arc]
                passable: cython.bint = self._network.transit[tail] or tail == self._source
                if passable and failed[NODES][tail] != stamp and failed[LINKS][link] != stamp:
                    self._reach(tail, visit.length + entering.weight[arc], node, link)
        return INF

    def _intact(self, node: i64) -> i64:
        return get_length(self._tree, DISTANCE, node) if self._tree else 0

    def _bound(self, node: i64) -> i64:
        if not self._tree:
            return CLEAR if node == self._source else 0
        queries = cython.declare(Query[GROUP])
        cuts = cython.cast(cython.pointer[Cut], self._cuts.at)
        position = get(self._tree, PREORDER, node)
        count: i64 = 0
        excess: i64 = -1
        for index in range(self._cuts.size // CUT_WORDS):
            cut = cuts[index]
            if count < GROUP and within(position, cut.start, cut.stop):
                query = cython.address(queries[count])
                if self._engine.pose(query, self._source, node, cut.kind, cut.failure):
                    count += 1
                else:
                    excess = max(excess, query.excess)
        self._engine.solve(queries, count)
        for index in range(count):
            excess = max(excess, queries[index].excess)
        return CLEAR if excess < 0 else plus(self._intact(node), excess)

    def _reach(self, node: i64, length: i64, onward: i64, link: i64) -> status:
        """The oracle is asked only when a node comes up. Until then the intact distance is its bound."""
        visit = self._visits + node
        if visit.stamp != self._stamp:
            visit[0] = Visit(INF, UNKNOWN, self._stamp, NOTHING, NOTHING, False)
        if length < visit.length:
            visit.done = False
            visit.length, visit.onward, visit.link = length, onward, link
            self._queue(node, length + max(visit.bound, self._intact(node)))

    def _queue(self, node: i64, key: i64) -> status:
        """Nodes that tie with the current key wait on a stack, which makes the search go deep first."""
        if key <= self._key:
            append(self._level, node)
        elif key < INF:
            push(self._heap, key, node)
