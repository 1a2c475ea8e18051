"""Changes as the arguments of `Graph.changed` give them."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from byway._arrays import Floats, Longs
from byway._errors import ArgumentTypeError, InputError, show, show_type
from byway._graph.changes import Changes
from byway._graph.columns import is_missing
from byway._graph.data import HOPS, GraphData
from byway._graph.weights import Place, to_numbers
from byway._inputs.capacity import new_capacities
from byway._inputs.changes.edits import Amounts, Edits, NewLinks

_PAIRS = (tuple, list, np.ndarray)


def named_links(changes: Changes, links: Any, name: str) -> Longs:
    found = changes.base.positions(links)
    return np.array(changes.naming.link_numbers(links, name), np.int64) if found is None else found


def edits_of(changes: Changes, weights: Any, factors: Any, capacities: Any, new_links: Any) -> Edits:
    edits = Edits(new_links=_new_links(changes.base, new_links))
    if given := _by_link(changes, weights, "weights"):
        links, rows, turned, cells, place = given
        values = _weight_rows(cells, place)[rows]
        values[turned, 1:] = values[turned, :0:-1]
        edits.weights = Amounts(links, values, lambda row: place(rows[row]))
    if given := _by_link(changes, factors, "factors"):
        edits.factors = _amounts(given, to_numbers(given[3], given[4], "factor").astype(np.float64))
    if given := _by_link(changes, capacities, "capacities"):
        edits.capacities = _amounts(given, new_capacities(changes.base, given[3], given[4]))
    return edits


_ByLink = tuple[Longs, Longs, list[int], list[Any], Place]
"""The links; the entry that names each; which of them it names from head to tail; the entries' values and places."""


def _amounts(given: _ByLink, values: Floats) -> Amounts:
    links, rows, _, _, place = given
    return Amounts(links, values[rows, None], lambda row: place(rows[row]))


def _by_link(changes: Changes, given: Any, name: str) -> _ByLink | None:
    if given is None:
        return None
    if not isinstance(given, Mapping):
        if not hasattr(given, "items") or hasattr(given, "columns"):
            raise ArgumentTypeError(f"{name} is {show_type(given)}; give a dict of links to numbers.")
        keys, cells = list(given.keys()), [cell for _, cell in given.items()]  # a pandas Series
    else:
        keys, cells = list(given), list(given.values())
    if not keys:
        return None

    def place(row: int) -> str:
        return f"{name}[{show(keys[row])}]"

    if (links := changes.base.positions(keys)) is not None:
        return links, np.arange(len(keys)), [], cells, place
    data = changes.naming
    named = [(link, row) for row, key in enumerate(keys) for link in data.link_numbers([key], name)]
    turned = [
        at
        for at, (link, row) in enumerate(named)
        if isinstance(keys[row], tuple) and data.labels.number(keys[row][0]) != data.tail[link]
    ]
    links, rows = np.array(named, np.int64).T.copy()
    return links, rows, turned, cells, place


def _weight_rows(cells: list[Any], place: Place) -> Floats:
    """In a pair, None leaves a direction as it is."""
    rows = np.full((len(cells), 3), np.nan)
    if set(map(type, cells)) <= {int, float}:
        rows[:, 0] = to_numbers(_as_array(cells), place)
        return rows
    spots, numbers = [], []
    for row, cell in enumerate(cells):
        if not isinstance(cell, _PAIRS):
            spots.append(3 * row)
            numbers.append(cell)
        elif np.ndim(np.array(cell, object)) != 1 or len(cell) != 2 or all(side is None for side in cell):
            raise InputError(f"{place(row)}: {show(cell)} is no weight; give a number, or one for each direction.")
        else:
            spots += [3 * row + 1 + side for side in (0, 1) if cell[side] is not None]
            numbers += [side for side in cell if side is not None]
    plain = [str(number) if isinstance(number, np.float32 | np.float16) else number for number in numbers]
    rows.flat[spots] = to_numbers(plain, lambda index: place(spots[index] // 3))
    return rows


def _as_array(numbers: list[Any]) -> Any:
    try:
        return np.fromiter(numbers, np.float64, len(numbers))
    except OverflowError:
        return numbers


def _new_links(data: GraphData, given: Any) -> NewLinks | None:
    if given is None:
        return None
    form = "give a list of (source, target, weight)"
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable) or hasattr(given, "columns"):
        raise ArgumentTypeError(f"new_links is {show_type(given)}; {form}.")
    place = "new_links[{}]".format
    ends, cells = [], []
    for row, link in enumerate(given):
        if not isinstance(link, _PAIRS) or len(link) not in (2, 3):
            raise ArgumentTypeError(f"{place(row)} is {show(link)}; {form}, even of one.")
        for end in link[:2]:
            ends.append(data.labels.lookup.find(end))
            if ends[-1] < 0:
                data.labels.refuse(end, place(row))
        has_weight = len(link) == 3 and not is_missing(link[2])
        cells.append(link[2] if has_weight else 1 if data.weight_name == HOPS else None)
    if not cells:
        return None
    unknown = np.full(len(cells), np.nan)
    return NewLinks(np.reshape(ends, (-1, 2)), _weight_rows(cells, place), [""] * len(cells), unknown, place)
