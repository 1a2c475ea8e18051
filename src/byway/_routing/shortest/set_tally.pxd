from byway._routing.shortest.harm cimport Harm
from byway._oracle.failures.set_sweep cimport SetSweep
from byway._oracle.failures.sweep cimport Run
from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace

cdef class SetTally(Workspace):
    cdef SetSweep sweep
    cdef object _sets
    cdef i64 _count
    cdef longs _first
    cdef longs _failures
    cdef bint _to_facilities
    cdef longs _names
    cdef ints _target  # by position: its node, or the count of nodes if it weighs nothing
    cdef ints _branch  # by position: the root's child above it
    cdef status _label(self) except -1 nogil
    cdef status count(self, Harm* harm, longs failures, i64 count) except -1 nogil
    cdef status _note_worst(self, Harm* harm, Run* run) except -1 nogil
