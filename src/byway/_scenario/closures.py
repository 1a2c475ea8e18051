"""A set of nodes and links that close together, however it was named."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, printable
from byway._graph.data import GraphData
from byway._graph.reverse_links import reverse_links
from byway._scenario.changes.changes import Changes
from byway._scenario.stranded import stranded_nodes


@dataclass(frozen=True, eq=False)
class Closures:
    """An area closes links only. Its nodes stay the ends of trips, which a failed node does not."""

    data: GraphData
    nodes: list[int]
    links: list[int]
    areas: Sequence[Any] = ()
    named: Sequence[int] = ()
    """The links that close as a whole, even if an area touches them too."""
    touched: Sequence[int] = ()
    """The links that the areas close."""
    changes: Changes | None = None
    """What else differs from `data`, such as weights and new links."""

    @classmethod
    def of(
        cls,
        data: GraphData,
        nodes: Sequence[int] = (),
        links: Sequence[int] = (),
        areas: Sequence[Any] = (),
        spare_bridges: bool = False,
        two_way: bool = False,
    ) -> "Closures":
        """From node and link numbers, and from areas in any form that `read_area` takes."""
        if spare_bridges and not areas:
            raise InputError("bridges are spared only from an area; give one with --without-area.")
        shapes, touched = _read_areas(data, areas, spare_bridges) if areas else ([], [])
        closed = cls(data, list(dict.fromkeys(nodes)), list(dict.fromkeys([*links, *touched])), shapes, links, touched)
        return closed.both_ways() if two_way else closed

    def __or__(self, other: "Closures") -> "Closures":
        nodes, links = dict.fromkeys(self.nodes + other.nodes), dict.fromkeys(self.links + other.links)
        areas, named = [*self.areas, *other.areas], [*self.named, *other.named]
        return Closures(self.data, list(nodes), list(links), areas, named, [*self.touched, *other.touched])

    def both_ways(self) -> "Closures":
        """With the reverse of each one-way link."""
        reverse = reverse_links(self.data)
        links, named = (
            list(dict.fromkeys([*own, *(link for link in reverse[list(own)].tolist() if link >= 0)]))
            for own in (self.links, self.named)
        )
        return replace(self, links=links, named=named)

    def __len__(self) -> int:
        return len(self.nodes) + len(self.links)

    @cached_property
    def all_changes(self) -> Changes:
        return (self.changes or Changes.of(self.data)).closing(self.nodes, self.links)

    @cached_property
    def after(self) -> GraphData:
        return self.all_changes.apply()

    @cached_property
    def failed(self) -> Longs:
        """The nodes that fail, by name or among the changes."""
        return np.union1d(
            np.setdiff1d(self.all_changes.nodes, Changes.of(self.data).nodes), np.array(self.nodes, np.int64)
        )

    @property
    def _all_areas(self) -> list[Any]:
        """With those among the changes."""
        return [*self.areas, *(area for area, _ in self.all_changes.areas[len(Changes.of(self.data).areas) :])]

    @property
    def in_words(self) -> str:
        """How a summary starts."""
        if self.changes is None:
            return f"Without {self}"
        return f"With the changes, and without {self}" if len(self) else "With the changes"

    @cached_property
    def closed(self) -> Flags:
        """By node: it has failed, or it lies in an area and has no link left."""
        from byway._scenario.areas import nodes_in

        closed = np.zeros(self.data.node_count, bool)
        for area in self._all_areas:
            closed[nodes_in(self.data, area)] = True
        for arcs in self.after.adjacency.sides if self._all_areas else ():
            closed &= np.diff(arcs.first) == 0
        closed[self.failed] = True
        return closed

    @cached_property
    def parted(self) -> Flags:
        """By node: it is open, but parted from the main network."""
        return stranded_nodes(self.data, self.after, ~self.closed)

    @property
    def stranded(self) -> Flags:
        """The same, without the LANs."""
        return self.parted & self.data.is_end

    def cover(self, coordinates: Floats) -> Flags:
        """Which points lie in an area."""
        from byway._scenario.areas import points_in

        inside = np.zeros(len(coordinates), bool)
        for area in self._all_areas:
            inside |= points_in(self.data, area, coordinates)
        return inside

    def __str__(self) -> str:
        return describe(self.data, self.nodes, self.links)


def _read_areas(data: GraphData, areas: Sequence[Any], spare_bridges: bool) -> tuple[list[Any], list[int]]:
    """And the links that they close."""
    from byway._scenario.areas import links_in, read_area

    shapes = [read_area(data, area) for area in areas]
    return shapes, [link for area in shapes for link in links_in(data, area, spare_bridges).tolist()]


def describe(data: GraphData, nodes: Sequence[int], links: Sequence[int], most: int = 3) -> str:
    """A few failures by name, and many by their count."""
    if len(nodes) + len(links) > most:
        names = [counted(len(failed), kind) for failed, kind in ((nodes, "node"), (links, "link")) if failed]
    else:
        names = [*(f"node {label}" for label in data.labels.pick(nodes)), *map(data.describe_link, links)]
    return printable(" and ".join(names) or "anything")
