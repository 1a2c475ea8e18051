from byway._oracle.hierarchy.forest cimport Forest
from byway._core.native.core cimport i64, ints, status
from byway._oracle.hierarchy.lanes cimport Arcs

cdef enum:
    UP = 0
    DOWN = 1

cdef class Shortcuts:
    cdef list _held
    cdef Arcs arcs
    cdef Forest forest
    cdef ints parent
    cdef ints hub  # by arc
    cdef ints vertex_of[2]  # by node: where its routes start, and where they end
    cdef ints cell_of  # by direction of a link; -1 for a loop
    cdef ints next_direction  # a circular list of those that share a cell
    cdef readonly object order
    cdef readonly object vertices
    cdef readonly i64 vertex_count
    cdef readonly i64 arc_count
    cdef readonly i64 link_count
    cdef readonly i64 height
    cdef readonly double triangles

    cdef ints _keep(self, object array) except? NULL
    cdef bint _count(self, ints first, ints lows, ints degree, i64 most) except -1
    cdef status _fill(self, ints first, ints lows, ints cells) except -1
    cdef status _list_lower(self) except -1
    cdef status _chain(self) except -1


cdef inline i64 tail_of(Shortcuts shortcuts, i64 arc) noexcept nogil:
    cdef i64 low = 0, high = shortcuts.vertex_count, middle
    while high - low > 1:
        middle = (low + high) >> 1
        if shortcuts.arcs.first[middle] <= arc:
            low = middle
        else:
            high = middle
    return low
