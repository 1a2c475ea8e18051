"""From the user's labels to node numbers, one at a time or in bulk."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import floor_log2, i64, power, u64
from cython.cimports.byway._core.native.memory import longs_of
from cython.cimports.byway._graph.lookup import NO_LABEL, NOT_FOUND
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._graph.columns import is_missing

MISSING, UNKNOWN = NO_LABEL, NOT_FOUND
_NUMPY_BOOL = cython.declare(object, np.bool_)
_GOLDEN = cython.declare(u64, 0x9E3779B97F4A7C15)


@cython.final
@cython.cclass
class Lookup:
    """Consecutive integers are found by subtraction, other 64-bit integers by hashing, the rest in a dict.

    For an array of labels, the dict is made only if something other than an int or a str is looked up.
    """

    def __init__(self, labels: Sequence[Any] | Longs, aliases: Sequence[str] = ()) -> None:
        self._labels, self._aliases, self._count = labels, aliases, len(labels)
        if isinstance(labels, np.ndarray):
            self._take_words(np.ascontiguousarray(labels, np.int64), np.arange(len(labels), dtype=np.int64))
        else:
            self._fill()
            numbers = [number for number, label in enumerate(labels) if isinstance(label, int) and _is_word(label)]
            self._take_words(np.array([labels[number] for number in numbers], np.int64), np.array(numbers, np.int64))

    def _fill(self) -> None:
        labels = self._labels.tolist() if isinstance(self._labels, np.ndarray) else self._labels
        numbers = {label: number for number, label in enumerate(labels)}
        for number, alias in enumerate(self._aliases):
            numbers.setdefault(alias, number)
        self._numbers = numbers

    def _take_words(self, words: Longs, numbers: Longs) -> None:
        """The labels that are 64-bit integers, and their numbers."""
        count: i64 = len(words)
        word, number = longs_of(words), longs_of(numbers)
        run: i64 = 0
        while run < count and word[run] >= word[0] and cython.cast(u64, word[run]) - word[0] == cython.cast(u64, run):
            run += 1
        if run and run == self._count:
            self._first, self._run = word[0], run
            return
        bits = floor_log2(count) + 2
        self._shift, self._memory = 64 - bits, np.zeros(2 * power(bits), np.int64)  # NumPy asks for huge pages
        self._slots = longs_of(self._memory)
        for index in range(count):
            slot = self._slot(word[index])
            self._slots[slot], self._slots[slot + 1] = word[index], number[index] + 1

    def _slot(self, label: i64) -> i64:
        """Where the label is, or would go. A slot holds a label, then its number plus one."""
        slot: i64 = 2 * (cython.cast(u64, label) * _GOLDEN >> self._shift)
        while self._slots[slot + 1] and self._slots[slot] != label:
            slot = (slot + 2) & (power(65 - self._shift) - 1)
        return slot

    def number(self, label: object) -> i64:
        if self._run and type(label) is int:
            overflow: cython.int = 0
            offset: u64 = cython.cast(u64, PyLong_AsLongLongAndOverflow(label, cython.address(overflow))) - self._first
            return cython.cast(i64, offset) if offset < cython.cast(u64, self._run) and not overflow else NOT_FOUND
        if self._numbers is None:
            if type(label) is int:
                return (self._slots[self._slot(label) + 1] or NOT_FOUND + 1) - 1 if _is_word(label) else NOT_FOUND
            if type(label) is str and not self._aliases:
                return NOT_FOUND
            self._fill()
        try:
            found = self._numbers.get(label)
        except TypeError:
            return NOT_FOUND
        if found is not None:
            is_flag: cython.bint = label is True or label is False or type(label) is _NUMPY_BOOL
            return NOT_FOUND if is_flag and type(self._labels[found]) is not bool else found  # though True == 1
        return NO_LABEL if is_missing(label) else NOT_FOUND

    def find(self, label: object) -> int:
        """A node number, MISSING or UNKNOWN."""
        number: int = self.number(label)
        return number

    def find_objects(self, labels: list[object]) -> Longs:
        found = np.empty(len(labels), np.int64)
        numbers = longs_of(found)
        for index in range(len(found)):
            numbers[index] = self.number(labels[index])
        return found

    def find_array(self, labels: NDArray[Any]) -> Longs:
        """Looks up a flat array. An object that recurs in it is known by its address, which is quicker than a dict."""
        labels = np.ascontiguousarray(labels, object)
        found = np.empty(len(labels), np.int64)
        bits: i64 = floor_log2(min(len(labels), 16 * self._count)) + 1
        memory = np.zeros(2 * power(bits), np.int64)  # a slot holds an address, then its number
        addresses, numbers = longs_of(labels), longs_of(found)
        slots = longs_of(memory)
        for index in range(len(labels)):
            address = addresses[index] or cython.cast(i64, cython.cast(cython.p_void, None))  # as NumPy reads NULL
            slot = slots + 2 * (cython.cast(u64, address) * _GOLDEN >> (64 - bits))
            if slot[0] != address:
                slot[0], slot[1] = address, self.number(cython.cast(object, cython.cast(cython.p_void, address)))
            numbers[index] = slot[1]
        return found

    def find_integers(self, labels: Longs) -> Longs:
        labels = np.ascontiguousarray(labels, np.int64)
        found = np.empty(len(labels), np.int64)
        given, numbers = longs_of(labels), longs_of(found)
        count: i64 = len(labels)
        first, run = cython.cast(u64, self._first), cython.cast(u64, self._run)
        with cython.nogil:
            if self._run:
                for index in range(count):
                    offset: u64 = cython.cast(u64, given[index]) - first
                    numbers[index] = cython.cast(i64, offset) if offset < run else NOT_FOUND
            else:
                for index in range(count):
                    number = self._slots[self._slot(given[index]) + 1]
                    numbers[index] = number - 1 if number else NOT_FOUND
        return found


@cython.cfunc
def _is_word(label: object) -> cython.bint:
    overflow: cython.int = 0
    PyLong_AsLongLongAndOverflow(label, cython.address(overflow))
    return not overflow
