"""The graph as kernels see it."""

from concurrent.futures import CancelledError
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import status
from cython.cimports.byway._core.native.memory import flags_of, ints_of, longs_of

from byway._graph.adjacency import Adjacency


@cython.final
@cython.cclass
class Network:
    """Pointers into an `Adjacency`, and the random link tags that order routes of equal length.

    A graph has one, `GraphData.network`. A long job works on a `fork`, so that it can be cancelled alone.
    """

    def __init__(self, adjacency: Adjacency, seed: Any = (0, 0), tag_bits: int | None = None, tags: Any = None) -> None:
        self.adjacency, self._seed, self._tag_bits = adjacency, seed, tag_bits
        self.node_count = len(adjacency.transit)
        self.link_count = len(adjacency.tail)
        for side, arcs in enumerate(adjacency.sides):
            self.arcs[side].first = ints_of(arcs.first)
            self.arcs[side].head = ints_of(arcs.head)
            self.arcs[side].link = ints_of(arcs.link)
            self.arcs[side].weight = longs_of(arcs.weight)
        self.tail = ints_of(adjacency.tail)
        self.head = ints_of(adjacency.head)
        self.transit = flags_of(adjacency.transit)
        # A route has fewer than n links, so its tags add up to less than 2^62.
        bits: Any = tag_bits or 62 - len(adjacency.transit).bit_length()
        self._tags = np.random.PCG64(seed).random_raw(self.link_count) >> np.uint64(64 - bits) if tags is None else tags
        self.tag = longs_of(self._tags)

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self.adjacency, self._seed, self._tag_bits)

    def fork(self) -> Any:
        """Shares every array."""
        return Network(self.adjacency, self._seed, self._tag_bits, self._tags)

    def retagged(self, seed: tuple[int, int]) -> Any:
        return self if seed == self._seed else Network(self.adjacency, seed)

    def cancel(self) -> None:
        """Makes every kernel that works on this network stop at its next `check`."""
        self._cancelled = True

    def check(self) -> status:
        if self._cancelled:
            with cython.gil:
                raise CancelledError
