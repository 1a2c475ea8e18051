from byway._failures.sweep cimport Sweep
from byway._native.core cimport floor_log2, i64, ints, status
from byway._native.memory cimport Workspace
from byway._oracles.engine cimport Engine, Query
from byway._storage.columns cimport BlockWriter, block
from byway._trees.tree cimport ROUTE_COLUMNS, Tree

# These numbers are part of the file format.
cdef enum:
    FIRST_RUN = ROUTE_COLUMNS  # by node
    RUN_COUNT  # by node
    RUN_START  # the run's first position, counted from the failed node
    RUN_EXCESS
    RUN_AT_BUCKET  # in a failure's k-th row: which of its runs has the start of bucket k
    RUNS_WITHOUT_LINK  # by node

cdef class RunsPacker(Workspace):
    cdef Tree _tree
    cdef Sweep _sweep
    cdef BlockWriter _writer
    cdef ints _run_at
    cdef status _store(self, i64 failed) except -1 nogil

# The target's run is among `count` rows from `first`.
cdef struct RunSearch:
    block runs
    i64 first
    i64 count
    i64 bucket

cdef class RunsEngine(Engine):
    cdef status solve(self, Query* queries, i64 count) except -1 nogil


cdef inline i64 bucket_shift(i64 subtree_size, i64 runs) noexcept nogil:
    return max(floor_log2(subtree_size) - floor_log2(runs) + 1, 0)
