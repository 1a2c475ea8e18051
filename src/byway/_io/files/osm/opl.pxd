from byway._core.native.core cimport i64, longs, status, u8, u64

cdef class OplScanner:
    cdef readonly list codes
    cdef bytes _keys  # each one's length, its group and its letters; then a null
    cdef u64 _sizes[256]  # by first byte, the lengths that keys have: most other tags need no look-up
    cdef u8 _kind
    cdef const u8* _text
    cdef i64 _size
    cdef i64 _at
    cdef u8* _kept  # by group, with room for the whole text: the tags of the present object
    cdef longs _kept_sizes
    cdef longs _nodes
    cdef double* _points
    cdef i64 _count
    cdef status _object(self, longs row) except -1
    cdef status _tags(self, longs codes) except -1
    cdef i64 _group_of(self, const u8* key, i64 size) except -2
    cdef status _way_node(self) noexcept
    cdef status _node(self, i64 node, const char* between) noexcept
    cdef status _pass(self, u8 stop) noexcept
    cdef inline bint _skip(self, const char* word) noexcept
    cdef inline i64 _integer(self) noexcept
    cdef double _degrees(self) noexcept
