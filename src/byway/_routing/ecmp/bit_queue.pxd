# A set of small numbers that gives up its highest first. Unlike a heap, it takes repeats, and adds with no branch.

from byway._core.native.core cimport floor_log2, i64, longs, u64

cdef struct BitQueue:
    longs words  # a bit for each number
    longs pages  # a bit for each word that is not 0
    i64 top  # no later page has a bit


cdef inline void mark(BitQueue* queue, i64 number, bint wanted) noexcept nogil:
    queue.words[number >> 6] |= <i64>(<u64>wanted << (number & 63))
    queue.pages[number >> 12] |= <i64>(<u64>wanted << (number >> 6 & 63))
    queue.top = max(queue.top, (number >> 12) * wanted)


cdef inline i64 take_highest(BitQueue* queue) noexcept nogil:
    """-1 when the set is empty."""
    while not queue.pages[queue.top]:
        if not queue.top:
            return -1
        queue.top -= 1
    cdef i64 word = queue.top << 6 | floor_log2(queue.pages[queue.top])
    cdef i64 bit = floor_log2(queue.words[word])
    queue.words[word] ^= <i64>(<u64>1 << bit)
    queue.pages[queue.top] ^= <i64>(<u64>(queue.words[word] == 0) << (word & 63))
    return word << 6 | bit
