"""A table of changes: one row for each, from a file or a data frame."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from byway._core.errors import (
    ArgumentTypeError,
    BywayError,
    InputError,
    check_path,
    placed,
    show,
    show_type,
)
from byway._graph.data import HOPS, GraphData
from byway._graph.weights import CLOSED, Place
from byway._io.files.kinds import TEXT
from byway._io.files.open import open_file, split_part
from byway._io.files.options import Options
from byway._io.files.side_files import open_side_source
from byway._io.files.source import Source
from byway._io.files.tables.headers import key
from byway._io.files.tables.opening import frame_sheet
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.columns import Row, is_header, read_rows
from byway._scenario.changes.edits import Amounts, Edits, NewLinks, edited
from byway._scenario.changes.named import Named, named_by_id
from byway._scenario.points.coordinates import typed_node
from byway._scenario.references import street_links, typed_id, typed_links

_NAN = math.nan
_FOR_ID = ', or head the column "link_id"'


def read_changes(changes: Changes, given: Any, two_way: bool | None, options: Options) -> Changes:
    """These changes, and then those of the table."""
    sheet, rows, has_rates = read_rows(changes.base, _open(changes.base, given, options))
    reader = _Reader(changes, sheet, isinstance(given, str | os.PathLike), two_way)
    for number, row in enumerate(rows):
        try:
            reader.add(number, row)
        except BywayError as error:
            may_be_new = isinstance(error, KeyError) and not row.new and row.source and not math.isnan(row.weight)
            hint = ' To add a link, write true under "new".' if may_be_new and "link" in str(error) else ""
            raise placed(error, sheet.place(number), hint) from None
    return edited(changes, reader.edits(has_rates), two_way)


def _open(data: GraphData, given: Any, options: Options) -> Sheet:
    if isinstance(given, str | os.PathLike):
        name, part = split_part(check_path(given))
        source = open_file(name, options)
        return _plain_list(data, source) or open_side_source(source, part, [], is_header)[0]
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        return frame_sheet(given, "the changes")
    if isinstance(given, list) and given and all(isinstance(row, Mapping) for row in given):
        return Sheet.of_records("the changes", given, "the changes, row {}".format, options)
    raise ArgumentTypeError(
        f"the changes are {show_type(given)}; give a file, a table or a list of rows, or name the argument, as in "
        "without_links=."
    )


def _plain_list(data: GraphData, source: Source) -> Sheet | None:
    """An own id or a street's name on each line, whatever blanks and commas it holds."""
    if source.kind != TEXT:
        return None
    numbered = enumerate(source.utf8.decode().splitlines(), 1)
    lines = [(number, text) for number, line in numbered if (text := line.strip(' \t,;"'))[:1] not in "#"]
    lines = lines[bool(lines) and key(lines[0][1]) in ("street", "name") :]
    if lines and is_header([lines[0][1]]):
        return None
    if not any(data.own_id_owners(text) or street_links(data, text) for _, text in lines[:2]):
        return None
    links = ValueColumn(["id:" * text.isdecimal() + text for _, text in lines])
    return Sheet(source.name, ["link"], lambda _: links, lambda row: source.at(lines[row][0]))


class _Reader:
    """Gathers the rows. Each entry of a list starts with its row's number."""

    def __init__(self, changes: Changes, sheet: Sheet, is_file: bool, two_way: bool | None) -> None:
        self._changes, self._data, self._sheet = changes, changes.naming, sheet
        self._is_file, self._two_way = is_file, two_way
        self._now = changes.apply()
        self._failed = set(changes.nodes.tolist())
        self._closed: dict[tuple[str, int], tuple[int, bool]] = {}
        self._opened: list[int] = []
        self._amounts: dict[str, list[tuple[float, ...]]] = {"weight": [], "factor": [], "capacity": []}
        self._new: list[tuple[float, ...]] = []
        self._new_ids: list[str] = []

    def add(self, number: int, row: Row) -> None:
        names_link = bool(row.link or row.link_id or row.source or row.target)
        says_how = row.closed is not None or bool(row.amounts)
        if row.new:
            self._add_new(number, row)
        elif not names_link and not row.node:
            if says_how:
                raise InputError("the row does not say what changes; name a link or a node, or remove the row.")
        elif not says_how:
            raise InputError('the row does not say how it changes; fill in "closed", a weight, a factor or a capacity.')
        elif names_link and row.node:
            raise InputError("the row names both a node and a link; give each a row of its own.")
        elif row.node:
            self._add_node(number, row)
        else:
            for named in self._links(row):
                self._add_link(number, row, named)

    def _ends(self, row: Row) -> tuple[int, int]:
        if not row.source or not row.target:
            raise InputError("one of the link's two ends is missing; fill in the source and the target.")
        return typed_node(self._data, row.source), typed_node(self._data, row.target)

    def _links(self, row: Row) -> list[Named]:
        """Those that fit all that the row says."""
        data, has_ends = self._data, bool(row.source or row.target)
        links = data.links_with_id(row.link_id) if row.link_id else None
        if row.link:
            typed = typed_links(data, row.link, _FOR_ID if self._is_file and not links and not has_ends else None)
            if links is not None and typed[0] not in links:
                raise InputError(f"{data.describe_link(typed[0])} does not have the id {show(row.link_id)}; keep one.")
            links = typed
        own = "" if row.link and row.link_id else row.link_id or typed_id(data, row.link)
        if links is not None and not has_ends:
            return named_by_id(data, own, links)
        start, stop = self._ends(row)
        if links is None:
            links = [data.link_number((*data.labels.pick([start, stop]), *filter(None, [row.key])))]
        between = [link for link in links if {data.tail[link], data.head[link]} == {start, stop}]
        if not between:
            ends = f"{show(row.source)} and {show(row.target)}"
            raise InputError(f"{data.describe_link(links[0])} does not join {ends}; keep its id or its ends.")
        return [one._replace(turned=data.tail[one.link] != start) for one in named_by_id(data, own, between)]

    def _add_node(self, number: int, row: Row) -> None:
        node = typed_node(self._data, row.node)
        if row.amounts:
            raise InputError(f"a node can only be closed; give the {row.amounts[0]} in a row for each of its links.")
        if not row.closed and node in self._failed:
            raise InputError(f"node {show(row.node)} has failed, and cannot open again; change the graph before that.")
        self._switch(number, ("node", node), bool(row.closed))

    def _switch(self, number: int, what: tuple[str, int], closed: bool) -> None:
        first, was_closed = self._closed.setdefault(what, (number, closed))
        if was_closed != closed:
            states = ("open", "closed")
            raise InputError(
                f"the {what[0]} is {states[closed]} here, and {states[was_closed]} at {self._sheet.place(first)}; "
                "keep one row."
            )

    def _add_link(self, number: int, row: Row, named: Named) -> None:
        link, weights, opens = named.link, named.weights(*_weights(row)), not math.isnan(row.reverse_weight)
        now = (int(self._now.weight[link]), int(self._now.reverse_weight[link]))
        has_weight, has_factor = not all(map(math.isnan, weights)), not math.isnan(row.factor)
        if has_weight and (row.closed or has_factor):
            if not self._repeats(link, weights):  # as in a copy of the links' own table
                other = "is closed" if row.closed else "has a factor"
                raise InputError(f"the link {other}, and has a new weight too; keep one of the two.")
            has_weight = False
        if not all(named.sides) and row.closed is not None:  # one of two lines that were merged into the link
            side = named.sides.index(True)
            if row.closed and self._two_way is False:
                row, weights, has_weight = row._replace(closed=None), named.each_way(math.inf), True
            elif not row.closed and self._changes.weights_of(np.array([link]))[0, side] == CLOSED:
                own = self._data.scale.to_floats(Changes(self._changes.base).weights_of(np.array([link])))[0, side]
                weights, has_weight, opens = weights if has_weight else named.each_way(own), True, True
        if row.closed is not None and (row.closed or max(now) == CLOSED or not row.amounts):
            self._switch(number, ("link", link), row.closed)
        if row.closed is False:
            self._opened.append(link)
            if max(now) == CLOSED and self._was_never_open(link, has_weight) and not opens:
                weights, opens = (weights[0], weights[1] if self._data.two_way[link] else _NAN), True
        if has_weight:
            self._amounts["weight"].append((number, link, *weights, opens))
        for name, amount in (("factor", row.factor), ("capacity", row.capacity)):
            if not math.isnan(amount):
                self._amounts[name].append((number, link, *named.each_way(amount), False))

    def _repeats(self, link: int, weights: tuple[float, float]) -> bool:
        """Whether each weight that is given is infinite, or one of the link's own."""
        own = self._data.scale.to_floats(self._changes.weights_of(np.array([link]))[0]).tolist()
        own = [min(own)] * 2 if weights[0] == weights[1] else own
        pairs = zip(weights, own, strict=True)
        return all(not math.isfinite(given) or math.isclose(given, known, rel_tol=1e-9) for given, known in pairs)

    def _was_never_open(self, link: int, has_weight: bool) -> bool:
        """For a closed link that is to open. If it never was, it needs a weight."""
        never = bool(self._changes.weights_of(np.array([link])).max() == CLOSED)
        if never and not has_weight:
            raise InputError(f"{self._data.describe_link(link)} was never open, so it has no weight; give it one.")
        return never

    def _add_new(self, number: int, row: Row) -> None:
        data = self._data
        if row.link or row.node or not math.isnan(row.factor):
            name = "link" if row.link else "node" if row.node else "factor"
            raise InputError(f'a new link has a source, a target and a weight; leave "{name}" empty.')
        if row.link_id and data.own_id_owners(row.link_id):
            raise InputError(f"a link has the id {show(row.link_id)} already; give the new one another.")
        ends = self._ends(row)
        if math.isnan(row.weight):
            if data.weight_name != HOPS:
                raise InputError('the new link has no weight; give it one under "weight".')
            row = row._replace(weight=1.0)
        link = data.link_count + len(self._new)
        if row.closed:
            self._switch(number, ("link", link), True)
        elif row.closed is not None:
            self._opened.append(link)
        if not math.isnan(row.capacity):
            self._amounts["capacity"].append((number, link, row.capacity, row.capacity, False))
        self._new.append((number, *ends, *_weights(row)))
        self._new_ids.append(row.link_id)

    def edits(self, has_rates: bool) -> Edits:
        nodes, links = (
            [number for (own, number), (_, closed) in self._closed.items() if closed and own == kind]
            for kind in ("node", "link")
        )
        weights, factors, capacities = map(self._as_amounts, self._amounts.values())
        table, new = np.array(self._new), None
        if self._new:
            new = NewLinks(table[:, 1:3].astype(np.int64), table[:, 3:], self._new_ids, self._place(self._new))
        return Edits(self._opened, weights, factors, new, capacities, has_rates, nodes, links)

    def _as_amounts(self, entries: Sequence[tuple[float, ...]]) -> Amounts | None:
        if not entries:
            return None
        table = np.array(entries)
        return Amounts(table[:, 1].astype(np.int64), table[:, 2:4], self._place(entries), table[:, 4] > 0)

    def _place(self, entries: Sequence[tuple[float, ...]]) -> Place:
        return lambda index: self._sheet.place(int(entries[index][0]))


def _weights(row: Row) -> tuple[float, float, float]:
    """As in `NewLinks`. Beside a reverse weight, the weight holds from the row's source to its target."""
    return (row.weight, _NAN, _NAN) if math.isnan(row.reverse_weight) else (_NAN, row.weight, row.reverse_weight)
