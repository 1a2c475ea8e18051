"""Link capacities, in one unit, from the column that holds them."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, show
from byway._graph.data import GraphData
from byway._graph.link_columns import CHANGED, CHANGED_BACK
from byway._graph.weights import Place
from byway._io.files.tables.amounts import as_units, converted, read_amounts, read_rates, split_sum, unit_column
from byway._io.files.tables.headers import key, split_unit, twins
from byway._io.files.text.columns import Column, ValueColumn, is_number
from byway._io.files.text.rates import BITS, UNITS, split_rate

_ZOO_SPEED, _ZOO_LABEL = "LinkSpeedRaw", "LinkLabel"  # in the Topology Zoo; the label is free text


class Capacities(NamedTuple):
    """One capacity per link and direction, NaN where none is given."""

    along: Floats
    against: Floats
    column: str
    unit: str
    """Empty if unknown."""

    def in_unit(self, unit: str) -> "Capacities":
        if unit == self.unit:
            return self
        along, against = (converted(side, self.unit, unit) for side in (self.along, self.against))
        return self._replace(along=along, against=against, unit=unit)


def read_capacities(data: GraphData, column: str | None = None, assumed: str = "") -> Capacities | None:
    """From the named column, or else from the file's own; None if it has none. `assumed` is for `with_changed`."""
    found = _from_column(data, column)
    if found is None and CHANGED in data.columns.roles:
        unknown = np.full(data.link_count, np.nan)
        found = Capacities(unknown, unknown, data.columns.roles[CHANGED], _unit_of_changes(data))
    return found and with_changed(data, found, assumed)


def with_changed(data: GraphData, found: Capacities, assumed: str) -> Capacities:
    """`assumed` is the unit in which capacities that have none will be taken."""
    if (name := data.columns.roles.get(CHANGED)) is None:
        return found
    changed = np.stack([data.columns[name], data.columns[data.columns.roles.get(CHANGED_BACK, name)]])
    if (own := _unit_of_changes(data)) in UNITS and (unit := found.unit or assumed) in UNITS:
        changed = converted(changed, own, unit)
    along, against = np.where(np.isnan(changed), np.stack([found.along, found.against]), changed)
    return found._replace(along=along, against=against)


def _unit_of_changes(data: GraphData) -> str:
    """That of the links' own capacities, or else the one that the column of changes is named for."""
    with suppress(InputError):  # another column may be in use, since the own one cannot be read
        if (own := _from_column(data, None)) is not None:
            return own.unit
    return split_unit(data.columns.roles.get(CHANGED, ""))[1]


def new_capacities(data: GraphData, cells: Column, place: Place, unit: str = "") -> tuple[Floats, bool]:
    """From numbers, in `unit` or else in the links' own, and from rates such as "100G". Says if any had a unit.

    They come in the links' own unit, or in bit/s if the links have no capacities.
    """
    texts = cells.texts()
    has_unit = np.array([bool(split_sum(text)) or (unit in UNITS and is_number(text)) for text in texts], np.bool_)
    plain, rates = np.flatnonzero(~has_unit & np.array(list(map(is_number, texts)), np.bool_)), np.flatnonzero(has_unit)
    capacities = np.full(len(texts), np.nan)
    if len(plain):
        capacities[plain] = cells.take(plain).numbers(lambda at: place(int(plain[at])), "capacity")
    if len(rates):
        amounts, read = read_amounts(cells.take(rates), lambda at: place(int(rates[at])), "capacity", unit)
        own = _from_column(data, None)
        if own is not None and own.unit not in UNITS:
            raise InputError(
                f"{place(rates[0])}: {show(texts[rates[0]])} is a bit rate, but the unit of column {show(own.column)} "
                "is not known to be one; give a plain number, in that column's unit, or name the unit in its header."
            )
        capacities[rates] = converted(amounts, read, BITS if own is None else own.unit)
    if len(bad := np.flatnonzero(~(np.isfinite(capacities) & (capacities > 0)))):
        cell = show(texts[bad[0]])
        raise InputError(f"{place(bad[0])}: {cell} is not a capacity; give a number above 0, or close the link.")
    return capacities, bool(len(rates))


def _from_column(data: GraphData, column: str | None) -> Capacities | None:
    columns, own = data.columns, data.columns.roles.get("capacity")
    name = own if column is None else _column_named(data, column)
    if name is None:
        return None
    names = list(columns)
    pair = next(([names[a], names[b]] for a, (b, _) in twins(names).items() if name in (names[a], names[b])), [name])
    rates = [_rates(data, side) for side in pair]
    (along, unit), (against, back_unit) = rates[0], rates[-1]
    if unit != back_unit and not np.isnan(against).all():
        raise InputError(f"{data.name}: {show(pair[0])} and {show(pair[1])} differ in unit; write them alike.")
    if name == _ZOO_SPEED:
        along = against = (
            np.where(np.isnan(along), _rates(data, _ZOO_LABEL)[0], along) if _ZOO_LABEL in columns else along
        )
        unit = BITS
    if column is None and np.isnan(along).all() and np.isnan(against).all():
        return None
    if name == own and (lanes := columns.role("capacity_lanes")) is not None and lanes.dtype.kind in "if":
        along, against = (side * np.where(lanes > 0, lanes, 1) for side in (along, against))
    if (merged := data.twins) is not None and merged.leads_back.any():  # a direction that had a line of its own
        back = _from_column(replace(data, columns=merged.columns, twins=None), name)
        assert back is not None
        back = back.in_unit(unit) if {back.unit, unit} <= UNITS.keys() else back
        against = against.astype(np.float64)
        against[merged.links[merged.leads_back]] = np.where(merged.turned, back.along, back.against)[merged.leads_back]
    return Capacities(along, against, name, unit)


def _column_named(data: GraphData, wanted: str) -> str:
    """The unit may be left out."""
    alike = [name for name in data.columns if key(split_unit(name)[0]) == key(wanted)]
    return alike[0] if len(alike) == 1 and data.columns.find(wanted) is None else data.columns.need(wanted)


def _rates(data: GraphData, name: str) -> tuple[Floats, str]:
    values, unit = data.columns[name], split_unit(name)[1]
    if name == _ZOO_LABEL:
        return np.array([_rate_in_label(str(label)) for label in values.tolist()]), BITS
    beside = unit_column(list(data.columns), name)
    units = as_units(ValueColumn(data.columns[beside]).texts()) if beside else None
    if values.dtype.kind not in "if" or units:

        def place(link: int) -> str:
            return f"{data.name}, {data.describe_link(link)}"

        values, unit = read_rates(ValueColumn(values), place, "capacity", unit, units, f" in column {show(name)}")
    return np.where(values >= 0, values, np.nan), unit


def _rate_in_label(label: str) -> float:
    """The first that can be read, as in "OC48/STM16" or "10 Gbps (planned)"."""
    for rate in filter(None, (split_rate(part.lower()) for part in [label, *re.split(r"/(?!s)|[,(]", label)])):
        if re.fullmatch(r"[0-9]+(?:[.,][0-9]{1,2})?", rate.number):
            return float(rate.number.replace(",", ".")) * rate.times * UNITS[rate.unit]
    return math.nan
