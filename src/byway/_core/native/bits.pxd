# A set of small numbers, as one bit each. Its words must reach one past the largest number.

from byway._core.native.core cimport floor_log2, i64, u64

ctypedef u64* bits


cdef inline i64 has(bits words, i64 number) noexcept nogil:
    return words[number >> 6] >> (number & 63) & 1


cdef inline i64 lowest_bit(u64 word) noexcept nogil:
    return floor_log2(word & (~word + 1))


cdef inline u64 _from(i64 number) noexcept nogil:
    """The bits of a number's word from its own upward."""
    return ~(<u64>0) << (number & 63)


cdef inline void add_range(bits words, i64 start, i64 stop) noexcept nogil:
    cdef u64 mask = _from(start)
    cdef i64 word
    for word in range(start >> 6, stop >> 6):
        words[word] |= mask
        mask = _from(0)
    words[stop >> 6] |= mask & ~_from(stop)


cdef inline void remove_range(bits words, i64 start, i64 stop) noexcept nogil:
    cdef u64 mask = _from(start)
    cdef i64 word
    for word in range(start >> 6, stop >> 6):
        words[word] &= ~mask
        mask = _from(0)
    words[stop >> 6] &= ~mask | _from(stop)


cdef inline i64 next_member(bits words, i64 start, i64 stop) noexcept nogil:
    """The first member from `start` on; or `stop` or more, if there is none before that."""
    cdef i64 word = start >> 6
    cdef u64 members = words[word] & _from(start)
    while not members:
        word += 1
        if word << 6 >= stop:
            return stop
        members = words[word]
    return word << 6 | lowest_bit(members)


cdef inline i64 remove_run(bits words, i64 start, i64 stop) noexcept nogil:
    """Removes `start` and the members that follow it without a gap, up to `stop`. Gives the first one that it left."""
    cdef i64 word = start >> 6
    cdef u64 mask = _from(start), ends
    while True:
        ends = (~words[word] & mask) | (<u64>(word == stop >> 6) << (stop & 63))
        if ends:
            words[word] &= ~(mask & (ends - 1) & ~ends)
            return word << 6 | lowest_bit(ends)
        words[word] &= ~mask
        word, mask = word + 1, _from(0)
