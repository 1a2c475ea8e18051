from byway._core.native.core cimport i64, longs

cdef enum:
    NO_LABEL = -1  # None or NaN, which mean "no failure"
    NOT_FOUND = -2

cdef class Lookup:
    cdef object _labels
    cdef object _aliases
    cdef i64 _count
    cdef dict _numbers  # None until it is needed
    cdef object _memory
    cdef i64 _first
    cdef i64 _run
    cdef longs _slots
    cdef i64 _shift
    cdef i64 number(self, object label) except? -3
    cdef i64 _slot(self, i64 label) noexcept nogil
