from byway._core.native.core cimport i32, i64, u8

cdef extern from "scan.h" nogil:
    ctypedef struct Ways "byway_ways":
        const u8* label[2]
        i64 offset[2]
        i32 count[2]
        i32 node[2]

    ctypedef struct Choice "byway_choice":
        i64 length
        i64 depth
        i64 next

    ctypedef void (*Scan "byway_scan")(const Ways* ends, i64 count, Choice* choice) noexcept nogil
    Scan scan_for "byway_scan_for"(i64 cell_bytes, i64 widest)
    i64 far_of "BYWAY_FAR"(i64 cell_bytes)
