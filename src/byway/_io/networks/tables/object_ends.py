"""Ends that are whole objects, such as {"id": "n1", "name": "Luanda"} in the Open Fibre Data Standard."""

import json
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from byway._core.errors import InputError, show
from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn, as_text, read_labels
from byway._io.networks.tables.nodes import set_names

_IDS = ("id", "nodeid", "identifier", "uuid", "code")
_NAMES = ("name", "label", "title")


class _Node(NamedTuple):
    id: str
    name: str


def end_texts(column: Column) -> list[str]:
    """What tells one node from another."""
    return [node.id for node in _nodes(column)] if _holds_objects(column) else column.texts()


def builder_of_objects(sheet: Sheet, ends: tuple[int, int]) -> GraphBuilder | None:
    """None for plain ids. Links meet by the objects' ids, and their names become the labels if they can."""
    columns = [sheet.column(end) for end in ends]
    if not any(map(_holds_objects, columns)):
        return None
    sides = list(map(_nodes, columns))
    for column, nodes in zip(columns, sides, strict=True):
        for row, (text, node) in enumerate(zip(column.texts(), nodes, strict=True)):
            if text and not node.id:
                raise InputError(f'{sheet.place(row)}: the end {show(text)} does not name a node; give it an "id".')
    tails, heads = read_labels(*((ValueColumn([node.id for node in nodes]), sheet.place) for nodes in sides))
    builder = GraphBuilder.of_ends(tails, heads, place=sheet.place)
    builder.name = sheet.title
    names = {node.id: node.name for nodes in sides for node in nodes if node.name}
    if names:
        ids = list(map(str, builder.labels.values))
        set_names(builder, [names.get(own, "") for own in ids], as_labels=True)
        if builder.labels.names is None:
            builder.labels = Labels(builder.labels.values, aliases=ids)
    return builder


def _holds_objects(column: Column) -> bool:
    cells = column.raw()[:20] if isinstance(column, ValueColumn) else column.texts(slice(20))
    return any(_members(cell) and _node(cell).id for cell in cells)


def _nodes(column: Column) -> list[_Node]:
    return list(map(_node, column.raw()))


def _node(cell: object) -> _Node:
    members = _members(cell)
    if members is None:
        text = as_text(cell)
        return _Node("" if text.startswith("{") else text, "")
    own, name = (next(filter(None, (as_text(members.get(word)) for word in some)), "") for some in (_IDS, _NAMES))
    return _Node(own or name, name)


def _members(cell: object) -> dict[str, object] | None:
    if isinstance(cell, str) and cell.lstrip().startswith("{"):
        with suppress(ValueError, RecursionError):
            cell = json.loads(cell, parse_float=str)
    return {key(name): value for name, value in cell.items()} if isinstance(cell, Mapping) else None
