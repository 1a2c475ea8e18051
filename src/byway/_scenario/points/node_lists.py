"""Lists of nodes: an index's sources, and the nodes that no route passes through."""

import os
import re
from collections.abc import Sequence
from typing import Any

from byway._core.errors import InputError, check_path
from byway._graph.builder import GraphBuilder
from byway._graph.data import GraphData
from byway._graph.labels import PLAIN_INTEGER
from byway._graph.numbering import flat_labels
from byway._io.files.kinds import TEXT
from byway._io.files.open import open_file
from byway._io.files.options import Options
from byway._io.files.source import Source
from byway._io.files.tables.headers import key
from byway._io.files.tables.opening import read_table
from byway._io.files.text.columns import ValueColumn
from byway._scenario.points.reading import placed_sources
from byway._scenario.references import node_numbers
from byway._scenario.trips.zones import zone_members

_ZONE_COLUMNS = ("zone_id", "zone", "zones")
_SOURCE_COLUMNS = "source sources origin origins node nodes node_id zone zones zone_id id name".split()


def add_no_transit(builder: GraphBuilder, nodes: Any, options: Options) -> None:
    """From a list of nodes or a file of them, beside those that the network's own file names."""
    if isinstance(nodes, str | os.PathLike):
        nodes = read_sources(builder, check_path(nodes), Options(encoding=options.encoding))
    if nodes is not None:
        builder.no_transit = [*builder.no_transit, *map(builder.labels.number, flat_labels(nodes, "no_transit"))]


def _nodes_of_zones(data: GraphData | GraphBuilder, source: Source) -> list[int] | None:
    """For a list that is headed as one of zones, and has no column of nodes."""

    def is_header(cells: Sequence[str]) -> bool:
        keys = set(map(key, cells))
        return bool(keys & set(map(key, _ZONE_COLUMNS))) and not keys & {"node", "nodeid", "source"}

    if source.kind == TEXT and not is_header(re.split(r"[,;\t|]", source.utf8.decode().partition("\n")[0])):
        return None
    sheet = read_table(source, is_header)
    index = sheet.find(*_ZONE_COLUMNS) if is_header(sheet.names) else None
    return None if index is None else [node for nodes in zone_members(data, sheet, index) for node in nodes] or None


def read_sources(data: GraphData | GraphBuilder, path: str, options: Options) -> list[Any]:
    """One node a line, names with blanks and commas too; or a table, of which one column is used."""
    if isinstance(data, GraphData) and (placed := placed_sources(data, path, options)) is not None:
        return placed
    source, labels = open_file(path, options), data.labels

    def is_node(text: str) -> bool:
        return labels.lookup.find(labels.typed(text)) >= 0

    def is_header(cells: Sequence[str]) -> bool:
        return any(key(cell) in map(key, _SOURCE_COLUMNS) and not is_node(cell) for cell in cells)

    if data.zones and (nodes := _nodes_of_zones(data, source)) is not None:
        return labels.pick(nodes)
    if source.kind == TEXT:
        lines = [(number, line.decode().strip()) for number, line in enumerate(source.utf8.splitlines(), 1)]
        lines = [(number, text) for number, text in lines if is_node(text) or text.strip(",;")[:1] not in "#"]
        if lines and is_header([lines[0][1]]):
            lines = lines[1:]
        named = [is_node(text) or is_node(text.strip('"')) for _, text in lines]
        first_is_misspelt = any(named) and all(named[1:]) and not all(PLAIN_INTEGER.fullmatch(t) for _, t in lines[1:])
        if any(named[:1]) or first_is_misspelt:
            column = ValueColumn([text if is_node(text) else text.strip('"') for _, text in lines])
            return labels.pick(node_numbers(labels, column, lambda row: source.at(lines[row][0])).tolist())
    sheet = read_table(source, is_header)
    index = sheet.find(*_SOURCE_COLUMNS)
    if index is None and len(sheet.names) > 1:
        raise InputError(f'{path} has several columns; give one node a line, or head the nodes\' column "source".')
    return labels.pick(node_numbers(labels, sheet.column(index or 0), sheet.place).tolist())
