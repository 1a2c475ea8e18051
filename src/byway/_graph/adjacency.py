"""Adjacency arrays in both directions: all that a kernel, here or on another machine, needs of a graph."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Ints, Longs
from byway._graph.sorting import group_by
from byway._graph.weights import CLOSED


class Arcs(NamedTuple):
    """The arcs that leave node v are `first[v]` to `first[v + 1] - 1`."""

    first: Ints
    head: Ints
    link: Ints
    weight: Longs

    @property
    def tails(self) -> Ints:
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))


def mirrored(weight: Longs, two_way: Flags) -> Longs:
    """The weights from head to tail, when no link has a second one."""
    return weight if two_way.all() else np.where(two_way, weight, CLOSED)


@dataclass(frozen=True)
class Adjacency:
    """`sides` holds the graph and its reverse. Loops and closed directions have no arcs: no route uses them."""

    tail: Ints
    head: Ints
    transit: Flags
    sides: tuple[Arcs, Arcs]
    symmetric: bool
    lans: Sequence[int] = ()

    @classmethod
    def of(
        cls, tail: Ints, head: Ints, weight: Longs, two_way: Flags, transit: Flags, reverse_weight: Longs | None = None
    ) -> "Adjacency":
        """Without `reverse_weight`, the `two_way` links weigh the same from head to tail."""
        back = mirrored(weight, two_way) if reverse_weight is None else reverse_weight
        along, against = (np.flatnonzero((tail != head) & (side != CLOSED)) for side in (weight, back))
        weights = np.concatenate([weight[along], back[against]])
        link = np.concatenate([along, against]).astype(np.int32)
        starts = np.concatenate([tail[along], head[against]])
        stops = np.concatenate([head[along], tail[against]])

        def arcs(starts: Ints, stops: Ints) -> Arcs:
            order, first = group_by(starts, len(transit))
            return Arcs(first, stops.take(order), link.take(order), weights.take(order))

        forward = arcs(starts, stops)
        symmetric = np.array_equal(along, against) and np.array_equal(weight[along], back[along])
        return cls(tail, head, transit, (forward, forward if symmetric else arcs(stops, starts)), symmetric)

    @property
    def side_count(self) -> int:
        """How many sets of tables an index needs: a symmetric graph is its own mirror image."""
        return 1 if self.symmetric else 2
