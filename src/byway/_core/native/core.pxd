# Integer types and word operations.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

ctypedef int32_t i32
ctypedef int64_t i64
ctypedef uint8_t u8
ctypedef uint64_t u64
ctypedef i32* ints
ctypedef i64* longs
ctypedef u8* flags

# What a kernel returns when it has no result: 0, or -1 with an exception set. A void function
# would make its caller take the GIL after each call, to look for that exception.
ctypedef int status

cdef enum:
    FORWARD = 0  # the graph as given: trees of routes that leave their root
    REVERSE = 1  # its mirror image: trees of routes that end at their root

cdef extern from "portable.h" nogil:
    const i64 INF "BYWAY_INF"  # "cut off"; 2^62 - 1, so the sum of two values never overflows
    const bint CHECKED "BYWAY_CHECKED"
    void prefetch "byway_prefetch"(const void* address)
    void prefetch_once "byway_prefetch_once"(const void* address)
    i64 floor_log2 "byway_floor_log2"(u64 value)
    u64 load_word "byway_load"(const u8* address)
    void store_word "byway_store"(u8* address, u64 word)
    void add_product "byway_add_product"(u64* total, u64 a, u64 b)


cdef inline i64 power(i64 exponent) noexcept nogil:
    return (<i64>1) << exponent


cdef inline i64 plus(i64 a, i64 b) noexcept nogil:
    """a + b, where either may be INF."""
    return min(a + b, INF)


cdef inline bint within(i64 value, i64 start, i64 stop) noexcept nogil:
    """start <= value < stop, in one comparison."""
    return <u64>(value - start) < <u64>(stop - start)


cdef inline i64 nth_set_bit(u64 word, i64 n) noexcept nogil:
    """The place of the n-th set bit, counted from 0 at the low end, in a fixed number of steps."""
    cdef u64 ones = 0x0101010101010101ULL
    cdef u64 counts = word - ((word >> 1) & (ones * 0x55))
    counts = (counts & (ones * 0x33)) + ((counts >> 2) & (ones * 0x33))
    counts = ((counts + (counts >> 4)) & (ones * 0x0F)) * ones  # byte k: the set bits of bytes 0..k
    cdef u64 passed = (((ones * n) | (ones << 7)) - counts) >> 7 & ones
    cdef i64 shift = (passed * ones >> 56) * 8 & 63
    cdef u64 rest = word >> shift
    for _ in range((n - <i64>(counts << 8 >> shift & 0xFF)) & 7):
        rest &= rest - 1
    return shift + floor_log2(rest & (~rest + 1))
