from byway._native.core cimport i64, longs
from byway._native.memory cimport Workspace

cdef enum:
    NO_LABEL = -1  # None or NaN, which mean "no failure"
    NOT_FOUND = -2

cdef class Lookup(Workspace):
    cdef dict _numbers
    cdef i64 _first
    cdef i64 _run
    cdef longs _slots
    cdef i64 _shift
    cdef i64 number(self, object label) except? -3
    cdef i64 _slot(self, i64 label) noexcept nogil
