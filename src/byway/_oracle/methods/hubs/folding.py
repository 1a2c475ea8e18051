"""What a query needs of the fold, in one array of words, which an index stores so that opening it computes little."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Ints, Longs, aligned_zeros
from byway._core.storage.table_set import ARRAY_PADDING, TableSet
from byway._graph.fold import GAP, PLACE
from byway._oracle.methods.hubs.core import Core

_ENTRANCE_WORDS = 2
_MOST_BYTES_PER_CELL = 8


class Folding(NamedTuple):
    """The ends of `places` are numbered as in the core. `entrances` has a row for each core arc."""

    places: NDArray[Any]
    gaps: NDArray[Any]
    entrances: Ints
    side_count: int

    @classmethod
    def of(cls, core: Core) -> "Folding":
        places = aligned_zeros(len(core.fold.places), PLACE)
        places.view(np.int64)[:] = core.fold.places.view(np.int64)
        places["end"] = core.number[places["end"]]
        return cls(places, core.fold.gaps, core.entrances(), core.adjacency.side_count)

    @classmethod
    def of_words(cls, words: Longs, node_count: int, link_count: int) -> "Folding":
        first_gap = node_count * PLACE.itemsize // 8
        first_entrance = first_gap + link_count * GAP.itemsize // 8
        if words.itemsize != 8 or len(words) <= first_entrance:
            raise ValueError("the fold does not match the graph")
        places, gaps, entrances = np.split(words[:-1], [first_gap, first_entrance])
        return cls(places.view(PLACE), gaps.view(GAP), entrances.view(np.int32).reshape(-1, 4), int(words[-1]))

    def table_set(self) -> TableSet:
        parts = [part.reshape(-1).view(np.int64) for part in (self.places, self.gaps, self.entrances)]
        parts += [np.array([self.side_count, *[0] * ARRAY_PADDING], np.int64)]
        return TableSet.of_array(np.concatenate(parts, out=aligned_zeros(sum(map(len, parts)), np.dtype(np.int64))))


def stored_bytes(core: Core) -> int:
    """0 where most of the network folds away, so that the fold would be a large part of the index."""
    words = _ENTRANCE_WORDS * len(core.adjacency.tail) + 1 + ARRAY_PADDING
    size: int = core.fold.places.nbytes + core.fold.gaps.nbytes + 8 * words
    cells = core.adjacency.side_count * int(core.sizes.sum(dtype=np.int64))
    return size if size <= _MOST_BYTES_PER_CELL * cells else 0
