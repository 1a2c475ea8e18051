from byway._native.core cimport i64, status, u8
from byway._native.memory cimport Workspace, vector

cdef class Scanner(Workspace):
    cdef const u8* _text
    cdef i64 _size
    cdef i64 _at
    cdef i64 _line
    cdef u8 _delimiter
    cdef u8 _kinds[256]
    cdef vector _spans
    cdef vector _firsts
    cdef vector _lines
    cdef status _row(self) except -1
    cdef i64 _plain_cell(self) noexcept
    cdef i64 _quoted_cell(self) except -1
    cdef status _skip_blanks(self) noexcept
