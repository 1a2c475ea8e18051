"""A file of questions: sources, targets and what fails."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import BywayError, InputError, UnknownError, notify, show_all
from byway._graph.data import GraphData
from byway._io.files.open import open_file
from byway._io.files.options import Options
from byway._io.files.tables.delimited import names_pairs
from byway._io.files.tables.headers import key
from byway._io.files.tables.opening import read_table
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, Column
from byway._scenario.points.coordinates import with_nodes
from byway._scenario.references import NONE, node_numbers, note_position, typed_link
from byway._scenario.trips.zones import names_zones, zone_numbers

_NODE_COLUMNS = ("without_node", "failed_node", "node")
_LINK_COLUMNS = ("without_link", "failed_link", "link", "without_edge", "edge")
_OWN_ID_COLUMNS = ("without_link_id", "failed_link_id", "link_id", "without_edge_id", "edge_id")


class Batch(NamedTuple):
    """Node and link numbers, with NONE for no failure. A column that the file lacks is None."""

    sources: Longs
    targets: Longs
    nodes: Longs | None
    links: Longs | None
    together: Mapping[int, list[int]] = {}
    """By row, all the links of an own id that several have. The first of them stands in `links`."""


def read_batch(data: GraphData, path: str, options: Options) -> Batch:
    """Columns source, target, and without_node, without_link or without_link_id. A bare third is a node."""
    sheet = with_nodes(data, read_table(open_file(path, options), names_pairs))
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
    texts, rows = column.coded()
    owners = [
        data.links_with_id(text) if text.lower() not in NO_VALUE or data.own_id_owners(text) else [] for text in texts
    ]
    are_shared = np.array([len(links) > 1 for links in owners], np.bool_)
    return {row: owners[rows[row]] for row in np.flatnonzero(are_shared[rows]).tolist()}
