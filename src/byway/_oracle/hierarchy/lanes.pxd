from libc.stdint cimport uint32_t

from byway._core.native.core cimport i32, i64, ints, longs, u8

cdef extern from "lanes.h" nogil:
    i64 unreached "BYWAY_UNREACHED"(i64 cell_bytes)
    i64 too_long "BYWAY_TOO_LONG"(i64 cell_bytes)
    enum:
        SLAB_BYTES "BYWAY_SLAB_BYTES"
        ROW_BYTES "BYWAY_ROW_BYTES"
        TALLY_ROWS "BYWAY_TALLY_ROWS"

    ctypedef struct Lower "byway_lower":
        i32 start
        uint32_t count
        uint32_t repeats

    ctypedef struct Arcs "byway_shortcuts":
        i32* depth
        i32* first
        i32* hub_depth
        i32* first_lower
        Lower* lower

    ctypedef struct Pair "byway_pair":
        i32 slot[2]
        i32 common
        i32 row

    ctypedef struct Walk "byway_walk":
        Arcs arcs
        void* weights
        u8* is_target
        void* rows
        void* tally
        i64 bar
        bint too_long

    ctypedef struct Lanes "byway_lanes":
        void (*customise)(const Arcs*, i64 vertex, const void* weights, void* row, void* scratch) noexcept nogil
        bint (*label)(
            const Arcs*, const void* weights, const i32* vertices, i64 count, const i32* slots, i64 floor, void* rows,
            void* labels
        ) noexcept nogil
        i64 (*meet)(Pair* pairs, i64 count, i64 floor, const void* up, const void* down, longs best) noexcept nogil
        bint (*lift)(const Arcs*, i64 vertex, const void* weights, void* rows) noexcept nogil
        i64 (*descend)(Walk*, i64 start, i64 stop, const void* seeds) noexcept nogil

    Lanes* lanes_for "byway_lanes_for"(i64 cell_bytes, i64 widest)


cdef inline i64 get_cell(const void* cells, i64 size, i64 index) noexcept nogil:
    return (<const i32*>cells)[index] if size == 4 else (<const i64*>cells)[index]


cdef inline void set_cell(void* cells, i64 size, i64 index, i64 value) noexcept nogil:
    if size == 4:
        (<ints>cells)[index] = <i32>value
    else:
        (<longs>cells)[index] = value
