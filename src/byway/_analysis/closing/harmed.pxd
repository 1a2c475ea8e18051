from byway._analysis.harm cimport Harm
from byway._failures.closure cimport Closure
from byway._failures.sweep cimport Run
from byway._native.core cimport i64, longs, status
from byway._native.memory cimport Workspace, vector

cdef class Harmed(Workspace):
    cdef Closure _closure
    cdef object _kept
    cdef longs _failures
    cdef i64 _count
    cdef vector _pairs
    cdef i64 _bar
    cdef status _add_up(self, Harm* harm) except -1 nogil
    cdef status _list(self, Run* run) except -1 nogil
    cdef status _describe(self, longs rows) except -1 nogil
