"""Scratch memory that kernels can use without the GIL."""

import cython
from cython.cimports.byway._core.native.core import flags, i64, ints, longs, status
from cython.cimports.byway._core.native.memory import Vector, append, vector
from cython.cimports.cpython.buffer import PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cython.cimports.libc.stdlib import calloc, free, realloc


@cython.cclass
class Workspace:
    """Owns zeroed arrays and growing vectors, and frees them when it goes. One thread uses it at a time."""

    def __dealloc__(self) -> None:
        for index in range(self._vectors.size):
            free(cython.cast(vector, self._vectors.at[index]).at)
        for index in range(self._arrays.size):
            free(cython.cast(cython.p_void, self._arrays.at[index]))
        free(self._vectors.at)
        free(self._arrays.at)

    def take(self, count: i64, size: i64) -> cython.p_void:
        array = calloc(max(count, 1), size)
        if not array:
            raise MemoryError
        append(cython.address(self._arrays), cython.cast(i64, array))
        return array

    def new_flags(self, count: i64) -> flags:
        return cython.cast(flags, self.take(count, 1))

    def new_ints(self, count: i64) -> ints:
        return cython.cast(ints, self.take(count, 4))

    def new_longs(self, count: i64) -> longs:
        return cython.cast(longs, self.take(count, 8))

    def new_vectors(self, count: i64) -> vector:
        vectors = cython.cast(vector, self.take(count, cython.sizeof(Vector)))
        for index in range(count):
            append(cython.address(self._vectors), cython.cast(i64, vectors + index))
        return vectors


def items_of(array: object, size: i64) -> cython.p_void:
    """Where a contiguous buffer starts. Its items have that `size`, unless this is 0. The caller keeps it alive."""
    view = cython.declare(cython.Py_buffer)
    PyObject_GetBuffer(array, cython.address(view), PyBUF_C_CONTIGUOUS)
    start, own = view.buf, view.itemsize
    PyBuffer_Release(cython.address(view))
    if size and own != size:
        raise TypeError(f"a kernel takes items of {size} bytes, and was given items of {own}")
    return start


def enlarge(items: vector, capacity: i64) -> status:
    capacity = max(capacity, 2 * items.capacity, 64)
    moved = realloc(items.at, capacity * 8)
    if not moved:
        with cython.gil:
            raise MemoryError
    items.at = cython.cast(longs, moved)
    items.capacity = capacity
