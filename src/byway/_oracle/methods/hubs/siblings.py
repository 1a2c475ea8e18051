"""A preorder of a hub's tree in which failures make fewer runs. A block stores its preorder, so any will do.

A subtree with a detour of its own cuts its parent's run in two, unless it comes last. So the last child should be the
one that has such a detour most often. That is guessed from its best bypass: the most nodes avoided for the least cost.
"""

import cython
from cython.cimports.byway._core.native.core import i64, within
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._oracle.methods.hubs.siblings import Bypass
from cython.cimports.byway._oracle.trees.tree import Tree


@cython.final
@cython.cclass
class SiblingOrder(Workspace):
    def __init__(self, tree: Tree) -> None:
        self._tree, n = tree, tree.network.node_count
        self._best = cython.cast(cython.pointer[Bypass], self.take(n, cython.sizeof(Bypass)))
        self._route, self._last_child = self.new_ints(n), self.new_ints(n)
        self._moved, self._free = self.new_ints(n), self.new_ints(n)
        self._node, self._parent, self._size = self.new_ints(n), self.new_ints(n), self.new_ints(n)

    def arrange(self) -> cython.void:
        """Renumbers the tree that was grown last."""
        self._find_bypasses()
        self._choose_last_children()
        self._renumber()

    def _find_bypasses(self) -> cython.void:
        """Those that end with an arc from another branch. An arc is met at its later end."""
        distance, depth = self._tree.distance, self._tree.depth
        for position in range(self._tree.count):
            self._route[depth[position]], self._best[position] = position, Bypass(1, depth[position])
            self._last_child[position], node = 0, self._tree.node[position]
            for entering in range(2):
                arcs = self._tree.network.arcs[self._tree.side ^ entering]
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    other = self._tree.position[arcs.head[arc]]
                    if within(other, 0, position) and other != self._tree.parent[position]:
                        rise = distance[node] - distance[arcs.head[arc]]
                        cost: i64 = arcs.weight[arc] + (-rise if entering else rise)
                        bypass = Bypass(cost + 1, self._fork(other, depth[position]))
                        self._offer(position if entering else other, bypass)

    def _fork(self, earlier: i64, depth: i64) -> i64:
        """The depth at which an earlier position's route leaves `_route`, which is this deep."""
        low: i64 = 0
        while depth > 1:
            half = depth >> 1
            low += half if self._route[low + half] <= earlier else 0
            depth -= half
        return low

    def _beats(self, one: Bypass, other: Bypass, depth: i64) -> cython.bint:
        return (depth - 1 - one.fork) * other.cost > (depth - 1 - other.fork) * one.cost

    def _offer(self, position: i64, bypass: Bypass) -> cython.void:
        if self._beats(bypass, self._best[position], self._tree.depth[position]):
            self._best[position] = bypass

    def _choose_last_children(self) -> cython.void:
        """From the leaves up. A bypass goes on to the parent, as if the way back were as long as the way there."""
        distance, node, last, best = self._tree.distance, self._tree.node, self._last_child, self._best
        for position in range(self._tree.count - 1, 0, -1):
            parent, own = self._tree.parent[position], best[position]
            if not last[parent] or self._beats(own, best[last[parent]], self._tree.depth[position]):
                last[parent] = position
            back: cython.double = distance[node[position]] - distance[node[parent]]
            self._offer(parent, Bypass(own.cost + 2 * back, own.fork))

    def _renumber(self) -> cython.void:
        moved, free, size, count = self._moved, self._free, self._size, self._tree.count
        for position in range(count):
            self._node[position], self._parent[position] = self._tree.node[position], self._tree.parent[position]
            size[position] = self._tree.end[position] - position
        moved[0], free[0] = 0, 1
        for position in range(1, count):
            parent, node = self._parent[position], self._node[position]
            place: i64 = moved[parent] + size[parent] - size[position]
            if position != self._last_child[parent]:
                place = free[parent]
                free[parent] += size[position]
            moved[position], free[position] = place, place + 1
            self._tree.position[node], self._tree.node[place] = place, node
            self._tree.parent[place], self._tree.end[place] = moved[parent], place + size[position]
            self._tree.depth[place] = self._tree.depth[moved[parent]] + 1
