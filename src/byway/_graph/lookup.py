"""From the user's labels to node numbers, one at a time or in bulk."""

from collections.abc import Sequence
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._graph.lookup import NO_LABEL, NOT_FOUND
from cython.cimports.byway._native.core import floor_log2, i64, longs, power, u64
from cython.cimports.byway._native.memory import Workspace, address_of
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from numpy.typing import NDArray

from byway._arrays import Longs
from byway._graph.columns import is_missing

MISSING, UNKNOWN = NO_LABEL, NOT_FOUND
_GOLDEN = cython.declare(u64, 0x9E3779B97F4A7C15)


@cython.final
@cython.cclass
class Lookup(Workspace):
    """Consecutive integers are found by subtraction, other 64-bit integers by hashing, the rest in a dict."""

    def __init__(self, labels: Sequence[Any], aliases: Sequence[str] = ()) -> None:
        count: i64 = len(labels)
        self._numbers = {label: number for number, label in enumerate(labels)}
        whole = [(label, number) for label, number in self._numbers.items() if _is_word(label)]
        for number, alias in enumerate(aliases):
            self._numbers.setdefault(alias, number)
        if count and len(whole) == count and all([label - number == whole[0][0] for label, number in whole]):  # noqa: C419
            self._first, self._run = whole[0][0], count
            return
        bits = floor_log2(len(whole)) + 2
        self._shift, self._slots = 64 - bits, self.new_longs(2 * power(bits))
        for label, number in whole:
            slot = self._slot(label)
            self._slots[slot], self._slots[slot + 1] = label, number + 1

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
        try:
            found = self._numbers.get(label)
        except TypeError:
            return NOT_FOUND
        if found is not None:
            return found
        return NO_LABEL if is_missing(label) else NOT_FOUND

    def find(self, label: object) -> int:
        """A node number, MISSING or UNKNOWN."""
        number: int = self.number(label)
        return number

    def find_objects(self, labels: list[object]) -> Longs:
        found = np.empty(len(labels), np.int64)
        numbers = cython.cast(longs, address_of(found))
        for index in range(len(found)):
            numbers[index] = self.number(labels[index])
        return found

    def find_array(self, labels: NDArray[Any]) -> Longs:
        """Looks up a flat array. An object that recurs in it is known by its address, which is quicker than a dict."""
        labels = np.ascontiguousarray(labels, object)
        found = np.empty(len(labels), np.int64)
        bits: i64 = floor_log2(min(len(labels), 16 * len(self._numbers))) + 1
        memory = np.zeros(2 * power(bits), np.int64)  # a slot holds an address, then its number
        addresses, numbers = cython.cast(longs, address_of(labels)), cython.cast(longs, address_of(found))
        slots = cython.cast(longs, address_of(memory))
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
        given, numbers = cython.cast(longs, address_of(labels)), cython.cast(longs, address_of(found))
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


def _is_word(label: object) -> bool:
    return isinstance(label, int) and -(2**63) <= label < 2**63
