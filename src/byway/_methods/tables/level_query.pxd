from byway._native.core cimport i64, status
from byway._methods.tree_engine cimport TreeEngine, Query, Route
from byway._methods.tables.layout cimport LEVEL_BRANCHES
from byway._storage.columns cimport block

cdef enum:
    ANSWERED = 2  # what `ask_level` returns in place of a side

# One side's marks around the failure: U[a] <= f < U[a + 1], and U[k] is the last on the route.
cdef struct Bracket:
    block tree
    block tables
    i64 before  # U[a]
    i64 last  # U[k]
    i64 last_rank  # k
    i64 ahead  # k - a

cdef i64 ask_level(TreeEngine engine, Query* query, i64 level, Route* route) except -1 nogil
cdef status ask_marked(TreeEngine engine, Query* query, i64 level, Route* route, i64 side, i64 mark) except -1 nogil


cdef inline i64 near_end_slot(i64 depth, i64 back, i64 reach) noexcept nogil:
    """Where a mark's row of table (iv) has the failure `depth` hops from the root and `back` from the mark.

    The row goes back from the mark and leaves out the middle of a long route. -1 for that middle.
    """
    if back <= reach or depth + back - 1 <= 2 * reach:
        return back - 1
    return 2 * reach - depth if depth <= reach else -1


cdef inline i64 branch_at(i64 level, i64 branch) noexcept nogil:
    return branch + level * LEVEL_BRANCHES
