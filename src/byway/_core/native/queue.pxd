# A priority queue for searches whose frontier is mostly small: a short sorted list in front of a heap.
# Taking from the list is free, which matters where most entries are stale by their turn.

from byway._core.native.core cimport INF, i64, status
from byway._core.native.heap cimport Entry, least_key, pop, push
from byway._core.native.memory cimport vector

cdef enum:
    LISTED = 48

cdef struct Queue:
    Entry listed[LISTED + 1]  # descending, after a first entry that is larger than any
    i64 count
    vector heap


cdef inline void clear(Queue* queue) noexcept nogil:
    queue.listed[0] = Entry(INF, 0)
    queue.count = queue.heap.size = 0


cdef inline status enqueue(Queue* queue, i64 key, i64 item) except -1 nogil:
    if queue.count == LISTED:
        return push(queue.heap, key, item)
    cdef Entry* place = queue.listed + queue.count
    queue.count += 1
    while place.key < key:
        place[1] = place[0]
        place -= 1
    place[1] = Entry(key, item)
    return 0


cdef inline i64 next_key(Queue* queue) noexcept nogil:
    """INF when the queue is empty."""
    cdef i64 key = queue.listed[queue.count].key
    return min(key, least_key(queue.heap)) if queue.heap.size else key


cdef inline Entry dequeue(Queue* queue) noexcept nogil:
    if queue.heap.size and least_key(queue.heap) < queue.listed[queue.count].key:
        return pop(queue.heap)
    queue.count -= 1
    return queue.listed[queue.count + 1]
