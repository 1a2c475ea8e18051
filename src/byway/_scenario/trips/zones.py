"""Inputs that go by zone: lists of zones, trips between them, and origin-destination matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import InputError, UnknownError, counted, show, show_all
from byway._graph.builder import GraphBuilder
from byway._graph.data import GraphData
from byway._graph.labels import typed_integer
from byway._io.files.tables.headers import words
from byway._io.files.tables.matrix import MAX_CELLS, Matrix
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn, as_text


def matrix_as_pairs(data: GraphData, matrix: Matrix, is_file: bool) -> Sheet:
    """Rows are origins. Where the network has zones, and all the labels are theirs, the labels name zones."""
    rows, columns = matrix.rows, matrix.columns
    if rows is None or columns is None:
        rows = columns = _labels_in_order(data, matrix, is_file)
    kind = "zone" if data.zones and all(_zone(as_text(label)) in data.zones for label in (*rows, *columns)) else "node"
    row, column = np.nonzero(~np.isnan(matrix.values) & (matrix.values != 0))
    origins, destinations = (np.fromiter(labels, object) for labels in (rows, columns))
    cells = [ValueColumn(origins[row]), ValueColumn(destinations[column]), ValueColumn(matrix.values[row, column])]
    names = [f"source {kind}", f"target {kind}", "demand"]
    return Sheet(matrix.title, names, cells.__getitem__, lambda pair: matrix.place(int(row[pair])))


def _labels_in_order(data: GraphData, matrix: Matrix, is_file: bool) -> list[Any]:
    """A program knows the graph's order of nodes. A file's author knows only the order of their labels."""
    size = len(matrix.values)
    labels: list[Any] = list(data.labels.values)
    if size == len(data.zones):
        return sorted(data.zones, key=lambda zone: (typed_integer(zone) or 0, zone))
    if size != len(labels):
        cause = f"it has {counted(size, 'row')}, and the network {counted(len(labels), 'node')}"
    elif is_file and (len(set(map(type, labels))) > 1 or labels != sorted(labels)):
        cause = f"its rows could follow the network's order, {show_all(labels, 5)}, or the sorted one"
    else:
        return labels
    raise InputError(f"{matrix.title}: {cause}; label its rows and columns.")


def names_zones(data: GraphData, sheet: Sheet, ends: tuple[int, int]) -> bool:
    """By the columns' names; or, where these do not say, because every id is a zone's."""
    said = {word for end in ends for word in words(sheet.names[end])}
    if not data.zones or "node" in said:
        return False
    if said & {"zone", "taz"}:
        return True
    ids = {_zone(text) for end in ends for text in sheet.column(end).coded()[0]}
    if ids <= set(data.zones):
        numbers = {zone: data.labels.lookup.find(data.labels.typed(zone)) for zone in ids}
        if min(numbers.values(), default=0) < 0:
            return True
        if any([number] != list(data.zones[zone]) for zone, number in numbers.items()):
            raise InputError(
                f'{sheet.title}: its ids could be nodes or zones, which differ; head them "from_node" and "to_node", '
                'or "o_zone_id" and "d_zone_id".'
            )
    return False


def between_zones(
    data: GraphData, sheet: Sheet, ends: tuple[int, int], amounts: NDArray[Any]
) -> tuple[Longs, Longs, NDArray[Any], Longs]:
    """Sources, targets, amounts, and the row of each. A zone's trips are shared evenly among its nodes."""
    sizes = np.array([len(nodes) for nodes in data.zones.values()])
    members, firsts = np.concatenate(list(data.zones.values())).astype(np.int64), np.cumsum(sizes) - sizes
    origins, destinations = (zone_numbers(data, sheet, end, '"from_node" and "to_node"') for end in ends)
    shares = sizes[origins] * sizes[destinations]
    counts = np.where((origins != destinations) & (amounts > 0), shares, 0)
    if counts.sum() > MAX_CELLS:
        raise InputError(f'{sheet.title}: its zones have too many nodes; mark one in each with node_type "centroid".')
    row = np.repeat(np.arange(len(counts)), counts)
    start, stop = np.divmod(np.arange(len(row)) - (np.cumsum(counts) - counts)[row], sizes[destinations[row]])
    is_shared = counts.max(initial=0) > 1
    sources, targets = members[firsts[origins[row]] + start], members[firsts[destinations[row]] + stop]
    return sources, targets, amounts[row] / shares[row] if is_shared else amounts[row], row


def _zone(text: str) -> str:
    return text.removesuffix(".0")


def zone_numbers(data: GraphData | GraphBuilder, sheet: Sheet, end: int, for_nodes: str) -> Longs:
    """Places among the graph's zones. `for_nodes` is how to head the table if it holds nodes instead."""
    known = {zone: number for number, zone in enumerate(data.zones)}
    texts, rows = sheet.column(end).coded()
    numbers: Longs = np.array([known.get(_zone(text), -1) for text in texts], np.int64)[rows]
    if len(strays := np.flatnonzero(numbers < 0)):
        raise UnknownError(
            f"{sheet.place(strays[0])}: no node has the zone_id {show(texts[rows[strays[0]]])}. Give it to one, "
            f"or head the columns {for_nodes} if they hold nodes."
        )
    return numbers


def zone_members(data: GraphData | GraphBuilder, sheet: Sheet, index: int) -> list[Sequence[int]]:
    """The nodes of each zone in a list of zones."""
    members = list(data.zones.values())
    return [members[zone] for zone in zone_numbers(data, sheet, index, '"node"').tolist()]
