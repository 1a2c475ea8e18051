"""Everything that byway keeps of a network. `Graph` is its public face."""

import numbers
from array import array
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._core.errors import ArgumentTypeError, InputError, UnknownError, counted, show, show_all
from byway._graph.adjacency import Adjacency
from byway._graph.columns import plain_array
from byway._graph.components import by_size, strong_components
from byway._graph.geo.geography import Geography
from byway._graph.labels import IntegerLabels, Labels
from byway._graph.link_columns import LinkColumns, Twins, Values
from byway._graph.network import Network
from byway._graph.sorting import group_by
from byway._graph.turns import Junctions, Restriction
from byway._graph.weights import CLOSED, Scale

HOPS = "hops"
"""The weight's name when every link counts 1."""
_FEW = 32  # below this, a loop is quicker than NumPy


@dataclass(eq=False)
class Caches:
    """What the modules that build on this one keep with a graph. A copy starts without."""

    top_nodes: Any = None
    """A function that gives the top of an order, from an index."""
    hierarchy: Any = None
    searches: list[Any] = field(default_factory=list)
    reverses: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Caches, ()


@dataclass(frozen=True, eq=False)
class GraphData:
    labels: Labels
    tail: Ints
    head: Ints
    weight: Longs
    """From tail to head, or CLOSED."""
    reverse_weight: Longs
    """From head to tail, or CLOSED. Either way it is one link, which fails as a whole."""
    scale: Scale
    two_way: Flags
    """Whether both directions are open, or, for a closed link, would be."""
    transit: Flags
    name: str = ""
    weight_name: str = "weight"
    link_names: Sequence[str] | None = None
    """The file's own link ids."""
    coordinates: Floats | None = None
    """One (x, y) per node, NaN where unknown."""
    geographic: bool = False
    """Whether x and y are longitude and latitude."""
    weight_unit: str = ""
    """Such as "s", "min", "m" or "km". Empty if unknown."""
    columns: LinkColumns = field(default_factory=LinkColumns)
    geography: Geography | None = None
    zones: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """The nodes at which each zone's trips start and end, where zones have ids of their own."""
    twins: Twins | None = None
    lans: Sequence[int] = ()
    """The nodes that are no routers but join some: pseudonodes and transit networks."""
    remarks: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """What the reader found that the graph does not show, by title, for `info`."""
    files: frozenset[str] = frozenset()
    """Those that it was read from."""
    is_bare: bool = True
    """Whether it is a graph as in the paper, and no network of roads or circuits: its one-way links stand alone."""
    turns: Sequence[Restriction] = field(default=(), repr=False)
    original: "GraphData | None" = field(default=None, repr=False)
    """If it has changed, the network as it was read. That has the same nodes, and its links are the first here."""
    additions: Any = field(default=None, repr=False)
    changes: Any = field(default=None, repr=False)
    """The `Changes` that made it, and before that their `Additions`."""
    caches: Caches = field(default_factory=Caches, init=False, repr=False)

    @property
    def as_read(self) -> "GraphData":
        return self.original or self

    @property
    def is_map(self) -> bool:
        return self.geography is not None or "way" in self.columns.roles

    @property
    def node_count(self) -> int:
        return len(self.labels)

    @property
    def link_count(self) -> int:
        return len(self.tail)

    @cached_property
    def is_end(self) -> Flags:
        """By node: whether trips start and end there, when the user names none."""
        flags = np.ones(self.node_count, np.bool_)
        flags[list(self.lans)] = False
        return flags

    @cached_property
    def adjacency(self) -> Adjacency:
        arcs = Adjacency.of(self.tail, self.head, self.weight, self.two_way, self.transit, self.reverse_weight)
        return replace(arcs, lans=self.lans)

    @cached_property
    def network(self) -> Network:
        return Network(self.adjacency)

    @cached_property
    def junctions(self) -> Junctions:
        """Only for a graph with `turns`."""
        if self.original is not None and self.original.link_count == self.link_count:
            return self.original.junctions
        return Junctions(self.tail, self.head, self.transit, self.turns)

    @property
    def routed(self) -> "GraphData":
        """The graph to search: this one, unless it has turn restrictions. Its ports end no trips, as LANs end none."""
        return self._split if self.turns else self

    @cached_property
    def _split(self) -> "GraphData":
        junctions, count = self.junctions, len(self.junctions.node)
        along, back = junctions.weights(self.weight, self.reverse_weight)
        two_way = np.append(self.two_way & ~junctions.touches, np.zeros(len(along) - self.link_count, np.bool_))
        is_shared = self.original is not None and self.original.junctions is junctions
        return GraphData(
            IntegerLabels(np.arange(count), None, None),
            junctions.tail,
            junctions.head,
            along,
            back,
            self.scale,
            two_way,
            junctions.transit(self.transit),
            lans=(*self.lans, *range(self.node_count, count)),
            original=self.as_read.routed if is_shared else None,
        )

    @cached_property
    def incidence(self) -> tuple[Longs, Longs]:
        """Where each node's links start in a list, and that list. Closed links are in it too."""
        order, first = group_by(np.stack([self.tail, self.head], axis=1).ravel(), self.node_count)
        return first.astype(np.int64), order.astype(np.int64) // 2

    @cached_property
    def backward(self) -> Flags:
        """The one-way links that lead from their head to their tail, or did until a change closed them."""
        data = self if self.changes is None else self.changes.without_closures
        flags: Flags = (data.weight == CLOSED) & (data.reverse_weight != CLOSED)
        return flags

    @cached_property
    def longest_route(self) -> float:
        """A bound on any route's exact length."""
        weights = np.maximum(self.weight, self.reverse_weight).clip(0)
        skipped = max(self.link_count - max(self.node_count - 1, 1), 0)
        return float((np.partition(weights, skipped)[skipped:] if skipped else weights).sum(dtype=np.float64))

    @cached_property
    def components(self) -> Ints:
        """Nodes that can all reach each other share a number. 0 is the main component, which is the largest."""
        if not self.turns:
            return strong_components(self.network)
        return by_size(self.routed.components[: self.node_count])

    @cached_property
    def islands(self) -> Ints:
        """The same if all open links were two-way and all nodes could be passed through."""
        if self.adjacency.symmetric and self.transit.all() and not self.turns:
            return self.components
        either = np.maximum(self.weight, self.reverse_weight)
        free = Adjacency.of(self.tail, self.head, either, self.two_way, np.ones_like(self.transit), either)
        return strong_components(Network(free))

    def arcs_from(self, node: int, own: str, backwards: bool = False) -> list[int]:
        """The open arcs with this own id that leave the node, or else enter it, numbered as in a `Restriction`."""
        first, incident = self.incidence
        links = dict.fromkeys(incident[first[node] : first[node + 1]].tolist())
        return [
            2 * link + side
            for link in links
            if own == self.own_ids[link] or own in self.twin_ids.get(link, ())
            for side, weight in enumerate((self.weight, self.reverse_weight))
            if weight[link] != CLOSED and self.arc_head((2 * link + side) ^ (not backwards)) == node
        ]

    def arc_head(self, arc: int) -> int:
        return int((self.tail if arc % 2 else self.head)[arc // 2])

    def are_opposite(self, one: int, other: int) -> bool:
        """Whether two links are one-way, and run opposite ways between the same nodes."""
        if self.two_way[one] or self.two_way[other]:
            return False
        ends = [
            (self.tail[link], self.head[link])[:: -1 if self.weight[link] == CLOSED else 1] for link in (one, other)
        ]
        return ends[0] == ends[1][::-1]

    def column(self, name: str) -> Values:
        """One of the user's link columns, by its name or by its role."""
        return self.columns[self.columns.need(name)]

    def link_id(self, link: int) -> str:
        """A link's id, with the file's own beside it."""
        own = "; ".join([self.link_names[link], *self.twin_ids.get(link, ())]) if self.link_names else ""
        return f"{link} [{own}]" if own else str(link)

    def describe_link(self, link: int) -> str:
        tail, head = self.labels.pick([self.tail[link], self.head[link]])
        arrow = "-" if self.two_way[link] else "<-" if self.backward[link] else "->"
        return f"link {self.link_id(link)} ({tail} {arrow} {head})"

    def links_with_id(self, own: object) -> list[int]:
        """The links that have this id in the file. A row or a way that was cut into pieces has several."""
        text = str(own).strip()
        if found := self.own_id_owners(text) or self._of_circuit(text):
            return found
        if self.names_link(keyed := tuple(self.labels.typed(part.strip()) for part in text.strip("()").split(","))):
            return [self.link_number(keyed)]
        if not self._by_own_id:
            raise UnknownError(
                f"no link has the id {show(text)}, since the links have no column of ids, such as link_id; "
                "name the link by its two ends, or by its position."
            )
        raise UnknownError(f"no link has the id {show(text)}; the links' own ids are {show_all(self._by_own_id, 5)}.")

    def _of_circuit(self, text: str) -> list[int]:
        circuits = self.columns.role("circuit")
        cells = [] if circuits is None else circuits.tolist()
        return [link for link, cell in enumerate(cells) if cell is not None and str(cell) == text]

    def own_id_owners(self, text: str) -> list[int]:
        """pandas writes the id 7 as 7.0 in a column with gaps."""
        ids = self._by_own_id
        return list(ids.get(text) or ids.get(text.removesuffix(".0")) or ids.get(f"{text}.0") or ())

    @property
    def own_ids(self) -> Sequence[str]:
        """By link, or empty if they have none."""
        return _own_ids(self.link_names, self.columns)

    @property
    def twin_own_ids(self) -> Sequence[str]:
        return () if self.twins is None else _own_ids(self.twins.names, self.twins.columns)

    @cached_property
    def _by_own_id(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for link, own in enumerate(self.own_ids):
            for text in filter(None, (own, *self.twin_ids.get(link, ()))):
                found.setdefault(text, []).append(link)
        return found

    @cached_property
    def twin_ids(self) -> dict[int, list[str]]:
        """The further ids of each link that has some, from the twins that were merged into it."""
        if self.twins is None:
            return {}
        ids, pairs = self.own_ids, zip(self.twins.links.tolist(), self.twin_own_ids, strict=False)
        found: dict[int, list[str]] = {}
        for link, own in dict.fromkeys(pairs):
            if own and own != ids[link]:
                found.setdefault(link, []).append(own)
        return found

    def link_number(self, link: Any) -> int:
        """The one link that is named by its position, its ends, its ends and key, or, as text, its own id."""
        if self.is_position(link):
            return int(link)
        if isinstance(link, tuple | list) and len(link) == 2:
            return self._link_between(*link)
        if isinstance(link, tuple | list) and len(link) == 3 and "key" in self.columns.roles:
            return self._link_with_key(*link)
        named = self._by_own_id.get(str(link), [])
        if isinstance(link, str) and len(named) == 1:
            return named[0]
        if isinstance(link, str) and named:
            raise InputError(
                f"{len(named)} links have the id {show(link)}: {show_all(named, 100)}. Give one of these positions, "
                "or fail them together."
            )
        hint = f" The file's own id {show(link)} is link {show_all(named)}." if named else ""
        hint += " No street has that name either." * (isinstance(link, str) and self.is_map)
        raise UnknownError(
            f"the graph has no link {show(link)}. A link is named by its two ends, or by its position in "
            f"the input, counted from 0; there are {counted(self.link_count, 'link')}.{hint}"
        )

    def link_numbers(self, links: Any, name: str = "links") -> list[int]:
        """Links that fail together, each once. An own id stands for all the links that have it."""
        if (positions := self.positions(links)) is not None:
            return list(dict.fromkeys(positions.tolist()))
        if isinstance(links, str | bytes) or not isinstance(links, Iterable):
            raise ArgumentTypeError(f"{name} is {show(links)}; give a list, even of one.")
        if isinstance(links, tuple) and self.names_link(links):
            if not all(self.is_position(link) or (isinstance(link, str) and link in self._by_own_id) for link in links):
                return [self.link_number(links)]
            raise InputError(
                f"{name} {show(links)} could be {len(links)} links, or one link's ends; "
                f"give {show(list(links))} for the first, or [{show(links)}] for the second."
            )
        found: list[int] = []
        for link in plain_array(links).tolist() if hasattr(links, "__array__") else links:
            shared = self._by_own_id.get(link) if isinstance(link, str) else None
            found += shared or [self.link_number(tuple(link) if isinstance(link, list) else link)]
        return list(dict.fromkeys(found))

    def positions(self, links: Any) -> Longs | None:
        """A shortcut for a list or an array that holds nothing but links' positions. None for anything else."""
        if type(links) is np.ndarray and links.ndim == 1 and links.dtype.kind in "iu":
            found = links.astype(np.int64)
        elif type(links) is not list:
            return None
        elif len(links) < _FEW:
            count = len(self.tail)
            return np.array(links, np.int64) if all(type(link) is int and 0 <= link < count for link in links) else None
        else:
            try:
                found = np.frombuffer(array("q", links), np.int64)
            except (TypeError, OverflowError):
                return None
            if any(isinstance(links[at], bool) for at in np.flatnonzero(found < 2).tolist()):
                return None
        return found if not len(found) or found.view(np.uint64).max() < len(self.tail) else None

    def is_position(self, link: Any) -> bool:
        return isinstance(link, numbers.Integral) and not isinstance(link, bool) and 0 <= int(link) < self.link_count

    def names_link(self, parts: Sequence[Any]) -> bool:
        """Whether these are the two ends of a link, or its ends and its key."""
        if len(parts) != 2 and (len(parts) != 3 or "key" not in self.columns.roles):
            return False
        start, stop = map(self.labels.lookup.find, parts[:2])
        links = self._links_from(start, stop) if min(start, stop) >= 0 else []
        return bool(self._with_key(links, start, parts[2]) if len(parts) == 3 else links)

    def _with_key(self, links: list[int], start: int, key: object) -> list[int]:
        """A twin's key names its link too. Where that makes several, those that were listed from `start` win."""
        name, twins = self.columns.roles["key"], self.twins
        rows = [(link, self.columns[name][link], self.tail[link]) for link in links]
        if twins is not None:
            for row in np.flatnonzero(np.isin(twins.links, links)):
                link = int(twins.links[row])
                rows.append((link, twins.columns[name][row], (self.head if twins.turned[row] else self.tail)[link]))
        rows = [row for row in rows if str(row[1]).removesuffix(".0") == str(key).removesuffix(".0")]
        listed = [row for row in rows if twins is not None and row[2] == start]
        return list(dict.fromkeys(link for link, _, _ in listed or rows))

    def _link_with_key(self, tail: object, head: object, key: object) -> int:
        start = self.labels.number(tail)
        found = self._with_key(self._links_from(start, self.labels.number(head)), start, key)
        if len(found) != 1:
            raise UnknownError(
                f"the graph has {len(found) or 'no'} links from {show(tail)} to {show(head)} with the key {show(key)}; "
                "check the key, or give the link's position."
            )
        return found[0]

    def _link_between(self, tail: object, head: object) -> int:
        start, stop = self.labels.number(tail), self.labels.number(head)
        found = self._links_from(start, stop)
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(
                f"{len(found)} parallel links lead from {show(tail)} to {show(head)}: {show_all(found, 100)}. "
                "They fail one at a time, so give one of these ids."
            )
        opposite = self._links_from(stop, start)
        hint = f"link {opposite[0]} is one-way, in the other direction" if opposite else "give two neighbours"
        raise UnknownError(f"the graph has no link from {show(tail)} to {show(head)}; {hint}.")

    def _links_from(self, start: int, stop: int) -> list[int]:
        order, keys = self._by_ends
        key = min(start, stop) * self.node_count + max(start, stop)
        links: list[int] = order[keys.searchsorted(key) : keys.searchsorted(key, "right")].tolist()
        return [
            link
            for link in links
            if self.two_way[link] or (self.head if self.backward[link] else self.tail)[link] == start
        ]

    @cached_property
    def _by_ends(self) -> tuple[Longs, Longs]:
        low, high = np.minimum(self.tail, self.head), np.maximum(self.tail, self.head)
        keys = low.astype(np.int64) * self.node_count + high
        order = np.argsort(keys, kind="stable")
        return order, keys[order]


def _own_ids(ids: Sequence[str] | None, columns: LinkColumns) -> Sequence[str]:
    """Names stand in where there are no ids."""
    if ids or (names := columns.role("name")) is None:
        return ids or ()
    return ["" if name is None else str(name) for name in names.tolist()]
