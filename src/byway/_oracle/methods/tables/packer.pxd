from byway._oracle.failures.profiles cimport Profiles
from byway._core.native.core cimport i64, ints, status
from byway._core.native.memory cimport Workspace
from byway._core.storage.columns cimport Blocks, BlockWriter
from byway._oracle.trees.partition cimport Partition
from byway._oracle.trees.tree cimport Tree

cdef class TablePacker(Workspace):
    cdef Tree tree
    cdef Partition partition
    cdef Profiles profiles
    cdef BlockWriter writer
    cdef i64 side
    cdef i64 reach[2]
    cdef i64 low
    cdef Blocks trees[2]
    cdef ints mirror_depth[2]  # by level, then position: the depth of the other side's first mark on the route
    cdef object _table_sets
    cdef status begin(self) except -1 nogil
    cdef status fill(self) except -1 nogil
