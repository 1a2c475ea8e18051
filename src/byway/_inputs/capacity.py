"""Link capacities, in one unit, from the column that holds them."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from byway._arrays import Floats
from byway._errors import InputError, show
from byway._files.tables.headers import split_unit, twins
from byway._files.text.columns import NO_VALUE, is_number
from byway._graph.data import GraphData
from byway._graph.weights import Place

BITS = "bit/s"
CHANGED = "changed_capacity"
"""The role of the column that holds the capacities which changes have set, and NaN for the other links."""
_ZOO_SPEED, _ZOO_LABEL = "LinkSpeedRaw", "LinkLabel"  # in the Topology Zoo; the label is free text
_PREFIXES = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12}
_RATE = re.compile(
    r"(?:([0-9]{1,4}) ?[x*] ?)?([0-9]{1,15}(?:[.,][0-9]{1,2})?) ?([kmgt]?)(bps|bits?(?:/s)?|b/s|b|i?g?e|be)?"
)
_SONET = re.compile(r"(oc|stm)[- ]?([0-9]{1,3})c?")
_CARRIERS = {"t1": 1.544e6, "ds1": 1.544e6, "e1": 2.048e6, "e3": 34.368e6, "t3": 44.736e6, "ds3": 44.736e6}
_CARRIERS |= {"fe": 1e8, "ge": 1e9, "gbe": 1e9, "gige": 1e9}


class Capacities(NamedTuple):
    """One capacity per link and direction, NaN where none is given."""

    along: Floats
    against: Floats
    column: str
    unit: str
    """Empty if unknown."""


def read_capacities(data: GraphData, column: str | None = None) -> Capacities | None:
    """From the named column, or else from the file's own; None if it has none."""
    found = _from_column(data, column)
    if found is None and CHANGED in data.columns.roles:
        unknown = np.full(data.link_count, np.nan)
        found = Capacities(unknown, unknown, data.columns.roles[CHANGED], "")
    return found and with_changed(data, found)


def with_changed(data: GraphData, found: Capacities) -> Capacities:
    if (changed := data.columns.role(CHANGED)) is None:
        return found
    along, against = (np.where(np.isnan(changed), side, changed) for side in (found.along, found.against))
    return found._replace(along=along, against=against)


def new_capacities(data: GraphData, cells: Sequence[Any], place: Place) -> Floats:
    """From numbers, which are in the links' own unit, and from rates such as "100G"."""
    capacities = np.empty(len(cells))
    for row, cell in enumerate(cells):
        try:
            capacities[row] = float(str(cell))
        except ValueError:
            capacities[row] = np.nan
    rates = np.flatnonzero(np.isnan(capacities)).tolist()
    capacities[rates] = [bit_rate(str(cells[row])) for row in rates]
    if len(bad := np.flatnonzero(~(np.isfinite(capacities) & (capacities > 0)))):
        cell = show(str(cells[bad[0]]))
        raise InputError(f"{place(bad[0])}: {cell} is not a capacity; give a number above 0, or close the link.")
    if rates and (own := _from_column(data, None)) is not None:
        if not own.unit.endswith(BITS):
            raise InputError(
                f"{place(rates[0])}: {show(cells[rates[0]])} is a bit rate, but the unit of column "
                f"{show(own.column)} is not known to be one; give a plain number, in that column's unit."
            )
        capacities[rates] /= _PREFIXES[own.unit.removesuffix(BITS).lower()]
    return capacities


def _from_column(data: GraphData, column: str | None) -> Capacities | None:
    columns, own = data.columns, data.columns.roles.get("capacity")
    name = own if column is None else columns.need(column)
    if name is None:
        return None
    names = list(columns)
    pair = next(([names[a], names[b]] for a, (b, _) in twins(names).items() if name in (names[a], names[b])), [name])
    rates = [_rates(data, side) for side in pair]
    if len({unit for _, unit in rates}) > 1:
        raise InputError(f"{data.name}: {show(pair[0])} and {show(pair[1])} differ in unit; write them alike.")
    (along, unit), (against, _) = rates[0], rates[-1]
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
        against = against.astype(np.float64)
        against[merged.links[merged.leads_back]] = np.where(merged.turned, back.along, back.against)[merged.leads_back]
    return Capacities(along, against, name, unit or split_unit(name)[1])


def _rates(data: GraphData, name: str) -> tuple[Floats, str]:
    values = data.columns[name]
    if values.dtype.kind in "if" and name != _ZOO_LABEL:
        return np.where(values >= 0, values, np.nan), ""
    texts = ["" if value is None else str(value) for value in values.tolist()]
    rates = {text: _rate_in_label(text) if name == _ZOO_LABEL else bit_rate(text) for text in dict.fromkeys(texts)}
    unread = [text for text, rate in rates.items() if math.isnan(rate) and text.lower() not in NO_VALUE]
    if unread and name != _ZOO_LABEL:
        text = next((text for text in unread if not is_number(text)), unread[0])
        raise InputError(
            f"{data.name}, {data.describe_link(texts.index(text))}: {show(text)} in column {show(name)} is not a "
            'capacity like the others; give plain numbers throughout, or rates such as "10 Gbps".'
        )
    return np.array([rates[text] for text in texts]), BITS


def _rate_in_label(label: str) -> float:
    """The first that can be read, as in "OC48/STM16" or "10 Gbps (planned)"."""
    rates = map(bit_rate, [label, *re.split(r"/(?!s)|[,(]", label)])
    return next((rate for rate in rates if not math.isnan(rate)), math.nan)


def bit_rate(text: str) -> float:
    """NaN unless the text has a unit."""
    text = text.strip().lower()
    if carrier := _SONET.fullmatch(text):
        return int(carrier[2]) * (51.84e6 if carrier[1] == "oc" else 155.52e6)
    if (rate := _RATE.fullmatch(text)) and (rate[3] or rate[4]):
        return int(rate[1] or 1) * float(rate[2].replace(",", ".")) * _PREFIXES[rate[3]]
    return _CARRIERS.get(text.replace("-", ""), math.nan)
