from byway._analysis.common.harm cimport Harm
from byway._failures.sweep cimport Sweep
from byway._graph.network cimport Network
from byway._native.core cimport i64, longs, status, u64
from byway._native.memory cimport Workspace
from byway._trees.tree cimport Tree

# What some first runs of a failure add up to.
cdef struct Sum:
    i64 weight
    i64 lengthened
    u64 added[2]
    i64 worst

cdef class Tally(Workspace):
    cdef Network _network
    cdef Tree _tree
    cdef Sweep _sweep
    cdef object _rows
    cdef Harm* _nodes  # NULL when they are not ranked
    cdef Harm* _links
    cdef longs _before  # by position: the weight of all earlier targets
    cdef Sum* _sums  # by count of runs

    cdef object _lans
    cdef object _dead_ends  # None with a demand
    cdef object _numbers
    cdef longs _name  # by node: the first in node order of those that it stands for
    cdef longs _size  # and their count; this and the next two are arrays of `_dead_ends`
    cdef longs _reached
    cdef longs _reaching
    cdef i64 _source_weight

    cdef status _weigh(self, longs targets, longs amounts, i64 count) except -1 nogil
    cdef status _weigh_anchors(self) except -1 nogil
    cdef status _sweep_all(self) except -1 nogil
    cdef status _sum_runs(self) except -1 nogil
    cdef status _count(self, Harm* harm, i64 first, i64 stop, i64 ceiling) except -1 nogil
    cdef status _note_worst(self, Harm* harm, i64 start, i64 stop) except -1 nogil
