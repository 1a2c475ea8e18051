from byway._analysis.common.harm cimport Harm
from byway._failures.set_sweep cimport SetSweep
from byway._failures.sweep cimport Run
from byway._native.core cimport i64, longs, status
from byway._native.memory cimport Workspace, vector

cdef class AffectedPairs(Workspace):
    cdef SetSweep _sweep
    cdef object _kept
    cdef longs _failures
    cdef i64 _count
    cdef vector _pairs
    cdef i64 _bar
    cdef status _add_up(self, Harm* harm) except -1 nogil
    cdef status _list(self, Run* run) except -1 nogil
    cdef status _describe(self, longs rows) except -1 nogil
