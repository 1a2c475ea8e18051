"""The cells that name a link's ends: those that are no node, and the columns that describe the nodes."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from byway._core.errors import InputError, counted, notify, remark, show
from byway._graph.builder import GraphBuilder
from byway._graph.labels import PLAIN_INTEGER, Labels, typed_integer
from byway._graph.numbering import number_labels
from byway._io.files.tables.headers import SOURCES, TARGETS, words
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ERROR_CELLS
from byway._io.networks.tables.nodes import set_coordinates

_NULLS = {"NULL", "null", "\\N", "<NA>", "<Null>", "<null>", "(null)", "[null]", "(blank)"}
_PERHAPS_NULLS = {"NA", "N/A", "n/a", "na", "NaN", "nan", "None", "none", "Null", "nil", "-", "--", "?", "."}
_SUSPECTS = _NULLS | _PERHAPS_NULLS | ERROR_CELLS
_R_NUMBER = re.compile(r"e\+[0-9]{2}\0")
_AXES = {"x": "x", "y": "y", "lon": "lon", "lng": "lon", "long": "lon", "longitude": "lon", "lat": "lat"}
_AXES |= {"latitude": "lat", "name": "name", "label": "name"}
_SIDES = dict.fromkeys([*SOURCES, "1", "a", "u", "f", "o"], 0) | dict.fromkeys([*TARGETS, "2", "b", "v", "t", "d"], 1)


def clean_ends(builder: GraphBuilder, sheet: Sheet, ends: tuple[int, int], are_typed: bool = False) -> None:
    """Through a cell such as NULL, unrelated links would meet. With `are_typed`, no other label is changed."""
    labels: Sequence[Any] = builder.labels.values
    if not labels or (isinstance(labels[0], int) and not are_typed):
        return
    found = _SUSPECTS.intersection(labels)
    if errors := found & ERROR_CELLS:
        row, end, label = _first_use(builder, errors)
        raise InputError(
            f"{builder.place(row)}: {show(label)} in column {show(sheet.names[ends[end]])} is a spreadsheet's error, "
            "not a node; correct the cell, or remove the row."
        )
    if found:
        others = [label for label in labels if label not in found]
        are_numbers = bool(others) and all(PLAIN_INTEGER.fullmatch(str(label)) for label in others)
        nulls = found if are_numbers else found & _NULLS
        if found - nulls:
            row, _, label = _first_use(builder, found - nulls)
            notify(
                f"{builder.place(row)}: {show(label)} is a node, as the other ids are words. For no node, write NULL."
            )
        if nulls:
            _close_loose_links(builder, nulls, are_numbers and not are_typed)
    if not are_typed:
        _join_r_numbers(builder)


def _first_use(builder: GraphBuilder, wanted: set[str]) -> tuple[int, int, str]:
    is_wanted = np.array([label in wanted for label in builder.labels.values])
    row = int((is_wanted[builder.tail] | is_wanted[builder.head]).argmax())
    end = 0 if is_wanted[builder.tail[row]] else 1
    return row, end, str(builder.labels.values[(builder.tail, builder.head)[end][row]])


def _close_loose_links(builder: GraphBuilder, nulls: set[str], as_numbers: bool) -> None:
    """A link with one end becomes a closed loop there, so that the links after it keep their ids."""
    row, _, label = _first_use(builder, nulls)
    is_null = np.array([label in nulls for label in builder.labels.values])
    no_tail, no_head = is_null[builder.tail], is_null[builder.head]
    if np.any(no_tail & no_head):
        raise InputError(f"{builder.place(int((no_tail & no_head).argmax()))}: neither end is a node; remove the row.")
    builder.tail, builder.head = (
        np.where(no_tail, builder.head, builder.tail),
        np.where(no_head, builder.tail, builder.head),
    )
    builder.closed = (no_tail | no_head, no_tail | no_head)
    stand_in = builder.labels.values[builder.tail[0]]
    labels: list[Any] = [stand_in if label in nulls else label for label in builder.labels.values]
    _relabel(builder, list(map(int, labels)) if as_numbers else labels)
    notify(
        f"{builder.place(row)}: {show(label)} is no node, so this link leads nowhere, and is closed "
        f"({counted(int((no_tail | no_head).sum()), 'such link')})."
    )


def _join_r_numbers(builder: GraphBuilder) -> None:
    """R writes 100000 as 1e+05 in a column of doubles, and in full in a column of integers."""
    labels: Sequence[Any] = builder.labels.values
    if not isinstance(labels[0], str) or typed_integer(labels[0]) is None:
        return
    if not _R_NUMBER.search("\0".join(labels) + "\0") or any(label.endswith(".0") for label in labels):
        return
    numbers = list(map(typed_integer, labels))
    if None not in numbers and len(set(numbers)) < len(numbers):
        short = next(label for label in labels if "e" in label)
        remark("ids", f"{show(short)} is {typed_integer(short)}, as R writes it")
        _relabel(builder, numbers)


def _relabel(builder: GraphBuilder, labels: list[Any]) -> None:
    distinct, numbers = number_labels(labels, builder.place)
    builder.labels, builder.tail, builder.head = Labels(distinct), numbers[builder.tail], numbers[builder.head]


def describe_ends(builder: GraphBuilder, sheet: Sheet, ends: Sequence[int]) -> list[int]:
    """Takes coordinates and names from columns such as from_lon, y2 and source_name, and lists those columns."""
    columns: dict[tuple[str, int], int] = {}
    for index in sheet.others(ends) if ends else ():
        found = [word for word in words(sheet.names[index]) if word not in ("node", "coord")]
        for axis, side in (found, found[::-1]) if len(found) == 2 else ():
            if axis in _AXES and side in _SIDES:
                columns.setdefault((_AXES[axis], _SIDES[side]), index)
    nodes = np.concatenate([builder.tail, builder.head]) if columns else builder.tail
    for x, y in (("lon", "lat"), ("x", "y")):
        if builder.coordinates is None and all((axis, side) in columns for axis in (x, y) for side in range(2)):
            points = np.full((2, len(builder.labels)), np.nan)
            for row, axis in enumerate((x, y)):
                values = np.concatenate([sheet.column(columns[axis, side]).loose_numbers() for side in range(2)])
                points[row, nodes[~np.isnan(values)]] = values[~np.isnan(values)]
            set_coordinates(builder, points[0], points[1], x == "lon" or None)
    if builder.labels.names is None and ("name", 0) in columns and ("name", 1) in columns:
        (first, codes), (second, more) = (sheet.column(columns["name", side]).coded() for side in range(2))
        given = np.array(first + second, object)[np.concatenate([codes, more + len(first)])]
        names = np.full(len(builder.labels), "", object)
        names[nodes] = given
        if any(names) and np.array_equal(names[nodes], given):  # else they name ports, not nodes
            builder.labels = Labels(builder.labels.values, names.tolist())
    return list(columns.values())
