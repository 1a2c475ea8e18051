"""The columns of a table of changes, and what their cells say."""

import difflib
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, show, show_all
from byway._graph.data import GraphData
from byway._graph.weights import to_numbers
from byway._io.files.tables.amounts import find_by_stem
from byway._io.files.tables.headers import find_ends, key, split_unit
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE
from byway._scenario.capacity import new_capacities
from byway._scenario.references import street_links

_WHAT = {"link": ("link", "edge"), "link_id": ("link_id", "edge_id"), "node": ("node", "node_id")}
_HOW = ("closed", "new", "weight", "reverse_weight", "factor", "capacity")
_SWITCHES = dict.fromkeys("1 1.0 -1 true yes y t x ja oui wahr vrai verdadero".split(), True)
_SWITCHES |= dict.fromkeys("0 0.0 false no n f nein non falsch faux falso".split(), False)
_REMARKS = set("name street reason note notes remark remarks comment comments description from until date".split())
_SHAPES = ("geometry", "geom", "wkt", "fid")
_LAYOUT = (
    'Head the columns "link", "link_id", "node", or "source" and "target", for what changes; and "closed", '
    '"weight", "reverse_weight", "factor", "capacity" or "new", for how'
)


class Row(NamedTuple):
    """An empty cell is "", None or NaN."""

    link: str
    link_id: str
    node: str
    source: str
    target: str
    key: str
    closed: bool | None
    new: bool | None
    weight: float
    reverse_weight: float
    factor: float
    capacity: float

    @property
    def amounts(self) -> list[str]:
        """The names of those that are filled."""
        return [name for name, amount in zip(_HOW[2:], self[8:], strict=True) if not math.isnan(amount)]


def is_header(cells: Sequence[str]) -> bool:
    known = {key(name) for name in (*_WHAT, *_HOW, "id", "status", "state", "street", "name", "source", "target")}
    return not known.isdisjoint(key(split_unit(cell)[0]) for cell in cells)


def read_rows(data: GraphData, sheet: Sheet) -> tuple[Sheet, Iterator[Row], bool]:
    """The sheet without totals and units, its rows, and whether any capacity was a bit rate."""
    found = _find_columns(data, sheet)
    counts = {len(sheet.column(index)) for index in found.values()}
    if len(counts) > 1:
        raise InputError(f"{sheet.title}: its columns differ in length; fill them up with None.")
    naming = [found[name] for name in ("source", "target", *_WHAT) if name in found]

    def is_name(text: str) -> bool:
        return data.labels.lookup.find(text) >= 0 or bool(data.own_id_owners(text) or street_links(data, text))

    sheet = without_margins(sheet, naming, is_name)
    count = len(sheet.column(naming[0]))
    capacities, has_rates = _capacities(data, sheet, found["capacity"]) if "capacity" in found else (None, False)

    def cells(name: str) -> Sequence[object]:
        if name == "capacity" and capacities is not None:
            return list(capacities.tolist())
        if name in _HOW[2:]:
            return _amounts(sheet, found[name], name).tolist() if name in found else [math.nan] * count
        if name == "closed" and found.keys().isdisjoint(_HOW):
            return [True] * count
        if name in _HOW:
            return _switches(sheet, found[name]) if name in found else [None] * count
        return _names(data, sheet.column(found[name]).texts(), name) if name in found else [""] * count

    return sheet, map(Row._make, zip(*map(cells, Row._fields), strict=True)), has_rates


def _find_columns(data: GraphData, sheet: Sheet) -> dict[str, int]:
    if not sheet.has_header and len(sheet.names) == 1:
        return {"link_id" if data.own_ids else "link": 0}
    if not sheet.has_header:
        raise InputError(f"{sheet.title} has no header that byway knows. {_LAYOUT}.")
    places = {name: sheet.find(*names) for name, names in _WHAT.items()} | {name: sheet.find(name) for name in _HOW}
    if places["capacity"] is None:
        places["capacity"] = find_by_stem(sheet, "capacity", "bandwidth")
    if (ends := find_ends(sheet.names, loosely=True)) is not None:
        places |= {"source": ends[0], "target": ends[1]}
        places["key"] = sheet.find("key") if "key" in data.columns.roles else None
    own = sheet.find(data.columns.roles["id"]) if "id" in data.columns.roles else None
    if own is not None and own == places["link"]:  # the network's file heads its own ids "link"
        places["link"], places["link_id"] = None, own
    elif own is not None and all(places.get(name) is None for name in ("link", "link_id", "source")):
        places["link_id"] = own
    if all(places.get(name) is None for name in (*_WHAT, "source")):
        places["link_id"] = sheet.find("id")
        places["link"] = sheet.find("street", "name") if places["link_id"] is None else None
    found = {name: index for name, index in places.items() if index is not None}
    unread = [sheet.names[index] for index in sheet.others(found.values())]
    _check_unread(data, sheet, [name for name in unread if name and key(name) not in _SHAPES], found)
    return found


def _check_unread(data: GraphData, sheet: Sheet, unread: list[str], found: dict[str, int]) -> None:
    """A column that was meant to count must not pass for a remark."""
    lacking = {key(name): name for name in (*_WHAT, *_HOW) if name not in found}
    for name in unread:
        if name not in data.columns and (meant := difflib.get_close_matches(key(name), lacking, 1, 0.8)):
            raise InputError(
                f"{sheet.title}: column {show(name)} is unknown. If it means {show(lacking[meant[0]])}, head it so; "
                "if not, remove it."
            )
    is_list = _REMARKS.issuperset(map(key, unread))  # of closures; any other column might say how they change
    for side, names in (("what changes", (*_WHAT, "source")), ("how it changes", _HOW))[: 2 - is_list]:
        if found.keys().isdisjoint(names):
            raise InputError(f"{sheet.title}: none of {show_all(sheet.names)} says {side}. {_LAYOUT}.")


def _names(data: GraphData, texts: list[str], column: str) -> list[str]:
    """Exports write "NA" or "NULL" in a gap, but a node or a link may have just that name."""

    def is_known(text: str) -> bool:
        if column in ("link", "link_id"):
            return bool(data.own_id_owners(text))
        return data.labels.lookup.find(text) >= 0

    return [text if text.lower() not in NO_VALUE or (text and is_known(text)) else "" for text in texts]


def _switches(sheet: Sheet, index: int) -> list[bool | None]:
    texts = sheet.column(index).texts()
    for row, text in enumerate(texts):
        if text.lower() not in _SWITCHES and text.lower() not in NO_VALUE:
            problem = f"{show(text)} under {show(sheet.names[index])} is neither true nor false"
            raise InputError(f"{sheet.place(row)}: {problem}; write one of them, or leave it empty.")
    return [_SWITCHES.get(text.lower()) for text in texts]


def _capacities(data: GraphData, sheet: Sheet, index: int) -> tuple[Floats, bool]:
    column, unit = sheet.column(index), split_unit(sheet.names[index])[1]
    rows = np.flatnonzero([text.lower() not in NO_VALUE for text in column.texts()])
    amounts = np.full(len(column), np.nan)
    amounts[rows], has_rates = new_capacities(data, column.take(rows), lambda at: sheet.place(int(rows[at])), unit)
    return amounts, has_rates


def _amounts(sheet: Sheet, index: int, name: str) -> Floats:
    column, noun = sheet.column(index), name.replace("_", " ")
    texts = column.texts()
    rows = np.flatnonzero([text.lower() not in NO_VALUE for text in texts])
    amounts = np.full(len(texts), np.nan)
    if len(rows):
        amounts[rows] = to_numbers(column.numbers(sheet.place, noun)[rows], lambda at: sheet.place(int(rows[at])), noun)
    return amounts
