"""One shortest-path tree, numbered in preorder.

The paper assumes that shortest routes are unique. Here routes are ordered by length, then hops, then
the sum of their links' random tags. That order is the same from both ends and for every sub-route,
so all trees of both sides agree on one route per pair, unless `tied` is set.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, i32, i64, status, within
from cython.cimports.byway._core.native.heap import pop, pop_in_order, push, push_in_order
from cython.cimports.byway._core.native.memory import Workspace, address_of
from cython.cimports.byway._core.storage.columns import BlockWriter, block, get, put, stored
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.trees.tree import DISTANCE, HOPS, PREORDER, SIZE, VIA, passable
from cython.cimports.libc.string import memcpy

from byway._core.arrays import Ints

TABLES = {"routes": (DISTANCE, PREORDER, SIZE, HOPS, VIA)}


@cython.final
@cython.cclass
class Tree(Workspace):
    def __init__(self, network: Network) -> None:
        self.network = network
        n = network.node_count
        self.distance, self._tags = self.new_longs(n), self.new_longs(n)
        self.position, self.via, self._hops = self.new_ints(n), self.new_ints(n), self.new_ints(n)
        self.node, self.parent = self.new_ints(n), self.new_ints(n)
        self.end, self.depth = self.new_ints(n), self.new_ints(n)
        self._queue, self._size = self.new_ints(n), self.new_ints(n + 1)
        self._heap = self.new_vectors(1)

    def grow(self, side: i64, root: i64) -> status:
        self.network.check()
        self.side, self.root = side, root
        self._search()
        self._find_tree_arcs()
        self._arrange()

    def move(self, root: i64) -> status:
        """Becomes a tree of another root on the same side and network, with ties left to chance.

        It is quicker than `grow`, most of all for a root nearby. Keyed by the change in distance, old tree
        arcs cost nothing, so Dijkstra's algorithm takes what is left of a subtree at once.
        """
        transit, entering, change = self.network.transit, self.network.arcs[1 - self.side], self._tags
        if not (self.count and self.position[root] >= 0 and transit[root] and transit[self.root]):
            return self.grow(self.side, root)
        self.network.check()
        for node in range(self.network.node_count):
            self._hops[node], change[node] = -1, INF
        self.root, change[root] = root, -self.distance[root]
        self._graft(root)
        while self._heap.size:
            item = pop(self._heap).item
            top = cython.cast(i32, item)  # the link into it is in the upper half
            if self._hops[top] < 0:
                self.via[top] = entering.first[top]
                while entering.link[self.via[top]] != item >> 32:
                    self.via[top] += 1
                self._graft(top)
        for node in range(self.network.node_count):
            self.distance[node] = self.distance[node] if self._hops[node] >= 0 else INF
        self._arrange()

    def hops_from(self, root: i64) -> Ints:
        """The hops of each node's route from the root; -1 where there is none."""
        self.grow(FORWARD, root)
        hops = np.empty(self.network.node_count, np.int32)
        memcpy(address_of(hops), self._hops, 4 * self.network.node_count)
        return hops

    def recall(self, side: i64, root: i64, columns: block) -> status:
        """Becomes the tree that `store` wrote, without a search."""
        self.network.check()
        self.side, self.root = side, root
        entering = self.network.arcs[1 - side]
        for node in range(self.network.node_count):
            via = get(columns, VIA, node)
            self.via[node] = entering.first[node] + via - 1
            self._hops[node] = get(columns, HOPS, node) if via or node == root else -1
            self.distance[node] = INF
        self._arrange()
        self.distance[root] = 0
        for position in range(1, self.count):
            arc = self.via[self.node[position]]
            self.distance[self.node[position]] = self.distance[entering.head[arc]] + entering.weight[arc]

    def store(self, writer: BlockWriter) -> status:
        """Only the forward side is asked for distances, or whether a node is on a route."""
        n = self.network.node_count
        first = self.network.arcs[1 - self.side].first
        hops, via = writer.rows(HOPS, n), writer.rows(VIA, n)
        for position in range(1, self.count):
            node = self.node[position]
            hops[node] = self.depth[position]
            via[node] = self.via[node] - first[node] + 1
        if self.side == FORWARD:
            writer.rows(DISTANCE, n)
            preorder, size = writer.rows(PREORDER, n), writer.rows(SIZE, n)
            for position in range(self.count):
                node = self.node[position]
                put(writer, DISTANCE, node, stored(self.distance[node]))
                preorder[node] = position
                size[node] = self.end[position] - position

    def _search(self) -> status:
        """Dijkstra's algorithm on length and then hops, by which no arc is free. It leaves links in `via`."""
        arcs, heap, link_tags = self.network.arcs[self.side], self._heap, self.network.tag
        distance, hops, tags, link_into = self.distance, self._hops, self._tags, self.via
        for node in range(self.network.node_count):
            distance[node], hops[node] = INF, -1
        distance[self.root] = hops[self.root] = tags[self.root] = 0
        self.tied = False
        push_in_order(heap, 0, self.root)
        while heap.size:
            nearest = pop_in_order(heap)
            tail = cython.cast(i32, nearest.item)  # the hops are in the upper half
            if nearest.key > distance[tail] or nearest.item >> 32 > hops[tail] or not passable(self, tail):
                continue
            steps: i64 = hops[tail] + 1
            for arc in range(arcs.first[tail], arcs.first[tail + 1]):
                head, length = arcs.head[arc], nearest.key + arcs.weight[arc]
                if length > distance[head]:
                    continue
                tag = tags[tail] + link_tags[arcs.link[arc]]
                if length < distance[head] or steps < hops[head]:
                    push_in_order(heap, length, steps << 32 | head)
                elif steps > hops[head] or tag > tags[head]:
                    continue
                elif tag == tags[head]:
                    self.tied = True
                distance[head], hops[head], tags[head], link_into[head] = length, steps, tag, arcs.link[arc]

    def _find_tree_arcs(self) -> status:
        entering = self.network.arcs[1 - self.side]
        for node in range(self.network.node_count):
            if self._hops[node] > 0:
                link = self.via[node]
                arc: i64 = entering.first[node]
                for _ in range(3):  # enough for most nodes, and with no branch to mispredict
                    arc += entering.link[arc] != link
                while entering.link[arc] != link:
                    arc += 1
                self.via[node] = arc

    def _graft(self, top: i64) -> status:
        """Takes what is left of an old subtree into the new tree, whose nodes are those with hops."""
        arcs, tails = self.network.arcs[self.side], self.network.arcs[1 - self.side].head
        distance, hops, change = self.distance, self._hops, self._tags
        start, stop, shift = self.position[top], self.end[self.position[top]], change[top]
        position: i64 = start
        while position < stop:
            node = self.node[position]
            if hops[node] >= 0:
                position = self.end[position]
                continue
            position += 1
            distance[node] += shift
            hops[node] = 0 if node == self.root else hops[tails[self.via[node]]] + 1
            if not passable(self, node):
                continue
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                head = arcs.head[arc]
                if within(self.position[head], start, stop) | (hops[head] >= 0):
                    continue
                key = distance[node] + arcs.weight[arc] - distance[head]
                if key < change[head]:
                    change[head] = key
                    push(self._heap, key, cython.cast(i64, arcs.link[arc]) << 32 | head)

    def _arrange(self) -> status:
        """Numbers the nodes in preorder, from `via` and `_hops` alone, with siblings in node order."""
        n = self.network.node_count
        tails, via = self.network.arcs[1 - self.side].head, self.via
        hops, queue, size, position = self._hops, self._queue, self._size, self.position
        starts = size
        for level in range(n + 1):
            starts[level] = 0
        for node in range(n):
            position[node] = -1
            if hops[node] >= 0:
                starts[hops[node] + 1] += 1
        for level in range(n):
            starts[level + 1] += starts[level]
        self.count = starts[n]
        for node in range(n):
            if hops[node] >= 0:
                queue[starts[hops[node]]] = node
                starts[hops[node]] += 1
        self.height = hops[queue[self.count - 1]]

        for node in range(n):
            size[node] = 1
        for index in range(self.count - 1, 0, -1):
            size[tails[via[queue[index]]]] += size[queue[index]]
        position[self.root], self.node[0], self.parent[0], self.depth[0] = 0, self.root, -1, 0
        via[self.root] = 0  # it has none, but any arc's link may be read
        self.end[0] = 1  # `end` grows as children are placed, so it is also the next free position
        for index in range(1, self.count):
            child = queue[index]
            parent = position[tails[via[child]]]
            place = self.end[parent]
            self.end[parent] += size[child]
            position[child], self.node[place] = place, child
            self.parent[place], self.depth[place], self.end[place] = parent, hops[child], place + 1
