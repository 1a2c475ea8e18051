from byway._routing.ecmp.flow cimport Flow, Outcome
from byway._routing.ecmp.footprints cimport View
from byway._routing.ecmp.loader cimport Loader
from byway._core.native.core cimport i64, longs, status, u64
from byway._core.native.memory cimport Workspace

cdef class PairLoader(Workspace):
    cdef Loader _loader
    cdef Flow _flow
    cdef object _held  # the arrays behind the pointers
    cdef i64 _count  # of closures
    cdef i64 _words  # in a set of closures
    cdef i64 _arc_count
    cdef longs _links  # two for each closure
    cdef longs _closure  # by link; -1 for none
    cdef double* _per_capacity
    cdef longs _intact

    cdef i64 _target_count
    cdef longs _targets
    cdef View* _views
    cdef u64* _partners  # of the first closure, for the target at hand

    # By closure and arc. In a trial, all closures share one row.
    cdef i64 _stride
    cdef longs _alone  # the load
    cdef longs _surplus  # beyond what it and the first closure change alone; all 0 between first closures

    cdef status _find_partners(self, View* view, i64 closure) except -1 nogil
    cdef status _add_partners(self, u64* closures, u64* among) except -1 nogil
    cdef status _try_partners(self, i64 index, i64 first, Outcome* outcomes) except -1 nogil
    cdef status _try_both(self, View* view, i64 first, i64 second, Outcome* outcome) except -1 nogil
    cdef status _judge(self, i64 first, double full, Outcome* outcomes) except -1 nogil

cdef void _add_changes(View* view, i64 closure, longs loads, i64 sign) noexcept nogil
