"""The directions of the links, which are what carries load, and their capacities."""

import math
import numbers
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Ints, Longs
from byway._core.errors import ArgumentTypeError, InputError, notify, show, show_type
from byway._core.options import Option
from byway._graph.columns import is_missing, plain_array
from byway._graph.data import GraphData
from byway._graph.turns import BACK
from byway._graph.weights import to_numbers
from byway._io.files.tables.amounts import read_amounts, split_sum
from byway._io.files.text.columns import ValueColumn
from byway._io.files.text.rates import BITS, UNITS
from byway._scenario.capacity import Capacities, read_capacities, with_changed
from byway._scenario.trips.trips import Trips

_FORMS = "give a link column's name, one number or rate, or a list with one number per link"


class Directions(NamedTuple):
    """In the order of the links, with tail to head first."""

    link: Longs
    backward: Flags
    """Whether it leads from the link's head to its tail."""
    tail: Ints
    head: Ints
    of_arc: Longs
    """The direction of each forward arc. Loops and closed links have directions, but no arcs."""
    sums: Longs | None = None
    """Where turns are restricted: by arc of the routed graph, its place in `of_arc`, or -1 for a turn."""

    @classmethod
    def of(cls, data: GraphData) -> "Directions":
        keys = np.flatnonzero(np.column_stack([~data.backward, data.backward | data.two_way]))
        link, backward = keys // 2, keys % 2 == 1
        tail, head = data.tail[link], data.head[link]
        arcs, sums = data.routed.adjacency.sides[0], None
        taken = 2 * arcs.link.astype(np.int64) + (arcs.head != data.routed.head[arcs.link])
        if data.turns:
            taken = 2 * data.junctions.link[arcs.link] + (taken % 2 | (data.junctions.side[arcs.link] == BACK))
            every, taken = taken, np.unique(taken[taken >= 0])
            sums = np.where(every < 0, -1, taken.searchsorted(every))
        ends = np.where(backward, head, tail), np.where(backward, tail, head)
        return cls(link, backward, *ends, keys.searchsorted(taken), sums)

    def summed(self, loads: Longs) -> Longs:
        """From rows of loads by arc of the routed graph, rows that go as `of_arc` does."""
        if self.sums is None:
            return loads
        order = np.argsort(self.sums, kind="stable")
        starts = self.sums.searchsorted(np.arange(len(self.of_arc)), sorter=order)
        return np.ascontiguousarray(np.add.reduceat(loads[:, order], starts, axis=1)) if len(starts) else loads[:, :0]

    def from_arcs(self, values: Longs, default: int = 0) -> Longs:
        spread = np.full(len(self.link), default, np.int64)
        spread[self.of_arc] = values
        return spread


def find_capacities(
    data: GraphData, directions: Directions, given: Any, trips: Trips, is_scaled: bool
) -> tuple[Floats | None, str]:
    """One per direction, NaN where unknown, or None if all are; and a sentence that says where they are from.

    They are in the demand's unit. That of a demand which `is_scaled` to a peak, or is made up, needs no word.
    """
    matrix = trips.by_target
    if isinstance(given, str) and given not in data.columns:
        with suppress(ValueError):
            given = float(given)
    if given is None or (isinstance(given, str) and (data.columns.find(given) or not split_sum(given))):
        found = read_capacities(data, given, matrix.rate)
    else:
        found = _from_numbers(data, given, matrix.rate)
    if found is None:
        return None, ""
    if matrix.rate or not (is_scaled or trips.model):
        found = _in_unit_of(trips, found)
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
    said = f"Capacities: {place}{unit}." if found.column else unit and f"Capacities are{unit[1:]}."
    return (None, "") if np.isnan(capacity).all() else (capacity, said)


def _in_unit_of(trips: Trips, found: Capacities) -> Capacities:
    """Plain numbers that a program or an option gives are in the unit that the other side's header names."""
    rate, own = trips.by_target.rate, found.unit if found.unit in UNITS else ""
    if own and rate:
        return found.in_unit(rate)
    if not (own or rate) or not np.any(found.along > 0):
        return found
    is_read = bool(found.column) if rate else bool(trips.demand and trips.demand.is_file)
    if not is_read and (own or rate) != BITS:
        return found._replace(unit=own or rate)
    if own:
        problem = f'the capacities are in {own}, but the demand names no unit; head its column "demand_mbps"'
    elif found.column:
        problem = f'the demand is in {rate}, but column {show(found.column)} names no unit; head it "capacity_gbps"'
    else:
        problem = f"the demand is in {rate}, but the capacity names no unit; give {Option.capacity:10Gbps}"
    raise InputError(f"{problem}, or likewise for another unit.")


def is_positive(value: Any) -> bool:
    """Whether it is a number above 0 that a float can hold."""
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    with suppress(OverflowError):
        return is_number and 0 < float(value) < math.inf
    return False


def _from_numbers(data: GraphData, given: Any, assumed: str) -> Capacities:
    if isinstance(given, str):
        (rate,), unit = read_amounts(ValueColumn([given]), lambda _: f"{Option.capacity}", "capacity")
        if not is_positive(rate):
            raise InputError(f"the capacity is {show(given)}; give a finite rate above 0.")
        values = np.full(data.link_count, rate)
        return with_changed(data, Capacities(values, values, "", unit), assumed)
    if isinstance(given, numbers.Real) and not isinstance(given, bool):
        if not is_positive(given):
            raise InputError(f"the capacity is {show(given)}; give a finite number above 0.")
        values = np.full(data.link_count, float(given))
        return with_changed(data, Capacities(values, values, "", ""), assumed)
    if not isinstance(given, Iterable) or isinstance(given, Mapping | Set | bytes):
        raise ArgumentTypeError(f"the capacity is {show_type(given)}; {_FORMS}.")
    cells = np.atleast_1d(plain_array(given)).tolist() if hasattr(given, "__array__") else list(given)
    if len(cells) != data.link_count:
        raise InputError(f"there are {data.link_count:,} links but {len(cells):,} capacities; give one per link.")
    unit = ""
    if any(isinstance(cell, str) and split_sum(cell) for cell in cells):
        rates, unit = read_amounts(ValueColumn(cells), "link {}".format, "capacity")
        cells = rates.tolist()
    values = to_numbers([0 if is_missing(cell) else cell for cell in cells], "link {}".format, "capacity value")
    return Capacities(values.astype(np.float64), values.astype(np.float64), "", unit)
