# A binary min-heap of (key, item) in a Vector. There is no decrease-key: callers skip stale entries.
# Equal keys leave in no set order, or by their items if every call is the `_in_order` one.

from byway._core.native.core cimport i64, status
from byway._core.native.memory cimport extend, vector

cdef struct Entry:
    i64 key
    i64 item


cdef inline bint _is_before(Entry one, Entry other, bint by_item) noexcept nogil:
    return one.key < other.key + (by_item & (one.item < other.item))


cdef inline void _rise(Entry* entries, i64 hole, Entry entry, bint by_item) noexcept nogil:
    while hole and _is_before(entry, entries[(hole - 1) >> 1], by_item):
        entries[hole] = entries[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    entries[hole] = entry


cdef inline status push(vector heap, i64 key, i64 item) except -1 nogil:
    extend(heap, 2)
    _rise(<Entry*>heap.at, (heap.size >> 1) - 1, Entry(key, item), False)
    return 0


cdef inline status push_in_order(vector heap, i64 key, i64 item) except -1 nogil:
    extend(heap, 2)
    _rise(<Entry*>heap.at, (heap.size >> 1) - 1, Entry(key, item), True)
    return 0


cdef inline i64 least_key(vector heap) noexcept nogil:
    return heap.at[0]


cdef inline Entry pop(vector heap) noexcept nogil:
    return _pop(heap, False)


cdef inline Entry pop_in_order(vector heap) noexcept nogil:
    return _pop(heap, True)


cdef inline Entry _pop(vector heap, bint by_item) noexcept nogil:
    cdef Entry* entries = <Entry*>heap.at
    cdef Entry least = entries[0]
    heap.size -= 2
    cdef i64 last = heap.size >> 1, hole = 0, child = 1
    # The hole sinks to a leaf with no branch on the keys; the last entry seldom rises far from there.
    while child < last:
        child += _is_before(entries[child + 1], entries[child], by_item)
        entries[hole] = entries[child]
        hole = child
        child = 2 * child + 1
    if hole < last:
        _rise(entries, hole, entries[last], by_item)
    return least
