"""Which facilities and origins are closed."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import UnknownError, show, show_all
from byway._graph.data import GraphData
from byway._graph.geo.points import Points
from byway._scenario.areas import points_in
from byway._scenario.changes.changes import Changes


def in_areas(points: Points, changes: Changes) -> Flags:
    """A point goes by where it lies, whatever becomes of its road."""
    inside, data = np.zeros(len(points), np.bool_), changes.base
    if changes.covers and data.coordinates is not None:
        places = data.coordinates[points.nodes] if points.coordinates is None else points.coordinates
        for cover in changes.covers:
            inside |= points_in(data, cover.area, places)
    return inside


def named_facilities(data: GraphData, facilities: Points, given: Any) -> Flags:
    """By a name or an id of their own, or by the node that they were given as. Case counts only to tell two apart."""
    spellings = [own.tolist() for name, own in facilities.columns.items() if name.lower() in ("name", "id")]
    spellings += [facilities.names] if facilities.names else []
    if facilities.coordinates is None or not spellings:
        spellings.append(data.labels.pick(facilities.nodes.tolist()))
    texts = np.array([[str(cell).strip() for cell in cells] for cells in spellings])
    named = np.zeros(len(facilities), np.bool_)
    for name in given if isinstance(given, Iterable) and not isinstance(given, str) else [given]:
        found = texts == str(name).strip()
        found = found if found.any() else np.char.lower(texts) == str(name).strip().lower()
        if not found.any():
            hint = ' For names of your own, head their column "name".' * (facilities.names is None)
            raise UnknownError(f"no facility is named {show(name)}; they are {show_all(spellings[0])}.{hint}")
        named |= found[found.any(axis=1).argmax()]
    return named
