from byway._graph.network cimport Network
from byway._core.native.core cimport i64, longs, status
from byway._core.native.memory cimport Workspace, vector

# It counts only when `stamp` is the current search's.
cdef struct Label:
    i64 length
    i64 stamp

# One direction of a search.
cdef struct Frontier:
    Label* labels
    vector heap
    i64 root
    i64 work

cdef class PlainSearch(Workspace):
    cdef Network _network
    cdef Frontier _sides[2]
    cdef longs _wanted  # by node: the stamp of the last search that waited for it
    cdef i64 _stamp
    cdef i64 _avoided
    cdef i64 _best
    cdef status _begin(self, i64 side, i64 root) except -1 nogil
    cdef status _spread(self, i64 side, i64 root, longs others, i64 count, longs lengths) except -1 nogil
    cdef i64 _between(self, i64 source, i64 target) except -1 nogil
    cdef i64 _next_work(self, i64 side) noexcept nogil
    cdef i64 _step(self, i64 side) except -2 nogil
