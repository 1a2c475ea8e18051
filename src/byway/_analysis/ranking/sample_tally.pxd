from byway._failures.sweep cimport Sweep
from byway._native.core cimport i64, longs, status
from byway._native.memory cimport Workspace
from byway._trees.tree cimport Tree

# Sums over the targets at all earlier positions.
cdef struct Prefix:
    i64 weight
    i64 at_root  # the weight of those at distance 0
    double inverse  # of weight over distance
    double rounding  # what `inverse` has lost

# What some sweeps add to the estimate of one failure's harm. In Python it is a record of `ESTIMATE`.
cdef struct Estimate:
    double cut_off
    double lengthened
    double added
    double cut_off_squares
    double added_squares
    i64 worst
    int worst_source
    int worst_target

cdef class SampleTally(Workspace):
    cdef Tree _tree
    cdef Sweep _sweep
    cdef i64 _node_rows
    cdef i64 _link_rows
    cdef Prefix* _before
    cdef double _stands_for
    cdef status _weigh(self, longs targets, longs amounts, i64 count) except -1 nogil
    cdef status _sweep_all(self, Estimate* rows) except -1 nogil
    cdef status _count(self, Estimate* row, double distance, i64 ceiling) except -1 nogil
    cdef status _note_worst(self, Estimate* row, i64 excess, i64 position) except -1 nogil
