"""The appendix's stronger oracle: the bottleneck of any interval of any route, in O(log n).

Every tree is partitioned once for each scale i, with parts smaller than 2^i. A mark stores, with range
maxima, the excesses of the 2^(i+2) failures before it: O(n) values per tree and scale. An interval of
2^(i+1) to 2^(i+2) hops has a mark of one side in its second half, and a mark of the other side in its
first half. FindBot covers the interval with those two rows.
"""

from collections.abc import Mapping, Sequence

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, floor_log2, i64, power, status
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._core.storage.columns import (
    BlockWriter,
    add,
    block_at,
    blocks_of,
    get,
    get_length,
    next_row,
    put,
    stored,
)
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.appendix.bottlenecks import (
    ANCHOR_DEPTH,
    ANCHOR_ROW,
    ANCHORED,
    ANCHORED_PEAK,
    NEAREST_ANCHOR,
)
from cython.cimports.byway._oracle.failures.appendix.centres import STRETCH, excess_at, stretch_at
from cython.cimports.byway._oracle.failures.appendix.findbot import AnchoredRow, Worst, find_bottleneck
from cython.cimports.byway._oracle.failures.appendix.reading import StretchProfiles
from cython.cimports.byway._oracle.trees.maxima import find_peaks
from cython.cimports.byway._oracle.trees.partition import mark_tree
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.libc.string import memset

from byway._core.arrays import Ints
from byway._core.storage.table_set import TableSet

TABLES = {
    "nearest anchors": (NEAREST_ANCHOR,),
    "anchors": (ANCHOR_DEPTH, ANCHOR_ROW),
    "rows": (ANCHORED, ANCHORED_PEAK),
}


@cython.final
@cython.cclass
class AnchorPacker(Workspace):
    """Called with a root, returns its packed block. A node that is marked at several scales has one row."""

    def __init__(
        self,
        network: Network,
        table_sets: Mapping[str, Sequence[TableSet]],
        priorities: Ints,
        first_scale: int,
        side: int,
    ) -> None:
        n = network.node_count
        self._tree = Tree(network)
        self._profiles, self._writer = StretchProfiles(table_sets, priorities, self._tree), BlockWriter(TABLES)
        self._held, self._trees = table_sets, blocks_of(table_sets["trees"][side])
        self._side, self._first_scale = side, first_scale
        self._marked, self._size = self.new_flags(n), self.new_ints(n)
        self._anchor, self._reach = self.new_ints(n), self.new_ints(n)

    def __call__(self, root: i64) -> bytes:
        with cython.nogil:
            self._tree.recall(self._side, root, block_at(self._trees, root))
            self._mark_scales()
            self._store_rows()
        packed: bytes = self._writer.pack()
        return packed

    def _mark_scales(self) -> status:
        node, parent = self._tree.node, self._tree.parent
        memset(self._reach, 0, self._tree.count * 4)
        for scale in range(self._first_scale, floor_log2(self._tree.height)):
            memset(self._marked, 0, self._tree.count)
            mark_tree(self._tree, power(scale), self._marked, self._size)
            nearest = self._writer.rows(NEAREST_ANCHOR, self._tree.network.node_count)
            for position in range(1, self._tree.count):
                nearest[node[position]] = nearest[node[parent[position]]]
                if self._marked[position]:
                    if not self._reach[position]:
                        self._anchor[position] = next_row(self._writer, ANCHOR_DEPTH)
                        add(self._writer, ANCHOR_DEPTH, self._tree.depth[position])
                    nearest[node[position]], self._reach[position] = self._anchor[position], power(scale + 2)

    def _store_rows(self) -> status:
        self._writer.rows(ANCHOR_ROW, next_row(self._writer, ANCHOR_DEPTH))
        self._profiles.open()
        for position in range(1, self._tree.count):
            if not self._reach[position]:
                continue
            self._profiles.visit(position)
            view, hops = self._profiles.view(), self._tree.depth[position]
            length: i64 = min(self._reach[position], hops - 1)
            put(self._writer, ANCHOR_ROW, self._anchor[position], next_row(self._writer, ANCHORED))
            values = self._writer.rows(ANCHORED, length)
            for index in range(length):
                values[index] = stored(excess_at(view, hops - 1 - index))
            find_peaks(values, self._writer.rows(ANCHORED_PEAK, length), length)


@cython.final
@cython.cclass
class BottleneckProfiles(StretchProfiles):
    def __init__(
        self, table_sets: Mapping[str, Sequence[TableSet]], priorities: Ints, first_scale: int, tree: Tree
    ) -> None:
        StretchProfiles.__init__(self, table_sets, priorities, tree)
        sides = table_sets["anchors"]
        self._anchors[FORWARD], self._anchors[REVERSE] = blocks_of(sides[0]), blocks_of(sides[len(sides) - 1])
        self._first_scale = first_scale

    def bottleneck(self, first: i64, last: i64) -> i64:
        """The stretches' bottlenecks bound the answer from both sides, which often spares the far-off rows."""
        view, worst = self.view(), Worst(0, 0)
        start, stop = stretch_at(view, first), stretch_at(view, last)
        ceiling: i64 = 0
        for stretch in range(start, stop + 1):
            gap = view.gaps + (stretch >> 1)
            if stretch & 1 or gap.first <= gap.last:
                excess = get_length(view.stretches, STRETCH, view.base + view.step * stretch)
                ceiling = max(ceiling, excess)
                if stretch & 1 or (first <= gap.first and gap.last <= last):
                    worst.excess = max(worst.excess, excess)
        if worst.excess == ceiling:
            return ceiling
        scale = floor_log2(last - first + 1) - 1
        if scale < self._first_scale:  # too few failures for any scale
            return StretchProfiles.bottleneck(self, first, last)
        own = self._row(True, scale, last)
        find_bottleneck(cython.address(own), 1, own.anchor - first, view, cython.address(worst))
        if worst.excess < ceiling:
            mirror = self._row(False, scale, first)
            near, far = own.anchor - mirror.anchor, last - mirror.anchor
            find_bottleneck(cython.address(mirror), near, far, view, cython.address(worst))
        return worst.excess

    def of_all_intervals(self, root: i64, side: i64, trees: TableSet) -> dict[tuple[int, int, int], int]:
        """Every interval's bottleneck, by target, first depth and last depth. For tests, on small graphs."""
        self.tree.recall(side, root, block_at(blocks_of(trees), root))
        self.open()
        found = {}
        for target in range(self.tree.count):
            self.visit(target)
            for last in range(1, self.hops):
                for first in range(1, last + 1):
                    found[self.tree.node[target], first, last] = self.bottleneck(first, last)
        return found

    def _row(self, own: cython.bint, scale: i64, depth: i64) -> AnchoredRow:
        """The row of the last mark up to `depth` in the root's tree, or the first from there in the target's."""
        side, root = self.tree.side, self.tree.root
        anchors = block_at(self._anchors[side if own else 1 - side], root if own else self.tree.node[self.target])
        cell = (scale - self._first_scale) * self.tree.network.node_count + self.tree.node[self.path[depth]]
        anchor = get(anchors, NEAREST_ANCHOR, cell)
        start, hops = get(anchors, ANCHOR_ROW, anchor), get(anchors, ANCHOR_DEPTH, anchor)
        if own:
            return AnchoredRow(anchors, ANCHORED, anchors, ANCHORED_PEAK, start, hops, -1)
        return AnchoredRow(anchors, ANCHORED, anchors, ANCHORED_PEAK, start, self.hops - hops, 1)
