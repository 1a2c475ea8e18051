"""A network before and after. Python, the command line and HTTP all say what is down through `read_scenario`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._core.errors import InputError, counted, printable
from byway._core.options import PER_AREA, Option, Typed
from byway._core.storage.inputs import noting_inputs
from byway._graph.data import GraphData
from byway._graph.numbering import flat_labels
from byway._scenario.changes.changes import NOTHING, Changes, Cover, check_version
from byway._scenario.changes.directions import with_reverses
from byway._scenario.references import node_number, street_links, typed_id, typed_links
from byway._scenario.stranded import stranded_nodes

if TYPE_CHECKING:
    from byway._io.files.options import Options

Asked = Mapping[str, Any]
"""Options by their keywords. None, or no entry, leaves one to its default."""


@dataclass(eq=False)
class Scenario:
    """Some changes to a network, and then some failures. An area closes only links, so its nodes still end trips."""

    before: Changes
    changed: Changes
    """With the changes, but not yet the failures."""
    nodes: list[int]
    named: Longs
    """The links that fail by name, with their reverses."""
    covers: tuple[Cover, ...] = ()
    has_changes: bool = False
    _after: Changes | None = field(default=None, init=False)

    @classmethod
    def intact(cls, changes: Changes) -> "Scenario":
        return cls(changes, changes, [], NOTHING)

    @property
    def has_failures(self) -> bool:
        return bool(self.nodes or len(self.named) or self.covers)

    def also_down(self, other: "Scenario") -> "Scenario":
        nodes, named = list(dict.fromkeys(self.nodes + other.nodes)), np.append(self.named, other.named)
        return replace(self, nodes=nodes, named=named, covers=self.covers + other.covers)

    @property
    def after(self) -> Changes:
        if self._after is None:
            self._after = (
                self.changed.closing(self.nodes, self.named, self.covers) if self.has_failures else self.changed
            )
        return self._after

    @property
    def links(self) -> list[int]:
        """All that the failures close, each once, but for those at the nodes."""
        links: list[int] = self.named.tolist()
        if self.covers:
            links += Changes(self.changed.base, opened=self.changed.opened, covers=self.covers).covered.tolist()
        return list(dict.fromkeys(links)) if len(links) > 1 else links

    @cached_property
    def failed(self) -> Longs:
        """The nodes that fail, by name or among the changes."""
        return np.union1d(np.setdiff1d(self.after.nodes, self.before.nodes), np.array(self.nodes, np.int64))

    @property
    def areas(self) -> list[Any]:
        """Those that are new, among the changes too."""
        return [cover.area for cover in self.after.covers if cover not in self.before.covers]

    @cached_property
    def _graphs(self) -> tuple[GraphData, GraphData]:
        return self.before.apply(), self.after.apply()

    @cached_property
    def closed(self) -> Flags:
        """By node: it has failed, or it lies in an area and has no link left."""
        closed, places = np.zeros(self.before.base.node_count, bool), self.before.base.coordinates
        if places is not None and self.areas:
            from byway._scenario.areas import points_in

            closed = np.any([points_in(self.before.base, area, places) for area in self.areas], axis=0)
            closed &= sum(np.diff(arcs.first) for arcs in self._graphs[1].adjacency.sides) == 0
        closed[self.failed] = True
        return closed

    @cached_property
    def parted(self) -> Flags:
        """By node: it is open, but parted from the main network."""
        return stranded_nodes(*self._graphs, ~self.closed)

    @property
    def stranded(self) -> Flags:
        """The same, without the LANs."""
        return self.parted & self.before.base.is_end

    @property
    def in_words(self) -> str:
        """How a summary starts."""
        failures = describe(self.changed.naming, self.nodes, self.links)
        if not self.has_changes:
            return (
                "With no link in the area" if self.covers and not (self.nodes or self.links) else f"Without {failures}"
            )
        return f"With the changes, and without {failures}" if self.nodes or self.links else "With the changes"


def read_scenario(before: Changes, asked: Asked) -> Scenario:
    """A table of changes comes first, then the other changes, and then the failures."""
    get, changed = asked.get, before
    covers: tuple[Cover, ...] = ()
    two_way, edits = get("two_way"), (get("weights"), get("factors"), get("capacities"), get("new_links"))
    has_changes = get("changes") is not None
    if has_changes:
        changed = _with_table(before, asked, two_way)
    if not edits[0] is edits[1] is edits[2] is edits[3] is None:
        from byway._scenario.changes.arguments import with_arguments

        changed, has_changes = with_arguments(changed, *edits), True
    if get("without_area") is not None:
        covers = _covers(changed, asked, two_way)
    elif get("spare_bridges"):
        raise InputError(f"bridges are spared only from an area; give one with {Option.without_area}.")
    elif unused := [option for option in PER_AREA if get(option.name) is not None]:
        raise InputError(f"{unused[0]} is only for an area; give one with {Option.without_area}.")
    return Scenario(before, changed, _nodes(changed.base, asked), _links(changed, asked, two_way), covers, has_changes)


def file_options(asked: Asked) -> "Options":
    """How to read the files that go with a network."""
    from byway._io.files.options import Options

    return Options(encoding=asked.get("encoding"), decimal_mark=asked.get("decimal_mark"))


def _with_table(changes: Changes, asked: Asked, two_way: bool | None) -> Changes:
    if isinstance(table := asked["changes"], Changes):
        from byway._scenario.changes.grid import as_fine_as

        check_version(changes.base, table.base)
        return as_fine_as(changes, table)
    if isinstance(table, list) and not table:
        return changes
    from byway._scenario.changes.table import read_changes

    with noting_inputs() as files:
        changes = read_changes(changes, table, two_way, file_options(asked))
    return replace(changes, files=changes.files | files)


def _covers(changes: Changes, asked: Asked, two_way: bool | None) -> tuple[Cover, ...]:
    from byway._scenario.areas import Area, links_in, read_areas

    def is_whole(item: Any) -> bool:
        return isinstance(item, str | os.PathLike | Mapping | Area) or hasattr(item, "columns")

    given, data = asked["without_area"], changes.base
    givens = given if isinstance(given, list | tuple) and any(map(is_whole, given)) else [given]
    return tuple(
        Cover(with_reverses(changes, links_in(data, area, asked.get("spare_bridges")), two_way), area, area.files)
        for area in read_areas(data, givens, asked, file_options(asked))
    )


def _nodes(data: GraphData, asked: Asked) -> list[int]:
    one, many = asked.get("without_node"), asked.get("without_nodes")
    if many is None and one is None:
        return []
    labels = [] if many is None else many if type(many) is list else list(flat_labels(many, "without_nodes"))
    return list({node_number(data, label): None for label in (labels if one is None else [*labels, one])})


def _links(changes: Changes, asked: Asked, two_way: bool | None) -> Longs:
    one, many, ids = asked.get("without_link"), asked.get("without_links"), asked.get("without_link_id")
    if many is None and one is None and ids is None:
        return NOTHING
    data = changes.naming
    links = NOTHING if many is None else _link_numbers(data, many)
    if one is not None:
        links = np.append(links, _link_numbers(data, [one]))
    ids = [] if ids is None else list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]
    for own in ids:
        links = np.append(links, data.links_with_id(own))
    if two_way is False and data.twins is not None:
        from byway._scenario.changes.named import refuse_one_direction

        texts = [
            typed_id(data, str(link)) for link in [one, *(many if type(many) is list else ())] if isinstance(link, str)
        ]
        refuse_one_direction(data, [*filter(None, texts), *map(str, ids)])
    return with_reverses(changes, links, two_way)


def _link_numbers(data: GraphData, links: Any) -> Longs:
    if (positions := data.positions(links)) is not None:
        return positions
    if isinstance(links, list):
        links = [own for link in links for own in (_of_text(data, link) if isinstance(link, str) else [link])]
    return np.array(data.link_numbers(links, "without_links"), np.int64)


def _of_text(data: GraphData, link: str) -> list[Any]:
    if isinstance(link, Typed):
        return typed_links(data, str(link), f", or give {Option.without_link_id:{link}}")
    return street_links(data, link) or [link]


def describe(data: GraphData, nodes: list[int], links: list[int], most: int = 3) -> str:
    """A few failures by name, and many by their count."""
    if len(nodes) + len(links) > most:
        names = [counted(len(failed), kind) for failed, kind in ((nodes, "node"), (links, "link")) if failed]
    else:
        names = [*(f"node {label}" for label in data.labels.pick(nodes)), *map(data.describe_link, links)]
    return printable(" and ".join(names) or "anything")
