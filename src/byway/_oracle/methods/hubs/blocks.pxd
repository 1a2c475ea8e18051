from byway._oracle.failures.joined cimport JoinedRuns
from byway._oracle.failures.sweep cimport Sweep
from byway._graph.network cimport Network
from byway._oracle.methods.hubs.siblings cimport SiblingOrder
from byway._core.native.core cimport CHECKED, i64, ints, load_word, longs, prefetch, status, u8, u64
from byway._core.native.memory cimport Workspace
from byway._core.storage.columns cimport BlockWriter, Column, Stream, audit_read, block, entry, expect_bits, get_bits, length_of
from byway._oracle.trees.tree cimport Tree

# These numbers are part of the file format. All but RUNS have a row for each node of the region.
cdef enum:
    PREORDER
    SIZE  # of the subtree; 0 when the hub does not reach the node
    RECORD  # the bit of RUNS at which the head of the node's record lies
    RUNS
    VIA  # which of the arcs that enter the node is its tree arc, from 1
    WITHOUT_LINK

cdef enum:
    HEAD_BITS = 16  # the widths of an excess (6 bits), of a count of runs (5) and of a place in a bucket (5)

cdef struct Shared:  # a record of one run
    i64 excess
    i64 bit

cdef class BlockPacker(Workspace):
    cdef Network _core
    cdef Network _region
    cdef i64 _side
    cdef Tree _tree
    cdef SiblingOrder _siblings
    cdef Sweep _sweep
    cdef JoinedRuns _joined
    cdef BlockWriter _writer
    cdef i64 _spare
    cdef Shared* _shared  # by a hash of the excess
    cdef i64 _slot_bits
    # A failure's runs wait here, from its own position on, until its parent's are known.
    cdef ints _start
    cdef longs _excess
    cdef ints _count  # by position
    cdef ints _sharer  # by position: the last child, if it waits for this node's record; or 0
    cdef status _enclose(self, i64 hub, i64 size) except -1 nogil
    cdef status _begin(self, i64 hub, i64 size) except -1 nogil
    cdef status _store(self, i64 failed) except -1 nogil
    cdef bint _may_share(self, i64 failed) noexcept nogil
    cdef bint _repeats(self, i64 child, i64 failed, i64 count) noexcept nogil
    cdef void _hold(self, i64 failed, i64 count) noexcept nogil
    cdef status _release(self, i64 failed) except -1 nogil
    cdef i64 _shared_record(self, i64 excess, i64 bit) noexcept nogil
    cdef i64 _add_record(self, i64 failed) except -1 nogil
    cdef status _add(self, i64 value, i64 width) except -1 nogil

# The search for one target's run. `target` counts from the first position under the failed node.
cdef struct RunSearch:
    Stream runs
    i64 bit  # of the record; then of the run before the bucket's first
    i64 target
    i64 targets
    i64 count
    i64 place_width
    i64 excess_width
    bint from_end  # false for the records of format 2

# PREORDER and SIZE start a row, and are read with one load.
cdef struct Rows:
    const u8* data
    u64 count
    u64 stride
    u64 start_width
    u64 size_width

cdef struct Subtree:
    i64 start
    i64 size


cdef inline Rows rows_of(block region) noexcept nogil:
    cdef const Column* c = entry(region, PREORDER)
    return Rows(c.data, c.rows, c.stride, c.width, entry(region, SIZE).width)


cdef inline void expect_row(Rows rows, i64 row) noexcept nogil:
    prefetch(rows.data + (row * rows.stride >> 3))
    prefetch(rows.data + (row * rows.stride >> 3) + 15)


cdef inline Subtree subtree_at(Rows rows, i64 row) noexcept nogil:
    if CHECKED:
        audit_read(<u64>row < rows.count)
    cdef u64 bit = (row if <u64>row < rows.count else 0) * rows.stride
    cdef u64 word = load_word(rows.data + (bit >> 3)) >> (bit & 7)
    return Subtree(word & ((<u64>1 << rows.start_width) - 1), word >> rows.start_width & ((<u64>1 << rows.size_width) - 1))


cdef inline void expect_record(RunSearch* search) noexcept nogil:
    cdef i64 first = search.bit - (192 if search.from_end else 0)
    expect_bits(search.runs, first)
    expect_bits(search.runs, first + 448)


cdef inline void find_bucket(RunSearch* search) noexcept nogil:
    """The first of two steps, which prefetches for the second."""
    cdef i64 head = get_bits(search.runs, search.bit, HEAD_BITS), count_width = head >> 6 & 31, place_width = head >> 11
    cdef i64 width = place_width + (head & 63), start = 0, stop = 0
    cdef i64 target = search.targets - 1 - search.target, counts = search.bit - count_width, step = -count_width
    search.bit += HEAD_BITS
    if not search.from_end:
        target, counts, step = search.target, search.bit, count_width
        search.bit += (((search.targets - 1) >> place_width) + 1) * count_width
    cdef i64 bucket = target >> place_width
    search.excess_width, search.place_width = min(head & 63, 57), place_width
    if count_width:
        start = get_bits(search.runs, counts + (bucket - 1) * step, count_width) if bucket else 0
        stop = get_bits(search.runs, counts + bucket * step, count_width)
    search.bit += start * width - place_width
    search.target, search.count = target - (bucket << place_width), stop - start
    expect_bits(search.runs, search.bit)
    expect_bits(search.runs, search.bit + (search.count * width >> 1))
    expect_bits(search.runs, search.bit + search.count * width + 64)


cdef inline i64 find_excess(RunSearch* search) noexcept nogil:
    cdef i64 bit = search.bit, count = search.count + 1, width = search.place_width + search.excess_width, half
    while count > 1:
        half = count >> 1
        bit += half * width if get_bits(search.runs, bit + half * width, search.place_width) <= search.target else 0
        count -= half
    return length_of(get_bits(search.runs, bit + search.place_width, search.excess_width))
