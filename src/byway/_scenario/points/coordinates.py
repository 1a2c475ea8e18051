"""Places where nodes are expected: @LON,LAT, columns of coordinates, and `Graph.nearest`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import ArgumentTypeError, InputError, show
from byway._graph.data import GraphData
from byway._graph.geo.places import (
    Snap,
    Snapped,
    as_typed,
    check_points,
    nearest_in_main,
    nearest_nodes,
    report_moves,
)
from byway._graph.weights import Place
from byway._io.files.tables.axes import Axes, axes_by_stem, end_columns, ends_beside, read_coordinates
from byway._io.files.tables.headers import key, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn
from byway._scenario.points.roadside import refuse_far, to_node

_NUMBER = r"\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)\s*"
_AT = re.compile(f"@{_NUMBER},{_NUMBER}", re.IGNORECASE)


def locate(data: GraphData, points: Floats, title: str, place: Place, snap: Snap = to_node) -> Snapped:
    """Snaps points that were given as bare numbers."""
    points = as_typed(data, points)
    check_points(data, points, place)
    return snap(data, points, title, place)


def nearest(data: GraphData, lon: Any, lat: Any, main: bool = False) -> Any:
    """A label, or a list of them for arrays."""
    try:
        x, y = np.broadcast_arrays(np.asarray(lon, np.float64), np.asarray(lat, np.float64))
    except (TypeError, ValueError, OverflowError):
        raise ArgumentTypeError("lon and lat must be two numbers, or two lists of numbers of equal length.") from None
    if x.ndim > 1:
        raise InputError(f"lon and lat have {x.ndim} dimensions; give flat lists.")
    place: Place = "point {}".format if x.ndim else lambda _: "the point"
    points = as_typed(data, np.column_stack([x.ravel(), y.ravel()]))
    check_points(data, points, place)
    snapped = nearest_in_main(data, points) if main else nearest_nodes(data, points)
    refuse_far(data, snapped, place)
    if snapped.moved.max(initial=0) >= (0.5 if data.geographic else 1e-9):
        report_moves(data, snapped, "nearest" if x.ndim else f"@{x:.10g},{y:.10g}", place, main)
    labels = data.labels.pick(snapped.nodes.tolist())
    return labels if x.ndim else labels[0]


def is_place(data: GraphData, text: object) -> bool:
    """Whether this is meant as @LON,LAT. A node's own label goes first."""
    if not isinstance(text, str) or not re.match(r"@\s*[-+.0-9]", text):
        return False
    return data.labels.lookup.find(data.labels.typed(text)) < 0


def typed_places(data: GraphData, texts: Sequence[str], title: str, place: Place, snap: Snap = to_node) -> Snapped:
    """For texts that pass `is_place`."""
    points = np.empty((len(texts), 2))
    for row, text in enumerate(texts):
        if not (found := _AT.fullmatch(text)):
            raise InputError(f"{place(row)}: {show(text)} is not a place; write @LON,LAT, such as @14.509,35.896.")
        points[row] = float(found[1]), float(found[2])
    return locate(data, points, title, place, snap)


def typed_node(data: GraphData, text: str) -> int:
    """A node as it is written on a command line."""
    if is_place(data, text):
        return int(typed_places(data, [text], text, lambda _: text).nodes[0])
    return data.labels.number(data.labels.typed(text))


def point_columns(names: Sequence[str]) -> Axes | None:
    """Such as lon and lat, or stop_x and stop_y if there is no other pair."""
    found = axes_by_stem(names)
    return found.get(()) or (next(iter(found.values())) if len(found) == 1 else None)


def column_points(sheet: Sheet, axes: Axes) -> Floats:
    x, y = (read_coordinates(sheet.column(axis), sheet.place) for axis in axes)
    if len(x) != len(y):
        raise InputError(f"{sheet.title}: its columns differ in length; give each row both coordinates.")
    return np.column_stack([x, y])


def with_nodes(data: GraphData, sheet: Sheet, snap: Snap = to_node) -> Sheet:
    """A table of sources and targets in which nodes stand for any places, be they columns or written @LON,LAT."""
    axes = end_columns(sheet.names) if sheet.has_header else None
    placing = [index for pair in axes or () for index in pair]
    ends = ends_beside(sheet.names, axes) if sheet.has_header else None
    if axes is not None and (ends is None or (data.coordinates is not None and not _are_nodes(data, sheet, ends))):
        points = np.stack([column_points(sheet, pair) for pair in axes], axis=1).reshape(-1, 2)
        nodes = locate(data, points, sheet.title, lambda index: sheet.place(index // 2), snap).nodes
        found = [ValueColumn(data.labels.pick(nodes[side::2].tolist())) for side in range(2)]
        kept, whole = sheet.others([*placing, *(ends or ())]), sheet
        sheet = replace(
            sheet,
            names=["source", "target", *(sheet.names[index] for index in kept)],
            column=lambda index: found[index] if index < 2 else whole.column(kept[index - 2]),
        )
        ends = None
    if data.coordinates is None:
        return sheet
    failing = [index for index, name in enumerate(sheet.names) if key(name).endswith("node")]
    return _without_places(data, sheet, {*(ends or ()), *failing} if sheet.has_header else {0, 1, 2}, snap)


def _are_nodes(data: GraphData, sheet: Sheet, ends: tuple[int, int]) -> bool:
    is_said = all("node" in words(sheet.names[end]) for end in ends)
    return is_said or are_own_nodes(data, {text for end in ends for text in sheet.column(end).texts()})


def are_own_nodes(data: GraphData, texts: Iterable[str]) -> bool:
    """Ids beside coordinates may be those of homes or zones. Where lines were joined, any small number is a node."""
    is_numbered = data.geography is not None and data.geography.shapes is not None and data.labels.values[:2] == (0, 1)
    return not is_numbered and all(data.labels.lookup.find(data.labels.typed(text)) >= 0 for text in texts)


def _without_places(data: GraphData, sheet: Sheet, indices: set[int], snap: Snap) -> Sheet:
    wanted = sorted(index for index in indices if index < len(sheet.names) and sheet.column(index).integers() is None)
    cells: dict[int, list[Any]] = {index: list(sheet.column(index).raw()) for index in wanted}
    marked = [
        (row, index)
        for index, values in cells.items()
        for row, value in enumerate(values)
        if isinstance(value, str) and value[:1] == "@" and is_place(data, value)
    ]
    if not marked:
        return sheet
    texts = [cells[index][row] for row, index in marked]
    snapped = typed_places(data, texts, sheet.title, lambda number: sheet.place(marked[number][0]), snap)
    for (row, index), node in zip(marked, snapped.nodes.tolist(), strict=True):
        cells[index][row] = data.labels.values[node]
    return replace(sheet, column=lambda index: ValueColumn(cells[index]) if index in cells else sheet.column(index))
