"""The directions of the links, which are what carries load, and their capacities."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from byway._arrays import Flags, Floats, Ints, Longs
from byway._errors import ArgumentTypeError, InputError, notify, show, show_type
from byway._graph.columns import is_missing, plain_array
from byway._graph.data import GraphData
from byway._graph.weights import to_numbers
from byway._inputs.capacity import Capacities, read_capacities, with_changed

_FORMS = "give a link column's name, one number, or a list with one number per link"


class Directions(NamedTuple):
    """In the order of the links, with tail to head first."""

    link: Longs
    backward: Flags
    """Whether it leads from the link's head to its tail."""
    tail: Ints
    head: Ints
    of_arc: Longs
    """The direction of each forward arc. Loops and closed links have directions, but no arcs."""

    @classmethod
    def of(cls, data: GraphData) -> "Directions":
        keys = np.flatnonzero(np.column_stack([~data.backward, data.backward | data.two_way]))
        link, backward = keys // 2, keys % 2 == 1
        tail, head = data.tail[link], data.head[link]
        arcs = data.adjacency.sides[0]
        of_arc = keys.searchsorted(2 * arcs.link.astype(np.int64) + (arcs.head != data.head[arcs.link]))
        return cls(link, backward, np.where(backward, head, tail), np.where(backward, tail, head), of_arc)

    def from_arcs(self, values: Longs, default: int = 0) -> Longs:
        spread = np.full(len(self.link), default, np.int64)
        spread[self.of_arc] = values
        return spread


def find_capacities(data: GraphData, directions: Directions, given: Any) -> tuple[Floats | None, str]:
    """One per direction, NaN where unknown, or None if all are; and a sentence that says where they are from."""
    found = read_capacities(data, given) if given is None or isinstance(given, str) else _from_numbers(data, given)
    if found is None:
        return None, ""
    capacity = np.where(directions.backward, found.against[directions.link], found.along[directions.link])
    capacity = np.where(capacity > 0, capacity, np.nan)
    unknown = directions.of_arc[np.isnan(capacity[directions.of_arc])]
    place = f"column {show(found.column)}" if found.column else "the list"
    if len(unknown) and np.isnan(capacity).all() and given is not None:
        raise InputError(f"{place} holds no capacity above 0; {_FORMS}.")
    if len(unknown):
        notify(
            f"{len(unknown):,} of {len(directions.of_arc):,} link directions have no capacity above 0 in {place}, such "
            f"as {data.describe_link(int(directions.link[unknown.min()]))}. They carry load, but have no utilisation."
        )
    unit = f", in {found.unit}" if found.unit else ""
    return (None, "") if np.isnan(capacity).all() else (capacity, found.column and f"Capacities: {place}{unit}.")


def is_positive(value: Any) -> bool:
    """Whether it is a number above 0 that a float can hold."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    with suppress(OverflowError):
        return is_number and 0 < float(value) < math.inf
    return False


def _from_numbers(data: GraphData, given: Any) -> Capacities:
    if isinstance(given, numbers.Real) and not isinstance(given, bool):
        if not is_positive(given):
            raise InputError(f"the capacity is {show(given)}; give a finite number above 0.")
        values = np.full(data.link_count, float(given))
        return with_changed(data, Capacities(values, values, "", ""))
    if not isinstance(given, Iterable) or isinstance(given, Mapping | Set | bytes):
        raise ArgumentTypeError(f"the capacity is {show_type(given)}; {_FORMS}.")
    cells = np.atleast_1d(plain_array(given)).tolist() if hasattr(given, "__array__") else list(given)
    if len(cells) != data.link_count:
        raise InputError(f"there are {data.link_count:,} links but {len(cells):,} capacities; give one per link.")
    values = to_numbers([0 if is_missing(cell) else cell for cell in cells], "link {}".format, "capacity value")
    return Capacities(values.astype(np.float64), values.astype(np.float64), "", "")
