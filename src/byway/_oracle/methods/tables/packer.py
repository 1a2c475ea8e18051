"""The second pass: one root's tables, filled target by target from its `Profiles`."""

from collections.abc import Callable, Sequence

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, i64, status
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._core.storage.columns import BlockWriter, block_at, blocks_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.methods.tables import layout
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE, Partition
from cython.cimports.byway._oracle.trees.tree import Tree

from byway._core.storage.table_set import TableSet
from byway._oracle.trees.sizes import PartSizes

TABLES = {
    "pairs": (layout.BELOW_MARK, layout.MARK_ROW, layout.BETWEEN, layout.CELL_ROW),
    "link failures": (layout.WITHOUT_LINK,),
    "mark rows": (layout.NEAR_ROW, layout.GAP_ROW, layout.SPAN_ROW),
    "near an end (iv)": (layout.NEAR_END,),
    "gaps between marks (ii)": (layout.GAP,),
    "spans of marks (iii)": (layout.SPAN,),
    "to the last mark": (layout.TO_LAST_MARK,),
    "prefix rows": (layout.PREFIX_ROW,),
    "prefixes of a part": (layout.PREFIX,),
    "matrix cells": (layout.CELL_LEAVE, layout.CELL_REJOIN),
    "interiors": (layout.INTERIOR,),
    "sparse rows": (layout.SPARSE_ROW,),
    "sparse table": (layout.POINT, layout.INTERVAL),
}


@cython.cclass
class TablePacker(Workspace):
    """Called with a root, returns its packed block. Each method says what goes into it."""

    def __init__(
        self,
        network: Network,
        sizes: PartSizes,
        trees: Sequence[TableSet],
        profiles: Callable[[Tree], object],
        side: int,
    ) -> None:
        self.tree = Tree(network)
        self.partition = Partition(self.tree, sizes.fine, sizes.coarse)
        self.profiles = profiles(self.tree)
        self.writer = BlockWriter(TABLES)
        self.side, self.low = side, sizes.low
        self.reach[FINE], self.reach[COARSE] = sizes.fine_reach, 2 * sizes.coarse
        for level in range(2):
            self.mirror_depth[level] = self.new_ints(network.node_count)
        self._table_sets = trees
        self.trees[FORWARD], self.trees[REVERSE] = blocks_of(trees[0]), blocks_of(trees[len(trees) - 1])

    def begin(self) -> status:
        """Makes room for the columns that have a row for each node or mark."""
        return 0

    def fill(self) -> status:
        """Stores all that the method needs of the route to the current target."""
        return 0

    def __call__(self, root: i64) -> bytes:
        with cython.nogil:
            self.tree.recall(self.side, root, block_at(self.trees[self.side], root))
            self.partition.split()
            self.profiles.open()
            self.begin()
            self.profiles.visit(0)
            for target in range(1, self.tree.count):
                self.profiles.visit(target)
                self.fill()
            if self.tree.height <= self.low:  # no query asks for a mark's row by the mark's number
                for column in range(layout.NEAR_ROW, layout.SPAN_ROW + 1):
                    self.writer.columns[column].size = 0
            if self.side == FORWARD:
                by_node = self.writer.rows(layout.WITHOUT_LINK, self.tree.network.node_count)
                self.profiles.without_links(by_node)
        packed: bytes = self.writer.pack()
        return packed
