from byway._oracle.failures.joined cimport JoinedRuns
from byway._oracle.failures.sweep cimport Sweep
from byway._core.native.core cimport i64, status
from byway._core.native.memory cimport Workspace
from byway._oracle.methods.tree_engine cimport TreeEngine, Query
from byway._core.storage.columns cimport BlockWriter, block
from byway._oracle.trees.tree cimport ROUTE_COLUMNS, Tree

# These numbers are part of the file format.
cdef enum:
    FIRST_BUCKET = ROUTE_COLUMNS  # by node
    BUCKET_BITS  # by node: each of its buckets has 2^bits positions
    BUCKET_RUNS  # how many runs the bucket stores; 0 when one run covers it
    BUCKET_VALUE  # the first of those rows, or else that one run's excess
    RUN_START  # the run's first position, counted from the bucket's
    RUN_EXCESS
    RUNS_WITHOUT_LINK  # by node

cdef class RunsPacker(Workspace):
    cdef Tree tree
    cdef Sweep sweep
    cdef BlockWriter writer
    cdef JoinedRuns _joined
    cdef status begin(self, i64 root) except -1 nogil
    cdef status store(self, i64 failed) except -1 nogil

# `row` is the target's bucket, and then the first of the `count` runs in that bucket.
cdef struct RunSearch:
    Query* query
    block runs
    i64 row
    i64 count

cdef class RunsEngine(TreeEngine):
    cdef status solve(self, Query* queries, i64 count) except -1 nogil
