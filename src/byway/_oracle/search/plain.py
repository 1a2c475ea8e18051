"""Dijkstra's algorithm with no index: from one node to many, and from both ends of a link round it.

A search stops as soon as it has its answers, and costs only what it visits.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64, longs, status
from cython.cimports.byway._core.native.heap import least_key, pop, push
from cython.cimports.byway._core.native.memory import Workspace, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.search.plain import Label

from byway._core.arrays import Longs


@cython.final
@cython.cclass
class PlainSearch(Workspace):
    """Its lengths are exact, with -1 for "cut off"."""

    def __init__(self, network: Network) -> None:
        self._network, self._wanted = network, self.new_longs(network.node_count)
        for side in range(2):
            labels = self.take(network.node_count, cython.sizeof(Label))
            self._sides[side].labels = cython.cast(cython.pointer[Label], labels)
            self._sides[side].heap = self.new_vectors(1)

    def spread(self, side: i64, root: i64, others: Longs) -> Longs:
        """The distances from the root to other nodes, or on the reverse side from them to the root."""
        result = np.empty(len(others), np.int64)
        nodes, lengths = longs_of(others), longs_of(result)
        count: i64 = len(others)
        with cython.nogil:
            self._network.check()
            self._avoided = -1
            self._spread(side, root, nodes, count, lengths)
        return result

    def detours(self, start: i64, stop: i64) -> Longs:
        """For each of a range of links, the distance from its tail to its head without it."""
        result = np.empty(stop - start, np.int64)
        lengths = longs_of(result)
        with cython.nogil:
            for link in range(start, stop):
                self._network.check()
                self._avoided = link
                length = self._between(self._network.tail[link], self._network.head[link])
                lengths[link - start] = length if length < INF else -1
        return result

    def _begin(self, side: i64, root: i64) -> status:
        own = cython.address(self._sides[side])
        own.root, own.work, own.heap.size = root, 0, 0
        own.labels[root] = Label(0, self._stamp)
        push(own.heap, 0, root)

    def _spread(self, side: i64, root: i64, others: longs, count: i64, lengths: longs) -> status:
        self._stamp += 1
        self._begin(side, root)
        waiting: i64 = 0
        for index in range(count):
            waiting += self._wanted[others[index]] != self._stamp
            self._wanted[others[index]] = self._stamp
        self._best = 0  # so that no step looks for a meeting
        while waiting and self._sides[side].heap.size:
            node = self._step(side)
            waiting -= node >= 0 and self._wanted[node] == self._stamp
        for index in range(count):
            label = self._sides[side].labels + others[index]
            lengths[index] = label.length if label.stamp == self._stamp else -1

    def _between(self, source: i64, target: i64) -> i64:
        """The two sides share the work evenly, so a dead end costs no more than what lies behind it."""
        self._stamp += 1
        self._begin(FORWARD, source)
        self._begin(REVERSE, target)
        self._best = 0 if source == target else INF
        ahead, behind = self._sides[FORWARD].heap, self._sides[REVERSE].heap
        while ahead.size and behind.size and least_key(ahead) + least_key(behind) < self._best:
            self._step(FORWARD if self._next_work(FORWARD) <= self._next_work(REVERSE) else REVERSE)
        return self._best

    def _next_work(self, side: i64) -> i64:
        """The arcs that a side will have read after its next step."""
        first, node = self._network.arcs[side].first, self._sides[side].heap.at[1]
        return self._sides[side].work + first[node + 1] - first[node]

    def _step(self, side: i64) -> i64:
        """Settles a side's nearest node and gives it, or gives -1 for a stale entry."""
        own, other = cython.address(self._sides[side]), cython.address(self._sides[1 - side])
        arcs, transit, nearest = cython.address(self._network.arcs[side]), self._network.transit, pop(own.heap)
        node = nearest.item
        if nearest.key > own.labels[node].length:
            return -1
        if not transit[node] and node != own.root:
            return node
        own.work += arcs.first[node + 1] - arcs.first[node]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            head, length = arcs.head[arc], nearest.key + arcs.weight[arc]
            label = own.labels + head
            if (label.stamp == self._stamp and label.length <= length) or arcs.link[arc] == self._avoided:
                continue
            label[0] = Label(length, self._stamp)
            push(own.heap, length, head)
            if self._best and other.labels[head].stamp == self._stamp and (transit[head] or head == other.root):
                self._best = min(self._best, length + other.labels[head].length)
        return node
