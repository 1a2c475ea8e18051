"""The tree partition lemma.

Going up from the leaves, a node is marked when its unmarked part reaches `limit` nodes. That takes
O(n) and marks at most n / limit nodes, inside the paper's bound. What is left falls into parts of
fewer than `limit` nodes, so marks on a route are at most `limit` hops apart.
"""

import cython
from cython.cimports.byway._core.native.core import flags, i64, ints, status
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.libc.string import memset


def mark_tree(tree: Tree, limit: i64, marked: flags, size: ints) -> status:
    """Adds marks to those in `marked`, and leaves in `size` each node's share of its part."""
    for position in range(tree.count):
        size[position] = 1
    for position in range(tree.count - 1, 0, -1):
        marked[position] |= size[position] >= limit
        size[tree.parent[position]] += size[position] * cython.cast(i64, not marked[position])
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
        """Each node is written as the next mark, and kept only if it is one: a branch would be mispredicted."""
        nearest, parent, mark = self.nearest[level], self.tree.parent, self.mark_count
        nearest[0], self.position[mark], self.parent[mark], self.rank[mark] = mark, 0, -1, 0
        mark += 1
        for position in range(1, self.tree.count):
            above = nearest[parent[position]]
            kept: i64 = self._marked[position] >> level != 0
            self.position[mark], self.parent[mark] = position, above
            nearest[position] = above + kept * (mark - above)
            mark += kept
        for later in range(self.mark_count + 1, mark):
            self.rank[later] = self.rank[self.parent[later]] + 1
        self.mark_count = mark
