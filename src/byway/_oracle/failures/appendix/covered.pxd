from byway._oracle.failures.sweep cimport Sweep
from byway._core.native.core cimport i64, ints, status
from byway._core.native.memory cimport Workspace
from byway._core.storage.columns cimport Blocks, BlockWriter
from byway._oracle.trees.tree cimport Tree

# These numbers are part of the file format.
cdef enum:
    # By node.
    CENTRE  # the first node of the highest priority on the route
    CENTRE_HOPS  # from that node
    CENTRE_COUNT  # how many nodes before it outrank all before them
    TOP_PRIORITY
    # By node, with one more row for the end: where the node's row starts in COVERED.
    COVERED_ROW
    COVERED  # the excess of each covered failure on the route, going away from the root

cdef enum:
    COVERED_PEAK  # the one column of a block of peaks

cdef class CoverPacker(Workspace):
    cdef Tree _tree
    cdef Sweep _sweep
    cdef BlockWriter _writer
    cdef Blocks _trees
    cdef i64 _side
    cdef ints _priority
    cdef ints _covered
    cdef object _held
    cdef status _store_centres(self) except -1 nogil
    cdef status _store_failures(self) except -1 nogil
