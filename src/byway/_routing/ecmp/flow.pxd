from byway._routing.ecmp.bit_queue cimport BitQueue
from byway._routing.ecmp.next_hops cimport Label, NextHopSearch
from byway._graph.network cimport Network
from byway._core.native.core cimport flags, i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace

cdef struct Node:
    i64 flow  # its own demand and all that it receives, intact
    i32 first  # its next hops are first .. first + next hops - 1; a farther node has later ones
    i32 next_hops
    i32 feeder  # the first of the next hops that lead to it; -1 for none
    # Under the failure at hand. All are 0 between failures.
    i32 lost  # next hops
    i64 change  # of the flow

cdef struct NextHop:
    i64 share
    i32 arc
    i32 tail
    i32 head
    i32 next_feeder  # of the same head
    bint cut

cdef struct Failure:
    longs nodes
    i64 node_count
    longs links
    i64 link_count

# What one failure does. In Python it is a row of five words, in this order.
cdef struct Outcome:
    i64 cut_off
    i64 end_failed
    i64 overloaded
    i64 busiest  # the arc; -1 when all are idle
    i64 load  # of that arc

# A change to a load that waits until the load is in the cache.
cdef struct Booking:
    longs load
    i64 amount

cdef enum:
    DELAY = 32

cdef class Flow(Workspace):
    cdef Network network
    cdef NextHopSearch search
    cdef Node* nodes
    cdef NextHop* next_hops
    cdef i64 next_hop_count
    cdef ints _tail  # by arc
    cdef object _tails
    cdef object _held
    cdef ints _lans
    cdef i64 _lan_count
    cdef flags _is_lan
    cdef ints _offered  # by node: how many a next hop into it counts for

    cdef longs _changes  # of the loads, by arc
    cdef Booking _bookings[DELAY]
    cdef i64 _booked
    cdef ints cuts
    cdef i64 _cut_count
    cdef ints _moved  # the nodes that have lost all their next hops
    cdef Label* _before  # their intact labels
    cdef i64 _moved_count
    cdef ints _upstream
    cdef i64 _upstream_count
    cdef flags _is_upstream
    cdef BitQueue _changed  # the first next hop of each other node whose flow or next hops have changed

    cdef status follow(self, i64 target, ints arcs, i64 count) except -1 nogil
    cdef status spread(self) except -1 nogil
    cdef status reroute(self, Failure* failure, longs changes, Outcome* outcome) except -1 nogil
    cdef i64 divert(self, Failure* failure, longs changes, Outcome* outcome) except -1 nogil
    cdef void flush(self) noexcept nogil
    cdef void _book(self, longs load, i64 amount) noexcept nogil
    cdef bint _carries(self, Failure* failure) noexcept nogil
    cdef i64 _next_hop_over(self, i64 link) noexcept nogil
    cdef status _withdraw(self, Failure* failure) except -1 nogil
    cdef i64 _hops_left(self, Node* node) noexcept nogil
    cdef status _move_upstream(self) except -1 nogil
    cdef void _add_upstream(self, i64 node, bint wanted) noexcept nogil
    cdef status _cut(self, i64 index) except -1 nogil
    cdef status _search_again(self, Failure* failure) except -1 nogil
    cdef status _spread_moved(self) except -1 nogil
    cdef status _spread_changes(self) except -1 nogil
    cdef status _send(self, i64 arc, i64 head, i64 amount) except -1 nogil
    cdef status _restore(self) except -1 nogil


cdef inline i64 even_share(i64 flow, i64 next_hops) noexcept nogil:
    """Most nodes have one next hop, and division is slow."""
    return flow if next_hops == 1 else flow // next_hops
