"""The paper's "Tabulation": failures in the same fine part as the target.

A part's matrix has a cell for each target t and each of its ancestors f in the part. The cell holds no
length, only hops: from the root to where a shortest detour diverges, and from where it converges to t.
The answer is the bottleneck of all that lies between those two nodes, which INTERIOR has for each pair.

So few matrices are possible that one tree's distinct ones take o(n) space. They are shared row by
row, which stores equal matrices once and shares more besides.
"""

import cython
from cython.cimports.byway._core.native.core import (
    FORWARD,
    INF,
    REVERSE,
    floor_log2,
    i64,
    power,
    status,
    u64,
)
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._core.storage.columns import add, block_at, expect, expect_directory, get, next_row, put
from cython.cimports.byway._oracle.failures.profiles import Detour
from cython.cimports.byway._oracle.methods.duan_zhang.tabulation import CUT_OFF, LEAVES_AT, LEAVES_FAR, Tabulated
from cython.cimports.byway._oracle.methods.tables.backlog import Backlog, offer_soon
from cython.cimports.byway._oracle.methods.tables.layout import (
    CELL_LEAVE,
    CELL_REJOIN,
    CELL_ROW,
    INTERIOR,
    NEAR_END,
    NEAR_ROW,
    READ_CELL_CUT_OFF,
    READ_CELL_DETOUR,
    READ_CELL_FAR,
)
from cython.cimports.byway._oracle.methods.tables.level_query import near_end_slot
from cython.cimports.byway._oracle.methods.tables.packer import TablePacker
from cython.cimports.byway._oracle.methods.tree_engine import TreeEngine, hops_of, note, tables_of, tree_of
from cython.cimports.byway._oracle.trees.ancestors import (
    MARK,
    MARK_DEPTH,
    continue_climb,
    end_climb,
    last_mark,
    start_climb,
)
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE, mark_depth
from cython.cimports.libc.string import memcmp, memset


@cython.final
@cython.cclass
class MatrixWriter(Workspace):
    """Writes matrix rows, with a hash table of those that the current tree already has."""

    def __init__(self, node_count: i64) -> None:
        self._mask = power(floor_log2(node_count) + 2) - 1
        self._slots = self.new_longs(self._mask + 1)

    def begin(self, packer: TablePacker) -> status:
        memset(self._slots, 0, (self._mask + 1) * 8)
        packer.writer.rows(CELL_ROW, packer.tree.network.node_count)

    def store_row(self, packer: TablePacker) -> status:
        """The current target's cells, going back from it."""
        target, hops = packer.profiles.target, packer.profiles.hops
        mark = mark_depth(packer.partition, packer.partition.nearest[FINE][target])
        start = next_row(packer.writer, CELL_LEAVE)
        detour = cython.declare(Detour)
        for depth in range(hops - 1, mark, -1):
            leave: i64 = CUT_OFF
            rejoin: i64 = 0
            if packer.profiles.excess(depth) < INF:
                packer.profiles.detour(depth, cython.address(detour))
                leave = LEAVES_FAR
                if detour.leave <= packer.partition.limit[COARSE]:
                    leave, rejoin = LEAVES_AT + detour.leave, hops - detour.rejoin
            add(packer.writer, CELL_LEAVE, leave)
            add(packer.writer, CELL_REJOIN, rejoin)
        if hops - 1 > mark:
            put(packer.writer, CELL_ROW, packer.tree.node[target], self._share(packer, start, hops - 1 - mark))

    def _share(self, packer: TablePacker, start: i64, length: i64) -> i64:
        """Takes the newest row back if an equal one exists. Returns where the row that stays starts."""
        leave, rejoin = packer.writer.columns + CELL_LEAVE, packer.writer.columns + CELL_REJOIN
        code: u64 = length
        for cell in range(start, start + length):
            code = (code ^ (leave.at[cell] << 6 | rejoin.at[cell])) * 2038074743
            code ^= code >> 29
        slot: i64 = code & self._mask
        while self._slots[slot]:  # a row's start, then 6 bits for its length
            other = self._slots[slot] >> 6
            if (
                self._slots[slot] & 63 == length
                and not memcmp(leave.at + other, leave.at + start, length * 8)
                and not memcmp(rejoin.at + other, rejoin.at + start, length * 8)
            ):
                leave.size = rejoin.size = start
                return other
            slot = (slot + 1) & self._mask
        self._slots[slot] = start << 6 | length
        return start


def tabulate(
    engine: TreeEngine, backlog: cython.pointer[Backlog], items: cython.pointer[Tabulated], count: i64
) -> status:
    """Answers L'-short queries. Each loop makes one read for every item and prefetches the next."""
    for index in range(count):
        item = items + index
        route, side = cython.address(item.route), item.side
        tables = tables_of(engine, side, route)
        item.cell = get(tables, CELL_ROW, route.end[1 - side]) + route.depth[1 - side] - 1
        expect(tables, CELL_LEAVE, item.cell)
        expect(tree_of(engine, side, route), MARK, route.end[1 - side])
    climbing: i64 = 0
    for index in range(count):
        if _read_cell(engine, backlog, items + index):
            items[climbing] = items[index]
            climbing += 1
    for _ in range(2):
        for index in range(climbing):
            continue_climb(items[index].ends + FORWARD)
            continue_climb(items[index].ends + REVERSE)
    for index in range(climbing):
        item = items + index
        for side in range(2):
            item.route.end[side] = end_climb(item.ends + side)
        expect_directory(block_at(engine.tables[FORWARD], item.route.end[FORWARD]), INTERIOR, INTERIOR)
    for index in range(climbing):
        route = cython.address(items[index].route)
        tables = tables_of(engine, FORWARD, route)
        offer_soon(backlog, items[index].query, READ_CELL_DETOUR, tables, INTERIOR, route.end[REVERSE])


@cython.cfunc
@cython.nogil
def _read_cell(engine: TreeEngine, backlog: cython.pointer[Backlog], item: cython.pointer[Tabulated]) -> cython.bint:
    """Starts the climbs to the detour's two ends, or answers if the cell names no such ends."""
    route, side = cython.address(item.route), item.side
    tables, target = tables_of(engine, side, route), route.end[1 - side]
    leave = get(tables, CELL_LEAVE, item.cell)
    if leave == CUT_OFF:
        note(item.query, READ_CELL_CUT_OFF)
        return False
    if leave == LEAVES_FAR:
        # The detour passes the other side's last coarse mark, whose row holds all failures near its root.
        tree, tables, depth = (
            tree_of(engine, 1 - side, route),
            tables_of(engine, 1 - side, route),
            route.depth[1 - side],
        )
        mark = last_mark(tree, COARSE, route.end[side])
        slot = near_end_slot(depth, get(tree, MARK_DEPTH, mark) - depth, engine.reach[COARSE])
        if slot >= 0:
            offer_soon(backlog, item.query, READ_CELL_FAR, tables, NEAR_END, get(tables, NEAR_ROW, mark) + slot)
        return False
    tree, coarse = tree_of(engine, side, route), engine.limit[COARSE]
    if leave == LEAVES_AT:
        item.ends[side] = start_climb(tree, route.end[side], 0, coarse)
    else:
        item.ends[side] = start_climb(tree, target, hops_of(route) - (leave - LEAVES_AT), coarse)
    item.ends[1 - side] = start_climb(tree, target, get(tables, CELL_REJOIN, item.cell), coarse)
    return True
