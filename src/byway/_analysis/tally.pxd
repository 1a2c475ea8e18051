from byway._failures.sweep cimport Sweep
from byway._native.core cimport i64, longs, status, u64
from byway._native.memory cimport Workspace
from byway._trees.tree cimport Tree

# The harm of one failure. In Python it is a row of seven words, in this order.
cdef struct Harm:
    i64 cut_off
    i64 lengthened
    u64 added[2]  # 128 bits
    i64 worst
    i64 worst_source
    i64 worst_target

cdef class Tally(Workspace):
    cdef Tree _tree
    cdef Sweep _sweep
    cdef object _rows
    cdef Harm* _nodes  # NULL when they are not ranked
    cdef Harm* _links
    cdef longs _before  # by position: the weight of all earlier targets
    cdef status _weigh(self, longs targets, longs amounts, i64 count) except -1 nogil
    cdef status _sweep_all(self) except -1 nogil
    cdef status _count(self, Harm* harm, i64 ceiling) except -1 nogil
    cdef status _note_worst(self, Harm* harm, i64 start, i64 stop) except -1 nogil
