from byway._oracle.hierarchy.lanes cimport Lanes, Walk
from byway._oracle.hierarchy.shortcuts cimport Shortcuts
from byway._core.native.core cimport flags, i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector

cdef class Comparison:
    cdef list _held
    cdef readonly Shortcuts shortcuts
    cdef readonly i64 cell_bytes
    cdef Lanes* lanes
    cdef Walk up
    cdef Walk down
    cdef ints node_at  # by vertex
    cdef status _keep_arcs(self, Walk* walk, object weights) except -1

cdef class Batches(Workspace):
    cdef Comparison _both
    cdef readonly i64 width
    cdef Walk _walk
    cdef object _memory
    cdef flags _is_seeded  # by vertex
    cdef vector _seeded  # the last in preorder first
    cdef vector _seeds  # two rows for each
    cdef vector _pairs
    cdef void _clear(self, i64 depth) noexcept nogil
    cdef status _seed(self, longs sources, i64 count) except -1 nogil
    cdef status _descend(self, longs sources, i64 count, longs totals) except -1 nogil
    cdef status _list(self, i64 vertex, longs sources, i64 count) except -1 nogil
    cdef void _empty_tally(self, i64 count, longs totals) noexcept nogil
