"""Labels: each core node's intact distances to or from its hubs, side by side, from the top hub down."""

from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, i64, ints, longs
from cython.cimports.byway._core.native.memory import address_of, longs_of
from cython.cimports.byway._oracle.hierarchy.forest import Forest
from cython.cimports.byway._oracle.methods.hubs.labels import far_of

from byway._core.arrays import Longs
from byway._core.storage.table_set import ARRAY_PADDING, TableSet


def cell_bytes(longest: int) -> int:
    """For labels whose longest distance, with the longest way into the core, is this."""
    return 4 if longest < far_of(4) // 2 else 8


@cython.final
@cython.cclass
class LabelWriter:
    """Blocks come hub by hub, and this turns their distances round. Cells are narrow until one does not fit."""

    _forest: Forest
    _cells: Any
    _offset: i64

    def __init__(self, forest: Forest, longest_offset: int) -> None:
        self._forest, self._offset = forest, longest_offset
        self._cells = np.zeros(forest.nodes[forest.count].label + ARRAY_PADDING, np.int32)

    def add(self, hub: i64, distances: Longs) -> None:
        """Takes the distances in the regions of consecutive hubs."""
        self._widen(cell_bytes(int(distances.max(initial=0, where=distances < INF)) + self._offset))
        size: i64 = self.cell_bytes
        cells, given = address_of(self._cells), longs_of(distances)
        nodes, stop = self._forest.nodes, given + cython.cast(i64, len(distances))
        with cython.nogil:
            while given < stop:
                for node in range(hub, nodes[hub].stop):
                    cell, length = nodes[node].label + nodes[hub].depth, min(given[node - hub], far_of(size))
                    if size == 4:
                        cython.cast(ints, cells)[cell] = length
                    else:
                        cython.cast(longs, cells)[cell] = length
                given += nodes[hub].stop - hub
                hub += 1

    @property
    def cell_bytes(self) -> int:
        size: int = self._cells.itemsize
        return size

    def _widen(self, size: int) -> None:
        if size > self.cell_bytes:
            self._cells = self._cells.astype(np.int64)
            self._cells[self._cells == far_of(4)] = far_of(8)

    def table_set(self, size: int) -> TableSet:
        """Both sides must have cells of one size."""
        self._widen(size)
        return TableSet.of_array(self._cells)
