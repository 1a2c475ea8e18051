from byway._core.native.core cimport flags, i64, ints, longs, status
from byway._core.native.memory cimport Workspace

cdef struct Part:  # a connected graph, with no loop or parallel arc
    i64 count
    ints first
    ints neighbours
    longs weight
    i64 total

cdef struct Side:
    flags mark
    ints back  # by node: its neighbour towards this side on its path, or itself if it is on none
    ints reached  # the terminals come first
    i64 count
    i64 weight
    i64 terminals
    i64 terminal_weight
    ints border  # the terminals' neighbours
    i64 border_size
    ints cut  # the nodes that the search could enter and not pass
    i64 cut_size
    flags in_cut

cdef struct Step:  # how the search came to a node
    int origin
    int entered
    int root

cdef class Cutter(Workspace):
    cdef Part part
    cdef ints best
    cdef i64 best_size
    cdef double _best_ratio
    cdef Side _sides[2]
    cdef Step* _steps
    cdef flags _spent  # by root: its tree has given a path in this search
    cdef i64 _flow
    cdef i64 _work

    cdef void forget(self) noexcept nogil
    cdef status cut_across(self, ints line, ints position, i64 ends, i64 passes) except -1 nogil
    cdef void _start(self, ints line, i64 ends) noexcept nogil
    cdef bint _promising(self) noexcept nogil
    cdef int _contact(self, Side* other, i64 node) noexcept nogil
    cdef void _take(self, Side* side, Side* other, i64 node) noexcept nogil
    cdef void _extend_border(self, Side* side, i64 start) noexcept nogil
    cdef bint _saturate(self, Side* side, Side* other) except -1 nogil
    cdef bint _search(self, Side* side, Side* other) noexcept nogil
    cdef void _augment(self, Side* side, Side* other, i64 node, i64 entered) noexcept nogil
    cdef void _consider(self, Side* side) noexcept nogil
    cdef void _settle(self, Side* side, Side* other) noexcept nogil
    cdef int _pierce(self, Side* side, Side* other, ints position, i64 sign) noexcept nogil
