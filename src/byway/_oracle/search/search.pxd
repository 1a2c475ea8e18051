from byway._oracle.methods.engine cimport Guide
from byway._core.native.core cimport i32, i64, status
from byway._core.native.memory cimport Workspace, vector

# What the search knows of a node. It counts only when `stamp` is the current search's.
cdef struct Visit:
    i64 length  # of the best way from the node to the target so far
    i64 hint
    i64 bound  # on the distance from the source; UNKNOWN until it is needed
    i64 stamp
    i32 onward  # the next node towards the target
    i32 link
    bint done

cdef class Search(Workspace):
    cdef Guide _guide
    cdef Visit* _visits
    cdef vector _heap
    cdef vector _level
    cdef vector _arcs
    cdef i64 _target
    cdef i64 _key
    cdef i64 _meeting

    cdef i64 _run(self) except -1 nogil
    cdef status _reach(self, i64 node, i64 length, i64 onward, i64 link) except -1 nogil
    cdef status _queue(self, i64 node, i64 key) except -1 nogil
