"""Finds the next hops to one target, of all nodes or of those that a failure has moved.

Every arc on a shortest route is a next hop, but for those on a cycle of weight 0, where traffic could circle.
The nodes that such cycles join are a *cluster*. Within one, only the routes that leave it in the fewest hops are used.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64, status
from cython.cimports.byway._core.native.heap import pop, push
from cython.cimports.byway._core.native.memory import Workspace, flags_of, ints_of
from cython.cimports.byway._core.native.queue import clear, dequeue, enqueue, next_key
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._routing.ecmp.next_hops import Label, hops_over, improve

from byway._core.arrays import Ints
from byway._graph.adjacency import Adjacency
from byway._graph.components import component_ranks
from byway._graph.weights import CLOSED


def _clusters(adjacency: Adjacency) -> Ints:
    """By node. An arc of weight 0 from one cluster to another leads to a lower number."""
    arcs = adjacency.sides[0]
    is_free = arcs.weight == 0
    tail = np.repeat(np.arange(len(adjacency.transit), dtype=np.int32), np.diff(arcs.first))[is_free]
    weight, back = np.zeros(len(tail), np.int64), np.full(len(tail), CLOSED)
    return component_ranks(Network(Adjacency.of(tail, arcs.head[is_free], weight, back == 0, adjacency.transit, back)))


@cython.final
@cython.cclass
class NextHopSearch(Workspace):
    def __init__(self, network: Network) -> None:
        self.network = network
        weights = network.adjacency.sides[0].weight
        self.labels = cython.cast(cython.pointer[Label], self.take(network.node_count, cython.sizeof(Label)))
        self.closed, self.found = self.new_flags(network.link_count), self.new_ints(len(weights))
        self.has_zeros = not weights.all()
        if self.has_zeros:
            clusters = _clusters(network.adjacency)
            self._held = clusters, np.bincount(clusters)[clusters] > 1
            self.cluster = ints_of(clusters)
            self.is_on_cycle = flags_of(self._held[1])
        self._level, self._queue.heap = self.new_vectors(1), self.new_vectors(1)
        clear(cython.address(self._queue))

    def search_all(self, target: i64) -> status:
        self.target = target
        for node in range(self.network.node_count):
            self.labels[node] = Label(INF, 0, True)
        self.labels[target].distance = 0
        enqueue(cython.address(self._queue), 0, target)
        self.settle()

    def start(self, node: i64) -> status:
        """Starts an open node from the best of its settled neighbours."""
        arcs, label = self.network.arcs[FORWARD], self.labels + node
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            onward = self.labels + arcs.head[arc]
            if onward.distance + arcs.weight[arc] > label.distance or onward.open:
                continue
            if not self.closed[arcs.link[arc]] and self._is_passable(arcs.head[arc]):
                hops = hops_over(self, node, arcs.head[arc], arcs.weight[arc])
                improve(label, onward.distance + arcs.weight[arc], hops)
        if label.distance < INF:
            enqueue(cython.address(self._queue), label.distance, node)

    def settle(self) -> status:
        """Dijkstra's algorithm among the open nodes. Those that are cut off stay open."""
        self.count = 0
        node = self._nearest()
        while node >= 0:
            if self.labels[node].open:
                self.labels[node].open = False
                self._list_ways(node)
                if self._is_passable(node):
                    self._reach_from(node)
            node = self._nearest()

    def _nearest(self) -> i64:
        """-1 when no node waits."""
        queue = cython.address(self._queue)
        if not self._level.size:
            self._distance = next_key(queue)
            if self._distance == INF:
                return -1
            if not self.has_zeros:
                return dequeue(queue).item
        while next_key(queue) == self._distance:
            node = dequeue(queue).item
            push(self._level, cython.cast(i64, self.cluster[node]) << 32 | self.labels[node].hops, node)
        return pop(self._level).item

    def _list_ways(self, node: i64) -> status:
        arcs, label = self.network.arcs[FORWARD], self.labels[node]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            onward = self.labels + arcs.head[arc]
            if onward.distance + arcs.weight[arc] != label.distance:
                continue
            usable: cython.bint = not self.closed[arcs.link[arc]] and self._is_passable(arcs.head[arc])
            if usable and hops_over(self, node, arcs.head[arc], arcs.weight[arc]) == label.hops:
                self.found[self.count] = arc
                self.count += 1

    def _reach_from(self, node: i64) -> status:
        entering = self.network.arcs[REVERSE]
        for arc in range(entering.first[node], entering.first[node + 1]):
            label = self.labels + entering.head[arc]
            if not label.open or self.closed[entering.link[arc]]:
                continue
            hops = hops_over(self, entering.head[arc], node, entering.weight[arc])
            if improve(label, self.labels[node].distance + entering.weight[arc], hops):
                enqueue(cython.address(self._queue), label.distance, entering.head[arc])

    def _is_passable(self, node: i64) -> cython.bint:
        return self.network.transit[node] or node == self.target
