from byway._core.native.core cimport i64, ints
from byway._core.native.memory cimport Workspace
from byway._oracle.trees.tree cimport Tree

cdef struct Bypass:  # a way to a node that leaves the tree above its parent
    double cost  # what it adds to the distance, plus 1
    i64 fork  # the depth at which it leaves

cdef class SiblingOrder(Workspace):
    cdef Tree _tree
    cdef ints _route  # by depth: the ancestors of the position in hand

    # By the old position.
    cdef Bypass* _best
    cdef ints _last_child
    cdef ints _moved
    cdef ints _free
    cdef ints _node
    cdef ints _parent
    cdef ints _size

    cdef void arrange(self) noexcept nogil
    cdef void _find_bypasses(self) noexcept nogil
    cdef i64 _fork(self, i64 earlier, i64 depth) noexcept nogil
    cdef bint _beats(self, Bypass one, Bypass other, i64 depth) noexcept nogil
    cdef void _offer(self, i64 position, Bypass bypass) noexcept nogil
    cdef void _choose_last_children(self) noexcept nogil
    cdef void _renumber(self) noexcept nogil
