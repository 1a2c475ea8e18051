from byway._native.core cimport i64, longs

cdef struct Best:
    i64 point
    double squared

cdef class PointTree:
    cdef object _held
    cdef double* _points
    cdef longs _order
    cdef longs _axes
    cdef i64 _count
    cdef double _at(self, i64 slot, i64 axis) noexcept nogil
    cdef void _split(self, i64 start, i64 stop) noexcept nogil
    cdef i64 _widest(self, i64 start, i64 stop) noexcept nogil
    cdef void _select(self, i64 start, i64 stop, i64 wanted, i64 axis) noexcept nogil
    cdef void _search(self, i64 start, i64 stop, double* query, double* gaps, Best* best) noexcept nogil
