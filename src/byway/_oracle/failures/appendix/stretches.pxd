from byway._oracle.failures.appendix.centres cimport Centres, Gap, RouteView
from byway._core.native.core cimport i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector
from byway._core.storage.columns cimport Blocks, BlockWriter
from byway._oracle.trees.tree cimport Tree

# The bottleneck of stretch `head` is at most `cost` more than that of stretch `tail`.
cdef struct Reliance:
    i64 cost
    i32 tail
    i32 head

cdef class StretchPacker(Workspace):
    cdef Tree _tree
    cdef Centres _centres
    cdef BlockWriter _writer
    cdef Blocks _trees
    cdef Blocks _peaks
    cdef object _held
    cdef ints _path
    cdef longs _first_gap
    cdef longs _row
    cdef longs _values
    cdef vector _gaps
    cdef vector _reliances
    cdef vector _lists
    cdef vector _heap
    cdef status _list_stretches(self) except -1 nogil
    cdef RouteView _view(self, i64 target) noexcept nogil
    cdef status _offer(self, i64 target) except -1 nogil
    cdef status _find_worst(self, i64 target, longs depths) except -1 nogil
    cdef status _relax(self) except -1 nogil
    cdef status _store_links(self) except -1 nogil
