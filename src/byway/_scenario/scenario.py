"""A network before and after. Python, the command line and HTTP all say what is down through `read_scenario`."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, notify, printable, show
from byway._core.options import Option, Typed
from byway._core.storage.inputs import noting_inputs
from byway._graph.data import GraphData
from byway._graph.numbering import flat_labels
from byway._scenario.changes.changes import NOTHING, Changes, Cover, check_version
from byway._scenario.changes.directions import with_reverses
from byway._scenario.references import node_number, typed_links
from byway._scenario.stranded import stranded_nodes

if TYPE_CHECKING:
    from byway._io.files.options import Options

Asked = Mapping[str, Any]
"""Options by their keywords. None, or no entry, leaves one to its default."""
_EDITS = ("weights", "factors", "capacities", "new_links")
_OTHERS = frozenset(("changes", "without_area", "threshold", "threshold_column", *_EDITS))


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

    @classmethod
    def intact(cls, changes: Changes) -> "Scenario":
        return cls(changes, changes, [], NOTHING)

    @property
    def has_failures(self) -> bool:
        return bool(self.nodes or len(self.named) or self.covers)

    def also_down(self, other: "Scenario") -> "Scenario":
        nodes, named = list(dict.fromkeys(self.nodes + other.nodes)), np.append(self.named, other.named)
        return replace(self, nodes=nodes, named=named, covers=self.covers + other.covers)

    @cached_property
    def after(self) -> Changes:
        return self.changed.closing(self.nodes, self.named, self.covers) if self.has_failures else self.changed

    @property
    def links(self) -> list[int]:
        """All that the failures close, each once, but for those at the nodes."""
        links: list[int] = self.named.tolist()
        if self.covers:
            links += Changes(self.changed.base, opened=self.changed.opened, covers=self.covers).covered.tolist()
        return list(dict.fromkeys(links))

    @cached_property
    def failed(self) -> Longs:
        """The nodes that fail, by name or among the changes."""
        return np.union1d(np.setdiff1d(self.after.nodes, self.before.nodes), np.array(self.nodes, np.int64))

    @property
    def areas(self) -> list[Any]:
        """Those that are new, among the changes too."""
        return [cover.area for cover in self.after.covers if cover not in self.before.covers]

    def cover(self, coordinates: Floats) -> Flags:
        """Which points lie in one of those."""
        from byway._scenario.areas import points_in

        inside = np.zeros(len(coordinates), bool)
        for area in self.areas:
            inside |= points_in(self.before.base, area, coordinates)
        return inside

    @cached_property
    def _graphs(self) -> tuple[GraphData, GraphData]:
        return self.before.apply(), self.after.apply()

    @cached_property
    def closed(self) -> Flags:
        """By node: it has failed, or it lies in an area and has no link left."""
        closed, places = np.zeros(self.before.base.node_count, bool), self.before.base.coordinates
        if places is not None and self.areas:
            closed = self.cover(places) & (sum(np.diff(arcs.first) for arcs in self._graphs[1].adjacency.sides) == 0)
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
            return f"Without {failures}"
        return f"With the changes, and without {failures}" if self.has_failures else "With the changes"


def read_scenario(before: Changes, asked: Asked) -> Scenario:
    """A table of changes comes first, then the other changes, and then the failures."""
    given = {name: value for name, value in asked.items() if value is not None}
    two_way = given.get("two_way")
    if _OTHERS.isdisjoint(given) and not given.get("spare_bridges"):
        return _with_failures(before, before, given, two_way)
    with noting_inputs() as files:
        changed = _changed(before, asked, two_way)
        covers = _covers(changed, asked, two_way)
    changed = changed if files <= changed.files else replace(changed, files=changed.files | files)
    has_changes = not given.keys().isdisjoint(("changes", *_EDITS))
    scenario = _with_failures(before, changed, given, two_way)
    scenario.covers, scenario.has_changes = covers, has_changes
    return scenario


def file_options(asked: Asked) -> "Options":
    """How to read the files that go with a network."""
    from byway._io.files.options import Options

    return Options(encoding=asked.get("encoding"), decimal_mark=asked.get("decimal_mark"))


def _changed(changes: Changes, asked: Asked, two_way: bool | None) -> Changes:
    if isinstance(table := asked.get("changes"), Changes):
        check_version(changes.base, table.base)
        changes = table
    elif table is not None:
        from byway._scenario.changes.table import read_changes

        changes = read_changes(changes, table, two_way, file_options(asked))
    if any(asked.get(name) is not None for name in _EDITS):
        from byway._scenario.changes.arguments import with_arguments

        changes = with_arguments(changes, *map(asked.get, _EDITS))
    return changes


def _covers(changes: Changes, asked: Asked, two_way: bool | None) -> tuple[Cover, ...]:
    given, spare_bridges = asked.get("without_area"), bool(asked.get("spare_bridges"))
    above = {name: asked.get(name) for name in ("threshold", "threshold_column")}
    if given is None:
        if spare_bridges or any(value is not None for value in above.values()):
            what = "bridges are spared only from" if spare_bridges else "a threshold is only for"
            raise InputError(f"{what} an area; give one with {Option.without_area}.")
        return ()
    from byway._scenario.areas import Area, links_in, read_area

    def is_whole(item: Any) -> bool:
        return isinstance(item, str | os.PathLike | Mapping | Area) or hasattr(item, "columns")

    several = given if isinstance(given, list | tuple) and any(map(is_whole, given)) else [given]
    areas = [read_area(changes.base, area, file_options(asked), **above) for area in several]
    return tuple(
        Cover(with_reverses(changes, links_in(changes.base, own, spare_bridges), two_way), own) for own in areas
    )


def _with_failures(before: Changes, changed: Changes, given: Asked, two_way: bool | None) -> Scenario:
    data, nodes, links = changed.naming, [], NOTHING
    if "without_nodes" in given:
        nodes = [node_number(data, node) for node in flat_labels(given["without_nodes"], "without_nodes")]
    if "without_node" in given:
        nodes.append(node_number(data, given["without_node"]))
    if "without_links" in given:
        links = _link_numbers(data, given["without_links"])
    if "without_link" in given:
        links = np.append(links, _link_numbers(data, [given["without_link"]]))
    if (ids := given.get("without_link_id")) is not None:
        for own in ids if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]:
            found = data.links_with_id(own)
            if len(found) > 1:
                notify(f"{len(found):,} links have the id {show(own)}, and all of them fail.")
            links = np.append(links, found)
    return Scenario(before, changed, list(dict.fromkeys(nodes)), with_reverses(changed, links, two_way))


def _link_numbers(data: GraphData, links: Any) -> Longs:
    if (positions := data.positions(links)) is not None:
        return positions
    if isinstance(links, list):
        links = [own for link in links for own in (_typed(data, link) if isinstance(link, Typed) else [link])]
    return np.array(data.link_numbers(links, "without_links"), np.int64)


def _typed(data: GraphData, link: Typed) -> list[int]:
    return typed_links(data, str(link), f", or give {Option.without_link_id:{link}}")


def describe(data: GraphData, nodes: list[int], links: list[int], most: int = 3) -> str:
    """A few failures by name, and many by their count."""
    if len(nodes) + len(links) > most:
        names = [counted(len(failed), kind) for failed, kind in ((nodes, "node"), (links, "link")) if failed]
    else:
        names = [*(f"node {label}" for label in data.labels.pick(nodes)), *map(data.describe_link, links)]
    return printable(" and ".join(names) or "anything")
