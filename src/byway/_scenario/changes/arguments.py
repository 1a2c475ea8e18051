"""Changes as the arguments of `Graph.changed` give them."""

from array import array
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import ArgumentTypeError, InputError, show, show_type
from byway._graph.columns import is_missing
from byway._graph.data import HOPS, GraphData
from byway._graph.weights import CLOSED, MAX_TOTAL, Place, to_numbers
from byway._io.files.text.columns import ValueColumn
from byway._scenario.capacity import new_capacities
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.edits import Amounts, Edits, NewLinks, edited
from byway._scenario.changes.grid import TYPED

_PAIRS = (tuple, list, np.ndarray)
_PLAIN = frozenset({int, float, np.int64, np.int32, np.float64})
_BY_TEXT = (np.float32, np.float16, bool, np.bool_)


class _ByLink(NamedTuple):
    """A dict's entries. An own id may stand for several links."""

    links: Longs
    rows: Longs
    """The entry that names each link."""
    turned: list[int]
    """Which of the links are named from head to tail."""
    cells: list[Any]
    place: Place


def named_links(changes: Changes, links: Any, name: str) -> Longs:
    found = changes.base.positions(links)
    return np.array(changes.naming.link_numbers(links, name), np.int64) if found is None else found


def with_arguments(changes: Changes, weights: Any, factors: Any, capacities: Any, new_links: Any) -> Changes:
    if factors is None and capacities is None and new_links is None:
        if weights is None:
            return changes
        if type(weights) is dict and (quick := _with_plain_weights(changes, weights)) is not None:
            return quick
    return edited(changes, _edits(changes, weights, factors, capacities, new_links))


def _with_plain_weights(changes: Changes, weights: dict[Any, Any]) -> Changes | None:
    """A shortcut for the usual case: open links by position, and small numbers that the grid holds."""
    base, numbers = changes.base, list(weights.values())
    links = base.positions(list(weights))
    if links is None or not weights or base.scale.factor != 1 or not set(map(type, numbers)) <= _PLAIN:
        return None
    try:
        values = np.frombuffer(array("d", numbers))
    except OverflowError:
        return None
    room = (MAX_TOTAL - changes.longest_route) / len(links)
    if not (values.min() >= 0 and float(values.max()) * base.scale.divisor < min(room, TYPED)):
        return None
    grid, exact = base.scale.to_grid(values), changes.weights_of(links)
    if np.count_nonzero((grid / base.scale.divisor != values) | (np.maximum(exact[:, 0], exact[:, 1]) == CLOSED)):
        return None
    return changes.then(links, np.where(exact == CLOSED, exact, grid.astype(np.int64)[:, None]))


def _edits(changes: Changes, weights: Any, factors: Any, capacities: Any, new_links: Any) -> Edits:
    edits = Edits(new_links=_new_links(changes.base, new_links))
    if given := _by_link(changes, weights, "weights"):
        links, rows, turned, cells, place = given
        values = _weight_rows(cells, place)[rows]
        values[turned, 1:] = values[turned, :0:-1]
        edits.weights = Amounts(links, values, lambda row: place(rows[row]))
    if given := _by_link(changes, factors, "factors"):
        edits.factors = _amounts(given, to_numbers(_as_typed(given.cells), given.place, "factor").astype(np.float64))
    if given := _by_link(changes, capacities, "capacities"):
        values, edits.has_rates = new_capacities(changes.base, ValueColumn(_as_typed(given.cells)), given.place)
        edits.capacities = _amounts(given, values)
    return edits


def _as_typed(numbers: list[Any]) -> list[Any]:
    """A float32 0.1 is 0.1, and True is no number."""
    return [str(number) if isinstance(number, _BY_TEXT) else number for number in numbers]


def _amounts(given: _ByLink, values: Floats) -> Amounts:
    links, rows, _, _, place = given
    return Amounts(links, values[rows, None], lambda row: place(rows[row]))


def _by_link(changes: Changes, given: Any, name: str) -> _ByLink | None:
    if given is None:
        return None
    if not hasattr(given, "items") or hasattr(given, "columns"):  # a pandas Series will do
        raise ArgumentTypeError(f"{name} is {show_type(given)}; give a dict of links to numbers.")
    keys, cells = [key for key, _ in given.items()], [cell for _, cell in given.items()]
    if not keys:
        return None

    def place(row: int) -> str:
        return f"{name}[{show(keys[row])}]"

    if (links := changes.base.positions(keys)) is not None:
        return _ByLink(links, np.arange(len(keys)), [], cells, place)
    data = changes.naming
    named = [(link, row) for row, key in enumerate(keys) for link in data.link_numbers([key], name)]
    turned = [
        at
        for at, (link, row) in enumerate(named)
        if isinstance(keys[row], tuple) and data.labels.number(keys[row][0]) != data.tail[link]
    ]
    links, rows = np.array(named, np.int64).T.copy()
    return _ByLink(links, rows, turned, cells, place)


def _weight_rows(cells: list[Any], place: Place) -> Floats:
    """In a pair, None leaves a direction as it is."""
    rows = np.full((len(cells), 3), np.nan)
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
    rows.flat[spots] = to_numbers(_as_typed(numbers), lambda index: place(spots[index] // 3))
    return rows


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
