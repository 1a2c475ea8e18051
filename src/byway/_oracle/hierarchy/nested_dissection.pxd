from byway._oracle.hierarchy.cutter cimport Cutter, Part
from byway._core.native.core cimport flags, i64, ints, longs, status, u64
from byway._core.native.memory cimport Workspace, vector

cdef class NestedDissection(Workspace):
    cdef object _arrays_kept
    cdef ints _first
    cdef ints _neighbours
    cdef longs _weight
    cdef ints _order  # each part that is still to be cut is a range of it
    cdef ints _place  # by node: where it is in `_order`
    cdef vector _parts
    cdef i64 _start
    cdef i64 _stop
    cdef i64 _effort
    cdef u64 _random

    cdef Cutter _cutter
    cdef Part* _part  # the range in hand, numbered from 0
    cdef ints _queue
    cdef ints _hops[2]
    cdef ints _nearest  # the hops to the nearest end of any line so far
    cdef ints _position
    cdef ints _tally

    cdef void _copy_part(self) noexcept nogil
    cdef i64 _spread(self, i64 root, ints hops, i64 filled) noexcept nogil
    cdef i64 _measure(self, i64 root, ints hops) noexcept nogil
    cdef i64 _draw(self, i64 count) noexcept nogil
    cdef status _separate(self) except -1 nogil
    cdef void _line_up(self) noexcept nogil
    cdef void _choose_busiest(self) noexcept nogil
    cdef status _split(self, ints separator, i64 size) except -1 nogil
