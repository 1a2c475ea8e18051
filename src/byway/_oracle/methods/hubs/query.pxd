cimport cython

from byway._oracle.methods.engine cimport Engine, Failing, Guide
from byway._oracle.methods.hubs.blocks cimport RunSearch
from byway._oracle.hierarchy.forest cimport Forest
from byway._oracle.methods.hubs.labels cimport Scan, Ways
from byway._oracle.methods.hubs.reduction cimport Reduction, Query
from byway._core.native.core cimport flags, i32, i64, ints, longs, status, u8
from byway._core.native.memory cimport vector
from byway._core.storage.columns cimport Blocks, block

cdef enum:
    GROUP = 32  # queries in flight
    READS = 4 * GROUP

# By side: the node that a core arc enters, and the VIA that the node has when this is its tree arc.
cdef struct Entrance:
    i32 node[2]
    i32 via[2]

# An excess that is still to be read, and added to `length`. A link's failure costs at most `ceiling`.
cdef struct Read:
    RunSearch search
    longs length
    i64 ceiling

cdef class HubEngine(Engine):
    cdef object _new_guide
    cdef object data
    cdef object _kept
    cdef bint _from_end
    cdef Reduction reduction
    cdef Forest _forest
    cdef flags _transit
    cdef Entrance* _entrances
    cdef Blocks _blocks[2]
    cdef Blocks _label_blocks[2]
    cdef const u8* _labels[2]
    cdef i64 _cell_bytes
    cdef Scan _scan

    cdef i64 distance(self, i64 source, i64 target, Failing kind, i64 failure) except -1 nogil
    cdef status distances(self, longs sources, longs targets, Failing kind, longs failures, longs out,
                          i64 count) except -1 nogil
    @cython.final
    cdef inline void _expect_nodes(self, Query* query) noexcept nogil
    @cython.final
    cdef void aim(self, Query* query) noexcept nogil
    @cython.final
    cdef void solve(self, Query* query) noexcept nogil
    @cython.final
    cdef bint advance(self, Query* query) noexcept nogil
    @cython.final
    cdef inline bint fails_in_region(self, Query* query) noexcept nogil
    @cython.final
    cdef inline void _expect_rows(self, Query* query) noexcept nogil
    @cython.final
    cdef inline i64 failed_row(self, Query* query, i64 side, i64 which) noexcept nogil
    @cython.final
    cdef inline i64 _intact_length(self, Ways* ways, i64 way, i64 depth) noexcept nogil
    @cython.final
    cdef i64 _entered_row(self, Query* query, i64 side, block region) noexcept nogil
    @cython.final
    cdef i64 list_reads(self, Query* query, Read* reads) noexcept nogil
    @cython.final
    cdef inline bint _is_settled(self, Query* query) noexcept nogil
    @cython.final
    cdef bint _is_cut_off(self, Query query) noexcept nogil
