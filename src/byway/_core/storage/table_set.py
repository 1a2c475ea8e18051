"""A table set: the packed blocks of all roots, for one pass and one side."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.storage.directory import MAX_WIDTH, tiled

# The `Column` struct of columns.pxd. In a directory, `data` is an offset into the table set's bytes.
COLUMN = np.dtype([("data", "<u8"), ("rows", "<u4"), ("stride", "<u2"), ("shift", "u1"), ("width", "u1")])
_SLAB_BYTES = 64 << 20
ARRAY_BLOCK_BITS = 14
ARRAY_PADDING = 16

Bytes = NDArray[np.uint8]
Directory = NDArray[np.void]
Tables = Mapping[str, Sequence[int]]


class TableSize(NamedTuple):
    values: int
    bytes: int


class TableSet:
    """`slabs` hold the blocks back to back, and no block crosses from one slab into the next."""

    def __init__(self, directory: Directory, slabs: Sequence[Bytes]) -> None:
        self.directory = directory
        self.slabs = slabs
        self.used: Bytes | None = None
        """If it is set before kernels get the table set, they mark each block that they ask for."""

    @cached_property
    def tiles(self) -> Directory:
        """The directory as kernels read it, with addresses for offsets."""
        starts: Longs = np.cumsum([0, *map(len, self.slabs)])[:-1]
        bases = np.array([slab.ctypes.data for slab in self.slabs], np.int64) - starts
        if len(bases) > 1:
            bases = bases[starts.searchsorted(self.directory["data"][:, 0].astype(np.int64), side="right") - 1]
        return tiled(self.directory, np.broadcast_to(bases, len(self.directory)).copy())

    @classmethod
    def of_array(cls, array: NDArray[Any]) -> "TableSet":
        """Plain integers, in one column. They end in ARRAY_PADDING spare ones, and are cut into equal blocks."""
        rows, step = len(array) - ARRAY_PADDING, 1 << ARRAY_BLOCK_BITS
        starts = np.arange(0, max(rows, 1), step)
        directory = np.zeros((len(starts), 1), COLUMN)
        column, bits = directory[:, 0], 8 * array.itemsize
        column["data"], column["rows"] = starts * array.itemsize, np.minimum(rows - starts, step)
        column["stride"], column["width"] = bits, min(bits, MAX_WIDTH)
        return cls(directory, [array.view(np.uint8)])

    def array(self) -> NDArray[Any]:
        """What `of_array` was given, without its padding."""
        (slab,) = self.slabs
        return slab.view({32: np.int32, 64: np.int64}[int(self.directory["stride"][0, 0])])[:-ARRAY_PADDING]

    def blocks(self, roots: Longs | slice = slice(None)) -> Iterator[memoryview]:
        """The bytes of each root's block."""
        slab_starts = np.cumsum([0, *map(len, self.slabs)])
        bounds = np.append(self.directory["data"][:, 0].astype(np.int64), slab_starts[-1])
        starts, stops = bounds[:-1][roots], bounds[1:][roots]
        slab_of = np.searchsorted(slab_starts[:-1], starts, side="right") - 1
        starts, stops = starts - slab_starts[slab_of], stops - slab_starts[slab_of]
        slabs = [slab.data for slab in self.slabs]
        for slab, start, stop in zip(slab_of.tolist(), starts.tolist(), stops.tolist(), strict=True):
            yield slabs[slab][start:stop]

    @property
    def nbytes(self) -> int:
        return self.directory.nbytes + sum(slab.nbytes for slab in self.slabs)

    def sizes(self, tables: Tables) -> dict[str, TableSize]:
        rows = self.directory["rows"].astype(np.int64)
        width = self.directory["width"]
        values, bits = (rows * (width > 0)).sum(axis=0), (rows * width).sum(axis=0)
        return {
            name: TableSize(int(values[list(columns)].sum()), int(bits[list(columns)].sum()) // 8)
            for name, columns in tables.items()
        }


class Store(Protocol):
    """Where a build puts its table sets."""

    def add_blocks(self, name: str, blocks: Iterable[bytes], column_count: int) -> TableSet: ...

    def add_table_set(self, name: str, table_set: TableSet) -> None: ...


class MemoryStore:
    """Keeps blocks in large arrays, which NumPy asks the system to back with huge pages."""

    def add_table_set(self, name: str, table_set: TableSet) -> None:
        """It is in memory already."""

    def add_blocks(self, name: str, blocks: Iterable[bytes], column_count: int) -> TableSet:
        splitter = BlockSplitter(column_count)
        slabs: list[Bytes] = []
        slab, used = np.empty(0, np.uint8), 0
        for data in splitter.split(blocks):
            if used + len(data) > len(slab):
                slabs.append(slab[:used])
                slab, used = np.empty(max(len(data), min(8 * splitter.size, _SLAB_BYTES)), np.uint8), 0
            slab[used : used + len(data)] = np.frombuffer(data, np.uint8)
            used += len(data)
        return TableSet(splitter.directory(), [*slabs[1:], slab[:used]])


class BlockSplitter:
    """Takes the directories off a stream of packed blocks, and joins them into the table set's directory."""

    def __init__(self, column_count: int) -> None:
        self._column_count = column_count
        self._entries = bytearray()
        self._starts: list[int] = []
        self.size = 0

    def split(self, blocks: Iterable[bytes]) -> Iterator[memoryview]:
        head = self._column_count * COLUMN.itemsize
        for block in blocks:
            self._entries += block[:head]
            self._starts.append(self.size)
            self.size += len(block) - head
            yield memoryview(block)[head:]

    def directory(self) -> Directory:
        directory = np.frombuffer(self._entries, COLUMN).reshape(-1, self._column_count)
        directory["data"] += np.array(self._starts, np.uint64)[:, None]
        return directory


def column_count(tables: Tables) -> int:
    return sum(map(len, tables.values()))
