from byway._oracle.hierarchy.metric cimport Metric
from byway._oracle.hierarchy.shortcuts cimport Shortcuts
from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector

cdef class TreeSearch(Workspace):
    cdef Metric _metric
    cdef Shortcuts _shortcuts
    cdef longs _lengths  # by depth and side
    cdef ints _chain  # the ancestors of the two ends, by depth and side
    cdef i64 _depth[2]  # of the ends
    cdef i64 _top  # the depth of the route's highest vertex
    cdef ints _grown  # the cells whose links have grown, in ascending order
    cdef i64 _grown_count
    cdef vector _stack  # of a vertex and one of its cells
    cdef i64 _climb(self, i64 source, i64 target) noexcept nogil
    cdef status _trace(self, i64 side) except -1 nogil
    cdef bint _unpacks_clear(self) except -1 nogil
    cdef bint _split(self, i64 vertex, i64 cell) except -1 nogil
    cdef status _put(self, i64 vertex, i64 cell) except -1 nogil


cdef inline i64 lower_bound(ints values, i64 start, i64 stop, i64 value) noexcept nogil:
    cdef i64 middle
    while start < stop:
        middle = (start + stop) >> 1
        if values[middle] < value:
            start = middle + 1
        else:
            stop = middle
    return start
