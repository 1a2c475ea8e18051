"""Which failures cost a new source what they cost the last one?

The excesses of a failure depend only on its subtree and on the reduced costs of the arcs into that. When the root
moves to a neighbour, the distances in whole districts change by the same amount, so most arcs keep their costs. An
arc that costs more than every excess, before and after, is on no detour.
"""

import cython
from cython.cimports.byway._core.native.core import INF, i64, status
from cython.cimports.byway._core.native.memory import Workspace, ints_of
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.libc.string import memcpy


@cython.final
@cython.cclass
class Drift(Workspace):
    def __init__(self, tree: Tree) -> None:
        n = tree.network.node_count
        self._tree, self.level, self._shift, self._via = tree, self.new_longs(n), self.new_longs(n), self.new_ints(n)
        self._kept = tree.network.adjacency.sides[tree.side].tails
        self._tails = ints_of(self._kept)

    def move(self, root: i64) -> cython.bint:
        """Moves the tree's root. There are levels only if it gives True: the two roots reach the same nodes."""
        n, transit, old_root = self._tree.network.node_count, self._tree.network.transit, self._tree.root
        was_reached: cython.bint = self._tree.count and self._tree.position[root] >= 0
        memcpy(self._shift, self._tree.distance, 8 * n)
        memcpy(self._via, self._tree.via, 4 * n)
        self._tree.move(root)
        if not (was_reached and self._tree.position[old_root] >= 0 and transit[root] and transit[old_root]):
            return False
        level, shift, distance, parent = self.level, self._shift, self._tree.distance, self._tree.parent
        for node in range(n):
            level[node], shift[node] = INF, distance[node] - shift[node]
        self._compare_arcs()
        self._compare_trees(old_root)
        for position in range(self._tree.count - 1, 0, -1):
            level[parent[position]] = min(level[parent[position]], level[position])
        return True

    def _compare_arcs(self) -> status:
        arcs, distance, shift = self._tree.network.arcs[self._tree.side], self._tree.distance, self._shift
        for arc in range(arcs.first[self._tree.network.node_count]):
            tail, head = self._tails[arc], arcs.head[arc]
            if shift[tail] != shift[head] and max(distance[tail], distance[head]) < INF:
                cost = distance[tail] + arcs.weight[arc] - distance[head]
                level = self.level + self._tree.position[head]
                level[0] = min(level[0], cost, cost - shift[tail] + shift[head])

    def _compare_trees(self, old_root: i64) -> status:
        """A node with a new tree arc changes the subtrees of all that were above it, and of all that now are."""
        parents, position, via = self._tree.network.arcs[1 - self._tree.side].head, self._tree.position, self._tree.via
        self.level[position[old_root]] = 0
        for node in range(self._tree.network.node_count):
            if (via[node] != self._via[node] or node == self._tree.root) and node != old_root and position[node] >= 0:
                self.level[position[node]] = self.level[position[parents[self._via[node]]]] = 0
