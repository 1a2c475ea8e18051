"""Splits text into cells, and reads whole columns of them, without making an object per cell.

A cell is a span: its start and stop in the text, as the two halves of one word. Delimited text
follows RFC 4180, except that blanks round a cell are dropped and any line end will do.
"""

import cython
import numpy as np
from cython.cimports.byway._native.core import i32, i64, longs, status, u8
from cython.cimports.byway._native.memory import Workspace, address_of, append, vector
from cython.cimports.cpython.conversion import PyOS_string_to_double
from cython.cimports.cpython.object import PyObject
from cython.cimports.cpython.unicode import PyUnicode_DecodeUTF8
from cython.cimports.libc.math import NAN
from cython.cimports.libc.string import memcpy

from byway._arrays import Floats, Longs

MAX_COLUMNS = 100_000
_WIDEST = cython.declare(i64, MAX_COLUMNS)
_BLANK = cython.declare(u8, 1)
_DELIMITER = cython.declare(u8, 2)
_LINE_END = cython.declare(u8, 3)


class ScanError(Exception):
    """Has two arguments: a line number and a message."""


@cython.final
@cython.cclass
class Scanner(Workspace):
    def __init__(self, delimiter: str | None) -> None:
        """None splits at runs of blanks."""
        self._kinds[ord(" ")] = self._kinds[ord("\t")] = self._kinds[ord("\f")] = _BLANK
        self._kinds[ord("\r")] = self._kinds[ord("\n")] = self._kinds[0] = _LINE_END
        if delimiter is not None:
            self._delimiter = ord(delimiter)
            self._kinds[self._delimiter] = _DELIMITER
        self._spans, self._firsts, self._lines = self.new_vectors(1), self.new_vectors(1), self.new_vectors(1)

    def split(self, text: bytes) -> tuple[Longs, Longs, Longs]:
        """All spans, each row's first span (with one more for the end), and each row's line. Skips blank rows."""
        self._text, self._size, self._line = text, len(text), 1  # bytes end in a NUL, which stops every loop
        while self._at < self._size:
            self._row()
        append(self._firsts, self._spans.size)
        return _to_array(self._spans), _to_array(self._firsts), _to_array(self._lines)

    def _row(self) -> status:
        first, line, text = self._spans.size, self._line, self._text
        filled: cython.bint = False
        self._skip_blanks()
        comment: cython.bint = text[self._at] == ord("#") or text[self._at] == ord("%")
        while True:
            quoted: cython.bint = text[self._at] == ord('"') and not comment
            span = self._quoted_cell() if quoted else self._plain_cell()
            append(self._spans, span)
            filled |= span >> 32 != cython.cast(i32, span)
            if self._spans.size - first > _WIDEST:
                raise ScanError(line, f"the row has more than {MAX_COLUMNS:,} cells; give one link per line")
            self._skip_blanks()
            if self._kinds[text[self._at]] == _LINE_END:
                break
            if self._delimiter:
                if text[self._at] != self._delimiter:
                    raise ScanError(self._line, 'text follows a closing quote; write a quote inside a cell as ""')
                self._at += 1
                self._skip_blanks()
            elif text[self._at] == ord("#") and self._kinds[text[self._at + 1]]:  # a remark ends the row
                while self._kinds[text[self._at]] != _LINE_END:
                    self._at += 1
                break
        self._at += 2 if text[self._at] == ord("\r") and text[self._at + 1] == ord("\n") else 1
        self._line += 1
        if filled:
            append(self._firsts, first)
            append(self._lines, line)
        else:
            self._spans.size = first

    def _skip_blanks(self) -> status:
        while self._kinds[self._text[self._at]] == _BLANK:
            self._at += 1

    def _plain_cell(self) -> i64:
        start = stop = self._at
        last_kind: u8 = _BLANK if self._delimiter else 0
        while self._kinds[self._text[stop]] <= last_kind:
            stop += 1
        self._at = stop
        while stop > start and self._kinds[self._text[stop - 1]] == _BLANK:
            stop -= 1
        return start << 32 | stop

    def _quoted_cell(self) -> i64:
        text, line = self._text, self._line
        start = stop = self._at + 1
        while text[stop] != ord('"') or text[stop + 1] == ord('"'):
            if not text[stop] or (not self._delimiter and self._kinds[text[stop]] == _LINE_END):
                raise ScanError(line, "a quote opens here and never closes; close it or remove it")
            self._line += text[stop] == ord("\n") or (text[stop] == ord("\r") and text[stop + 1] != ord("\n"))
            stop += 2 if text[stop] == ord('"') else 1
        self._at = stop + 1
        return start << 32 | stop


@cython.cfunc
def _to_array(words: vector) -> object:
    array = np.empty(words.size, np.int64)
    if words.size:
        memcpy(address_of(array), words.at, words.size * 8)
    return array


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
        sign: i64 = -1 if start[first] == ord("-") else 1
        first += sign < 0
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
    if size > 15:
        return _to_long_float(cell, size, mark)
    digits: i64 = 0
    divisor: i64 = 0
    for at in range(size):
        if ord("0") <= cell[at] <= ord("9"):
            digits, divisor = 10 * digits + cell[at] - ord("0"), 10 * divisor
        elif cell[at] == mark and not divisor and size > 1:
            divisor = 1
        else:
            return _to_long_float(cell, size, mark)
    # Both numbers are exact as floats, so their quotient is correctly rounded.
    return cython.cast(cython.double, digits) / max(divisor, 1) if size else NAN


@cython.cfunc
def _to_long_float(cell: cython.p_const_uchar, size: i64, mark: u8) -> cython.double:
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
