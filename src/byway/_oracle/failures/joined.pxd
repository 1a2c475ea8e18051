from byway._oracle.failures.sweep cimport Sweep
from byway._core.native.core cimport i64, ints, longs
from byway._core.native.memory cimport Workspace

cdef class JoinedRuns(Workspace):
    cdef Sweep _sweep
    cdef ints _run_at
    cdef ints start  # by run: its first target, counted from the first under the failed node; then their count
    cdef longs excess
    cdef i64 join(self, i64 failed) except -1 nogil
