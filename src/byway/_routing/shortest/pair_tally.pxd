from byway._routing.shortest.harm cimport Harm
from byway._routing.shortest.set_tally cimport SetTally
from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector
from byway._oracle.trees.tree cimport Tree

# What a pair does beyond the sum of its two closures. In Python it is a row of words, in this order.
cdef struct Surplus:
    i64 pair
    i64 source  # the last one that was counted
    Harm harm

cdef class PairTally(Workspace):
    cdef SetTally _tally
    cdef Tree _tree
    cdef object _held  # the arrays behind the pointers
    cdef i64 _count
    cdef i64 _step
    cdef longs _failures  # two for each closure
    cdef longs _closure  # by link; -1 for none
    cdef Harm* _alone  # by closure, for the source at hand

    cdef longs _excess  # by position, under the closure at hand
    cdef longs _climbed  # by position: the last `_visit` that listed its route
    cdef i64 _visit
    cdef vector _partners  # of the closure at hand, with repeats

    cdef vector _rows
    cdef ints _row  # by pair, from 1; 0 for none

    cdef status _count_source(self) except -1 nogil
    cdef status _find_partners(self, i64 closure) except -1 nogil
    cdef status _list_detours(self, i64 entry) except -1 nogil
    cdef status _list_route(self, i64 position) except -1 nogil
    cdef status _count_pair(self, i64 one, i64 other) except -1 nogil

cdef void _subtract(Harm* harm, Harm* part) noexcept nogil
