"""The tree partition lemma.

Going up from the leaves, a node is marked when its unmarked part reaches `limit` nodes. That takes
O(n) and marks at most n / limit nodes, inside the paper's bound. What is left falls into parts of
fewer than `limit` nodes, so marks on a route are at most `limit` hops apart.
"""

import cython
from cython.cimports.byway._native.core import flags, i64, ints, status
from cython.cimports.byway._native.memory import Workspace
from cython.cimports.byway._trees.partition import COARSE, FINE
from cython.cimports.byway._trees.tree import Tree
from cython.cimports.libc.string import memset


def mark_tree(tree: Tree, limit: i64, marked: flags, size: ints) -> status:
    """Adds marks to those in `marked`, and leaves in `size` each node's share of its part."""
    for position in range(tree.count):
        size[position] = 1
    for position in range(tree.count - 1, 0, -1):
        marked[position] |= size[position] >= limit
        size[tree.parent[position]] += 0 if marked[position] else size[position]
    marked[0] = True


@cython.final
@cython.cclass
class Partition(Workspace):
    """Both levels of marks on a tree. The fine level splits the coarse one's parts further."""

    def __init__(self, tree: Tree, fine: int, coarse: int) -> None:
        self.tree = tree
        self.limit[FINE], self.limit[COARSE] = fine, coarse
        n = tree.network.node_count
        self.nearest[FINE], self.nearest[COARSE] = self.new_ints(n), self.new_ints(n)
        self.part_size, self._marked = self.new_ints(n), self.new_flags(n)
        self.position, self.parent = self.new_ints(2 * n), self.new_ints(2 * n)
        self.rank = self.new_ints(2 * n)

    def split(self) -> status:
        memset(self._marked, 0, self.tree.count)
        mark_tree(self.tree, self.limit[COARSE], self._marked, self.part_size)
        for position in range(self.tree.count):
            self._marked[position] <<= COARSE  # a mark of level k has a value of at least 2^k
        mark_tree(self.tree, self.limit[FINE], self._marked, self.part_size)
        self._marked[0] = 1 << COARSE
        self.mark_count = 0
        self._number(FINE)
        self._number(COARSE)

    def marks(self, root: i64) -> tuple[list[int], list[int], dict[int, int]]:
        """A root's fine marks, its coarse marks, and each node's parent. For tests of the lemma's bounds."""
        self.tree.grow(0, root)
        self.split()
        node = self.tree.node
        marked = [node[self.position[mark]] for mark in range(self.mark_count)]
        parents = {node[position]: node[self.tree.parent[position]] for position in range(1, self.tree.count)}
        return marked[1 : self.nearest[COARSE][0]], marked[self.nearest[COARSE][0] + 1 :], parents

    def _number(self, level: i64) -> status:
        nearest = self.nearest[level]
        for position in range(self.tree.count):
            above = nearest[self.tree.parent[position]] if position else -1
            nearest[position] = above
            if self._marked[position] >> level:
                mark = nearest[position] = self.mark_count
                self.position[mark], self.parent[mark] = position, above
                self.rank[mark] = self.rank[above] + 1 if position else 0
                self.mark_count += 1
