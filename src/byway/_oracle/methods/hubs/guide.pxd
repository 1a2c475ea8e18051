from byway._oracle.methods.engine cimport Failing, Guide
from byway._oracle.methods.hubs.reduction cimport Query
from byway._oracle.methods.hubs.query cimport HubEngine
from byway._core.native.core cimport i32, i64, status
from byway._core.native.memory cimport vector

# What `trace` knows of a node. It counts only when `stamp` is the current search's.
cdef struct Trace:
    i64 stamp
    i64 intact
    i32 onward  # the next node of the route; NOTHING while the node is not known to be on one
    i32 arc

cdef class HubGuide(Guide):
    cdef HubEngine _engine
    cdef vector _failures  # kind and number of each
    cdef vector _queue
    cdef Trace* _traces

    cdef status start(self, i64 source) except -1 nogil
    cdef status fail(self, Failing kind, i64 failure) except -1 nogil
    cdef i64 intact(self, i64 node) except -1 nogil
    cdef i64 hint(self, i64 node) except -1 nogil
    cdef i64 bound(self, i64 node) except -1 nogil
    cdef bint _spoils(self, Query* intact, Query* query, bint in_core) noexcept nogil
    cdef Trace* _trace_of(self, i64 node) except NULL nogil
    cdef status trace(self, i64 node, vector arcs) except -1 nogil
