from byway._graph.network cimport Network
from byway._core.native.core cimport flags, i32, i64, ints, status
from byway._core.native.memory cimport Workspace, vector
from byway._core.native.queue cimport Queue

cdef struct Label:
    i64 distance  # to the target
    i32 hops  # until the route leaves the node's cluster
    i32 open  # whether the search has yet to settle the node

cdef class NextHopSearch(Workspace):
    cdef Network network
    cdef i64 target
    cdef Label* labels
    cdef flags closed  # by link
    cdef ints found  # arcs, grouped by tail, nearest tail first
    cdef i64 count
    cdef bint has_zeros  # only then are there clusters
    cdef ints cluster  # by node
    cdef flags is_on_cycle  # by node

    cdef object _held
    cdef Queue _queue  # by distance
    cdef vector _level  # a heap of the nodes at `_distance`, by cluster and hops
    cdef i64 _distance

    cdef status search_all(self, i64 target) except -1 nogil
    cdef status start(self, i64 node) except -1 nogil
    cdef status settle(self) except -1 nogil
    cdef i64 _nearest(self) except -2 nogil
    cdef status _list_ways(self, i64 node) except -1 nogil
    cdef status _reach_from(self, i64 node) except -1 nogil
    cdef bint _is_passable(self, i64 node) noexcept nogil


cdef inline i32 hops_over(NextHopSearch search, i64 tail, i64 head, i64 weight) noexcept nogil:
    return search.labels[head].hops + 1 if weight == 0 and search.cluster[tail] == search.cluster[head] else 0


cdef inline bint improve(Label* label, i64 distance, i32 hops) noexcept nogil:
    """Takes such a route if it is better."""
    if distance >= label.distance + (hops < label.hops):
        return False
    label.distance, label.hops = distance, hops
    return True
