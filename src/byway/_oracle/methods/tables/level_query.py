"""Answers from one level of marks: the lemma of "Reducing to log² n-short paths".

Everything is written once, for a side; the mirror image is the same code on the other side.
"""

import cython
from cython.cimports.byway._core.native.core import FORWARD, REVERSE, floor_log2, i64, power, status
from cython.cimports.byway._core.storage.columns import expect_directory, get
from cython.cimports.byway._oracle.methods.tables.backlog import Backlog, Entry, Seek, Task, offer_entry, seek_marks
from cython.cimports.byway._oracle.methods.tables.layout import (
    BETWEEN,
    GAP,
    GAP_ROW,
    NEAR_END,
    NEAR_ROW,
    READ_BETWEEN,
    READ_FURTHER_MARK,
    READ_GAP,
    READ_NEXT_MARK,
    READ_SPAN,
    SPAN,
    SPAN_ROW,
)
from cython.cimports.byway._oracle.methods.tables.level_query import ANSWERED, BRACKETS, Bracket, ask_marked, branch_at
from cython.cimports.byway._oracle.methods.tree_engine import Query, TreeEngine, offer, shortened, tables_of, tree_of
from cython.cimports.byway._oracle.trees.ancestors import (
    MARK,
    MARK_DEPTH,
    MARK_NODE,
    MARK_RANK,
    RUNG,
    last_mark,
    start_mark_climb,
)


def ask_level(engine: TreeEngine, backlog: cython.pointer[Backlog], query: cython.pointer[Query], level: i64) -> i64:
    """Answers, unless the failure comes after the last mark of one side: then returns that side."""
    route = cython.address(query.route)
    marks, back = cython.declare(i64[2]), cython.declare(i64[2])
    for side in range(2):
        tree = tree_of(engine, side, route)
        marks[side] = last_mark(tree, level, route.end[1 - side])
        back[side] = get(tree, MARK_DEPTH, marks[side]) - route.depth[side]
        if back[side] < 0:
            return side
    offer(query, branch_at(level, READ_BETWEEN), tables_of(engine, FORWARD, route), BETWEEN, route.end[REVERSE])
    for side in range(2):
        tables = tables_of(engine, side, route)
        ask_marked(engine, backlog, query, route, level, side, tables, get(tables, NEAR_ROW, marks[side]), back[side])
    return ANSWERED


def ask_far(engine: TreeEngine, backlog: cython.pointer[Backlog], tasks: cython.pointer[Task], count: i64) -> status:
    """The failure is far from the root, and from the last mark of the task's side. The route stops at that mark.

    Each task has two brackets: first that of its side, then the other.
    """
    brackets, seeks = cython.declare(Bracket[BRACKETS]), cython.declare(Seek[BRACKETS])
    _find_brackets(engine, tasks, count, 0, brackets)
    for index in range(count):
        task, own = tasks + index, brackets + 2 * index
        back = get(own.tree, MARK_DEPTH, own.last) - own.depth
        task.route = shortened(cython.address(task.route), 1 - task.side, get(own.tree, MARK_NODE, own.last), back)
    _find_brackets(engine, tasks, count, 1, brackets)
    for index in range(2 * count):
        task, own, other = tasks + (index >> 1), brackets + index, brackets + (index ^ 1)
        seeks[index] = Seek(own.tree, task.level, get(other.tree, MARK_NODE, other.before))
        exponent = floor_log2(own.ahead - 1)
        if not index & 1:
            cell = floor_log2(other.ahead - 1) * (floor_log2(own.last_rank) + 1) + exponent
            _offer(backlog, task, READ_SPAN, own, 0, SPAN_ROW, SPAN, cell)
        if exponent:  # the paper also reads (ii) for p = 1, where it stores nothing and (iv) suffices
            _offer(backlog, task, READ_GAP, own, own.ahead - power(exponent), GAP_ROW, GAP, exponent - 1)
        _offer(backlog, task, READ_NEXT_MARK, own, own.ahead - 1, NEAR_ROW, NEAR_END, own.depth)
    _offer_further_marks(backlog, tasks, brackets, seeks, 2 * count)


@cython.cfunc
@cython.nogil
def _find_brackets(
    engine: TreeEngine, tasks: cython.pointer[Task], count: i64, mirrored: i64, brackets: cython.pointer[Bracket]
) -> status:
    seeks = cython.declare(Seek[BRACKETS])
    for index in range(count):
        route, side, own = (
            cython.address(tasks[index].route),
            tasks[index].side ^ mirrored,
            brackets + 2 * index + mirrored,
        )
        own.tree, own.tables, own.depth = (
            tree_of(engine, side, route),
            tables_of(engine, side, route),
            route.depth[side],
        )
        expect_directory(own.tree, MARK, RUNG)
        expect_directory(own.tables, NEAR_ROW, SPAN)
        seeks[2 * index] = Seek(own.tree, tasks[index].level, route.failed)
        seeks[2 * index + 1] = Seek(own.tree, tasks[index].level, route.end[1 - side])
    seek_marks(seeks, 2 * count)
    for index in range(count):
        own = brackets + 2 * index + mirrored
        own.before, own.last = seeks[2 * index].at, seeks[2 * index + 1].at
        own.last_rank = get(own.tree, MARK_RANK, own.last)
        own.ahead = own.last_rank - get(own.tree, MARK_RANK, own.before)


@cython.cfunc
@cython.nogil
def _offer_further_marks(
    backlog: cython.pointer[Backlog],
    tasks: cython.pointer[Task],
    brackets: cython.pointer[Bracket],
    seeks: cython.pointer[Seek],
    count: i64,
) -> status:
    """Each side's first mark at or after the other's U[a]. It is within two gaps, so its row has the failure."""
    nodes = cython.declare(i64[BRACKETS])
    for index in range(count):
        nodes[index] = seeks[index].at
    seek_marks(seeks, count)
    for index in range(count):
        own, mark = brackets + index, seeks[index].at
        passed: i64 = get(own.tree, MARK_NODE, mark) != nodes[index]
        above = own.last_rank - get(own.tree, MARK_RANK, mark) - passed
        _offer(backlog, tasks + (index >> 1), READ_FURTHER_MARK, own, above, NEAR_ROW, NEAR_END, own.depth)


@cython.cfunc
@cython.inline
@cython.nogil
def _offer(
    backlog: cython.pointer[Backlog],
    task: cython.pointer[Task],
    branch: i64,
    own: cython.pointer[Bracket],
    above: i64,
    rows: i64,
    pool: i64,
    slot: i64,
) -> status:
    """An entry of U[k - above]."""
    mark = start_mark_climb(own.tree, own.last, above)
    return offer_entry(backlog, Entry(task.query, branch_at(task.level, branch), own.tables, rows, pool, slot, mark))
