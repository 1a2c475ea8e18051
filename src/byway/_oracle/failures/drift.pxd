from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace
from byway._oracle.trees.tree cimport Tree

cdef class Drift(Workspace):
    cdef Tree _tree
    cdef longs level  # by position: the failure there is as it was if all its finite excesses are below this
    cdef longs _shift  # by node: its distance before the move, and then the change in it
    cdef ints _via  # before the move
    cdef object _kept
    cdef ints _tails  # by arc

    cdef bint move(self, i64 root) except -1 nogil
    cdef status _compare_arcs(self) except -1 nogil
    cdef status _compare_trees(self, i64 old_root) except -1 nogil
