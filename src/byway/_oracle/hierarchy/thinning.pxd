from byway._core.native.core cimport flags, i64, ints, longs, status
from byway._core.native.memory cimport Workspace

cdef class Thinning(Workspace):
    cdef object _order_array
    cdef object _weight_array
    cdef i64 _node_count
    cdef ints _order  # the eliminated nodes, and then those that are left
    cdef i64 _done
    cdef i64 _count
    cdef longs _weight
    cdef flags _state
    cdef longs _start  # by node: where its neighbours are
    cdef ints _degree
    cdef ints _neighbours
    cdef ints _spare
    cdef ints _left
    cdef longs _seen
    cdef i64 _stamp
    cdef i64 _room

    cdef i64 _choose(self, i64 most) noexcept nogil
    cdef void _eliminate(self, i64 node) noexcept nogil
    cdef void _join(self) noexcept nogil
