"""Answers from one level of marks: the lemma of "Reducing to log² n-short paths".

Everything is written once, for a side; the mirror image is the same code on the other side.
"""

import cython
from cython.cimports.byway._methods.tables.layout import (
    BETWEEN,
    GAP,
    GAP_ROW,
    NEAR_END,
    NEAR_ROW,
    READ_BETWEEN,
    READ_FURTHER_MARK,
    READ_GAP,
    READ_NEAR_SOURCE,
    READ_NEAR_TARGET,
    READ_NEXT_MARK,
    READ_SPAN,
    SPAN,
    SPAN_ROW,
)
from cython.cimports.byway._methods.tables.level_query import ANSWERED, Bracket, branch_at, near_end_slot
from cython.cimports.byway._methods.tree_engine import Query, Route, TreeEngine, offer, shortened, tables_of, tree_of
from cython.cimports.byway._native.core import FORWARD, REVERSE, floor_log2, i64, power, status
from cython.cimports.byway._storage.columns import get
from cython.cimports.byway._trees.ancestors import MARK_DEPTH, MARK_NODE, MARK_RANK, last_mark, mark_above


def ask_level(engine: TreeEngine, query: cython.pointer[Query], level: i64, route: cython.pointer[Route]) -> i64:
    """Answers, unless the failure comes after the last mark of one side: then returns that side."""
    marks = cython.declare(i64[2])
    for side in range(2):
        tree = tree_of(engine, side, route)
        marks[side] = last_mark(tree, level, route.end[1 - side])
        if get(tree, MARK_DEPTH, marks[side]) < route.depth[side]:
            return side
    offer(query, branch_at(level, READ_BETWEEN), tables_of(engine, FORWARD, route), BETWEEN, route.end[REVERSE])
    for side in range(2):
        ask_marked(engine, query, level, route, side, marks[side])
    return ANSWERED


def ask_marked(
    engine: TreeEngine,
    query: cython.pointer[Query],
    level: i64,
    route: cython.pointer[Route],
    side: i64,
    mark: i64,
) -> status:
    """Offers the excess of the route that stops at `mark`, which is at or after the failure."""
    tree, tables = tree_of(engine, side, route), tables_of(engine, side, route)
    back = get(tree, MARK_DEPTH, mark) - route.depth[side]
    if not back:
        return 0
    slot = near_end_slot(route.depth[side], back, engine.reach[level])
    if slot >= 0:
        branch = READ_NEAR_TARGET if back <= engine.reach[level] else READ_NEAR_SOURCE
        offer(query, branch_at(level, branch), tables, NEAR_END, get(tables, NEAR_ROW, mark) + slot)
    else:
        part = shortened(route, 1 - side, get(tree, MARK_NODE, mark), back)
        _ask_far(engine, query, level, cython.address(part), side)


@cython.cfunc
@cython.nogil
def _ask_far(
    engine: TreeEngine, query: cython.pointer[Query], level: i64, route: cython.pointer[Route], marked: i64
) -> status:
    """The failure is far from both ends, and the far end is marked on side `marked`."""
    brackets = cython.declare(Bracket[2])
    for side in range(2):
        tree = tree_of(engine, side, route)
        before, last = last_mark(tree, level, route.failed), last_mark(tree, level, route.end[1 - side])
        rank = get(tree, MARK_RANK, last)
        ahead = rank - get(tree, MARK_RANK, before)
        brackets[side] = Bracket(tree, tables_of(engine, side, route), before, last, rank, ahead)

    own = brackets[marked]
    cell = floor_log2(brackets[1 - marked].ahead - 1) * (floor_log2(own.last_rank) + 1) + floor_log2(own.ahead - 1)
    offer(query, branch_at(level, READ_SPAN), own.tables, SPAN, get(own.tables, SPAN_ROW, own.last) + cell)

    for side in range(2):
        own, other = brackets[side], brackets[1 - side]
        exponent = floor_log2(own.ahead - 1)
        if exponent:  # the paper also reads (ii) for p = 1, where it stores nothing and (iv) suffices
            mark = mark_above(own.tree, own.last, own.ahead - power(exponent))
            offer(
                query,
                branch_at(level, READ_GAP),
                own.tables,
                GAP,
                get(own.tables, GAP_ROW, mark) + exponent - 1,
            )
        mark = mark_above(own.tree, own.last, own.ahead - 1)
        _offer_near(query, branch_at(level, READ_NEXT_MARK), own, mark, route.depth[side])
        mark = _mark_from(own, level, get(other.tree, MARK_NODE, other.before))
        _offer_near(query, branch_at(level, READ_FURTHER_MARK), own, mark, route.depth[side])


@cython.cfunc
@cython.nogil
def _mark_from(own: Bracket, level: i64, node: i64) -> i64:
    """This side's first mark at or after a node of the route."""
    mark = last_mark(own.tree, level, node)
    if get(own.tree, MARK_NODE, mark) == node:
        return mark
    return mark_above(own.tree, own.last, own.last_rank - get(own.tree, MARK_RANK, mark) - 1)


@cython.cfunc
@cython.nogil
def _offer_near(query: cython.pointer[Query], branch: i64, own: Bracket, mark: i64, depth: i64) -> status:
    """The mark is at most two gaps after the failure, so the failure is inside its row."""
    back = get(own.tree, MARK_DEPTH, mark) - depth
    if back:
        offer(query, branch, own.tables, NEAR_END, get(own.tables, NEAR_ROW, mark) + back - 1)
