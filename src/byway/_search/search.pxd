from byway._graph.network cimport Network
from byway._native.core cimport i32, i64, ints, longs, status
from byway._native.memory cimport Workspace, vector
from byway._methods.tree_engine cimport Engine, Failing
from byway._storage.columns cimport block

# What the search knows of a node. It counts only when `stamp` is the current search's.
cdef struct Visit:
    i64 length  # of the best way from the node to the target so far
    i64 bound  # on the distance from the source; UNKNOWN until it is needed
    i64 stamp
    i32 onward  # the next node towards the target
    i32 link
    bint done

# A failure that lies in the source's tree, above the positions start .. stop - 1.
cdef struct Cut:
    i64 start
    i64 stop
    i64 failure
    Failing kind

cdef class Search(Workspace):
    cdef Network _network
    cdef Engine _engine
    cdef block _tree
    cdef Visit* _visits
    cdef longs _failed[2]  # by kind: the stamp of the last search in which each node or link failed
    cdef vector _heap
    cdef vector _level
    cdef vector _cuts
    cdef i64 _stamp
    cdef i64 _source
    cdef i64 _target
    cdef i64 _key
    cdef i64 _meeting

    cdef status _fail(self, Failing kind, i64 failure) except -1 nogil
    cdef i64 _run(self) except -1 nogil
    cdef i64 _intact(self, i64 node) noexcept nogil
    cdef i64 _bound(self, i64 node) except -1 nogil
    cdef status _reach(self, i64 node, i64 length, i64 onward, i64 link) except -1 nogil
    cdef status _queue(self, i64 node, i64 key) except -1 nogil
