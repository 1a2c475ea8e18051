"""Reads whole columns of cells as text or as numbers."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i32, i64, u8, u64
from cython.cimports.byway._core.native.memory import doubles_of, longs_of
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.math import NAN

from byway._core.arrays import Floats, Longs

_FULL = cython.declare(u64, 1000000000000000000)  # one more digit could overflow


def read_texts(text: bytes, spans: Longs) -> list[str]:
    start: cython.p_const_char = text
    cells = longs_of(spans)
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
    cells, values = longs_of(spans), longs_of(array)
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
    cells, values = longs_of(spans), doubles_of(array)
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
