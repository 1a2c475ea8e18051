from byway._native.core cimport i64, status
from byway._methods.duan_zhang.tabulation cimport Tabulated
from byway._methods.tree_engine cimport GROUP, TreeEngine, Query, Route
from byway._storage.columns cimport block

# A cell of table (iv) that has been prefetched and is still to be offered.
cdef struct NearRead:
    Query* query
    block tables
    i64 row
    i64 branch

# The reads that a group of queries has put off.
cdef struct Backlog:
    NearRead near[2 * GROUP]
    Tabulated cells[GROUP]
    i64 near_count
    i64 cell_count

cdef class DuanZhangEngine(TreeEngine):
    cdef status solve(self, Query* queries, i64 count) except -1 nogil
    cdef status _ask_short(self, Query* query, Route* route, Backlog* backlog) except -1 nogil
    cdef status _ask_long(self, Query* query, Backlog* backlog) except -1 nogil
    cdef status _ask_prefixes(self, Query* query, i64 side, i64 last) except -1 nogil
