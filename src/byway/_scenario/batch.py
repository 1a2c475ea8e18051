"""A file of questions: sources, targets and what fails."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import BywayError, InputError, placed, show_all
from byway._graph.data import GraphData
from byway._io.files.open import open_file
from byway._io.files.options import Options
from byway._io.files.tables.delimited import names_pairs
from byway._io.files.tables.headers import key
from byway._io.files.tables.opening import read_table
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE
from byway._scenario.points.coordinates import with_nodes
from byway._scenario.references import NONE, node_numbers, typed_links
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
    if names_zones(data, sheet, ends):
        sources, targets = (_zone_nodes(data, sheet, end) for end in ends)
    else:
        sources, targets = (node_numbers(data.labels, sheet.column(end), sheet.place) for end in ends)
    failed, together = (None, {}) if links is None else _link_numbers(data, sheet, links, are_own_ids)
    down = None if nodes is None else node_numbers(data.labels, sheet.column(nodes), sheet.place, optional=True)
    return Batch(sources, targets, down, failed, together)


def _zone_nodes(data: GraphData, sheet: Sheet, end: int) -> Longs:
    zones = zone_numbers(data, sheet, end, '"from_node" and "to_node"')
    nodes = np.array([own[0] if len(own) == 1 else NONE for own in data.zones.values()], np.int64)[zones]
    if (nodes == NONE).any():
        raise InputError(
            f"{sheet.place(int(nodes.argmin()))}: the zone has several nodes, so no one distance; mark one with "
            'node_type "centroid", or ask by "from_node" and "to_node".'
        )
    return nodes


def _link_numbers(data: GraphData, sheet: Sheet, index: int, are_own_ids: bool) -> tuple[Longs, dict[int, list[int]]]:
    """As `links` and `together`. Beside a column of own ids, as in a result, a number is surely a position."""
    texts, rows = sheet.column(index).coded()
    for_id = ', or head the column "without_link_id"' if sheet.find(*_OWN_ID_COLUMNS) is None else None
    named = [[NONE]] * len(texts)
    for code, text in enumerate(texts):
        if text.lower() in NO_VALUE and not data.own_id_owners(text):
            continue
        try:
            named[code] = data.links_with_id(text) if are_own_ids else typed_links(data, text, for_id)
        except BywayError as error:
            raise placed(error, sheet.place(int(np.argmax(rows == code)))) from None
    are_shared = np.array([len(links) > 1 for links in named], np.bool_)
    together = {row: named[rows[row]] for row in np.flatnonzero(are_shared[rows]).tolist()}
    return np.array([links[0] for links in named], np.int64)[rows], together
