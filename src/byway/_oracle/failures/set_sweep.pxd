from byway._oracle.failures.sweep cimport Run
from byway._core.native.core cimport flags, i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector
from byway._core.native.queue cimport Queue
from byway._oracle.trees.tree cimport Tree

# An arc outside the tree, between two positions, with its reduced cost.
cdef struct Bypass:
    i64 cost
    i32 tail
    i32 head
    i32 link

# The least excess that has been queued for a position.
cdef struct Offer:
    i64 key
    i64 round  # void unless it is the sweep's

cdef class SetSweep(Workspace):
    cdef Tree tree
    cdef longs before  # by position: the weight of all earlier targets

    # What the last set of failures costs.
    cdef Run* runs  # in no order; they cover all that is under a cut, less the failed nodes
    cdef i64 run_count

    cdef bint _prepared
    cdef Bypass* _upward  # by position; INF where there is no arc to the parent
    cdef Bypass* _leaving  # by tail
    cdef ints _first_leaving
    cdef Bypass* _entering  # by head
    cdef ints _first_entering

    cdef flags _failed  # by failure
    cdef vector _cuts
    cdef ints _tops  # the cuts that are under no other
    cdef i64 _top_count
    cdef flags _open  # by position: under a cut, and not yet settled
    cdef flags _joined  # open, and still hanging from its parent
    cdef i64 _open_count
    cdef Queue _queue
    cdef Offer* _best
    cdef i64 _round

    cdef status _start(self, i64 root, longs targets, longs amounts, i64 count) except -1 nogil
    cdef status follow(self, longs before) except -1 nogil
    cdef status fail(self, longs failures, i64 count) except -1 nogil
    cdef i64 _cut_by(self, i64 failure) noexcept nogil
    cdef bint _find_tops(self, longs failures, i64 count) except -1 nogil
    cdef status _prepare(self) except -1 nogil
    cdef status _group_by_head(self) except -1 nogil
    cdef status _mark(self, longs failures, i64 count) except -1 nogil
    cdef status _seed(self, i64 start, i64 stop) except -1 nogil
    cdef status _solve(self) except -1 nogil
    cdef status _settle(self, i64 entry, i64 excess, i64 origin) except -1 nogil
    cdef status _follow(self, Bypass* arc, i64 excess, i64 origin) except -1 nogil
    cdef status _record(self, i64 start, i64 stop, i64 excess, i64 entry, i64 origin) except -1 nogil
    cdef status _cut_off(self, i64 start, i64 stop) except -1 nogil


cdef inline i64 weight_of(SetSweep sweep, i64 start, i64 stop) noexcept nogil:
    """Of the targets at these positions."""
    return sweep.before[stop] - sweep.before[start]
