"""Splits text into cells, without making an object per cell.

A cell is a span: its start and stop in the text, as the two halves of one word. Delimited text
follows RFC 4180, except that blanks round a cell are dropped and any line end will do.

pyarrow's reader is no substitute. It takes the rows after a stray quote into one cell, in silence;
it has no lines to name, and no runs of blanks; and with it, reading takes 1.5 to 3 times as long.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i32, i64, status, u8
from cython.cimports.byway._core.native.memory import longs_of

from byway._core.arrays import Longs

MAX_COLUMNS = 100_000
_WIDEST = cython.declare(i64, MAX_COLUMNS)
_BLANK = cython.declare(u8, 1)
_DELIMITER = cython.declare(u8, 2)
_LINE_END = cython.declare(u8, 3)


class ScanError(Exception):
    """Has two arguments: a line number and a message."""


@cython.final
@cython.cclass
class Scanner:
    def __init__(self, delimiter: str | None) -> None:
        """None splits at runs of blanks."""
        self._kinds[ord(" ")] = self._kinds[ord("\t")] = self._kinds[ord("\f")] = _BLANK
        self._kinds[ord("\r")] = self._kinds[ord("\n")] = self._kinds[0] = _LINE_END
        if delimiter is not None:
            self._delimiter = ord(delimiter)
            self._kinds[self._delimiter] = _DELIMITER

    def split(self, text: bytes) -> tuple[Longs, Longs, Longs]:
        """All spans, each row's first span (with one more for the end), and each row's line. Skips blank rows."""
        self._text, self._line = text, 1  # bytes end in a NUL, which stops every loop
        size: i64 = len(text)
        most_cells, most_rows = _room_for(text, self._delimiter)
        spans, firsts, lines = (
            np.empty(most_cells, np.int64),
            np.empty(most_rows, np.int64),
            np.empty(most_rows, np.int64),
        )
        self._spans = longs_of(spans)
        first, line = longs_of(firsts), longs_of(lines)
        rows: i64 = 0
        while self._at < size:
            first[rows], line[rows] = self._cells, self._line
            if self._row():
                rows += 1
            else:
                self._cells = first[rows]
        first[rows] = self._cells
        return spans[: self._cells], firsts[: rows + 1], lines[:rows]

    def _row(self) -> cython.bint:
        """Takes in one row, and says whether any of its cells is filled."""
        first, line, text = self._cells, self._line, self._text
        filled: cython.bint = False
        self._skip_blanks()
        comment: cython.bint = text[self._at] == ord("#") or text[self._at] == ord("%")
        comment = comment and not ord("0") <= text[self._at + 1] <= ord("9")  # "#1 Depot" may be a name
        if self._delimiter:
            self._simple_cells()
            filled = self._cells > first
        while True:
            quoted: cython.bint = text[self._at] == ord('"') and not comment
            span = self._quoted_cell() if quoted else self._plain_cell()
            self._spans[self._cells] = span
            self._cells += 1
            filled |= span >> 32 != cython.cast(i32, span)
            if self._cells - first > _WIDEST:
                raise ScanError(line, f"the row has more than {MAX_COLUMNS:,} cells; check that each row ends its line")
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
        return filled

    def _simple_cells(self) -> cython.void:
        """A shortcut for most of a row: takes cells while they are filled, unquoted, free of blanks, and not last."""
        text, kinds, spans = self._text, cython.address(self._kinds[0]), self._spans
        start, cells = self._at, self._cells
        while text[start] != ord('"') and not kinds[text[start]]:
            stop = start + 1
            while not kinds[text[stop]]:
                stop += 1
            if kinds[text[stop]] != _DELIMITER:
                break
            spans[cells] = start << 32 | stop
            start, cells = stop + 1, cells + 1
        self._at, self._cells = start, cells
        self._skip_blanks()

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


def _room_for(text: bytes, delimiter: object) -> tuple[int, int]:
    """Bounds on the cells and rows: each ends at a delimiter, a quote, a blank, a line end or the end."""
    cells = rows = 2
    everything = np.frombuffer(text, np.uint8)
    for piece in np.array_split(everything, len(everything) // 200_000 + 1):  # pieces stay in cache
        cells += int(np.count_nonzero((piece <= ord('"')) | (piece == delimiter)))
        rows += int(np.count_nonzero(piece <= ord("\r")))
    return cells, rows
