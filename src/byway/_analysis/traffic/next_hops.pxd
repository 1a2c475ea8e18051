from byway._graph.network cimport Network
from byway._native.core cimport flags, i32, i64, ints, status
from byway._native.memory cimport Workspace, vector
from byway._native.queue cimport Queue

cdef struct Label:
    i64 distance  # to the target
    i32 zeros  # zero-weight links on the route
    i32 open  # whether the search has yet to settle the node

cdef class NextHopSearch(Workspace):
    cdef Network network
    cdef i64 target
    cdef Label* labels
    cdef flags closed  # by link
    cdef ints found  # arcs, grouped by tail, nearest tail first
    cdef i64 count

    cdef bint _has_zeros
    cdef Queue _queue  # by distance
    cdef vector _level  # a heap of the nodes at `_distance`, by zeros
    cdef i64 _distance

    cdef status search_all(self, i64 target) except -1 nogil
    cdef status start(self, i64 node) except -1 nogil
    cdef status settle(self) except -1 nogil
    cdef i64 _nearest(self) except -2 nogil
    cdef status _list_ways(self, i64 node) except -1 nogil
    cdef status _reach_from(self, i64 node) except -1 nogil
    cdef bint _is_passable(self, i64 node) noexcept nogil


cdef inline bint improve(Label* label, Label* onward, i64 weight) noexcept nogil:
    """Takes the route over an arc of this weight if it is better."""
    cdef i64 distance = onward.distance + weight
    cdef i32 zeros = onward.zeros + (weight == 0)
    if distance >= label.distance + (zeros < label.zeros):
        return False
    label.distance, label.zeros = distance, zeros
    return True
