"""A quicker way through the commonest Duan-Zhang query: a node fails between the marks of both sides.

That query reads two rows of the source's tree, the pair's row on each side, and an entry of table (iv) on each side.
What it needs of a root's directories is copied into headers, which are small enough to stay in cache and which let one
load fetch several columns. Every other query goes on to `solve`.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import (
    FORWARD,
    INF,
    REVERSE,
    i64,
    longs,
    plus,
    status,
    u8,
    u64,
    within,
)
from cython.cimports.byway._core.native.memory import address_of
from cython.cimports.byway._core.storage.columns import block, block_at, entry, length_of, value_in
from cython.cimports.byway._oracle.methods.duan_zhang.direct import (
    LAG,
    PAIR_SPAN,
    UNDER_WAY,
    WORD_SPAN,
    Pool,
    Rest,
    Rows,
    TableHeader,
    Trip,
    cell_of,
    expect_next,
    low_bits,
    row_of,
    word_of,
)
from cython.cimports.byway._oracle.methods.duan_zhang.query import DuanZhangEngine
from cython.cimports.byway._oracle.methods.duan_zhang.tabulation import expect_cells
from cython.cimports.byway._oracle.methods.engine import NODES, NOTHING, Failing
from cython.cimports.byway._oracle.methods.tables.layout import BELOW_MARK, BETWEEN, MARK_ROW, NEAR_END
from cython.cimports.byway._oracle.methods.tables.level_query import near_end_slot
from cython.cimports.byway._oracle.methods.tree_engine import (
    GROUP,
    Query,
    Route,
    TreeEngine,
    expect_pair,
    find_roots,
    hops_of,
)
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE
from cython.cimports.byway._oracle.trees.tree import DISTANCE, HOPS, PREORDER, SIZE

from byway._core.arrays import aligned_zeros
from byway._core.storage.directory import MAX_WIDTH


@cython.final
@cython.cclass
class DirectEngine(DuanZhangEngine):
    """It has no headers if a block has another layout, or if the table sets must note which blocks are read."""

    def __init__(self, *arguments: Any) -> None:
        DuanZhangEngine.__init__(self, *arguments)
        if any([table_set.used is not None for sides in self.table_sets.values() for table_set in sides]):  # noqa: C419
            return
        n, sides = self.network.node_count, len(self.table_sets["tables"])
        self._memory = aligned_zeros(n * (sides * cython.sizeof(TableHeader) + cython.sizeof(Rows)), np.dtype("u1"), 64)
        self._headers[FORWARD] = cython.cast(cython.pointer[TableHeader], address_of(self._memory))
        self._headers[REVERSE] = self._headers[FORWARD] + (sides - 1) * n
        self._routes = cython.cast(cython.pointer[Rows], self._headers[REVERSE] + n)
        self.has_headers = _fill_headers(self, sides)

    def distance(self, source: i64, target: i64, kind: Failing, failure: i64) -> i64:
        if kind != NODES or failure == NOTHING or not self.has_headers:
            return TreeEngine.distance(self, source, target, kind, failure)
        trip, query = cython.declare(Trip), cython.declare(Query)
        _find_routes(self._routes + source, target, failure, cython.address(trip))
        expect_next(cython.address(trip), self._span)
        _find_pair(self, source, target, cython.address(trip))  # perhaps in vain, but the waits overlap
        expect_next(cython.address(trip), PAIR_SPAN)
        length = _pose(self._routes + source, source, target, failure, cython.address(trip))
        if not trip.is_open:
            return length
        if _find_bounds(self, cython.address(trip)):
            return plus(length, _least_bound(cython.address(trip)))
        _hand_over(self, cython.address(trip.route), cython.address(query))
        expect_cells(self, cython.address(trip.route), trip.short_side)  # most likely, and not only once `solve` knows
        self.solve(cython.address(query), 1)
        return plus(length, query.excess)

    def distances(
        self, sources: longs, targets: longs, kind: Failing, failures: longs, out: longs, count: i64
    ) -> status:
        """A query takes four steps, LAG queries apart, and each step finds what the next one reads.

        A prefetch holds up the processor until it has translated the address. So those of one round come together.
        """
        if kind != NODES or not self.has_headers:
            return TreeEngine.distances(self, sources, targets, kind, failures, out, count)
        trips, rest = cython.declare(Trip[UNDER_WAY]), cython.declare(Rest)
        rest.count = 0
        for place in range(UNDER_WAY):
            trips[place].is_open = False
            trips[place].next[0] = trips[place].next[1] = cython.cast(cython.pointer[u8], out)
        for latest in range(count + 3 * LAG):
            first, second = _trip_of(trips, latest), _trip_of(trips, latest - LAG)
            third, fourth = _trip_of(trips, latest - 2 * LAG), _trip_of(trips, latest - 3 * LAG)
            if latest < count:
                _find_routes(self._routes + sources[latest], targets[latest], failures[latest], first)
            slot: i64 = latest - LAG
            if within(slot, 0, count):
                out[slot] = _pose(self._routes + sources[slot], sources[slot], targets[slot], failures[slot], second)
                if second.is_open:
                    _find_pair(self, sources[slot], targets[slot], second)
            if third.is_open and not _find_bounds(self, third):
                _put_off(self, third, slot - LAG, cython.address(rest), out)
            expect_next(first, self._span)
            expect_next(second, PAIR_SPAN)
            expect_next(third, WORD_SPAN)
            if fourth.is_open:
                out[slot - 2 * LAG], fourth.is_open = plus(out[slot - 2 * LAG], _least_bound(fourth)), False
        _solve_rest(self, cython.address(rest), out)


@cython.cfunc
def _fill_headers(engine: DirectEngine, sides: i64) -> cython.bint:
    n, most = engine.network.node_count, cython.declare(i64, MAX_WIDTH)
    for root in range(n):
        routes = engine._routes + root
        if not _copy_rows(block_at(engine.trees[FORWARD], root), HOPS + 1, n, routes):
            return False
        if routes.widths[PREORDER] + routes.widths[SIZE] + routes.widths[HOPS] > most:
            return False
        engine._span = max(engine._span, WORD_SPAN + ((routes.widths[DISTANCE] + 4) >> 3))
        for side in range(sides):
            tables, header = block_at(engine.tables[side], root), engine._headers[side] + root
            if not _copy_rows(tables, BETWEEN + (side == FORWARD), n, cython.address(header.pairs)):
                return False
            pool = entry(tables, NEAR_END)
            header.near_end = Pool(pool.data, pool.rows, pool.width)
            pair: i64 = header.pairs.widths[BELOW_MARK] + header.pairs.widths[MARK_ROW]
            if pair > most or pool.shift or pool.stride != pool.width:
                return False
    return True


@cython.cfunc
def _copy_rows(columns: block, count: i64, node_count: i64, rows: cython.pointer[Rows]) -> cython.bint:
    """Whether the first `count` columns lie as `Rows` says. Then the directory allows every read of them."""
    rows.data, rows.stride = entry(columns, 0).data, entry(columns, 0).stride
    bit: i64 = 0
    for number in range(count):
        column = entry(columns, number)
        if column.data != rows.data + (bit >> 3) or column.shift != bit & 7:
            return False
        if column.stride != rows.stride or column.rows < node_count:
            return False
        rows.widths[number] = column.width
        bit += column.width
    return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _trip_of(trips: cython.pointer[Trip], slot: i64) -> cython.pointer[Trip]:
    return trips + (slot & (UNDER_WAY - 1))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _find_routes(routes: cython.pointer[Rows], target: i64, failure: i64, trip: cython.pointer[Trip]) -> cython.void:
    trip.next[0], trip.next[1] = row_of(routes, target), row_of(routes, target if failure == NOTHING else failure)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _pose(routes: cython.pointer[Rows], source: i64, target: i64, failure: i64, trip: cython.pointer[Trip]) -> i64:
    """The answer, unless the failure is an inner node of the route. Then it opens the trip, and gives |st|."""
    widths, trip.is_open = cython.address(routes.widths[0]), False
    if failure == source or failure == target:
        return INF
    length = length_of(low_bits(word_of(routes, target, 0), widths[DISTANCE]))
    if failure == NOTHING:
        return length
    last, failed = word_of(routes, target, widths[DISTANCE]), word_of(routes, failure, widths[DISTANCE])
    offset = low_bits(last, widths[PREORDER]) - low_bits(failed, widths[PREORDER])
    if within(offset, 0, low_bits(failed >> widths[PREORDER], widths[SIZE])):
        route, before = cython.address(trip.route), cython.cast(u64, widths[PREORDER] + widths[SIZE])
        depth, hops = low_bits(failed >> before, widths[HOPS]), low_bits(last >> before, widths[HOPS])
        route.end[FORWARD], route.end[REVERSE], route.failed = source, target, failure
        route.depth[FORWARD], route.depth[REVERSE], trip.is_open = depth, hops - depth, True
    return length


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _find_pair(engine: DirectEngine, source: i64, target: i64, trip: cython.pointer[Trip]) -> cython.void:
    trip.next[FORWARD] = row_of(cython.address(engine._headers[FORWARD][source].pairs), target)
    trip.next[REVERSE] = row_of(cython.address(engine._headers[REVERSE][target].pairs), source)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _find_bounds(engine: DirectEngine, trip: cython.pointer[Trip]) -> cython.bint:
    """Reads table (v) and finds the entries of table (iv), unless the query needs more than those."""
    route = cython.address(trip.route)
    level: i64 = COARSE if hops_of(route) > engine.limit[COARSE] else FINE
    if not (_find_near_end(engine, trip, level, FORWARD) and _find_near_end(engine, trip, level, REVERSE)):
        return False
    pairs = cython.address(engine._headers[FORWARD][route.end[FORWARD]].pairs)
    word = word_of(pairs, route.end[REVERSE], pairs.widths[BELOW_MARK] + pairs.widths[MARK_ROW])
    trip.between = length_of(low_bits(word, pairs.widths[BETWEEN]))
    return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _find_near_end(engine: DirectEngine, trip: cython.pointer[Trip], level: i64, side: i64) -> cython.bint:
    """`ask_marked`, if the failure is not after this side's last mark and the mark's row has it."""
    route = cython.address(trip.route)
    header = engine._headers[side] + route.end[side]
    word, widths = word_of(cython.address(header.pairs), route.end[1 - side], 0), cython.address(header.pairs.widths[0])
    below = low_bits(word, widths[BELOW_MARK]) - level * engine.limit[FINE]
    back = route.depth[1 - side] - below
    slot = near_end_slot(route.depth[side], back, engine.reach[level])
    if (below | back | (slot + (back == 0))) < 0:
        trip.short_side = side
        return False
    row = low_bits(word >> widths[BELOW_MARK], widths[MARK_ROW]) + slot
    trip.near_end[side] = cell_of(cython.address(header.near_end), row, back > 0)
    trip.next[side] = trip.near_end[side].data
    return True


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _least_bound(trip: cython.pointer[Trip]) -> i64:
    forward, reverse = length_of(value_in(trip.near_end[FORWARD])), length_of(value_in(trip.near_end[REVERSE]))
    return min(trip.between, forward, reverse)


@cython.cfunc
@cython.nogil
def _put_off(
    engine: DirectEngine, trip: cython.pointer[Trip], slot: i64, rest: cython.pointer[Rest], out: longs
) -> status:
    _hand_over(engine, cython.address(trip.route), rest.queries + rest.count)
    rest.slots[rest.count], trip.is_open = slot, False
    rest.count += 1
    if rest.count == GROUP:
        _solve_rest(engine, rest, out)


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def _hand_over(engine: DirectEngine, route: cython.pointer[Route], query: cython.pointer[Query]) -> cython.void:
    find_roots(engine, cython.address(query.roots), route.end[FORWARD], route.end[REVERSE])
    query.route, query.excess, query.trail = route[0], INF, 0


@cython.cfunc
@cython.nogil
def _solve_rest(engine: DirectEngine, rest: cython.pointer[Rest], out: longs) -> status:
    for index in range(rest.count):
        query = rest.queries + index
        expect_pair(query, query.route.end[FORWARD], query.route.end[REVERSE])
    engine.solve(rest.queries, rest.count)
    for index in range(rest.count):
        out[rest.slots[index]] = plus(out[rest.slots[index]], rest.queries[index].excess)
    rest.count = 0
