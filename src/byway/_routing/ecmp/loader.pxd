from byway._routing.ecmp.flow cimport Failure, Flow, Outcome
from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace

# A row of `DemandByTarget.targets`.
cdef struct Target:
    i64 node
    i64 start  # its sources and their amounts are start .. stop - 1
    i64 stop
    i64 factor  # of those amounts

cdef class Loader(Workspace):
    cdef Flow flow
    cdef object _held  # the arrays behind the pointers
    cdef i64 _arc_count
    cdef Target* _targets
    cdef i64 _target_count
    cdef longs _sources
    cdef longs _amounts
    cdef list _kept
    cdef ints* _next_hops  # by target; NULL for those that are searched again
    cdef longs _next_hop_counts
    cdef status route(self, i64 number) except -1 nogil

cdef void judge_one(longs loads, double* per_capacity, i64 count, double full, Outcome* outcome) noexcept nogil
