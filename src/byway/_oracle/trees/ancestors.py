"""Level ancestors in O(1) time and O(n) space, after Bender and Farach-Colton.

Inside a fine part, one word per node says which of the part's inner nodes lie on its route. Above that,
a mark jumps 2^j hops and finishes on a ladder: a longest path, extended upward by its own length.
Fine marks jump at most L hops, so their jumps take O(n log L / L') words. A longer climb starts from
the coarse mark, whose jumps take O(n log n / L). The trees of marks, the paper's table (vi), get
jumps and ladders of the same kind. A look-up reads at most 8 cells; it is in ancestors.pxd.
"""

import cython
from cython.cimports.byway._core.native.core import i64, power, status
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._core.storage.columns import BlockWriter, add, block_at, blocks_of, next_row
from cython.cimports.byway._oracle.trees.ancestors import (
    ANCESTRY,
    COARSE_MARK,
    JUMP,
    MARK,
    MARK_DEPTH,
    MARK_JUMPS,
    MARK_NODE,
    MARK_RANK,
    MEMBER,
    NODE_JUMPS,
    PART,
    RISE,
    RUNG,
    Outline,
    continue_climb,
    end_climb,
    start_climb,
)
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE, Partition, is_mark, mark_depth
from cython.cimports.libc.string import memset

from byway._core.storage.table_set import TableSet

TABLES = {
    "parts": (MARK, RISE, PART, ANCESTRY),
    "part members": (MEMBER,),
    "marks": (MARK_NODE, MARK_DEPTH, MARK_RANK, COARSE_MARK, NODE_JUMPS, MARK_JUMPS),
    "jumps": (JUMP,),
    "ladders": (RUNG,),
}


def level_ancestor(trees: TableSet, root: i64, node: i64, hops: i64, coarse: i64) -> int:
    """The node that comes `hops` hops before `node`. Queries take the same steps, for many nodes at a time."""
    climb = start_climb(block_at(blocks_of(trees), root), node, hops, coarse)
    for _ in range(2):
        continue_climb(cython.address(climb))
    found: int = end_climb(cython.address(climb))
    return found


@cython.final
@cython.cclass
class AncestorWriter(Workspace):
    """A tree no higher than `low` is never asked how its marks lie to each other, and does not store that."""

    def __init__(self, partition: Partition, low: int) -> None:
        self.partition, self._low = partition, low
        size = 2 * partition.tree.network.node_count
        self._reach, self._jumps, self._height = self.new_ints(size), self.new_ints(size), self.new_ints(size)
        self._heir, self._rung, self._path = self.new_ints(size), self.new_ints(size), self.new_ints(size)
        self._identity = self.new_ints(size)
        for index in range(size):
            self._identity[index] = index

    def store(self, writer: BlockWriter) -> status:
        self._store_parts(writer)
        count, marks = self.partition.tree.count, self.partition.mark_count
        depth, node = self.partition.tree.depth, self.partition.tree.node
        coarse, first_coarse = self.partition.limit[COARSE], self.partition.nearest[COARSE][0]

        for position in range(count):
            self._reach[position] = 0
        for mark in range(marks):
            hops = mark_depth(self.partition, mark)
            self._reach[self.partition.position[mark]] = hops if mark >= first_coarse else min(hops, coarse)
        self._store_jumps(writer, Outline(count, self.partition.tree.parent, depth, node))
        for mark in range(marks):
            add(writer, MARK_NODE, node[self.partition.position[mark]])
            add(writer, NODE_JUMPS, self._jumps[self.partition.position[mark]])
        if self.partition.tree.height <= self._low:
            return 0

        for mark in range(marks):
            rank = self.partition.rank[mark]
            self._reach[mark] = rank if mark >= first_coarse else min(rank, coarse)
        self._store_jumps(writer, Outline(marks, self.partition.parent, self.partition.rank, self._identity))
        for mark in range(marks):
            add(writer, MARK_DEPTH, mark_depth(self.partition, mark))
            add(writer, MARK_RANK, self.partition.rank[mark])
            add(writer, COARSE_MARK, self.partition.nearest[COARSE][self.partition.position[mark]])
            add(writer, MARK_JUMPS, self._jumps[mark])

    def _store_parts(self, writer: BlockWriter) -> status:
        n = self.partition.tree.network.node_count
        node, parent = self.partition.tree.node, self.partition.tree.parent
        mark, rise = writer.rows(MARK, n), writer.rows(RISE, n)
        part, ancestry = writer.rows(PART, n), writer.rows(ANCESTRY, n)
        member = writer.rows(MEMBER, self.partition.tree.count)
        free, inner = self._heir, self._height  # by position: the next child's slot in MEMBER, and the slots under it
        memset(inner, 0, 4 * self.partition.tree.count)
        for position in range(self.partition.tree.count - 1, 0, -1):
            inner[position] += self.partition.part_size[position] > 1  # a part's leaves are nobody's ancestors in it
            inner[parent[position]] += inner[position] * cython.cast(i64, not is_mark(self.partition, FINE, position))
        used: i64 = 0
        for position in range(1, self.partition.tree.count):
            here, above = node[position], node[parent[position]]
            mark[here] = self.partition.nearest[FINE][position]
            if is_mark(self.partition, FINE, position):
                continue
            if rise[above]:
                slot: i64 = free[parent[position]]
                free[parent[position]] += inner[position]
                part[here] = part[above]
            else:
                slot = part[here] = used
                used += inner[position]
            rise[here], ancestry[here] = rise[above] + 1, ancestry[above]
            if inner[position]:
                member[slot], free[position] = here, slot + 1
                ancestry[here] |= power(slot - part[here])
        writer.columns[MEMBER].size = used

    def _store_jumps(self, writer: BlockWriter, outline: Outline) -> status:
        """Lets each node climb as far as `_reach` says, and notes in `_jumps` where its jumps start."""
        self._store_ladders(writer, outline)
        for node in range(outline.count):
            self._path[outline.depth[node]] = node
            self._jumps[node] = next_row(writer, JUMP)
            hops: i64 = 1
            while hops <= self._reach[node]:
                add(writer, JUMP, self._rung[self._path[outline.depth[node] - hops]])
                hops *= 2

    def _store_ladders(self, writer: BlockWriter, outline: Outline) -> status:
        """Covers the nodes that a jump can land on with ladders, and notes their rungs in `_rung`.

        A jump of 2^j hops lands on a node with at least that height, so its ladder has the
        remaining 2^j - 1 ancestors.
        """
        height, heir = self._height, self._heir
        for node in range(outline.count):
            height[node] = 0
        for node in range(outline.count - 1, -1, -1):
            parent = outline.parent[node]
            if parent >= 0 and (height[node] or self._reach[node]) and height[node] >= height[parent]:
                height[parent], heir[parent] = height[node] + 1, node
        for node in range(outline.count):
            self._path[outline.depth[node]] = node
            if not height[node] or (outline.parent[node] >= 0 and heir[outline.parent[node]] == node):
                continue
            for level in range(max(outline.depth[node] - height[node] + 1, 0), outline.depth[node]):
                add(writer, RUNG, outline.label[self._path[level]])
            step = node
            while height[step]:
                self._rung[step] = next_row(writer, RUNG)
                add(writer, RUNG, outline.label[step])
                step = heir[step]
