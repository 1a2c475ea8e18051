"""What the Duan-Zhang oracle stores for one root. Every table takes O(n) words.

Routes of up to L hops use the fine level alone. The coarse level, and the tables that lead from a
coarse part down to the fine level, exist only in trees that have a longer route.
"""

from typing import Any

import cython
from cython.cimports.byway._core.native.core import FORWARD, i64, status
from cython.cimports.byway._core.storage.columns import add_length, next_row, put, stored
from cython.cimports.byway._oracle.failures.profiles import worst_between
from cython.cimports.byway._oracle.methods.duan_zhang.tabulation import MatrixWriter
from cython.cimports.byway._oracle.methods.tables.layout import (
    BELOW_MARK,
    INTERIOR,
    MARK_ROW,
    NEAR_END,
    NEAR_ROW,
    PREFIX,
    PREFIX_ROW,
    TO_LAST_MARK,
)
from cython.cimports.byway._oracle.methods.tables.level_build import begin_levels, store_between, store_mark
from cython.cimports.byway._oracle.methods.tables.packer import TablePacker
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE, is_mark, mark_depth


@cython.final
@cython.cclass
class DuanZhangPacker(TablePacker):
    def __init__(self, *arguments: Any) -> None:
        TablePacker.__init__(self, *arguments)
        self._matrices = MatrixWriter(self.tree.network.node_count)

    def begin(self) -> status:
        n = self.tree.network.node_count
        self._tall = self.tree.height > self.partition.limit[COARSE]
        begin_levels(self)
        self._matrices.begin(self)
        self.writer.rows(BELOW_MARK, n)
        self.writer.rows(MARK_ROW, n)
        if self.side == FORWARD:
            self.writer.rows(INTERIOR, n)
        if self._tall:
            self.writer.rows(TO_LAST_MARK, n)
            self.writer.rows(PREFIX_ROW, self.partition.mark_count)

    def fill(self) -> status:
        target, hops = self.profiles.target, self.profiles.hops
        node, mark = self.tree.node[target], self.partition.nearest[FINE][target]
        long_route: cython.bint = hops > self.partition.limit[COARSE]
        if is_mark(self.partition, FINE, target):
            if long_route:
                self._store_last_gap(mark)
            else:
                store_mark(self, FINE)
            if self._tall and is_mark(self.partition, COARSE, target):
                store_mark(self, COARSE)
            elif self._tall:
                self._store_prefixes(mark)
        else:
            self._matrices.store_row(self)
            if long_route:
                self._store_to_last_mark(mark)
        store_between(self, COARSE if long_route else FINE)
        if long_route:
            mark = self.partition.nearest[COARSE][target]
        put(
            self.writer,
            BELOW_MARK,
            node,
            hops - mark_depth(self.partition, mark) + long_route * self.partition.limit[FINE],
        )
        put(self.writer, MARK_ROW, node, self.writer.columns[NEAR_ROW].at[mark])
        if self.side == FORWARD:
            put(self.writer, INTERIOR, node, stored(worst_between(self.profiles, 1, hops - 1)))

    def _part_top(self) -> i64:
        """The depth of r, the coarse mark from which the target's part hangs."""
        return mark_depth(self.partition, self.partition.nearest[COARSE][self.profiles.target])

    def _store_to_last_mark(self, mark: i64) -> status:
        """Table (i) of the second level: B(s,t)[r, the last fine mark]."""
        worst = worst_between(self.profiles, self._part_top() + 1, mark_depth(self.partition, mark))
        put(self.writer, TO_LAST_MARK, self.tree.node[self.profiles.target], stored(worst))

    def _store_last_gap(self, mark: i64) -> status:
        """Of table (iv), a fine mark on a long route needs only the failures since the mark before it."""
        put(self.writer, NEAR_ROW, mark, next_row(self.writer, NEAR_END))
        previous = mark_depth(self.partition, self.partition.parent[mark])
        for depth in range(self.profiles.hops - 1, max(previous - 1, 0), -1):
            add_length(self.writer, NEAR_END, self.profiles.excess(depth))

    def _store_prefixes(self, mark: i64) -> status:
        """Table (ii) of the second level: B(s,t)[r, W[k - p]] for p = 1, 2, 4 and so on, with W[k] = t."""
        put(self.writer, PREFIX_ROW, mark, next_row(self.writer, PREFIX))
        top = self._part_top()
        steps: i64 = 1
        mark = self.partition.parent[mark]
        while mark_depth(self.partition, mark) > top:
            if not steps & (steps - 1):
                add_length(
                    self.writer,
                    PREFIX,
                    worst_between(self.profiles, top + 1, mark_depth(self.partition, mark)),
                )
            mark, steps = self.partition.parent[mark], steps + 1
