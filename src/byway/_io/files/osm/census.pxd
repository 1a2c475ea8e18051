from byway._core.native.core cimport i64, longs, status, u8, u64

cdef class BlockCensus:
    cdef readonly i64 size
    cdef readonly object keys
    cdef readonly object spare
    cdef const u8* _data
    cdef i64 _at
    cdef i64 _head  # where that of the last field starts
    cdef i64 _stop  # of the field whose head was read last
    cdef u64 _value
    cdef longs _keys
    cdef i64 _count
    cdef longs _lengths
    cdef i64 _strings
    cdef tuple _words
    cdef u64 _word_sizes[256]  # by first byte, the lengths that the words have
    cdef u8* _is_word  # by string
    cdef longs _spare
    cdef i64 _spare_count
    cdef status _block(self, i64 end) except -1
    cdef status _table(self, i64 end) except -1
    cdef status _group(self, i64 end) except -1
    cdef bint _object(self, u64 kind, i64 end) except -1
    cdef status _dense(self, i64 end) except -1
    cdef status _users(self, i64 end, bint is_dense) except -1
    cdef status _ids(self) noexcept
    cdef status _dense_users(self) noexcept
    cdef bint _texts(self) except -1
    cdef inline status _note_spare(self, i64 head) noexcept
    cdef inline i64 _length(self, u64 index) noexcept
    cdef i64 _field(self, i64 end) except -1
    cdef inline u64 _varint(self, i64 end) noexcept

cdef object _copied(longs values, i64 count)
cdef u64 _read_varint(const u8* data, longs at, i64 end) noexcept
cdef u64 _signed(u64 zigzag) noexcept
cdef i64 _count_varints(const u8* data, i64 size) noexcept
cdef i64 _lz4_length(const u8* data, i64 size, longs at, i64 length) noexcept
cdef const u8* _attribute(const u8* at, const char* name) noexcept
cdef bint _is_named(const u8* at, const char* name) noexcept
