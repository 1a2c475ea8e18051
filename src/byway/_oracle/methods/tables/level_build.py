"""Fills the tables of one level of marks: the paper's "Reducing to log² n-short paths".

U lists the marks of the root's tree on the route, and V those of the target's tree on the other side,
both starting from the root. The target of `store_mark` is U[k]. Table (i) is not needed.
"""

import cython
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, floor_log2, i64, power, status
from cython.cimports.byway._core.storage.columns import add_length, block_at, expect, get, next_row, put, stored
from cython.cimports.byway._oracle.failures.profiles import worst_between
from cython.cimports.byway._oracle.methods.tables.layout import (
    BETWEEN,
    GAP,
    GAP_ROW,
    NEAR_END,
    NEAR_ROW,
    SPAN,
    SPAN_ROW,
)
from cython.cimports.byway._oracle.methods.tables.packer import TablePacker
from cython.cimports.byway._oracle.trees.ancestors import MARK_DEPTH, MARK_RANK, RISE, last_mark, mark_above
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE, mark_depth


def begin_levels(packer: TablePacker) -> status:
    packer.writer.rows(NEAR_ROW, packer.partition.mark_count)
    packer.writer.rows(GAP_ROW, packer.partition.mark_count)
    packer.writer.rows(SPAN_ROW, packer.partition.mark_count)
    if packer.side == FORWARD:
        packer.writer.rows(BETWEEN, packer.tree.network.node_count)
        _find_mirror_marks(packer)


@cython.cfunc
@cython.nogil
def _find_mirror_marks(packer: TablePacker) -> status:
    """Every read here is from another tree. In tight loops, the cache misses overlap."""
    trees, root, node, depth = packer.trees[REVERSE], packer.tree.root, packer.tree.node, packer.tree.depth
    for other in range(packer.tree.network.node_count):
        expect(block_at(trees, other + 16), RISE, root)
        if packer.tree.position[other] >= 0:
            packer.mirror_depth[FINE][packer.tree.position[other]] = get(block_at(trees, other), RISE, root)
    for target in range(packer.tree.count):
        if depth[target] > packer.partition.limit[COARSE]:
            mirror = block_at(trees, node[target])
            mark = last_mark(mirror, COARSE, root)
            packer.mirror_depth[COARSE][target] = depth[target] - get(mirror, MARK_DEPTH, mark)


def store_between(packer: TablePacker, level: i64) -> status:
    """Table (v): B(s,t)[V[0], U[k]]. It is its own mirror image, so only the forward side has it."""
    if packer.side != FORWARD:
        return 0
    first = packer.mirror_depth[level][packer.profiles.target]
    last = mark_depth(packer.partition, packer.partition.nearest[level][packer.profiles.target])
    between = worst_between(packer.profiles, first, last)
    put(packer.writer, BETWEEN, packer.tree.node[packer.profiles.target], stored(between))


def store_mark(packer: TablePacker, level: i64) -> status:
    """Tables (ii) to (iv), for a target that is marked at this level."""
    mark = packer.partition.nearest[level][packer.profiles.target]
    hops, reach = packer.profiles.hops, packer.reach[level]
    _store_near_ends(packer, mark, reach)
    if hops > reach and packer.tree.height > packer.low:
        _store_gaps(packer, mark)
    if hops - 1 > 2 * reach:
        _store_spans(packer, level, mark)


@cython.cfunc
@cython.nogil
def _store_near_ends(packer: TablePacker, mark: i64, reach: i64) -> status:
    """Table (iv): every excess within `reach` hops of an end, going back from the target."""
    put(packer.writer, NEAR_ROW, mark, next_row(packer.writer, NEAR_END))
    hops = packer.profiles.hops
    for depth in range(hops - 1, max(hops - 1 - reach, reach), -1):
        add_length(packer.writer, NEAR_END, packer.profiles.excess(depth))
    for depth in range(min(hops - 1, reach), 0, -1):
        add_length(packer.writer, NEAR_END, packer.profiles.excess(depth))


@cython.cfunc
@cython.nogil
def _store_gaps(packer: TablePacker, mark: i64) -> status:
    """Table (ii): B(s,t)[U[k - p], U[k - p + 1]] for p = 2, 4, 8 and so on."""
    put(packer.writer, GAP_ROW, mark, next_row(packer.writer, GAP))
    for exponent in range(1, floor_log2(packer.partition.rank[mark] - 1) + 1):
        after = _own_mark_above(packer, mark, power(exponent) - 1)
        first = mark_depth(packer.partition, packer.partition.parent[after])
        add_length(packer.writer, GAP, worst_between(packer.profiles, first, mark_depth(packer.partition, after)))


@cython.cfunc
@cython.nogil
def _store_spans(packer: TablePacker, level: i64, mark: i64) -> status:
    """Table (iii): B(s,t)[V[q], U[k - p]] for all powers of two p and q, one row for each q."""
    put(packer.writer, SPAN_ROW, mark, next_row(packer.writer, SPAN))
    mirror = block_at(packer.trees[1 - packer.side], packer.tree.node[packer.profiles.target])
    first_mark = last_mark(mirror, level, packer.tree.root)
    for row in range(floor_log2(get(mirror, MARK_RANK, first_mark) - 1) + 1):
        first = packer.profiles.hops - get(mirror, MARK_DEPTH, mark_above(mirror, first_mark, power(row)))
        for column in range(floor_log2(packer.partition.rank[mark]) + 1):
            last = mark_depth(packer.partition, _own_mark_above(packer, mark, power(column)))
            add_length(packer.writer, SPAN, worst_between(packer.profiles, first, last) if last else INF)


@cython.cfunc
@cython.nogil
def _own_mark_above(packer: TablePacker, mark: i64, marks: i64) -> i64:
    return mark_above(block_at(packer.trees[packer.side], packer.tree.root), mark, marks)
