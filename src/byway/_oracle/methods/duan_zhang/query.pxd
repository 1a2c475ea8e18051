from byway._oracle.methods.duan_zhang.tabulation cimport Tabulated
from byway._oracle.methods.tables.backlog cimport Backlog, Task
from byway._oracle.methods.tree_engine cimport GROUP, Query, TreeEngine
from byway._core.native.core cimport i64, status

# What is left to do for a group of queries.
cdef struct Agenda:
    i64 short_count
    i64 cell_count
    Backlog backlog
    Task shorts[GROUP]  # L-short, on a longer route
    Tabulated cells[GROUP]  # L'-short

cdef class DuanZhangEngine(TreeEngine):
    cdef status solve(self, Query* queries, i64 count) except -1 nogil
