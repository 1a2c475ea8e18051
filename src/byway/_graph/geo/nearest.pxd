from byway._core.native.core cimport flags, i64, longs

cdef struct Foot:
    i64 segment
    double along
    double squared

cdef class SegmentTree:
    cdef object _held
    cdef double* _ends  # by slot: x, y and z of the start, then of the stop
    cdef double* _boxes  # by branch: the low corner, then the high one
    cdef longs _segments  # by slot
    cdef i64 _count
    cdef i64 _first_leaf
    cdef bint _curved
    cdef flags _allowed
    cdef void _bound(self) noexcept nogil
    cdef double _to_box(self, i64 branch, double* query) noexcept nogil
    cdef void _search(self, i64 branch, double* query, Foot* best) noexcept nogil
    cdef void _try(self, i64 slot, double* query, Foot* best) noexcept nogil
