"""The Duan-Zhang query: a fixed number of reads, with no loop over the route.

A route of up to L hops is answered by the fine level, or by the tabulation when it is L'-short. A
longer one is answered by the coarse level, or, when it is L-short, reduced to a route inside one
coarse part: the lemma of "Two-level partition".
"""

from typing import Any

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, floor_log2, i64, power, prefetch, status
from cython.cimports.byway._core.storage.columns import expect, expect_directory, get
from cython.cimports.byway._oracle.methods.duan_zhang.query import Agenda
from cython.cimports.byway._oracle.methods.duan_zhang.tabulation import expect_cells, tabulate
from cython.cimports.byway._oracle.methods.tables.backlog import (
    ROOM,
    Backlog,
    Entry,
    Seek,
    Task,
    assign,
    offer_entry,
    offer_soon,
    open_backlog,
    seek_marks,
)
from cython.cimports.byway._oracle.methods.tables.layout import (
    BELOW_MARK,
    BETWEEN,
    MARK_ROW,
    NEAR_END,
    NEAR_ROW,
    PREFIX,
    PREFIX_ROW,
    READ_BETWEEN,
    READ_LAST_GAP,
    READ_PREFIX,
    READ_TO_LAST_MARK,
    SHORT_IN_MIRROR,
    TO_LAST_MARK,
)
from cython.cimports.byway._oracle.methods.tables.level_query import (
    ANSWERED,
    ask_level,
    ask_marked,
    branch_at,
    clear_backlog,
)
from cython.cimports.byway._oracle.methods.tree_engine import (
    GROUP,
    Query,
    Route,
    TreeEngine,
    expect_pair,
    hops_of,
    note,
    offer,
    shortened,
    tables_of,
    tree_of,
)
from cython.cimports.byway._oracle.trees.ancestors import (
    COARSE_MARK,
    MARK,
    MARK_DEPTH,
    MARK_NODE,
    MARK_RANK,
    RUNG,
    start_mark_climb,
)
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE


@cython.cclass
class DuanZhangEngine(TreeEngine):
    def __init__(self, *arguments: Any) -> None:
        TreeEngine.__init__(self, *arguments)
        self.paired = True

    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        agenda = cython.declare(Agenda)
        backlog = cython.address(agenda.backlog)
        open_backlog(backlog)
        agenda.short_count = agenda.cell_count = 0
        for index in range(count):
            route = cython.address(queries[index].route)
            level: i64 = COARSE if hops_of(route) > self.limit[COARSE] else FINE
            _ask(self, cython.address(agenda), queries + index, route, level)
        if agenda.short_count:
            _reduce(self, cython.address(agenda))
        if agenda.cell_count:
            tabulate(self, backlog, agenda.cells, agenda.cell_count)
        clear_backlog(self, backlog)


@cython.cfunc
@cython.inline
@cython.nogil
def _ask(
    engine: TreeEngine,
    agenda: cython.pointer[Agenda],
    query: cython.pointer[Query],
    route: cython.pointer[Route],
    level: i64,
) -> status:
    """`ask_level`, from the pair's two rows, which each fit a cache line. The query's roots are the route's."""
    backlog, source, target = cython.address(agenda.backlog), route.end[FORWARD], route.end[REVERSE]
    forward, reverse = query.roots.tables[FORWARD], query.roots.tables[REVERSE]
    below = get(forward, BELOW_MARK, target) - level * engine.limit[FINE]
    if below < 0:  # format 1 has no coarse marks in these rows
        side = ask_level(engine, backlog, query, level)
        return 0 if side == ANSWERED else _put_off(engine, agenda, query, route, level, side)
    # The hops between the failure and each side's last mark.
    ahead = route.depth[REVERSE] - below
    behind = route.depth[FORWARD] - (get(reverse, BELOW_MARK, source) - level * engine.limit[FINE])
    if (ahead | behind) < 0:
        return _put_off(engine, agenda, query, route, level, FORWARD if ahead < 0 else REVERSE)
    offer(query, branch_at(level, READ_BETWEEN), forward, BETWEEN, target)
    ask_marked(engine, backlog, query, route, level, FORWARD, forward, get(forward, MARK_ROW, target), ahead)
    ask_marked(engine, backlog, query, route, level, REVERSE, reverse, get(reverse, MARK_ROW, source), behind)


@cython.cfunc
@cython.nogil
def _put_off(
    engine: TreeEngine,
    agenda: cython.pointer[Agenda],
    query: cython.pointer[Query],
    route: cython.pointer[Route],
    level: i64,
    side: i64,
) -> status:
    """The failure comes after this side's last mark of this level."""
    if level == COARSE:
        expect_directory(tree_of(engine, side, route), MARK, RUNG)
        expect_directory(tables_of(engine, side, route), NEAR_ROW, PREFIX)
        assign(agenda.shorts + agenda.short_count, query, route, level, side)
        agenda.short_count += 1
        if side == REVERSE:
            note(query, SHORT_IN_MIRROR)
    else:
        expect_cells(engine, route, side)
        item = cython.address(agenda.cells[agenda.cell_count])
        item.query, item.route, item.side = query, route[0], side
        agenda.cell_count += 1


@cython.cfunc
@cython.nogil
def _reduce(engine: TreeEngine, agenda: cython.pointer[Agenda]) -> status:
    """Shortens each L-short route to start at r, the top of its coarse part, and asks the fine level."""
    tasks, seeks = cython.address(agenda.shorts[0]), cython.declare(Seek[ROOM])
    backlog, tops = cython.address(agenda.backlog), cython.declare(Seek[GROUP])
    for index in range(agenda.short_count):
        route, side = cython.address(tasks[index].route), tasks[index].side
        seeks[2 * index] = Seek(tree_of(engine, side, route), FINE, route.end[1 - side])
        seeks[2 * index + 1] = Seek(seeks[2 * index].tree, FINE, route.failed)
    seek_marks(seeks, 2 * agenda.short_count)
    count: i64 = 0
    for index in range(agenda.short_count):
        task, tree, last = tasks + index, seeks[2 * index].tree, seeks[2 * index].at
        route, side, depth = cython.address(task.route), task.side, get(tree, MARK_DEPTH, last)
        if depth < route.depth[side]:
            _put_off(engine, agenda, task.query, route, FINE, side)
            continue
        if depth < hops_of(route):
            tables = tables_of(engine, side, route)
            offer_soon(backlog, task.query, READ_TO_LAST_MARK, tables, TO_LAST_MARK, route.end[1 - side])
        _ask_prefixes(engine, backlog, task, seeks[2 * index + 1].at, last)
        tasks[count], tops[count] = task[0], Seek(tree, COARSE, get(tree, COARSE_MARK, last))
        expect(tree, MARK_NODE, tops[count].at)
        count += 1
    for index in range(count):
        route, side, top = cython.address(tasks[index].route), tasks[index].side, tops[index]
        depth = route.depth[side] - get(top.tree, MARK_DEPTH, top.at)
        route[0] = shortened(route, side, get(top.tree, MARK_NODE, top.at), depth)
        tasks[index].query.roots.tables[side] = tables_of(engine, side, route)
        prefetch(tasks[index].query.roots.tables[side])
    for index in range(count):
        expect_pair(tasks[index].query, tasks[index].route.end[FORWARD], tasks[index].route.end[REVERSE])
    for index in range(count):
        _ask(engine, agenda, tasks[index].query, cython.address(tasks[index].route), FINE)


@cython.cfunc
@cython.nogil
def _ask_prefixes(
    engine: TreeEngine, backlog: cython.pointer[Backlog], task: cython.pointer[Task], before: i64, last: i64
) -> status:
    """Detours that diverge above r. `before` and `last` are the last fine marks up to the failure and the target."""
    query, route, side = task.query, cython.address(task.route), task.side
    tree, tables = tree_of(engine, side, route), tables_of(engine, side, route)
    later = get(tree, MARK_RANK, last) - get(tree, MARK_RANK, before) - 1
    if later < 0:  # the failed node is the last mark
        return 0
    following = start_mark_climb(tree, last, later)
    offer_entry(backlog, Entry(query, READ_LAST_GAP, tables, NEAR_ROW, NEAR_END, route.depth[side], following))
    if later:
        exponent = floor_log2(later)
        for further in range(2):
            mark = start_mark_climb(tree, last, further * (later - power(exponent)))
            offer_entry(backlog, Entry(query, READ_PREFIX, tables, PREFIX_ROW, PREFIX, exponent, mark))
