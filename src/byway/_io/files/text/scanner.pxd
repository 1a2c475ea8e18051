from byway._core.native.core cimport i64, longs, status, u8

cdef class Scanner:
    cdef const u8* _text
    cdef i64 _at
    cdef i64 _line
    cdef u8 _delimiter
    cdef u8 _kinds[256]
    cdef longs _spans
    cdef i64 _cells
    cdef bint _row(self) except -1
    cdef void _simple_cells(self) noexcept
    cdef i64 _plain_cell(self) noexcept
    cdef i64 _quoted_cell(self) except -1
    cdef status _skip_blanks(self) noexcept
