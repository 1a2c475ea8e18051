from byway._core.native.core cimport flags, i64, ints, status
from byway._core.native.memory cimport Workspace
from byway._oracle.trees.tree cimport Tree

cdef enum:
    FINE = 0  # the paper's second level, with parts smaller than L'
    COARSE = 1  # its first level, with parts smaller than L

cdef class Partition(Workspace):
    cdef Tree tree
    cdef i64 limit[2]

    # By position.
    cdef ints nearest[2]  # the last mark of each level on the route, the node itself included
    cdef ints part_size  # of the node's subtree, cut off at fine marks
    cdef flags _marked

    # By mark. The fine marks come first, then the coarse ones; each level starts with the root.
    cdef i64 mark_count
    cdef ints position
    cdef ints parent
    cdef ints rank

    cdef status split(self) except -1 nogil
    cdef status _number(self, i64 level) except -1 nogil

cdef status mark_tree(Tree tree, i64 limit, flags marked, ints size) except -1 nogil


cdef inline bint is_mark(Partition partition, i64 level, i64 position) noexcept nogil:
    return partition.position[partition.nearest[level][position]] == position


cdef inline i64 mark_depth(Partition partition, i64 mark) noexcept nogil:
    return partition.tree.depth[partition.position[mark]]
