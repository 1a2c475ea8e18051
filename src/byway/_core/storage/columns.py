"""Bit-packed tables.

Every root has its own block of tables. A table's columns are interleaved, so that a row lies in one
or two cache lines, and each column is as wide as its largest value in that block, up to 57 bits.
A read is one unaligned load, a shift and a mask.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import cython
from cython.cimports.byway._core.native.core import (
    CHECKED,
    floor_log2,
    i64,
    longs,
    status,
    store_word,
    u8,
    u64,
)
from cython.cimports.byway._core.native.memory import Workspace, address_of, extend
from cython.cimports.byway._core.storage.columns import MAX_TABLE_COLUMNS, Blocks, Column
from cython.cimports.cpython.bytes import PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cython.cimports.libc.string import memcpy, memset

IS_CHECKED = bool(CHECKED)
_reads = cython.declare(i64, 0)
_strays = cython.declare(i64, 0)


@cython.final
@cython.cclass
class BlockWriter(Workspace):
    """Collects one root's columns as plain words, then packs them.

    `tables` gives the column numbers of each table. A column has as many rows as the rest of its
    table, or none.
    """

    def __init__(self, tables: Mapping[str, Sequence[int]]) -> None:
        self.table_count = len(tables)
        self.column_count = sum([len(columns) for columns in tables.values()])
        self.columns = self.new_vectors(self.column_count)
        self._table_of = self.new_longs(self.column_count)
        self._members = self.new_longs(self.column_count)
        self._packed = cython.cast(cython.pointer[Column], self.take(self.column_count, cython.sizeof(Column)))
        for table, columns in enumerate(tables.values()):
            assert len(columns) <= MAX_TABLE_COLUMNS
            for column in columns:
                self._table_of[column] = table

    def rows(self, column: i64, count: i64) -> longs:
        """Adds `count` rows of zeros to a column and returns the first."""
        return cython.cast(longs, memset(extend(self.columns + column, count), 0, count * 8))

    def pack(self) -> bytes:
        """The block's directory followed by its data. Leaves the writer empty."""
        with cython.nogil:
            size = self._measure()
        directory: i64 = self.column_count * cython.sizeof(Column)
        packed: bytes = PyBytes_FromStringAndSize(cython.NULL, directory + size)
        start = cython.cast(cython.pointer[u8], PyBytes_AS_STRING(packed))
        with cython.nogil:
            memcpy(start, self._packed, directory)
            memset(start + directory + size - 8, 0, 8)
            self._write(start + directory)
        return packed

    def _gather(self, table: i64) -> i64:
        """Lists the table's columns that have rows in `_members`, and counts them."""
        count: i64 = 0
        for column in range(self.column_count):
            if self._table_of[column] == table and self.columns[column].size:
                self._members[count] = column
                count += 1
        return count

    def _measure(self) -> i64:
        """Lays the tables out, with `data` as an offset into the block, and returns the block's size."""
        memset(self._packed, 0, self.column_count * cython.sizeof(Column))
        offset: i64 = 0
        for table in range(self.table_count):
            count = self._gather(table)
            stride: i64 = 0
            rows: i64 = 0
            for member in range(count):
                values = self.columns + self._members[member]
                rows = values.size
                if rows >> 32:
                    with cython.gil:
                        raise MemoryError
                seen: u64 = 0
                for row in range(rows):
                    seen |= values.at[row]
                packed = self._packed + self._members[member]
                packed.data = cython.cast(cython.pointer[u8], offset + (stride >> 3))
                packed.rows, packed.shift = rows, stride & 7
                packed.width = floor_log2(seen) + 1 if seen else 0
                stride += packed.width
            for member in range(count):
                self._packed[self._members[member]].stride = stride
            offset += (rows * stride + 7) >> 3
        return offset + 8  # a read of the last cell loads a whole word

    def _write(self, data: cython.pointer[u8]) -> status:
        values, widths = cython.declare(longs[MAX_TABLE_COLUMNS]), cython.declare(u64[MAX_TABLE_COLUMNS])
        for table in range(self.table_count):
            count = self._gather(table)
            if not count:
                continue
            rows = self.columns[self._members[0]].size
            fields: i64 = 0
            for member in range(count):
                column, width = self.columns + self._members[member], self._packed[self._members[member]].width
                column.size = 0
                if fields and widths[fields - 1] + width <= 57:
                    _join(values[fields - 1], column.at, widths[fields - 1], rows)
                    widths[fields - 1] += width
                else:
                    values[fields], widths[fields] = column.at, width
                    fields += 1
            word: u64 = 0
            filled: u64 = 0
            for row in range(rows):
                for field in range(fields):
                    word |= cython.cast(u64, values[field][row]) << filled
                    filled += widths[field]
                    store_word(data, word)
                    data += filled >> 3
                    word = word >> (filled & 56) if filled < 64 else 0
                    filled &= 7
            data += filled > 0


@cython.cfunc
@cython.nogil
def _join(low: longs, high: longs, shift: u64, rows: i64) -> status:
    """Neighbouring columns that fit one word are quicker to write as one."""
    for row in range(rows):
        low[row] |= high[row] << shift


def blocks_of(table_set: Any) -> Blocks:
    """The kernels' view of a `TableSet`, which the caller keeps alive."""
    tiles = table_set.tiles
    used = cython.cast(cython.pointer[u8], cython.NULL if table_set.used is None else address_of(table_set.used))
    return Blocks(
        cython.cast(cython.pointer[Column], address_of(tiles)), tiles.shape[1], len(table_set.directory), used
    )


def audit_read(inside: cython.bint) -> cython.void:
    global _reads, _strays
    _reads += 1
    _strays += not inside


def take_audit() -> tuple[int, int]:
    """The reads since the last call, and how many of them missed their table. Checked builds only."""
    global _reads, _strays
    counts = (_reads, _strays)
    _reads = _strays = 0
    return counts
