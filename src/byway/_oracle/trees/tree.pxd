from byway._graph.network cimport Network
from byway._core.native.core cimport i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector
from byway._core.storage.columns cimport BlockWriter, block

# The columns that describe a tree's routes, one row per node. Every method's blocks start with them.
cdef enum:
    DISTANCE
    PREORDER
    SIZE  # of the subtree; 0 when the root does not reach the node
    HOPS
    VIA  # which of the arcs that enter the node is its tree arc, from 1; 0 when there is none
    ROUTE_COLUMNS

cdef class Tree(Workspace):
    cdef Network network
    cdef i64 side
    cdef i64 root
    cdef i64 count  # of the nodes that the root reaches
    cdef i64 height
    cdef bint tied

    # By node.
    cdef longs distance
    cdef ints position  # in preorder; -1 when not reached
    cdef ints via  # the tree arc, among the other side's arcs
    cdef ints _hops
    cdef longs _tags

    # By position. The subtree of p is p .. end[p] - 1.
    cdef ints node
    cdef ints parent
    cdef ints end
    cdef ints depth

    cdef ints _queue
    cdef ints _size
    cdef vector _heap

    cdef status grow(self, i64 side, i64 root) except -1 nogil
    cdef status move(self, i64 root) except -1 nogil
    cdef status recall(self, i64 side, i64 root, block columns) except -1 nogil
    cdef status store(self, BlockWriter writer) except -1 nogil
    cdef status _search(self) except -1 nogil
    cdef status _find_tree_arcs(self) except -1 nogil
    cdef status _graft(self, i64 top) except -1 nogil
    cdef status _arrange(self) except -1 nogil


cdef inline bint passable(Tree tree, i64 node) noexcept nogil:
    """A node that may not be passed through has onward arcs only when it is the root."""
    return tree.network.transit[node] or node == tree.root
