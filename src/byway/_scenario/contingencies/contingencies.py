"""The failures to try, each a set of nodes and links, in one flat array."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._graph.data import GraphData
from byway._graph.geo.geography import spans
from byway._graph.turns import Junctions


@dataclass(frozen=True, eq=False)
class Contingencies:
    """Set k is `members[first[k] : first[k + 1]]`, nodes first. A member may be in several."""

    first: Longs
    members: Longs
    """A node's number, or `node_count` plus a link's."""
    node_count: int
    names: Sequence[Any] = ()
    """Those of the groups, which are the last sets."""

    @classmethod
    def of(cls, count: int, sets: Longs, members: Longs, node_count: int) -> "Contingencies":
        """From each member and the number of its set, in any order and with repeats."""
        width = int(members.max(initial=0)) + 1
        sets, members = np.divmod(np.unique(sets * width + members), width)
        return cls(sets.searchsorted(np.arange(count + 1)).astype(np.int64), members, node_count)

    @classmethod
    def each_node(cls, node_count: int) -> "Contingencies":
        return cls(np.arange(node_count + 1), np.arange(node_count), node_count)

    @classmethod
    def each_link(cls, node_count: int, reverse: Longs) -> "Contingencies":
        """Each takes its `reverse` with it, if it has one."""
        return cls.of_links(node_count, np.column_stack([np.arange(len(reverse)), reverse]))

    @classmethod
    def of_links(cls, node_count: int, rows: Longs) -> "Contingencies":
        """Each row holds the links of one set, and -1 for any gap."""
        return cls(np.append(0, (rows >= 0).sum(axis=1).cumsum()), node_count + rows[rows >= 0], node_count)

    @classmethod
    def together(cls, node_count: int, nodes: Sequence[int], links: Sequence[int]) -> "Contingencies":
        members = np.array([*nodes, *(node_count + link for link in links)], np.int64)
        return cls.of(1, np.zeros_like(members), members, node_count)

    def __len__(self) -> int:
        return len(self.first) - 1

    def __add__(self, other: "Contingencies") -> "Contingencies":
        first = np.append(self.first, self.first[-1] + other.first[1:])
        return Contingencies(first, np.append(self.members, other.members), self.node_count, other.names)

    def with_reverses(self, reverse: Longs) -> "Contingencies":
        """`reverse` holds the link that fails with each link, or -1."""
        sets = np.tile(np.repeat(np.arange(len(self)), np.diff(self.first)), 2)
        mates = np.append(np.full(self.node_count, -1), np.where(reverse < 0, -1, reverse + self.node_count))
        members = np.append(self.members, mates[self.members])
        return replace(self.of(len(self), sets[members >= 0], members[members >= 0], self.node_count), names=self.names)

    def split(self, junctions: Junctions) -> "Contingencies":
        """In the graph of those junctions, where ports fail with their node, and copies with their link."""
        sets, is_node = np.repeat(np.arange(len(self)), np.diff(self.first)), self.members < self.node_count
        nodes, of_nodes = junctions.ports(self.members[is_node])
        links, of_links = junctions.copies(self.members[~is_node] - self.node_count)
        sets, count = np.append(sets[is_node][of_nodes], sets[~is_node][of_links]), len(junctions.node)
        return replace(self.of(len(self), sets, np.append(nodes, count + links), count), names=self.names)

    def among(self, node_count: int) -> "Contingencies":
        """In a graph with more nodes."""
        members = self.members + (node_count - self.node_count) * (self.members >= self.node_count)
        return replace(self, members=members, node_count=node_count)

    def take(self, sets: Longs) -> "Contingencies":
        sizes = np.diff(self.first)[sets]
        return Contingencies(
            np.append(0, sizes.cumsum()), self.members[spans(self.first[sets], sizes)], self.node_count
        )

    def parts(self, number: int) -> tuple[Longs, Longs]:
        """One set's nodes and its links."""
        own = self.members[self.first[number] : self.first[number + 1]]
        return own[own < self.node_count], own[own >= self.node_count] - self.node_count

    @cached_property
    def apart(self) -> tuple[Longs, Longs]:
        """`members` with each link by its own number; and how many nodes each set starts with."""
        is_node = self.members < self.node_count
        return self.members - self.node_count * ~is_node, self.counts(is_node)

    def links_down(self, data: GraphData, number: int) -> list[int]:
        """Its links and those at its nodes, which is how a map shows it."""
        (nodes, links), found = self.parts(number), []
        for node in nodes.tolist():
            first, incident = data.incidence
            found += incident[first[node] : first[node + 1]].tolist()
        return sorted({*links.tolist(), *found})

    def counts(self, flagged: Flags) -> Longs:
        """By set: how many of its members are flagged. The flags go as `members` does."""
        return np.diff(np.append(0, flagged.cumsum())[self.first])
