"""Changes as the arguments of `Graph.changed` give them."""

from array import array
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import ArgumentTypeError, InputError, show, show_type
from byway._graph.columns import is_missing, plain_array
from byway._graph.data import HOPS, GraphData
from byway._graph.weights import CLOSED, MAX_TOTAL, Place, to_numbers
from byway._io.files.text.columns import ValueColumn
from byway._scenario.capacity import new_capacities
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.edits import Amounts, Edits, NewLinks, edited
from byway._scenario.changes.grid import TYPED
from byway._scenario.changes.named import Named, named_by_id

_PAIRS = (tuple, list, np.ndarray)
_PLAIN = frozenset({int, float, np.int64, np.int32, np.float64})
_BY_TEXT = (np.float32, np.float16, bool, np.bool_)


class _ByLink(NamedTuple):
    """A dict's entries, or an array's. An own id may stand for several links."""

    links: Longs
    rows: Longs
    """The entry that names each link."""
    named: list[Named]
    """Empty if they go by position."""
    cells: Any
    place: Place

    def amounts(self, values: Floats, opens: Flags | bool = False) -> Amounts:
        return Amounts(self.links, values, lambda row: self.place(self.rows[row]), opens)

    def each_way(self, values: Floats) -> Amounts:
        sides = np.array([one.sides for one in self.named] or [(True, True)])
        return self.amounts(np.where(sides, values[self.rows, None], np.nan))


def with_arguments(changes: Changes, weights: Any, factors: Any, capacities: Any, new_links: Any) -> Changes:
    is_plain = factors is None and capacities is None and new_links is None and type(weights) is dict
    quick = _with_plain_weights(changes, weights) if is_plain else None
    return quick or edited(changes, _edits(changes, weights, factors, capacities, new_links), False)


def _with_plain_weights(changes: Changes, weights: dict[Any, Any]) -> Changes | None:
    """A shortcut for the usual case: open links by position, and small numbers that the grid holds."""
    base, numbers = changes.base, list(weights.values())
    links = base.positions(list(weights))
    if (
        links is None
        or len(changes.closed)
        or not weights
        or base.scale.factor != 1
        or not set(map(type, numbers)) <= _PLAIN
    ):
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
    return changes.reweighted(links, np.where(exact == CLOSED, exact, grid.astype(np.int64)[:, None]))


def _edits(changes: Changes, weights: Any, factors: Any, capacities: Any, new_links: Any) -> Edits:
    edits = Edits(new_links=_new_links(changes.base, new_links))
    if given := _by_link(changes, weights, "weights"):
        rows = _weight_rows(given.cells, given.place)[given.rows]
        values = np.where(np.isnan(rows[:, :1]), rows[:, 1:], rows[:, :1])
        if given.named:
            values = np.array([one.weights(*row) for one, row in zip(given.named, rows.tolist(), strict=True)])
        edits.weights = given.amounts(values, np.isnan(rows[:, 0]))
    if given := _by_link(changes, factors, "factors"):
        edits.factors = given.each_way(to_numbers(_as_typed(given.cells), given.place, "factor").astype(np.float64))
    if given := _by_link(changes, capacities, "capacities"):
        values, edits.has_rates = new_capacities(changes.base, ValueColumn(_as_typed(given.cells)), given.place)
        edits.capacities = given.each_way(values)
    return edits


def _as_typed(numbers: Any) -> Any:
    """A float32 0.1 is 0.1, and True is no number."""
    if isinstance(numbers, np.ndarray):
        return numbers
    return [str(number) if isinstance(number, _BY_TEXT) else number for number in numbers]


def _by_link(changes: Changes, given: Any, name: str) -> _ByLink | None:
    if given is None:
        return None
    if not hasattr(given, "items") or hasattr(given, "columns"):  # a pandas Series will do
        count, is_array = changes.base.link_count, hasattr(given, "__array__") and not hasattr(given, "columns")
        cells = plain_array(given) if is_array else given
        if not isinstance(cells, _PAIRS) or not np.iterable(cells) or len(cells) != count:
            raise ArgumentTypeError(
                f"{name} is {show_type(given)}; give a dict of links to numbers, or one for each of the {count:,} "
                "links."
            )
        is_plain = isinstance(cells, np.ndarray) and cells.ndim == 1 and cells.dtype.kind in "iuf"
        every = np.arange(count)
        return _ByLink(every, every, [], cells if is_plain else list(cells), f"{name}[{{}}]".format) if count else None
    keys, cells = [key for key, _ in given.items()], [cell for _, cell in given.items()]
    if not keys:
        return None

    def place(row: int) -> str:
        return f"{name}[{show(keys[row])}]"

    if (links := changes.base.positions(keys)) is not None:
        return _ByLink(links, np.arange(len(keys)), [], cells, place)
    data = changes.naming
    named = [(one, row) for row, key in enumerate(keys) for one in _named(data, key, name)]
    links, rows = np.array([(one.link, row) for one, row in named], np.int64).T.copy()
    return _ByLink(links, rows, [one for one, _ in named], cells, place)


def _named(data: GraphData, key: Any, name: str) -> list[Named]:
    links = data.link_numbers([key], name)
    if isinstance(key, str):
        return named_by_id(data, key, links)
    return [Named(link, isinstance(key, tuple) and data.labels.number(key[0]) != data.tail[link]) for link in links]


def _weight_rows(cells: Any, place: Place) -> Floats:
    """As in `NewLinks`. In a pair, None leaves a direction as it is."""
    rows = np.full((len(cells), 3), np.nan)
    if isinstance(cells, np.ndarray):
        rows[:, 0] = to_numbers(cells, place)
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
    return NewLinks(np.reshape(ends, (-1, 2)), _weight_rows(cells, place), [""] * len(cells), place)
