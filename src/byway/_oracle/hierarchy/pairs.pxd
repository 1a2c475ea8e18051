from byway._oracle.hierarchy.metric cimport Metric
from byway._oracle.hierarchy.shortcuts cimport Shortcuts
from byway._core.native.core cimport i64, ints, longs, status, u64
from byway._oracle.hierarchy.lanes cimport Pair
from byway._core.native.memory cimport Workspace

# The vertices at which pairs start, or those at which they end.
cdef struct Ends:
    ints slot  # by vertex, or -1
    ints vertex  # by slot
    ints needed  # by slot: the most hubs that it shares with another end
    i64 count
    void* labels  # by slot

cdef class PairLabels(Workspace):
    cdef Shortcuts _shortcuts
    cdef Ends _ends[2]
    cdef u64* _marks
    cdef ints _listed
    cdef void* _rows
    cdef object _pairs
    cdef object _labels
    cdef i64 _list_pairs(self, longs sources, longs targets, i64 count, Pair* pairs) noexcept nogil
    cdef i64 _list_hubs(self, Ends* ends, i64 floor) noexcept nogil
    cdef bint _meet(self, Metric metric, Pair* pairs, i64 count, longs lengths) noexcept nogil
