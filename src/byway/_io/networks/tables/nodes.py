"""What files say of their nodes: how many there are, their names and their coordinates."""

import re
from collections.abc import Sequence

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, remark
from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels
from byway._graph.weights import Place
from byway._io.files.text.columns import Column, ValueColumn, read_labels

MAX_UNLINKED = 2_000_000


def numbered_nodes(name: str, count: int, first: int, ends: Sequence[Longs], place: Place) -> GraphBuilder:
    """For formats that declare `count` nodes, numbered from `first`."""
    tail, head = ends
    if count > 2 * len(tail) + MAX_UNLINKED:
        raise InputError(
            f"{name} declares {count:,} nodes for {len(tail):,} links, and byway allows at most "
            f"{MAX_UNLINKED:,} nodes with no link; correct the count."
        )
    low, high = np.minimum(tail, head), np.maximum(tail, head)
    strays = np.flatnonzero((low < first) | (high >= first + count))
    if len(strays):
        row = strays[0]
        node = low[row] if low[row] < first else high[row]
        problem = f"node {node} is not among the declared nodes, {first} to {first + count - 1}"
        raise InputError(f"{place(row)}: {problem}; correct the link or the count.")
    labels = Labels(range(first, first + count))
    return GraphBuilder(labels, (tail - first).astype(np.int32), (head - first).astype(np.int32), place, name=name)


def check_count(place: str, declared: int, found: int, noun: str) -> None:
    if declared != found:
        raise InputError(
            f"{place}: {declared:,} {noun} are declared, but the file has {found:,}; "
            "it may be cut short, so copy it again or correct the count."
        )


def set_names(builder: GraphBuilder, names: Sequence[str], as_labels: bool) -> None:
    """Names become the labels if they may and all are present and unique. Otherwise they stay beside the ids."""
    if as_labels and all(names) and len(set(names)) == len(names):
        (labels,) = read_labels((ValueColumn(names), builder.place))
        builder.labels = Labels(labels)
    elif any(names):
        builder.labels = Labels(builder.labels.values, list(names))
        if as_labels:
            remark("ids", "nodes go by their ids, as some names repeat or are missing")


def set_coordinates(builder: GraphBuilder, x: Floats, y: Floats, geographic: bool | None = None) -> None:
    points = np.column_stack([x, y]).astype(np.float64)
    points[~np.isfinite(points).all(axis=1)] = np.nan
    known = points[~np.isnan(points[:, 0])]
    if len(known) and np.any(known != known[0]):
        in_range = bool(np.all(np.abs(known) <= [360, 90]))
        builder.coordinates, builder.geographic = points, in_range and geographic


def place_some_nodes(builder: GraphBuilder, ids: Longs, x: Floats, y: Floats, geographic: bool | None) -> None:
    """From a file of coordinates that may lack some nodes, or have others."""
    numbers = builder.labels.lookup.find_integers(ids)
    points = np.full((2, len(builder.labels)), np.nan)
    points[:, numbers[numbers >= 0]] = np.stack([x, y])[:, numbers >= 0]
    set_coordinates(builder, points[0], points[1], geographic)


def is_lon_lat(crs: str) -> bool | None:
    """Whether a coordinate system is in degrees; None when none is named."""
    return bool(re.search(r"4326|4269|4258|crs84|longlat|^wgs ?84$", crs.strip().lower())) if crs.strip() else None


def loose_numbers(column: Column) -> Floats:
    return column.loose_numbers()
