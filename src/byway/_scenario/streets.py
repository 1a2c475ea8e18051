"""The links of a street, by its name."""

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, show
from byway._graph.data import GraphData
from byway._graph.geo.geography import in_space
from byway._graph.geo.nearest import SegmentTree
from byway._graph.geo.places import show_point
from byway._scenario.points.coordinates import is_place, typed_node

_GAP = 1000
"""Metres. A street goes on past a roundabout or a square; one of the same name that starts farther off is another."""


def links_of_street(data: GraphData, text: str) -> list[int]:
    """Empty if no link has that name, in any case. NAME@LON,LAT chooses among streets of one name."""
    name, _, where = text.rpartition("@")
    name, where = (name, f"@{where}") if name and is_place(data, f"@{where}") else (text, "")
    links = _named(data, name)
    if not len(links) or data.coordinates is None or not data.geographic:
        return list(links.tolist())
    ends = in_space(np.nan_to_num(data.coordinates[np.append(data.tail[links], data.head[links])]))
    start = in_space(data.coordinates[[typed_node(data, where)]]) if where else ends[:1]
    own = _joined(ends, int(np.linalg.norm(ends - start, axis=1).argmin()))
    if not where and not own.all():
        places = (show_point(data.coordinates[data.tail[links[side.argmax()]]]) for side in (own, ~own))
        choices = " or ".join(f'"{name}@{place}"' for place in places)
        raise InputError(
            f"several streets are named {show(name)}; add a place on the one that you mean, as in {choices}."
        )
    return list(links[own].tolist())


def _named(data: GraphData, name: str) -> Longs:
    """Lines that were merged into a link may each have had another name."""
    wanted, found = " ".join(name.casefold().split()), [np.zeros(0, np.int64)]
    tables = [(data.columns, np.arange(data.link_count))] + (
        [(data.twins.columns, data.twins.links)] if data.twins else []
    )
    for columns, links in tables:
        if wanted and (names := columns.role("name")) is not None:
            cells = names.tolist()
            fitting = {cell for cell in set(cells) if isinstance(cell, str) and wanted in _spellings(cell)}
            found.append(links[[cell in fitting for cell in cells]])
    return np.unique(np.concatenate(found))


def _spellings(cell: str) -> list[str]:
    return [" ".join(part.casefold().split()) for part in (cell, *cell.split(";"))]


def _joined(ends: Floats, first: int) -> Flags:
    """By link: whether steps within the gap lead to it from the link with this end. `ends` are tails, then heads."""
    count, rows = len(ends) // 2, np.arange(len(ends))
    tree = SegmentTree(ends, rows, rows, curved=False)
    own: Flags = np.arange(count) == first % count
    while not own.all():
        others = np.flatnonzero(np.tile(~own, 2))
        near = others[tree.nearest(ends[others], np.tile(own, 2))[2] <= _GAP]
        if not len(near):
            break
        own[near % count] = True
    return own
