"""The Duan-Zhang query: a fixed number of reads, with no loop over the route.

A route of up to L hops is answered by the fine level, or by the tabulation when it is L'-short. A
longer one is answered by the coarse level, or, when it is L-short, reduced to a route inside one
coarse part: the lemma of "Two-level partition".
"""

import cython
from cython.cimports.byway._methods.duan_zhang.query import Backlog, NearRead
from cython.cimports.byway._methods.duan_zhang.tabulation import tabulate
from cython.cimports.byway._methods.tables.layout import (
    BELOW_MARK,
    BETWEEN,
    CELL_REJOIN,
    CELL_ROW,
    MARK_ROW,
    NEAR_END,
    NEAR_ROW,
    PREFIX,
    PREFIX_ROW,
    READ_BETWEEN,
    READ_LAST_GAP,
    READ_NEAR_SOURCE,
    READ_NEAR_TARGET,
    READ_PREFIX,
    READ_TO_LAST_MARK,
    SHORT_IN_MIRROR,
    TO_LAST_MARK,
)
from cython.cimports.byway._methods.tables.level_query import ANSWERED, ask_level, ask_marked, near_end_slot
from cython.cimports.byway._methods.tree_engine import (
    Query,
    Route,
    TreeEngine,
    hops_of,
    note,
    offer,
    shortened,
    tables_of,
    tree_of,
)
from cython.cimports.byway._native.core import FORWARD, REVERSE, floor_log2, i64, power, status
from cython.cimports.byway._storage.columns import expect, expect_directory, get
from cython.cimports.byway._trees.ancestors import (
    COARSE_MARK,
    MARK,
    MARK_DEPTH,
    MARK_NODE,
    MARK_RANK,
    RUNG,
    mark_above,
)
from cython.cimports.byway._trees.partition import COARSE, FINE


@cython.final
@cython.cclass
class DuanZhangEngine(TreeEngine):
    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        backlog = cython.declare(Backlog)
        backlog.near_count = backlog.cell_count = 0
        for index in range(count):
            route = cython.address(queries[index].route)
            expect(tables_of(self, FORWARD, route), BELOW_MARK, route.end[REVERSE])
            expect(tables_of(self, REVERSE, route), BELOW_MARK, route.end[FORWARD])
            if hops_of(route) > self.limit[COARSE]:
                for side in range(2):
                    expect(tree_of(self, side, route), MARK, route.end[1 - side])
                    expect(tree_of(self, side, route), MARK, route.failed)
                    expect_directory(tree_of(self, side, route), MARK_DEPTH, RUNG)
                    expect_directory(tables_of(self, side, route), NEAR_ROW, PREFIX)
        for index in range(count):
            query = queries + index
            if hops_of(cython.address(query.route)) <= self.limit[COARSE]:
                self._ask_short(query, cython.address(query.route), cython.address(backlog))
            else:
                self._ask_long(query, cython.address(backlog))
        if backlog.cell_count:
            tabulate(self, backlog.cells, backlog.cell_count)
        for index in range(backlog.near_count):
            read = backlog.near[index]
            offer(read.query, read.branch, read.tables, NEAR_END, read.row)

    def _ask_short(
        self, query: cython.pointer[Query], route: cython.pointer[Route], backlog: cython.pointer[Backlog]
    ) -> status:
        """`ask_level` for the fine level, from two rows that each fit a cache line."""
        back = cython.declare(i64[2])  # the hops from the failure to each side's last mark
        for side in range(2):
            below = get(tables_of(self, side, route), BELOW_MARK, route.end[1 - side])
            back[side] = route.depth[1 - side] - below
        if back[FORWARD] < 0 or back[REVERSE] < 0:
            return _put_off_cell(self, backlog, query, route, FORWARD if back[FORWARD] < 0 else REVERSE)
        offer(query, READ_BETWEEN, tables_of(self, FORWARD, route), BETWEEN, route.end[REVERSE])
        for side in range(2):
            tables, target = tables_of(self, side, route), route.end[1 - side]
            slot = near_end_slot(route.depth[side], back[side], self.reach[FINE])
            if slot >= 0:
                row = get(tables, MARK_ROW, target) + slot
                expect(tables, NEAR_END, row)
                branch = READ_NEAR_TARGET if back[side] <= self.reach[FINE] else READ_NEAR_SOURCE
                backlog.near[backlog.near_count] = NearRead(query, tables, row, branch)
                backlog.near_count += 1
            elif back[side]:
                ask_marked(self, query, FINE, route, side, get(tree_of(self, side, route), MARK, target))

    def _ask_long(self, query: cython.pointer[Query], backlog: cython.pointer[Backlog]) -> status:
        route = cython.address(query.route)
        side = ask_level(self, query, COARSE, route)
        if side == ANSWERED:
            return 0
        if side == REVERSE:
            note(query, SHORT_IN_MIRROR)
        tree, target, depth = tree_of(self, side, route), route.end[1 - side], route.depth[side]
        last = get(tree, MARK, target)
        if get(tree, MARK_DEPTH, last) < depth:
            return _put_off_cell(self, backlog, query, route, side)
        top = get(tree, COARSE_MARK, last)
        inside = shortened(route, side, get(tree, MARK_NODE, top), depth - get(tree, MARK_DEPTH, top))
        self._ask_short(query, cython.address(inside), backlog)
        self._ask_prefixes(query, side, last)

    def _ask_prefixes(self, query: cython.pointer[Query], side: i64, last: i64) -> status:
        """The detours of an L-short query that diverge above the target's coarse part."""
        route = cython.address(query.route)
        tree, tables = tree_of(self, side, route), tables_of(self, side, route)
        if get(tree, MARK_NODE, last) != route.end[1 - side]:
            offer(query, READ_TO_LAST_MARK, tables, TO_LAST_MARK, route.end[1 - side])
        later = get(tree, MARK_RANK, last) - get(tree, MARK_RANK, get(tree, MARK, route.failed)) - 1
        if later < 0:  # the failed node is the last mark
            return 0
        following = mark_above(tree, last, later)
        back = get(tree, MARK_DEPTH, following) - route.depth[side]
        offer(query, READ_LAST_GAP, tables, NEAR_END, get(tables, NEAR_ROW, following) + back - 1)
        if later:
            exponent = floor_log2(later)
            further = mark_above(tree, last, later - power(exponent))
            offer(query, READ_PREFIX, tables, PREFIX, get(tables, PREFIX_ROW, last) + exponent)
            offer(query, READ_PREFIX, tables, PREFIX, get(tables, PREFIX_ROW, further) + exponent)


@cython.cfunc
@cython.inline
@cython.nogil
def _put_off_cell(
    engine: TreeEngine,
    backlog: cython.pointer[Backlog],
    query: cython.pointer[Query],
    route: cython.pointer[Route],
    side: i64,
) -> status:
    item = cython.address(backlog.cells[backlog.cell_count])
    item.query, item.route, item.side = query, route[0], side
    backlog.cell_count += 1
    expect_directory(tables_of(engine, side, route), CELL_ROW, CELL_REJOIN)
    expect_directory(tree_of(engine, side, route), MARK, RUNG)
