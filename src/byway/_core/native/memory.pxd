from byway._core.native.core cimport flags, i64, ints, longs, status

cdef struct Vector:
    longs at
    i64 size
    i64 capacity

ctypedef Vector* vector

cdef class Workspace:
    cdef Vector _arrays
    cdef Vector _vectors
    cdef void* take(self, i64 count, i64 size) except NULL
    cdef flags new_flags(self, i64 count) except NULL
    cdef ints new_ints(self, i64 count) except NULL
    cdef longs new_longs(self, i64 count) except NULL
    cdef vector new_vectors(self, i64 count) except NULL

cdef void* items_of(object array, i64 size) except? NULL
cdef status enlarge(vector items, i64 capacity) except -1 nogil


cdef inline void* address_of(object records) except? NULL:
    """For records and bytes, whose layout the caller knows."""
    return items_of(records, 0)


cdef inline flags flags_of(object array) except? NULL:
    return <flags>items_of(array, 1)


cdef inline ints ints_of(object array) except? NULL:
    return <ints>items_of(array, 4)


cdef inline longs longs_of(object array) except? NULL:
    return <longs>items_of(array, 8)


cdef inline double* doubles_of(object array) except? NULL:
    return <double*>items_of(array, 8)


cdef inline longs extend(vector items, i64 count) except NULL nogil:
    """Room for `count` more words, not cleared. Earlier pointers into the vector go stale."""
    if items.size + count >= items.capacity:
        enlarge(items, items.size + count + 1)
    items.size += count
    return items.at + items.size - count


cdef inline status append(vector items, i64 value) except -1 nogil:
    extend(items, 1)[0] = value
    return 0
