"""Files that name a graph's nodes and links: batches of questions, and lists of sources."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from byway._arrays import Longs
from byway._errors import BywayError, InputError, UnknownError, check_path, notify, show, show_all
from byway._graph.data import GraphData
from byway._graph.draft import Draft
from byway._graph.labels import PLAIN_INTEGER, Labels, typed_integer
from byway._graph.numbering import flat_labels
from byway._graph.weights import Place
from byway._reading.demand_shapes import names_zones, zone_numbers
from byway._reading.detect import detect_format
from byway._reading.maps.asking import names_pairs, with_nodes
from byway._reading.maps.points import placed_sources
from byway._reading.options import Options
from byway._reading.tables.headers import key
from byway._reading.tables.opening import read_table
from byway._reading.tables.sheet import Sheet
from byway._reading.text.columns import NO_VALUE, Column, ValueColumn
from byway._reading.text.source import Source

NONE = -1
_NODE_COLUMNS = ("without_node", "failed_node", "node")
_LINK_COLUMNS = ("without_link", "failed_link", "link", "without_edge", "edge")
_OWN_ID_COLUMNS = ("without_link_id", "failed_link_id", "link_id", "without_edge_id", "edge_id")

_ZONE_COLUMNS = ("zone_id", "zone", "zones")
_SOURCE_COLUMNS = "source sources origin origins node nodes node_id zone zones zone_id id name".split()


class Batch(NamedTuple):
    """Node and link numbers, with NONE for no failure. A column that the file lacks is None."""

    sources: Longs
    targets: Longs
    nodes: Longs | None
    links: Longs | None
    together: Mapping[int, list[int]] = {}
    """All the links that share an own id, by the first of them, which stands for them in `links`."""


def node_numbers(labels: Labels, column: Column, place: Place, optional: bool = False) -> Longs:
    """The nodes that a column names, whether the graph's labels are numbers or text."""
    integers = column.integers()
    if integers is not None and (found := labels.lookup.find_integers(integers)).min(initial=0) >= 0:
        return found
    texts = column.texts()
    numbers = {text: labels.lookup.find(labels.typed(text)) for text in dict.fromkeys(texts)}
    for text, number in numbers.items():
        if number < 0 and text and not (optional and text.lower() in NO_VALUE):
            labels.refuse(text, place(texts.index(text)))
        if number < 0 and not optional:
            raise InputError(f"{place(texts.index(text))}: a node is missing; fill it in, or remove the row.")
    return np.maximum(np.array([numbers[text] for text in texts], np.int64), NONE)


def typed_link(data: GraphData, text: str) -> int:
    """A link's id, a file's own id that is not a number, or the two ends with a comma between them."""
    owners = [] if PLAIN_INTEGER.fullmatch(text) else data.own_id_owners(text)
    if len(owners) == 1 and data.link_names and data.link_names[owners[0]] == text:
        return owners[0]
    if (whole := typed_integer(text)) is not None:
        return data.link_number(whole)
    for at in (at for at, letter in enumerate(text) if letter == ","):
        ends = data.labels.typed(text[:at].strip()), data.labels.typed(text[at + 1 :].strip())
        if text.count(",") == 1 or all(data.labels.lookup.find(end) >= 0 for end in ends):
            return data.link_number(ends)
    if data.names_link(keyed := tuple(data.labels.typed(part.strip()) for part in text.split(","))):
        return data.link_number(keyed)
    return data.link_number(text)


def note_position(data: GraphData, text: str, remedy: str) -> bool:
    """Says so if a number that was taken for a link's position is another link's own id."""
    position = typed_integer(text)
    owners = data.own_id_owners(text)
    if position is None or not owners or owners == [position]:
        return False
    notify(
        f"{text} was taken for a position, counted from 0: {data.describe_link(position)}. It is also the file's "
        f"own id for {data.describe_link(owners[0])}; for that one, {remedy}."
    )
    return True


def read_batch(data: GraphData, path: str, options: Options) -> Batch:
    """Columns source, target, and without_node, without_link or without_link_id. A bare third is a node."""
    sheet = with_nodes(data, read_table(Source.open(path, options), names_pairs))
    ends = sheet.ends(options, flags=False)
    nodes, links = sheet.find(*_NODE_COLUMNS), sheet.find(*_LINK_COLUMNS)
    are_own_ids = links is None and sheet.find(*_OWN_ID_COLUMNS) is not None
    if are_own_ids:
        links = sheet.find(*_OWN_ID_COLUMNS)
    if not sheet.has_header and len(sheet.names) == 3:
        nodes = 2
    unread = [sheet.names[index] for index in sheet.others([*ends, nodes, links]) if sheet.names[index]]
    misspelt = [name for name in unread if any(word in key(name) for word in ("with", "fail"))]
    if misspelt or (unread and nodes is None and links is None):
        raise InputError(
            f"{path}: cannot tell what fails from {show_all(misspelt or unread)}; "
            'head the columns "source", "target", and "without_node", "without_link" or "without_link_id".'
        )
    if unread:
        notify(f"{path}: these columns were not read: {show_all(unread)}.")
    if names_zones(data, sheet, ends):
        sources, targets = (_zone_nodes(data, sheet, end) for end in ends)
    else:
        sources, targets = (node_numbers(data.labels, sheet.column(end), sheet.place) for end in ends)
    failed = None if links is None else _link_numbers(data, sheet, links, are_own_ids)
    return Batch(
        sources,
        targets,
        None if nodes is None else node_numbers(data.labels, sheet.column(nodes), sheet.place, optional=True),
        failed,
        _sharing_ids(data, sheet.column(links)) if are_own_ids and links is not None else {},
    )


def _zone_nodes(data: GraphData, sheet: Sheet, end: int) -> Longs:
    zones = zone_numbers(data, sheet, end, '"from_node" and "to_node"')
    nodes = np.array([own[0] if len(own) == 1 else NONE for own in data.zones.values()], np.int64)[zones]
    if (nodes == NONE).any():
        raise InputError(
            f"{sheet.place(int(nodes.argmin()))}: the zone has several nodes, so no one distance; mark one with "
            'node_type "centroid", or ask by "from_node" and "to_node".'
        )
    return nodes


def _link_numbers(data: GraphData, sheet: Sheet, index: int, are_own_ids: bool) -> Longs:
    texts, rows = sheet.column(index).coded()
    numbers = np.full(len(texts), NONE, np.int64)
    is_noted = are_own_ids
    for code, text in enumerate(texts):
        if text.lower() in NO_VALUE and not data.own_id_owners(text):
            continue
        try:
            numbers[code] = data.links_with_id(text)[0] if are_own_ids else typed_link(data, text)
        except BywayError as error:
            kind = UnknownError if isinstance(error, KeyError) else InputError
            raise kind(f"{sheet.place(int(np.argmax(rows == code)))}: {error}") from None
        is_noted = is_noted or note_position(data, text, f'head the column in {sheet.title} "without_link_id"')
    found: Longs = numbers[rows]
    return found


def _sharing_ids(data: GraphData, column: Column) -> dict[int, list[int]]:
    owners = (
        data.links_with_id(text)
        for text in column.coded()[0]
        if text.lower() not in NO_VALUE or data.own_id_owners(text)
    )
    return {links[0]: links for links in owners if len(links) > 1}


def add_no_transit(draft: Draft, nodes: Any, options: Options) -> None:
    """From a list of nodes or a file of them, beside those that the network's own file names."""
    if isinstance(nodes, str | os.PathLike):
        nodes = read_sources(draft, check_path(nodes), Options(encoding=options.encoding))
    if nodes is not None:
        draft.no_transit = [*draft.no_transit, *map(draft.labels.number, flat_labels(nodes, "no_transit"))]


def _nodes_of_zones(data: GraphData | Draft, source: Source) -> list[int] | None:
    """For a list that is headed as one of zones, and has no column of nodes."""

    def is_header(cells: Sequence[str]) -> bool:
        keys = set(map(key, cells))
        return bool(keys & set(map(key, _ZONE_COLUMNS))) and not keys & {"node", "nodeid", "source"}

    if detect_format(source) == "csv" and not is_header(re.split(r"[,;\t|]", source.utf8.decode().partition("\n")[0])):
        return None
    sheet = read_table(source, is_header)
    column = sheet.named(*_ZONE_COLUMNS) if is_header(sheet.names) else None
    zones = [] if column is None else [text.removesuffix(".0") for text in column.texts()]
    for row, zone in enumerate(zones):
        if zone not in data.zones:
            raise UnknownError(f'{sheet.place(row)}: no node has the zone_id {show(zone)}; for nodes, head it "node".')
    return [node for zone in zones for node in data.zones[zone]] or None


def read_sources(data: GraphData | Draft, path: str, options: Options) -> list[Any]:
    """One node a line, names with blanks and commas too; or a table, of which one column is used."""
    if isinstance(data, GraphData) and (placed := placed_sources(data, path, options)) is not None:
        return placed
    source, labels = Source.open(path, options), data.labels

    def is_node(text: str) -> bool:
        return labels.lookup.find(labels.typed(text)) >= 0

    def is_header(cells: Sequence[str]) -> bool:
        return any(key(cell) in map(key, _SOURCE_COLUMNS) and not is_node(cell) for cell in cells)

    if data.zones and (nodes := _nodes_of_zones(data, source)) is not None:
        return labels.pick(nodes)
    if detect_format(source) not in ("parquet", "xlsx"):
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
    if index is None and sheet.has_header:
        notify(f"{path}: {show(sheet.names[0])} was taken for a header, not for a node.")
    return labels.pick(node_numbers(labels, sheet.column(index or 0), sheet.place).tolist())
