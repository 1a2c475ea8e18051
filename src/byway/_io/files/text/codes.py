"""Gives equal cells equal codes, so that only a column's distinct values need become Python objects."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i32, i64, load_word, power, prefetch, status, u8, u64
from cython.cimports.byway._core.native.memory import address_of, ints_of, longs_of
from cython.cimports.byway._io.files.text.codes import AHEAD, Key, Slot
from cython.cimports.libc.string import memcmp

from byway._core.arrays import Ints, Longs

_GOLDEN = cython.declare(u64, 0x9E3779B97F4A7C15)
_LONG = cython.declare(u64, 255)


@cython.final
@cython.cclass
class CellCodes:
    def __call__(self, text: bytes, spans: Longs) -> tuple[Ints, Longs]:
        """Each cell's code, in order of first appearance, and the first cell with each code."""
        count: i64 = len(spans)
        code_array, first_array = np.empty(count, np.int32), np.empty(count, np.int64)
        codes, keys = ints_of(code_array), cython.declare(Key[AHEAD])
        self._text, self._cells = text, longs_of(spans)
        self._firsts = longs_of(first_array)
        self._allocate(9)
        distinct: i64 = 0
        for ahead in range(count + AHEAD):
            index = ahead - AHEAD
            if index >= 0:
                slot = self._find(keys[ahead % AHEAD], self._cells[index])
                if not slot.code:
                    self._firsts[distinct], slot[0] = index, Slot(keys[ahead % AHEAD], distinct + 1)
                    distinct += 1
                codes[index] = slot.code - 1
                if 2 * distinct > power(self._bits):
                    self._grow()
            if ahead < count:
                keys[ahead % AHEAD] = self._key(self._cells[ahead], len(text))
                prefetch(self._home(keys[ahead % AHEAD]))
                prefetch(self._home(keys[ahead % AHEAD]) + 1)
        return code_array, first_array[:distinct]

    def _key(self, span: i64, text_size: i64) -> Key:
        cell, size = self._text + (span >> 32), cython.cast(i32, span) - (span >> 32)
        key = Key(0, 0)
        if size > 15:
            for word in range((size + 7) // 8):  # the last word may overlap the one before
                key.low = (key.low ^ key.low >> 32 ^ load_word(cell + min(8 * word, size - 8))) * _GOLDEN
            return Key(key.low, _LONG << 56 | size)
        if (span >> 32) + 16 <= text_size:
            key.low = load_word(cell) if size >= 8 else load_word(cell) & (power(8 * size) - 1)
            key.high = load_word(cell + 8) & (power(8 * max(size - 8, 0)) - 1)
        else:  # too near the end of the text to load whole words
            for at in range(size):
                cython.cast(cython.pointer[u8], cython.address(key))[at] = cell[at]
        return Key(key.low, key.high | size << 56)

    def _home(self, key: Key) -> cython.pointer[Slot]:
        mixed = key.low * _GOLDEN + key.high
        return self._slots + ((mixed ^ mixed >> 32) * _GOLDEN >> (64 - self._bits))

    def _find(self, key: Key, span: i64) -> cython.pointer[Slot]:
        """The slot that has this cell's code, or the empty one where it belongs."""
        slot = self._home(key)
        while slot.code:
            if slot.key.low == key.low and slot.key.high == key.high:
                if key.high >> 56 != _LONG:
                    break
                first = self._cells[self._firsts[slot.code - 1]]
                if not memcmp(self._text + (first >> 32), self._text + (span >> 32), cython.cast(i32, key.high)):
                    break
            slot = self._slots + ((slot + 1 - self._slots) & (power(self._bits) - 1))
        return slot

    def _allocate(self, bits: i64) -> status:
        self._memory = np.zeros(power(bits) * cython.sizeof(Slot), np.uint8)  # NumPy asks for huge pages
        self._slots, self._bits = cython.cast(cython.pointer[Slot], address_of(self._memory)), bits

    def _grow(self) -> status:
        held, count = self._memory, power(self._bits)
        old = cython.cast(cython.pointer[Slot], address_of(held))
        self._allocate(self._bits + (2 if self._bits < 19 else 1))
        for index in range(count):
            if old[index].code:
                span = self._cells[self._firsts[old[index].code - 1]] if old[index].key.high >> 56 == _LONG else 0
                self._find(old[index].key, span)[0] = old[index]
