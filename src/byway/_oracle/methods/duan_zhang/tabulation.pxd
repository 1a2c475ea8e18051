from byway._core.native.core cimport i64, longs, status
from byway._core.native.memory cimport Workspace
from byway._oracle.methods.tree_engine cimport TreeEngine, Query, Route, tables_of, tree_of
from byway._oracle.methods.tables.backlog cimport Backlog
from byway._oracle.methods.tables.layout cimport CELL_REJOIN, CELL_ROW
from byway._oracle.methods.tables.packer cimport TablePacker
from byway._core.storage.columns cimport expect_directory
from byway._oracle.trees.ancestors cimport MARK, RUNG, Climb

# CELL_LEAVE holds one of the first two, or LEAVES_AT plus the hops from the root to the divergence.
cdef enum:
    CUT_OFF
    LEAVES_FAR  # more than L hops from the root
    LEAVES_AT

cdef class MatrixWriter(Workspace):
    cdef longs _slots
    cdef i64 _mask
    cdef status begin(self, TablePacker packer) except -1 nogil
    cdef status store_row(self, TablePacker packer) except -1 nogil
    cdef i64 _share(self, TablePacker packer, i64 start, i64 length) except -1 nogil

# A query that is L'-short on `side`, on its way through the tabulation.
cdef struct Tabulated:
    Query* query
    Route route
    i64 side
    i64 cell
    Climb ends[2]  # to the divergence and the convergence, in the order of the forward route

cdef status tabulate(TreeEngine engine, Backlog* backlog, Tabulated* items, i64 count) except -1 nogil


cdef inline void expect_cells(TreeEngine engine, Route* route, i64 side) noexcept nogil:
    """Starts to load the directory entries that `tabulate` reads first."""
    expect_directory(tables_of(engine, side, route), CELL_ROW, CELL_REJOIN)
    expect_directory(tree_of(engine, side, route), MARK, RUNG)
