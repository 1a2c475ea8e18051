from byway._graph.fold cimport Gap, Place
from byway._oracle.methods.engine cimport Failing
from byway._oracle.hierarchy.forest cimport Forest
from byway._oracle.methods.hubs.labels cimport Choice, Ways
from byway._core.native.core cimport i32, i64, ints

# A query in the core. Side 0 leads from a hub to the target, and side 1 from the source to a hub.
cdef struct Query:
    Ways ways[2]
    i64 best  # the least length so far
    i32 failed[2]  # core arcs; or a core node, then NONE
    bint node_fails
    i32 common  # how many hubs the two ends share
    i64 lowest  # of those
    Choice choice  # the hub that is being examined
    i64 hub
    i64 examined  # how many hubs so far
    i64 intact  # the length through the first of them, without the failure in the core
    i64 length[2][2]  # through it, by side and way
    i64 slot  # in the batch

cdef class Reduction:
    cdef object _kept
    cdef Place* places
    cdef Gap* gaps
    cdef ints _node_at  # by position
    cdef Forest _dead_ends  # by position

    cdef bint reduce(self, Query* query, i64 source, i64 target, Failing kind, i64 failure) noexcept nogil
    cdef Gap _gap_of(self, Query* query, Failing kind, i64 failure) noexcept nogil
    cdef i64 _by_way_of(self, Place* source, Place* target, i64 node, i64 end) noexcept nogil
