from byway._core.native.core cimport flags, i64, ints, longs, status

# The arcs that leave node v are first[v] .. first[v + 1] - 1.
cdef struct Arcs:
    ints first
    ints head
    ints link
    longs weight

cdef class Network:
    cdef readonly object adjacency
    cdef readonly i64 node_count
    cdef readonly i64 link_count
    cdef Arcs arcs[2]  # by side; the arcs that enter a node are those that leave it on the other side
    cdef ints tail
    cdef ints head
    cdef flags transit
    cdef longs tag
    cdef object _tags
    cdef object _seed
    cdef object _tag_bits
    cdef bint _cancelled
    cdef status check(self) except -1 nogil
