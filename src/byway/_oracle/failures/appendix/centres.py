"""A route's centres: the O(log n) nodes that outrank all before them, or all after them.

They cut the route into *stretches*: each inner centre is one, and so is each gap between two centres.
Both centres cover every failure in their gap.
"""

from collections.abc import Sequence

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, i64, status
from cython.cimports.byway._core.native.memory import Workspace, ints_of
from cython.cimports.byway._core.storage.columns import block_at, blocks_of, expect, get
from cython.cimports.byway._oracle.failures.appendix.centres import MAX_CENTRES, Gap
from cython.cimports.byway._oracle.failures.appendix.covered import COVERED, COVERED_ROW
from cython.cimports.byway._oracle.trees.tree import Tree

from byway._core.arrays import Ints
from byway._core.storage.table_set import TableSet


@cython.final
@cython.cclass
class Centres(Workspace):
    def __init__(self, tree: Tree, covers: Sequence[TableSet], priorities: Ints) -> None:
        self._tree, self._held = tree, (covers, priorities)
        self._covers[FORWARD], self._covers[REVERSE] = blocks_of(covers[0]), blocks_of(covers[len(covers) - 1])
        self._priority = ints_of(priorities)
        n = tree.network.node_count
        self._lead = self.new_ints(n)  # by position: the first node of the highest priority on the route
        self._higher = self.new_ints(n)  # by position: the nearest ancestor that outranks the node, or -1
        self._mirror_row = self.new_longs(n)

    def open(self) -> status:
        """Starts on the tree's current root."""
        node, priority = self._tree.node, self._priority
        self._lead[0], self._higher[0] = 0, -1
        for position in range(1, self._tree.count):
            own, above = priority[node[position]], self._tree.parent[position]
            self._lead[position] = position if own > priority[node[self._lead[above]]] else self._lead[above]
            while above >= 0 and priority[node[above]] <= own:
                above = self._higher[above]
            self._higher[position] = above
        for position in range(1, self._tree.count):  # a loop of its own, so that its cache misses overlap
            mirror = block_at(self._covers[1 - self._tree.side], node[position])
            self._mirror_row[position] = get(mirror, COVERED_ROW, self._tree.root)
            expect(mirror, COVERED, self._mirror_row[position])

    def list_gaps(self, target: i64, gaps: cython.pointer[Gap]) -> i64:
        """Fills in the gaps of the route to a position, from the root on, and counts them."""
        centres = cython.declare(i64[MAX_CENTRES])  # going back from the target
        count: i64 = 0
        centres[0] = target
        while self._higher[centres[count]] >= 0:
            centres[count + 1] = self._higher[centres[count]]
            count += 1
        while centres[count]:
            centres[count + 1] = self._lead[self._tree.parent[centres[count]]]
            count += 1
        side, node, depth = self._tree.side, self._tree.node, self._tree.depth
        for index in range(count):
            before, after, gap = centres[count - index], centres[count - index - 1], gaps + index
            gap.first, gap.last = depth[before] + 1, depth[after] - 1
            if gap.first <= gap.last:
                gap.own = block_at(self._covers[side], node[before])
                gap.own_base = get(gap.own, COVERED_ROW, node[target]) - gap.first
                gap.mirror = block_at(self._covers[1 - side], node[after])
                gap.mirror_base = self._mirror_row[after] + gap.last
        return count
