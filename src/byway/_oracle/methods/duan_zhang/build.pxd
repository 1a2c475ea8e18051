from byway._core.native.core cimport i64, status
from byway._oracle.methods.duan_zhang.tabulation cimport MatrixWriter
from byway._oracle.methods.tables.packer cimport TablePacker

cdef class DuanZhangPacker(TablePacker):
    cdef MatrixWriter _matrices
    cdef bint _tall
    cdef status begin(self) except -1 nogil
    cdef status fill(self) except -1 nogil
    cdef i64 _part_top(self) noexcept nogil
    cdef status _store_to_last_mark(self, i64 mark) except -1 nogil
    cdef status _store_last_gap(self, i64 mark) except -1 nogil
    cdef status _store_prefixes(self, i64 mark) except -1 nogil
