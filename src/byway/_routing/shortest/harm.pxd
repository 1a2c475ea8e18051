from byway._core.native.core cimport INF, add_product, i64, u64

# The harm of one failure. In Python it is a row of seven words, in this order.
cdef struct Harm:
    i64 cut_off
    i64 lengthened
    u64 added[2]  # 128 bits
    i64 worst
    i64 worst_source
    i64 worst_target


cdef inline i64 add_harm(Harm* harm, i64 weight, i64 excess) noexcept nogil:
    """Counts pairs of some weight that share an excess. Gives that excess if it lengthens them, or else 0."""
    if excess == INF:
        harm.cut_off += weight
    elif excess and weight:
        harm.lengthened += weight
        add_product(harm.added, weight, excess)
        return excess
    return 0


cdef inline void add_times(Harm* harm, Harm* other, i64 times) noexcept nogil:
    """Adds a multiple of the other's sums. The worst pair is left alone."""
    harm.cut_off += other.cut_off * times
    harm.lengthened += other.lengthened * times
    harm.added[1] += other.added[1] * times
    add_product(harm.added, other.added[0], times)
