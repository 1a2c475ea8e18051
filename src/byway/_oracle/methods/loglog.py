"""The paper's O(n² log log n) construction.

Failures within L hops of an end come from a sparse table cut off at L, which has O(log L) entries a
pair. All others are not L-short, so the coarse level of marks answers them.
"""

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, i64, status
from cython.cimports.byway._oracle.methods.sparse_table import ask_sparse, store_sparse_row
from cython.cimports.byway._oracle.methods.tables.backlog import Backlog, open_backlog
from cython.cimports.byway._oracle.methods.tables.layout import SPARSE_ROW
from cython.cimports.byway._oracle.methods.tables.level_build import begin_levels, store_between, store_mark
from cython.cimports.byway._oracle.methods.tables.level_query import ask_level, clear_backlog
from cython.cimports.byway._oracle.methods.tables.packer import TablePacker
from cython.cimports.byway._oracle.methods.tree_engine import Query, TreeEngine
from cython.cimports.byway._oracle.trees.partition import COARSE, is_mark


@cython.final
@cython.cclass
class LogLogPacker(TablePacker):
    _tall: cython.bint

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def begin(self) -> status:
        self.writer.rows(SPARSE_ROW, self.tree.network.node_count)
        self._tall = self.tree.height > self.partition.limit[COARSE]
        if self._tall:
            begin_levels(self)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def fill(self) -> status:
        store_sparse_row(self, self.partition.limit[COARSE])
        if self._tall and is_mark(self.partition, COARSE, self.profiles.target):
            store_mark(self, COARSE)
        if self.profiles.hops > 2 * self.partition.limit[COARSE]:
            store_between(self, COARSE)


@cython.final
@cython.cclass
class LogLogEngine(TreeEngine):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        backlog = cython.declare(Backlog)
        open_backlog(cython.address(backlog))
        ask_sparse(self, queries, count, self.limit[COARSE])
        for index in range(count):
            route = cython.address(queries[index].route)
            if min(route.depth[FORWARD], route.depth[REVERSE]) > self.limit[COARSE]:
                ask_level(self, cython.address(backlog), queries + index, COARSE)
        clear_backlog(self, cython.address(backlog))
