from libc.stdint cimport uint16_t, uint32_t

from byway._oracle.methods.duan_zhang.query cimport DuanZhangEngine
from byway._oracle.methods.engine cimport Failing
from byway._oracle.methods.tree_engine cimport GROUP, Query, Route
from byway._core.native.core cimport CHECKED, i64, load_word, longs, prefetch_once, status, u8, u64
from byway._core.storage.columns cimport Cell, audit_read

# A root's table with a row for each node. Its first columns follow each other, and have these widths.
cdef struct Rows:
    const u8* data
    uint16_t stride
    u8 widths[4]

# A root's NEAR_END.
cdef struct Pool:
    const u8* data
    uint32_t rows
    u8 width

cdef struct TableHeader:
    Rows pairs
    Pool near_end

cdef struct Trip:
    Route route
    bint is_open  # it still needs its excess
    const u8* next[2]  # where its next step reads
    i64 short_side  # the one whose mark gave no bound
    i64 between
    Cell near_end[2]

cdef enum:
    WORD_SPAN = 7
    PAIR_SPAN = 9  # BETWEEN starts about two bytes into its row
    LAG = 8
    UNDER_WAY = 32  # a power of two, more than twice that

# The trips that wait for `solve`.
cdef struct Rest:
    i64 count
    i64 slots[GROUP]
    Query queries[GROUP]

cdef class DirectEngine(DuanZhangEngine):
    cdef readonly bint has_headers
    cdef object _memory
    cdef Rows* _routes
    cdef i64 _span  # of the reads of a row of `_routes`
    cdef TableHeader* _headers[2]
    cdef i64 distance(self, i64 source, i64 target, Failing kind, i64 failure) except -1 nogil
    cdef status distances(self, longs sources, longs targets, Failing kind, longs failures, longs out,
                          i64 count) except -1 nogil


cdef inline u64 word_of(Rows* rows, i64 node, u64 skipped) noexcept nogil:
    """At least 57 bits of a node's row, after the first `skipped`."""
    if CHECKED:
        audit_read(True)
    cdef u64 bit = <u64>node * rows.stride + skipped
    return load_word(rows.data + (bit >> 3)) >> (bit & 7)


cdef inline i64 low_bits(u64 word, u64 width) noexcept nogil:
    return word & ((<u64>1 << width) - 1)


cdef inline const u8* row_of(Rows* rows, i64 node) noexcept nogil:
    return rows.data + (<u64>node * rows.stride >> 3)


cdef inline void expect_next(Trip* trip, i64 span) noexcept nogil:
    """The reads end `span` bytes further on, which may be in the next cache line."""
    prefetch_once(trip.next[0])
    prefetch_once(trip.next[0] + span)
    prefetch_once(trip.next[1])
    prefetch_once(trip.next[1] + span)


cdef inline Cell cell_of(Pool* pool, i64 row, bint wanted) noexcept nogil:
    """One that is not wanted has no bits, so it reads as "cut off" and bounds nothing."""
    if CHECKED and wanted:
        audit_read(<u64>row < pool.rows)
    cdef u64 bit = <u64>(row if <u64>row < pool.rows else 0) * pool.width
    return Cell(pool.data + (bit >> 3), bit & 7, pool.width * wanted)
