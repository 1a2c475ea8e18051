from byway._core.native.core cimport i64, longs, status, u8, u64

cdef enum:
    AHEAD = 16  # how many cells lie between a slot's prefetch and its use

# A cell of up to 15 bytes is its own key, with its size on top. A longer one has a hash, and must be compared.
cdef struct Key:
    u64 low
    u64 high

cdef struct Slot:
    Key key
    i64 code  # plus one

cdef class CellCodes:
    cdef const u8* _text
    cdef longs _cells
    cdef longs _firsts
    cdef Slot* _slots
    cdef object _memory
    cdef i64 _bits
    cdef Key _key(self, i64 span, i64 text_size) noexcept
    cdef Slot* _home(self, Key key) noexcept
    cdef Slot* _find(self, Key key, i64 span) noexcept
    cdef status _allocate(self, i64 bits) except -1
    cdef status _grow(self) except -1
