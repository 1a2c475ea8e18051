from byway._oracle.hierarchy.shortcuts cimport Shortcuts
from byway._core.native.core cimport flags, i64, ints, longs, status
from byway._oracle.hierarchy.lanes cimport Lanes
from byway._core.native.memory cimport Workspace, vector

cdef class Metric(Workspace):
    cdef object _held
    cdef readonly Shortcuts shortcuts
    cdef readonly i64 cell_bytes
    cdef Lanes* lanes
    cdef void* weights  # by cell
    cdef void* inputs  # by cell: the least of its links
    cdef longs links  # by direction
    cdef i64 _far
    cdef bint _too_long

    cdef void* _row  # two cells for each depth
    cdef void* _scratch
    cdef longs _old  # two cells for each arc of the vertex at hand
    cdef ints _changed  # the places of those that have changed
    cdef flags _is_stale  # by arc
    cdef ints _stale  # by vertex: how many of its arcs are, or WHOLE
    cdef vector _queue
    cdef vector _arc_log
    cdef vector _link_log

    cdef status _set_link(self, i64 direction, i64 length) except -1 nogil
    cdef i64 _set_input(self, i64 direction) noexcept nogil
    cdef status _mark(self, i64 vertex, i64 arc) except -1 nogil
    cdef void _find_row(self, i64 vertex) noexcept nogil
    cdef void _find_arc(self, i64 vertex, i64 arc) noexcept nogil
    cdef status _renew(self, i64 vertex) except -1 nogil
    cdef status _pass_on(self, i64 vertex, i64 count) except -1 nogil
    cdef status _test(self, i64 first, i64 high, i64 low, i64 arc) except -1 nogil
