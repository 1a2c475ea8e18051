"""The oracle of Demetrescu and Thorup, the paper's "Sparse table technique": O(n² log n) space.

For each 2^i up to half its hops, a route stores the excess of the node 2^i hops from its root, and the
bottleneck from there to 2^(i+1) hops. A failure is looked up from its nearer end. With 2^i the largest
power of two in its depth, it lies in that interval, and is exactly 2^i hops from the start of one
sub-route and from the end of another. The triple path lemma combines the three.
"""

import cython
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, floor_log2, i64, power, status
from cython.cimports.byway._core.storage.columns import add_length, block_at, expect, get, next_row, put
from cython.cimports.byway._oracle.failures.profiles import worst_between
from cython.cimports.byway._oracle.methods.sparse_table import READS, Read
from cython.cimports.byway._oracle.methods.tables.layout import INTERVAL, POINT, READ_SPARSE, SPARSE_ROW
from cython.cimports.byway._oracle.methods.tables.packer import TablePacker
from cython.cimports.byway._oracle.methods.tree_engine import Query, TreeEngine, offer, tables_of, tree_of
from cython.cimports.byway._oracle.trees.ancestors import MARK, Climb, continue_climb, end_climb, start_climb
from cython.cimports.byway._oracle.trees.partition import COARSE


def store_sparse_row(packer: TablePacker, reach: i64) -> status:
    """Serves the failures up to `reach` hops from the root."""
    put(packer.writer, SPARSE_ROW, packer.tree.node[packer.profiles.target], next_row(packer.writer, POINT))
    depth: i64 = 1
    while depth <= reach and 2 * depth <= packer.profiles.hops:
        add_length(packer.writer, POINT, packer.profiles.excess(depth))
        add_length(packer.writer, INTERVAL, worst_between(packer.profiles, depth, 2 * depth))
        depth *= 2


def ask_sparse(engine: TreeEngine, queries: cython.pointer[Query], count: i64, reach: i64) -> status:
    """Answers the queries whose failure is within `reach` hops of an end. Each loop prefetches for the next."""
    reads, climbs = cython.declare(Read[READS]), cython.declare(Climb[READS])
    for index in range(count):
        for side in range(2):
            expect(tree_of(engine, side, cython.address(queries[index].route)), MARK, queries[index].route.failed)
    asked: i64 = 0
    for index in range(count):
        route = cython.address(queries[index].route)
        near: i64 = FORWARD if route.depth[FORWARD] <= route.depth[REVERSE] else REVERSE
        if route.depth[near] <= reach:
            exponent = floor_log2(route.depth[near])
            reads[3 * asked + 2] = Read(
                queries + index, tables_of(engine, near, route), route.end[1 - near], INTERVAL, exponent
            )
            for side in range(2):
                tree = tree_of(engine, side, route)
                climbs[3 * asked + side] = start_climb(tree, route.failed, power(exponent), engine.limit[COARSE])
                reads[3 * asked + side] = Read(queries + index, cython.NULL, route.end[1 - side], POINT, exponent)
            asked += 1
    for _ in range(2):
        for index in range(asked):
            for side in range(2):
                continue_climb(cython.address(climbs[3 * index + side]))
    for index in range(3 * asked):
        read, side = cython.address(reads[index]), index % 3
        if read.column == POINT:
            read.tables = block_at(engine.tables[side], end_climb(cython.address(climbs[index])))
        expect(read.tables, SPARSE_ROW, read.target)
    for index in range(3 * asked):
        read = cython.address(reads[index])
        read.cell += get(read.tables, SPARSE_ROW, read.target)
        expect(read.tables, read.column, read.cell)
    for index in range(3 * asked):
        read = cython.address(reads[index])
        offer(read.query, READ_SPARSE, read.tables, read.column, read.cell)


@cython.final
@cython.cclass
class SparseTablePacker(TablePacker):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def begin(self) -> status:
        self.writer.rows(SPARSE_ROW, self.tree.network.node_count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def fill(self) -> status:
        store_sparse_row(self, INF)


@cython.final
@cython.cclass
class SparseTableEngine(TreeEngine):
    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1, check=False)
    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        ask_sparse(self, queries, count, INF)
