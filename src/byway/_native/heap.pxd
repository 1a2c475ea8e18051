# A binary min-heap of (key, item) in a Vector. There is no decrease-key: callers skip stale entries.

from byway._native.core cimport i64, status
from byway._native.memory cimport extend, vector

cdef struct Entry:
    i64 key
    i64 item


cdef inline void _rise(Entry* entries, i64 hole, Entry entry) noexcept nogil:
    while hole and entries[(hole - 1) >> 1].key > entry.key:
        entries[hole] = entries[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    entries[hole] = entry


cdef inline status push(vector heap, i64 key, i64 item) except -1 nogil:
    extend(heap, 2)
    _rise(<Entry*>heap.at, (heap.size >> 1) - 1, Entry(key, item))
    return 0


cdef inline i64 least_key(vector heap) noexcept nogil:
    return heap.at[0]


cdef inline Entry pop(vector heap) noexcept nogil:
    cdef Entry* entries = <Entry*>heap.at
    cdef Entry least = entries[0]
    heap.size -= 2
    cdef i64 last = heap.size >> 1, hole = 0, child = 1
    # The hole sinks to a leaf with no branch on the keys; the last entry seldom rises far from there.
    while child < last:
        child += entries[child + 1].key < entries[child].key
        entries[hole] = entries[child]
        hole = child
        child = 2 * child + 1
    if hole < last:
        _rise(entries, hole, entries[last])
    return least
