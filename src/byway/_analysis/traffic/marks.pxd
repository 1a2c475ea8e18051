# A set of small numbers that gives up its highest first. Unlike a heap, it takes repeats, and adds with no branch.

from byway._native.core cimport floor_log2, i64, longs, u64

cdef struct Marks:
    longs words  # a bit for each number
    longs pages  # a bit for each word that is not 0
    i64 top  # no later page has a bit


cdef inline void mark(Marks* marks, i64 number, bint wanted) noexcept nogil:
    marks.words[number >> 6] |= <i64>(<u64>wanted << (number & 63))
    marks.pages[number >> 12] |= <i64>(<u64>wanted << (number >> 6 & 63))
    marks.top = max(marks.top, (number >> 12) * wanted)


cdef inline i64 take_highest(Marks* marks) noexcept nogil:
    """-1 when the set is empty."""
    while not marks.pages[marks.top]:
        if not marks.top:
            return -1
        marks.top -= 1
    cdef i64 word = marks.top << 6 | floor_log2(marks.pages[marks.top])
    cdef i64 bit = floor_log2(marks.words[word])
    marks.words[word] ^= <i64>(<u64>1 << bit)
    marks.pages[marks.top] ^= <i64>(<u64>(marks.words[word] == 0) << (word & 63))
    return word << 6 | bit
