"""The reads that a group of queries has put off.

A read from a large index waits on memory, and most reads of a query depend on the one before. So each
loop here makes one read for every item and prefetches the next, and the waits of a group overlap.
"""

import cython
from cython.cimports.byway._core.native.core import i64, status
from cython.cimports.byway._core.storage.columns import expect, get, length_of, value_in
from cython.cimports.byway._oracle.methods.tables.backlog import Backlog, Seek, offer_soon
from cython.cimports.byway._oracle.methods.tables.layout import NEAR_END
from cython.cimports.byway._oracle.trees.ancestors import (
    COARSE_MARK,
    MARK,
    MARK_DEPTH,
    MARK_NODE,
    continue_climb,
    end_climb,
)
from cython.cimports.byway._oracle.trees.partition import COARSE


def seek_marks(seeks: cython.pointer[Seek], count: i64) -> status:
    """`last_mark` for each. The marks' own rows are on their way when it returns."""
    for index in range(count):
        expect(seeks[index].tree, MARK, seeks[index].at)
    for index in range(count):
        seek = seeks + index
        seek.at = get(seek.tree, MARK, seek.at)
        expect(seek.tree, MARK_NODE, seek.at)
    for index in range(count):
        seek = seeks + index
        if seek.level == COARSE:
            seek.at = get(seek.tree, COARSE_MARK, seek.at)
            expect(seek.tree, MARK_NODE, seek.at)


def read_entries(backlog: cython.pointer[Backlog]) -> status:
    """Turns the entries into bounds."""
    entries, count = cython.address(backlog.entries[0]), backlog.entry_count
    for _ in range(2):
        for index in range(count):
            continue_climb(cython.address(entries[index].mark))
    for index in range(count):
        entry = entries + index
        entry.mark.row = end_climb(cython.address(entry.mark))
        expect(entry.tables, entry.rows, entry.mark.row)
        if entry.pool == NEAR_END:
            expect(entry.mark.tree, MARK_DEPTH, entry.mark.row)
    for index in range(count):
        entry = entries + index
        slot = entry.slot
        if entry.pool == NEAR_END:
            slot = get(entry.mark.tree, MARK_DEPTH, entry.mark.row) - slot - 1
        if slot >= 0:  # or else the mark is the failed node
            row = get(entry.tables, entry.rows, entry.mark.row) + slot
            offer_soon(backlog, entry.query, entry.branch, entry.tables, entry.pool, row)
    backlog.entry_count = 0


def read_bounds(backlog: cython.pointer[Backlog]) -> cython.void:
    for index in range(backlog.bound_count):
        bound = backlog.bounds + index
        bound.query.excess = min(bound.query.excess, length_of(value_in(bound.cell)))
    backlog.bound_count = 0
