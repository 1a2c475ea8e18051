from byway._oracle.methods.tree_engine cimport GROUP, Query, Route, note
from byway._core.native.core cimport i64, prefetch_once, status
from byway._core.storage.columns cimport Cell, block, locate
from byway._oracle.trees.ancestors cimport Climb

# An upper bound that is on its way from memory.
cdef struct Bound:
    Query* query
    Cell cell

# An upper bound in the row of a mark that is still to be climbed to. `rows` is the column that says where a mark's
# row starts in `pool`. In table (iv), `slot` is the failure's depth instead, as the slot depends on the mark's.
cdef struct Entry:
    Query* query
    i64 branch
    block tables
    i64 rows
    i64 pool
    i64 slot
    Climb mark

# A query, or the part of one that `route` covers, that waits for more reads on one side.
cdef struct Task:
    Query* query
    Route route
    i64 level
    i64 side

# A look-up of the last mark on the route to a node. `at` is that node, and then the mark.
cdef struct Seek:
    block tree
    i64 level
    i64 at

cdef enum:
    ROOM = 2 * GROUP

cdef struct Backlog:
    i64 bound_count
    i64 entry_count
    i64 far_count
    Bound bounds[ROOM]
    Entry entries[ROOM]
    Task far[ROOM]  # a query has at most one for each side

cdef status seek_marks(Seek* seeks, i64 count) except -1 nogil
cdef status read_entries(Backlog* backlog) except -1 nogil
cdef void read_bounds(Backlog* backlog) noexcept nogil


cdef inline void open_backlog(Backlog* backlog) noexcept nogil:
    backlog.bound_count = backlog.entry_count = backlog.far_count = 0


cdef inline void assign(Task* task, Query* query, Route* route, i64 level, i64 side) noexcept nogil:
    task.query, task.route, task.level, task.side = query, route[0], level, side


cdef inline void offer_soon(Backlog* backlog, Query* query, i64 branch, block tables, i64 column,
                            i64 row) noexcept nogil:
    """`offer`, without the wait."""
    cdef Bound* bound = backlog.bounds + backlog.bound_count
    cdef Cell cell = locate(tables, column, row)
    prefetch_once(cell.data)
    prefetch_once(cell.data + 7)
    bound.query, bound.cell = query, cell
    note(query, branch)
    backlog.bound_count += 1
    if backlog.bound_count == ROOM:
        read_bounds(backlog)


cdef inline status offer_entry(Backlog* backlog, Entry entry) except -1 nogil:
    if backlog.entry_count == ROOM:
        read_entries(backlog)
    backlog.entries[backlog.entry_count] = entry
    backlog.entry_count += 1
    return 0
