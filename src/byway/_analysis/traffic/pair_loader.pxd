from byway._analysis.traffic.flow cimport Flow, Outcome
from byway._analysis.traffic.loader cimport Loader
from byway._native.core cimport i64, ints, longs, status, u64
from byway._native.memory cimport Workspace

cdef class PairLoader(Workspace):
    cdef Loader _loader
    cdef Flow _flow
    cdef object _held  # the arrays behind the pointers
    cdef i64 _count  # of closures
    cdef i64 _words  # in a set of closures
    cdef i64 _arc_count
    cdef i64 _target_count
    cdef longs _links  # two for each closure
    cdef longs _closure  # by link; -1 for none
    cdef double* _per_capacity
    cdef longs _intact

    # Shared by all threads.
    cdef longs _alone  # by closure and arc: the change of load
    cdef u64* _footprints  # by target and node: the closures that divert it, and those that touch it

    # What the closure at hand does alone, for the target at hand.
    cdef i64 _cut_count
    cdef ints _arcs  # whose load changes
    cdef longs _amounts
    cdef i64 _change_count
    cdef longs _scratch  # by arc; all 0 between uses
    cdef u64* _partners

    cdef longs _surplus  # by second closure and arc; all 0 between uses

    cdef status _trace(self, i64 closure) except -1 nogil
    cdef u64* _diverting(self, i64 target, i64 node) noexcept nogil
    cdef u64* _touching(self, i64 target, i64 node) noexcept nogil
    cdef status _note(self, i64 target, i64 closure) except -1 nogil
    cdef status _find_partners(self, i64 target, i64 closure) except -1 nogil
    cdef status _add_partners(self, u64* closures, u64* among) except -1 nogil
    cdef status _try_partners(self, i64 first, Outcome* outcomes) except -1 nogil
    cdef status _try_both(self, i64 first, i64 second, Outcome* outcome) except -1 nogil
    cdef status _judge(self, i64 first, double full, Outcome* outcomes) except -1 nogil
