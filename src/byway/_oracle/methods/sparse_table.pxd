from byway._core.native.core cimport i64, status
from byway._oracle.methods.tree_engine cimport GROUP, TreeEngine, Query
from byway._oracle.methods.tables.packer cimport TablePacker
from byway._core.storage.columns cimport block

# One of a query's three reads. `cell` counts from the start of the target's row until that is known.
cdef struct Read:
    Query* query
    block tables
    i64 target
    i64 column
    i64 cell

cdef enum:
    READS = 3 * GROUP

cdef status store_sparse_row(TablePacker packer, i64 reach) except -1 nogil
cdef status ask_sparse(TreeEngine engine, Query* queries, i64 count, i64 reach) except -1 nogil
