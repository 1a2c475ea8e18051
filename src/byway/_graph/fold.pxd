from byway._graph.network cimport Network
from byway._core.native.core cimport flags, i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector

cdef enum:
    NONE = -1

# A chain runs ONWARD from its end 0 to its end 1, and a dead end runs ONWARD from its anchor.
cdef enum:
    ONWARD
    BACK

# Where a node lies: one cache line. A node whose anchor is in the core has that anchor for both ends.
cdef struct Place:
    i64 leave[2]  # the length of the way to each end; INF when there is none
    i64 enter[2]  # and of the way from each end
    i32 end[2]
    i32 chain  # the anchor's chain, named by its ONWARD core arc, which the BACK one follows; or NONE
    i32 anchor  # the node of a chain or of the core from which this one hangs; itself, if it is one
    i32 start  # the node's position, and the first of those that hang from it
    i32 stop
    i32 depth  # the hops from the anchor
    i32 parent

# What a failure closes. It separates the positions start .. stop - 1 from all others, and in a chain
# it lies just before `start`.
cdef struct Gap:
    i32 start
    i32 stop
    i32 chain
    i32 arc[2]  # the core arcs that it closes, or NONE
    short closes[2]  # by direction; as wide as leaves no padding, since an index stores these bytes

cdef class Fold(Workspace):
    cdef Network _network
    cdef readonly object places
    cdef readonly object gaps
    cdef Place* _places
    cdef Gap* _gaps
    cdef vector _arcs  # tail, head and weight of each core arc

    cdef flags _in_core
    cdef ints _degree
    cdef ints _others  # the xor of a node's neighbours that are not stripped
    cdef ints _size
    cdef ints _stripped
    cdef i64 _stripped_count
    cdef i64 _position

    cdef i64 _arc(self, i64 side, i64 node, i64 other) noexcept nogil
    cdef bint _is_two_way(self, i64 node, i64 other) noexcept nogil
    cdef i64 _before(self, i64 node) noexcept nogil
    cdef status _count_neighbours(self) except -1 nogil
    cdef status _keep_zones(self) except -1 nogil
    cdef status _strip(self) except -1 nogil
    cdef status _find_chains(self) except -1 nogil
    cdef status _lay_chain(self, i64 start, i64 node) except -1 nogil
    cdef i64 _step(self, i64 side, i64 node, i64 other, i64 direction, Gap gap) except -1 nogil
    cdef status _lay_anchor(self, i64 node, i64 chain) except -1 nogil
    cdef status _lay_core(self) except -1 nogil
    cdef status _lay_dead_ends(self) except -1 nogil
    cdef i64 _add_arc(self, i64 tail, i64 head, i64 weight) except -1 nogil


cdef inline Gap gap_between(i64 start, i64 stop, i64 chain) noexcept nogil:
    """One that closes nothing yet."""
    cdef Gap gap
    gap.start, gap.stop, gap.chain = start, stop, chain
    gap.arc[0] = gap.arc[1] = NONE
    gap.closes[0] = gap.closes[1] = False
    return gap
