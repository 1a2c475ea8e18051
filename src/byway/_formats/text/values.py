"""Reads whole columns of cells as text, as numbers, or as codes for equal cells."""

import cython
import numpy as np
from cython.cimports.byway._native.core import flags, i32, i64, ints, load_word, longs, power, prefetch, u8, u64
from cython.cimports.byway._native.memory import Workspace, address_of
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.math import NAN
from cython.cimports.libc.string import memcmp, memcpy

from byway._arrays import Floats, Ints, Longs

_FULL = cython.declare(u64, 1000000000000000000)  # one more digit could overflow
_GOLDEN = cython.declare(u64, 0x9E3779B97F4A7C15)
_AHEAD = cython.declare(i64, 16)


def read_texts(text: bytes, spans: Longs) -> list[str]:
    start: cython.p_const_char = text
    cells = cython.cast(longs, address_of(spans))
    texts = []
    for index in range(len(spans)):
        first, stop = cells[index] >> 32, cython.cast(i32, cells[index])
        cell: str = PyUnicode_DecodeUTF8(start + first, stop - first, "replace")
        if first and start[first - 1] == ord('"'):
            cell = cell.replace('""', '"')
        texts.append(cell.strip())
    return texts


def read_integers(text: bytes, spans: Longs) -> Longs | None:
    """None unless every cell is an integer of up to 18 digits, with no plus sign and no leading zero."""
    start: cython.p_const_uchar = text
    array = np.empty(len(spans), np.int64)
    cells, values = cython.cast(longs, address_of(spans)), cython.cast(longs, address_of(array))
    for index in range(len(spans)):
        first, stop = cells[index] >> 32, cython.cast(i32, cells[index])
        sign: i64 = 1
        if start[first] == ord("-"):
            sign, first = -1, first + 1
        if not 0 < stop - first <= 18 or (start[first] == ord("0") and (stop - first > 1 or sign < 0)):
            return None
        value: i64 = 0
        for at in range(first, stop):
            if not ord("0") <= start[at] <= ord("9"):
                return None
            value = 10 * value + start[at] - ord("0")
        values[index] = sign * value
    return array


def read_floats(text: bytes, spans: Longs, decimal_mark: str) -> Floats:
    """NaN where a cell is not a plain number with this decimal mark."""
    start: cython.p_const_uchar = text
    mark: u8 = ord(decimal_mark)
    array = np.empty(len(spans))
    cells, values = cython.cast(longs, address_of(spans)), cython.cast(cython.p_double, address_of(array))
    for index in range(len(spans)):
        first = cells[index] >> 32
        values[index] = _to_float(start + first, cython.cast(i32, cells[index]) - first, mark)
    return array


@cython.cfunc
def _to_float(cell: cython.p_const_uchar, size: i64, mark: u8) -> cython.double:
    """Correctly rounded up to 15 digits, where both parts of the quotient are exact; within one ulp beyond."""
    digits: u64 = 0
    divisor: cython.double = 0
    for at in range(size):
        if ord("0") <= cell[at] <= ord("9") and digits < _FULL and size <= 22:
            digits, divisor = 10 * digits + cell[at] - ord("0"), 10 * divisor
        elif cell[at] == mark and not divisor and size > 1:
            divisor = 1
        else:
            return _to_any_float(cell, size, mark)
    return cython.cast(cython.double, digits) / (divisor or 1) if size else NAN


@cython.cfunc
def _to_any_float(cell: cython.p_const_uchar, size: i64, mark: u8) -> cython.double:
    copy = cython.declare(cython.char[64])
    if size >= 64:
        return NAN
    for at in range(size):
        copy[at] = ord(".") if cell[at] == mark else ord(",") if cell[at] == ord(".") else cell[at]
    copy[size] = 0
    try:
        return PyOS_string_to_double(copy, cython.NULL, cython.cast(cython.pointer[PyObject], ValueError))
    except ValueError:
        return NAN


def number_cells(text: bytes, spans: Longs) -> tuple[Ints, Longs]:
    """A code for each cell, equal for equal bytes and in order of appearance, and the first cell with each code."""
    start: cython.p_const_uchar = text
    count: i64 = len(spans)
    code_array, first_array = np.empty(count, np.int32), np.empty(count, np.int64)
    cells, firsts = cython.cast(longs, address_of(spans)), cython.cast(longs, address_of(first_array))
    codes, space = cython.cast(ints, address_of(code_array)), Workspace()
    # The distinct cells are copied side by side, where they stay in cache; code k ends at ends[k + 1].
    pool, ends = space.new_flags(len(text) + 1), space.new_ints(count + 1)
    bits: i64 = 10
    slots = space.new_ints(power(bits))  # a code plus one
    distinct: i64 = 0
    for index in range(count):
        ahead = cells[min(index + _AHEAD, count - 1)]
        prefetch(slots + (_hash(start + (ahead >> 32), _size(ahead)) >> (64 - bits)))
        cell, size = start + (cells[index] >> 32), _size(cells[index])
        slot = _find(slots, bits, pool, ends, cell, size)
        if not slot[0]:
            memcpy(pool + ends[distinct], cell, size)
            firsts[distinct], ends[distinct + 1], slot[0] = index, ends[distinct] + size, distinct + 1
            distinct += 1
        codes[index] = slot[0] - 1
        if 4 * distinct > power(bits):
            bits += 2
            slots = space.new_ints(power(bits))
            for code in range(distinct):
                _find(slots, bits, pool, ends, pool + ends[code], ends[code + 1] - ends[code])[0] = code + 1
    return code_array, first_array[:distinct]


@cython.cfunc
@cython.inline
def _size(span: i64) -> i64:
    return cython.cast(i32, span) - (span >> 32)


@cython.cfunc
def _find(slots: ints, bits: i64, pool: flags, ends: ints, cell: cython.p_const_uchar, size: i64) -> ints:
    """The slot that has this cell's code, or the empty one where it belongs."""
    slot: i64 = _hash(cell, size) >> (64 - bits)
    while slots[slot]:
        first = ends[slots[slot] - 1]
        if ends[slots[slot]] - first == size and not memcmp(pool + first, cell, size):
            break
        slot = (slot + 1) & (power(bits) - 1)
    return slots + slot


@cython.cfunc
@cython.exceptval(check=False)
def _hash(cell: cython.p_const_uchar, size: i64) -> u64:
    code: u64 = size
    for word in range((size + 7) // 8 if size >= 8 else 0):  # the last word may overlap the one before
        code = (code ^ load_word(cell + min(8 * word, size - 8))) * _GOLDEN
        code ^= code >> 32
    for at in range(size if size < 8 else 0):
        code = code << 8 | cell[at]
    code *= _GOLDEN
    return (code ^ code >> 32) * _GOLDEN
