"""A table of changes: one row for each, from a file or a data frame."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from byway._core.errors import (
    ArgumentTypeError,
    BywayError,
    InputError,
    UnknownError,
    check_path,
    notify,
    show,
    show_type,
)
from byway._core.storage.inputs import noting_inputs
from byway._graph.data import HOPS
from byway._graph.weights import CLOSED, Place
from byway._io.files.options import Options
from byway._io.files.side_files import open_side_file
from byway._io.files.tables.opening import frame_sheet
from byway._io.files.tables.sheet import Sheet
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.columns import Row, is_header, read_rows
from byway._scenario.changes.edits import Amounts, Edits, NewLinks, edited
from byway._scenario.points.coordinates import typed_node
from byway._scenario.references import note_position, typed_link

_NAN = math.nan


def read_changes(changes: Changes, given: Any, options: Options | None = None) -> Changes:
    """These changes, and then those of the table."""
    with noting_inputs() as files:
        sheet = _open(given, options)
    reader = _Reader(changes, sheet)
    rows, has_rates = read_rows(changes.base, sheet)
    for number, row in enumerate(rows):
        try:
            reader.add(number, row)
        except BywayError as error:
            kind = UnknownError if isinstance(error, KeyError) else InputError
            may_be_new = kind is UnknownError and not row.new and row.source and not math.isnan(row.weight)
            hint = ' To add a link, write true under "new".' if may_be_new and "link" in str(error) else ""
            raise kind(f"{sheet.place(number)}: {error}{hint}") from None
    edits = reader.edits()
    edits.has_rates = has_rates
    return replace(edited(changes, edits), files=changes.files | files)


def _open(given: Any, options: Options | None) -> Sheet:
    if isinstance(given, str | os.PathLike):
        return open_side_file(check_path(given), [], options, is_header)[0]
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        return frame_sheet(given, "the changes")
    raise ArgumentTypeError(
        f"the changes are {show_type(given)}; give a file or a data frame, or name the argument, as in without_links=."
    )


class _Reader:
    """Gathers the rows. Each entry of a list starts with its row's number."""

    def __init__(self, changes: Changes, sheet: Sheet) -> None:
        self._changes, self._data, self._sheet = changes, changes.naming, sheet
        self._now = changes.apply()
        self._failed = set(changes.nodes.tolist())
        self._closed: dict[tuple[str, int], tuple[int, bool]] = {}
        self._reopened: list[int] = []
        self._amounts: dict[str, list[tuple[float, ...]]] = {"weight": [], "factor": [], "capacity": []}
        self._new: list[tuple[float, ...]] = []
        self._new_ids: list[str] = []
        self._is_noted = False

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
            for link, turned in self._links(row):
                self._add_link(number, row, link, turned)

    def _ends(self, row: Row) -> tuple[int, int]:
        if not row.source or not row.target:
            raise InputError("one of the link's two ends is missing; fill in the source and the target.")
        return typed_node(self._data, row.source), typed_node(self._data, row.target)

    def _links(self, row: Row) -> list[tuple[int, bool]]:
        """Those that fit all that the row says, and whether it names each from head to tail."""
        data, links = self._data, None
        if row.link_id:
            links = data.links_with_id(row.link_id)
        if row.link:
            link = typed_link(data, row.link)
            if links is not None and link not in links:
                raise InputError(f"{data.describe_link(link)} does not have the id {show(row.link_id)}; keep one.")
            if links is None and not self._is_noted:
                self._is_noted = note_position(data, row.link, f'head the column in {self._sheet.title} "link_id"')
            links = [link]
        if links is not None and not row.source and not row.target:
            return [(link, False) for link in links]
        start, stop = self._ends(row)
        if links is None:
            links = [data.link_number((*data.labels.pick([start, stop]), *filter(None, [row.key])))]
        between = [link for link in links if {data.tail[link], data.head[link]} == {start, stop}]
        if not between:
            ends = f"{show(row.source)} and {show(row.target)}"
            raise InputError(f"{data.describe_link(links[0])} does not join {ends}; keep its id or its ends.")
        return [(link, data.tail[link] != start) for link in between]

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

    def _add_link(self, number: int, row: Row, link: int, turned: bool) -> None:
        weights = _weights(row, turned)
        now = (int(self._now.weight[link]), int(self._now.reverse_weight[link]))
        has_weight, has_factor = not all(map(math.isnan, weights)), not math.isnan(row.factor)
        if has_weight and (row.closed or has_factor):
            if not self._repeats(weights, now):  # as in a copy of the links' own table
                other = "is closed" if row.closed else "has a factor"
                raise InputError(f"the link {other}, and has a new weight too; keep one of the two.")
            has_weight = False
        if row.closed is not None and (row.closed or max(now) == CLOSED or not row.amounts):
            self._switch(number, ("link", link), row.closed)
        if row.closed is False and max(now) == CLOSED:
            weights = self._reopen(link, weights)
        if has_weight:
            self._amounts["weight"].append((number, link, *weights))
        if has_factor:
            self._amounts["factor"].append((number, link, row.factor))
        if not math.isnan(row.capacity):
            self._amounts["capacity"].append((number, link, row.capacity))

    def _repeats(self, weights: tuple[float, ...], now: tuple[int, int]) -> bool:
        """Whether each weight that is given is infinite, or the link's own."""
        own = [self._now.scale.to_float(None if side == CLOSED else side) for side in now]
        return all(
            not math.isfinite(given) or math.isclose(given, known, rel_tol=1e-9)
            for given, known in zip(weights, (min(own), *own), strict=True)
        )

    def _reopen(self, link: int, weights: tuple[float, ...]) -> tuple[float, ...]:
        """A link that was never open needs a weight, for the directions that it would have."""
        data = self._changes.base
        if failed := self._failed.intersection([int(data.tail[link]), int(data.head[link])]):
            raise InputError(f"the link cannot open, since node {show(data.labels.values[min(failed)])} has failed.")
        if self._changes.last_open(np.array([link])).max() != CLOSED:
            self._reopened.append(link)
            return weights
        if all(map(math.isnan, weights)):
            raise InputError(f"{data.describe_link(link)} was never open, so it has no weight; give it one.")
        either = weights[0]
        return weights if math.isnan(either) else (_NAN, either, either if data.two_way[link] else _NAN)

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
        if row.closed:
            self._switch(number, ("link", data.link_count + len(self._new)), True)
        self._new.append((number, *ends, row.capacity, *_weights(row, False)))
        self._new_ids.append(row.link_id)

    def edits(self) -> Edits:
        nodes, links = (
            [number for (own, number), (_, closed) in self._closed.items() if closed and own == kind]
            for kind in ("node", "link")
        )
        weights, factors, capacities = map(self._as_amounts, self._amounts.values())
        return Edits(self._reopened, weights, factors, capacities, self._new_links(), nodes, links)

    def _as_amounts(self, entries: Sequence[tuple[float, ...]]) -> Amounts | None:
        table = np.array(entries)
        return Amounts(table[:, 1].astype(np.int64), table[:, 2:], self._place(entries)) if entries else None

    def _new_links(self) -> NewLinks | None:
        if not self._new:
            return None
        table, place = np.array(self._new), self._place(self._new)
        one_way = ~np.isnan(table[:, 4])
        if one_way.any() and self._now.two_way.any() and self._changes.directed:
            notify(
                f"{place(int(one_way.argmax()))}: the new link is one-way, since the network is directed. "
                'For a two-way one, fill in "reverse_weight" too.'
            )
        return NewLinks(table[:, 1:3].astype(np.int64), table[:, 4:], self._new_ids, table[:, 3], place)

    def _place(self, entries: Sequence[tuple[float, ...]]) -> Place:
        return lambda index: self._sheet.place(int(entries[index][0]))


def _weights(row: Row, turned: bool) -> tuple[float, ...]:
    """As in `Edits.weights`. Beside a reverse weight, the weight holds from the row's source to its target."""
    if math.isnan(row.reverse_weight):
        return row.weight, _NAN, _NAN
    return (_NAN, row.reverse_weight, row.weight) if turned else (_NAN, row.weight, row.reverse_weight)
