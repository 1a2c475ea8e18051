"""Demand: how much travels between which nodes."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Longs
from byway._core.errors import ArgumentTypeError, InputError, check_path, notify, show_all
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._graph.weights import Scale, make_exact, to_numbers
from byway._io.files.open import open_file
from byway._io.files.options import Options
from byway._io.files.tables.amounts import as_units, find_by_stem, read_amounts, unit_column
from byway._io.files.tables.delimited import names_pairs
from byway._io.files.tables.headers import words
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.matrix import Matrix, find_matrix
from byway._io.files.tables.opening import frame_matrix, frame_sheet, read_table_or_matrix
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn, read_indices
from byway._io.files.text.rates import split_rate, split_rate_unit
from byway._io.files.text_formats import detect_format
from byway._io.networks.formats import repetita, sndlib, tntp
from byway._io.networks.formats.node_link import read_node_link_demand
from byway._scenario.amounts import may_be_amount
from byway._scenario.points.coordinates import with_nodes
from byway._scenario.points.roadside import as_trip_ends
from byway._scenario.references import node_numbers
from byway._scenario.trips.zones import between_zones, matrix_as_pairs, names_zones

_COLUMNS = ("source", "target", "demand")
_AMOUNTS = "demand trips flow volume traffic bw amount count value weight".split()
_OTHER_AMOUNTS = (
    "bandwidth rate load flows demands journeys passengers pax commuters workers people persons vehicles cars trucks "
    "tons tonnes quantity qty total all size number num n"
).split()
_find_matrix = partial(find_matrix, is_demand=True)


class Demand(NamedTuple):
    """Pairs of different nodes with positive, exact amounts, sorted by source and then by target."""

    sources: Longs
    targets: Longs
    amounts: Longs
    scale: Scale
    unit: str = ""
    is_file: bool = False


class _Nodes(ValueColumn):
    """Nodes that are numbered already."""


def read_demand(data: GraphData, given: Any, options: Options | None = None) -> Demand:
    """From a file, a table, a matrix, a dict keyed by pairs, or triples. Repeated pairs add up."""
    if isinstance(given, Demand):
        return given
    is_file = isinstance(given, str | os.PathLike)
    table = _open(data, check_path(given), options or Options()) if is_file else _from_memory(given)
    sheet = (
        matrix_as_pairs(data, table, is_file) if isinstance(table, Matrix) else with_nodes(data, table, as_trip_ends)
    )
    ends = sheet.ends(Options(), flags=False)
    amount = _amount_column(sheet, ends)
    if len({len(sheet.column(index)) for index in (*ends, amount)}) > 1:
        raise InputError(f"{sheet.title}: its columns differ in length; give each row a source, a target and a demand.")
    sheet = sheet if isinstance(sheet.column(ends[0]), _Nodes) else without_margins(sheet, ends)
    numbers, unit = _amounts(sheet, amount)
    unit = table.unit if isinstance(table, Matrix) else unit
    if np.isinf(numbers).any():
        raise InputError(f"{sheet.place(int(np.isinf(numbers).argmax()))}: the demand is infinite; give a finite one.")
    rows = None
    if isinstance(sheet.column(ends[0]), _Nodes):
        sources, targets = (np.asarray(sheet.column(end).raw()) for end in ends)
    elif names_zones(data, sheet, ends):
        sources, targets, numbers, rows = between_zones(data, sheet, ends, numbers)
    elif is_file or isinstance(table, Matrix):
        sources, targets = (node_numbers(data.labels, sheet.column(end), sheet.place) for end in ends)
    else:
        sources, targets = (data.labels.numbers(data.labels.as_array(sheet.column(end).raw())) for end in ends)
    place = sheet.place if rows is None else lambda pair: sheet.place(int(rows[pair]))
    amounts, scale = make_exact(numbers, len(numbers), place, noun="demand")
    wanted = (amounts > 0) & (sources != targets)
    if not wanted.any():
        cause = "nothing above 0 goes between two different nodes" if len(wanted) else "it lists no trips"
        problem = f"{sheet.title} holds no demand: {cause}. Fill it in, or leave out {Option.demand}."
        if is_file:
            raise InputError(problem)
        notify(problem)  # a program that loops over parts of a demand may well meet an empty one
    pairs, pair_of = np.unique((sources * data.node_count + targets)[wanted], return_inverse=True)
    totals = np.zeros(len(pairs), np.int64)
    np.add.at(totals, pair_of, amounts[wanted])
    return Demand(*np.divmod(pairs, max(data.node_count, 1)), totals, scale, unit, is_file)


def _from_memory(given: Any) -> Sheet | Matrix:
    is_square = isinstance(given, np.ndarray) and given.shape == given.shape[:1] * 2 and given.dtype.kind in "iuf"
    if is_square and given.ndim and (len(given) != 3 or not given.diagonal().any()):  # else they are three triples
        return Matrix("the demand", np.asarray(given), "the demand, row {}".format)
    table = _as_table(given)
    sheet = frame_sheet(table, "the demand")
    return frame_matrix(table, sheet, _find_matrix, takes_rates=True) or sheet


def _open(data: GraphData, name: str, options: Options) -> Sheet | Matrix:
    source = open_file(name, options)
    kind = detect_format(source)
    if kind == "tntp":
        return tntp.read_trips(source)
    if kind == "sndlib":
        return sndlib.read_demands(source)
    if kind == "json":
        return read_node_link_demand(source)
    if kind == "repetita":
        return _by_position(data, repetita.read_section(source, "DEMANDS", 4))
    if kind in ("dimacs", "graphml", "gml", "pajek", "isis", "ospf"):
        raise InputError(f"{name} is of the format {kind}, which holds no demand; give a table or a matrix.")
    return read_table_or_matrix(source, names_pairs, _find_matrix, ("demand", "trip", "od"))


def _by_position(data: GraphData, sheet: Sheet) -> Sheet:
    """REPETITA's demands name nodes by their place in the graph's file."""
    ends = {end: read_indices(sheet.column(end), sheet.place) for end in (1, 2)}
    strays = np.flatnonzero(np.maximum(ends[1], ends[2]) >= data.node_count)
    if len(strays):
        problem = f"the graph has only nodes 0 to {data.node_count - 1}"
        raise InputError(f"{sheet.place(strays[0])}: {problem}; check that the two files belong together.")
    labelled = {end: _Nodes(numbers) for end, numbers in ends.items()}
    return replace(sheet, column=lambda index: labelled[index] if index in labelled else sheet.column(index))


def _as_table(given: Any) -> Any:
    if isinstance(given, Mapping):
        if given and not all(isinstance(pair, tuple) for pair in given):
            return given
        given = [(*pair, amount) for pair, amount in given.items()]
    if hasattr(given, "columns") or not isinstance(given, Iterable):
        return given
    try:
        items = (itemgetter(*_COLUMNS)(item) if isinstance(item, Mapping) else item for item in given)
        rows = [(source, target, amount) for source, target, amount in items]
    except (TypeError, ValueError, KeyError):
        raise ArgumentTypeError("each item of the demand must be a (source, target, demand) triple.") from None
    return {name: [row[part] for row in rows] for part, name in enumerate(_COLUMNS)}


def _amounts(sheet: Sheet, index: int) -> tuple[NDArray[Any], str]:
    name = sheet.names[index]
    beside = unit_column(sheet.names, name)
    units = as_units(sheet.column(sheet.names.index(beside)).texts()) if beside else None
    if units and len(units) != len(sheet.column(index)):
        raise InputError(f"{sheet.title}: its columns differ in length; give each demand its unit.")
    numbers, unit = read_amounts(sheet.column(index), sheet.place, "demand", split_rate_unit(name)[1], units)
    return to_numbers(numbers, sheet.place, "demand"), unit


def _amount_column(sheet: Sheet, ends: tuple[int, int]) -> int:
    """By its name or its unit; or the third of three, where there is no header."""
    others = sheet.others(ends)
    if len(others) == 1 and not sheet.has_header:
        return others[0]
    if (found := find_by_stem(sheet, *_AMOUNTS)) is not None:
        return found
    rated = [index for index in others if split_rate_unit(sheet.names[index])[1]]
    if len(rated) != 1 and (found := find_by_stem(sheet, *_OTHER_AMOUNTS)) is not None:
        return found
    known = {*_AMOUNTS, *_OTHER_AMOUNTS}
    likely = rated or [
        index
        for index in others
        if (known.intersection(words(sheet.names[index])) and may_be_amount(sheet, index))
        or any(map(split_rate, sheet.column(index).written(slice(1))))
    ]
    if len(likely) != 1:
        raise InputError(
            f"{sheet.title}: cannot tell which column holds the demand, among {show_all(sheet.names)}; "
            'head it "demand". If each row is one trip, add such a column of 1s.'
        )
    return likely[0]
