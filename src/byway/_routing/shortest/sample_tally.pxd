from byway._oracle.failures.sweep cimport Sweep
from byway._graph.network cimport Network
from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace
from byway._oracle.trees.tree cimport Tree

# Sums over the targets at all earlier positions.
cdef struct Prefix:
    i64 weight
    i64 at_root  # the weight of those at distance 0
    double inverse  # of weight over distance
    double rounding  # what `inverse` has lost

# What some runs add up to. Each target counts with `inverse` times the failure's distance, plus `halves`.
cdef struct Shares:
    double inverse
    double halves

cdef struct Sum:
    Shares lengthened
    Shares added

# The targets that one failure cuts off from the current root.
cdef struct Loss:
    double share
    i64 weight
    bint has_hub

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
    cdef Network _network
    cdef Tree _tree
    cdef Sweep _sweep
    cdef i64 _node_rows
    cdef i64 _link_rows
    cdef Prefix* _before
    cdef Sum* _sums  # by count of runs
    cdef object _nodes
    cdef ints _row  # by node of the tree's network: its number in the given one
    cdef ints _number  # the inverse
    cdef double _stands_for
    cdef Estimate* _rows

    cdef i64 _hub  # -1 when there are no guesses
    cdef object _kept
    cdef ints _guesses
    cdef ints _missed  # by row: the root's loss, less what parting it from the hub adds to the guess
    cdef status _weigh(self, longs targets, longs amounts, i64 count) except -1 nogil
    cdef status _sweep_all(self) except -1 nogil
    cdef status _correct_guesses(self) except -1 nogil
    cdef ints _guess(self, i64 failure) noexcept nogil
    cdef status _add_cut_off(self, i64 failure, double share) except -1 nogil
    cdef status _sum_runs(self) except -1 nogil
    cdef status _count(self, i64 failure, double distance, i64 ceiling) except -1 nogil
    cdef status _count_cut_off(self, i64 failure, double distance, i64 first) except -1 nogil
    cdef status _note_loss(self, i64 failure, Loss loss) except -1 nogil
    cdef status _note_worst(self, Estimate* row, i64 ceiling) except -1 nogil


cdef inline void add_run(Sum* total, Prefix* start, Prefix* stop, i64 excess) noexcept nogil:
    """Counts the targets between two prefixes, at a finite excess."""
    cdef double inverse = (stop.inverse - start.inverse) + (stop.rounding - start.rounding)
    cdef double halves = 0.5 * (stop.at_root - start.at_root), is_longer = excess != 0
    total.lengthened.inverse += inverse * is_longer
    total.lengthened.halves += halves * is_longer
    total.added.inverse += inverse * excess
    total.added.halves += halves * excess
