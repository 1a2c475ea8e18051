from byway._oracle.methods.tables.backlog cimport Backlog, Task, assign, offer_soon, read_bounds, read_entries
from byway._oracle.methods.tables.layout cimport LEVEL_BRANCHES, NEAR_END, READ_NEAR_SOURCE, READ_NEAR_TARGET
from byway._oracle.methods.tree_engine cimport Query, Route, TreeEngine
from byway._core.native.core cimport i64, status
from byway._core.storage.columns cimport block

cdef enum:
    ANSWERED = 2  # what `ask_level` returns in place of a side
    FAR_GROUP = 32  # the most tasks that `ask_far` takes at once
    BRACKETS = 2 * FAR_GROUP

# One side's marks around the failure: U[a] <= f < U[a + 1], and U[k] is the last on the route.
cdef struct Bracket:
    block tree
    block tables
    i64 depth  # of the failure
    i64 before  # U[a]
    i64 last  # U[k]
    i64 last_rank  # k
    i64 ahead  # k - a

cdef i64 ask_level(TreeEngine engine, Backlog* backlog, Query* query, i64 level) except -1 nogil
cdef status ask_far(TreeEngine engine, Backlog* backlog, Task* tasks, i64 count) except -1 nogil


cdef inline i64 near_end_slot(i64 depth, i64 back, i64 reach) noexcept nogil:
    """Where a mark's row of table (iv) has the failure `depth` hops from the root and `back` from the mark.

    The row goes back from the mark and leaves out the middle of a long route. -1 for that middle.
    """
    if back <= reach or depth + back - 1 <= 2 * reach:
        return back - 1
    return 2 * reach - depth if depth <= reach else -1


cdef inline i64 branch_at(i64 level, i64 branch) noexcept nogil:
    return branch + level * LEVEL_BRANCHES


cdef inline void ask_marked(TreeEngine engine, Backlog* backlog, Query* query, Route* route, i64 level, i64 side,
                            block tables, i64 row, i64 back) noexcept nogil:
    """Offers the excess of the route that stops at this side's last mark, `back` hops after the failure.

    `row` is where the mark's row of table (iv) starts.
    """
    cdef i64 reach = engine.reach[level], slot = near_end_slot(route.depth[side], back, reach)
    cdef i64 branch = READ_NEAR_TARGET if back <= reach else READ_NEAR_SOURCE
    if slot >= 0:
        offer_soon(backlog, query, branch_at(level, branch), tables, NEAR_END, row + slot)
    elif back > 0:
        assign(backlog.far + backlog.far_count, query, route, level, side)
        backlog.far_count += 1


cdef inline status clear_backlog(TreeEngine engine, Backlog* backlog) except -1 nogil:
    while backlog.far_count:
        count = min(backlog.far_count, <i64>FAR_GROUP)
        backlog.far_count -= count
        ask_far(engine, backlog, backlog.far + backlog.far_count, count)
    if backlog.entry_count:
        read_entries(backlog)
    read_bounds(backlog)
    return 0
