from byway._native.core cimport flags, i64, ints, longs, status
from byway._native.memory cimport Workspace, vector

cdef class NestedDissection(Workspace):
    cdef object _arrays_kept
    cdef ints _first
    cdef ints _neighbours
    cdef ints _order  # each part that is still to be cut is a range of it
    cdef vector _parts
    cdef i64 _start
    cdef i64 _stop
    cdef ints _place  # by node: where it is in `_order`

    cdef ints _queue
    cdef ints _hops[2]
    cdef longs _keys
    cdef flags _role
    cdef ints _inflow  # the node from which a path enters this one
    cdef ints _came_from  # by state: 2 * node on the way in, and one more on the way out
    cdef flags _best

    cdef bint _inside(self, i64 node) noexcept nogil
    cdef i64 _spread(self, i64 root, ints hops, i64 filled) noexcept nogil
    cdef status _split(self) except -1 nogil
    cdef status _separate(self) except -1 nogil
    cdef i64 _choose_ends(self, i64 root) except -1 nogil
    cdef i64 _cut(self, i64 limit) except -1 nogil
    cdef bint _augment(self) noexcept nogil
    cdef status _move_to_end(self) except -1 nogil
    cdef status _order_by_degree(self) except -1 nogil
