"""Pajek .net files: vertices, then arcs and edges as pairs, as lists or as a matrix."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError, counted, remark, show
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source
from byway._io.files.text.cells import Rows
from byway._io.files.text.columns import Column, TextColumn, ValueColumn, read_indices
from byway._io.networks.tables.direction import set_direction
from byway._io.networks.tables.nodes import loose_numbers, numbered_nodes, set_coordinates, set_names
from byway._io.networks.tables.weighting import set_only_weights


class _Links(NamedTuple):
    """One section's links. A value is a cell's span, or 0 when there is none."""

    tail: Longs
    head: Longs
    value: Longs
    line: Longs
    directed: Longs


def read_pajek(source: Source) -> GraphBuilder:
    rows = Rows.split(source).without(b"%#")
    starts = np.flatnonzero(rows.starting_with(b"*")).tolist()
    count, vertices, sections = None, rows[:0], [_pairs(rows[:0], False)]
    first_mode = 0
    for start, stop in zip(starts, [*starts[1:], len(rows)], strict=False):
        (title, *rest), body = rows.cells(start), rows[start + 1 : stop]
        kind = title.lower()
        if kind == "*vertices" and count is None and rest and re.fullmatch(r"[0-9]{1,18}", rest[0]):
            count, vertices = int(rest[0]), body
            first_mode = int(rest[1]) if rest[1:] and re.fullmatch(r"[0-9]{1,18}", rest[1]) else 0
        elif kind in ("*arcs", "*edges"):
            sections.append(_pairs(body, kind == "*arcs"))
        elif kind in ("*arcslist", "*edgeslist"):
            sections.append(_lists(body, kind == "*arcslist"))
        elif kind == "*matrix" and count is not None:
            sections.append(_matrix(body, count, first_mode if first_mode < count else 0))
        elif kind in ("*partition", "*vector", "*permutation", "*cluster"):
            remark("skipped", f"all from the {title} in line {rows.line[start]} on")
            break
        elif kind != "*network" or count is not None:
            raise source.error(
                rows.line[start], f"{show(title)} is out of place; give *Vertices N, then *Arcs or *Edges"
            )
    if count is None:
        raise InputError(f'{source.name} has no line "*Vertices N"; check that it is a Pajek file.')
    links = _Links(*map(np.concatenate, zip(*sections, strict=True)))
    builder = numbered_nodes(source.name, count, 1, (links.tail, links.head), lambda link: source.at(links.line[link]))
    _describe_vertices(builder, vertices)
    values: Column = TextColumn(rows.text, links.value, None, source.options.decimal_mark)
    if links.value.any() and len(bare := values.gaps()):
        remark("default weight", f"1, as in Pajek, for {counted(len(bare), 'link')} with no value")
        values = ValueColumn([text or "1" for text in values.texts()], values.decimal_mark)
    set_only_weights(builder, values if links.value.any() else None, source.options, "value")
    set_direction(builder, source.options, links.directed.astype(np.bool_))
    return builder


def _pairs(rows: Rows, directed: bool) -> _Links:
    rows = _without_relations(rows)
    rows.need_width(2, 1000, '"TAIL HEAD VALUE"')
    tail, head = (read_indices(rows.column(end), rows.place) for end in range(2))
    # Drawing options, such as `c Blue`, may follow the ends directly.
    is_value = [text.lower() == "inf" or not (text.isalpha() and len(text) <= 4) for text in rows.column(2).texts()]
    value = rows.spans[rows.first + 2 * (rows.width > 2)] * (rows.width > 2) * np.array(is_value, np.bool_)
    return _Links(tail, head, value, rows.line, np.full(len(rows), directed, np.int64))


def _without_relations(rows: Rows) -> Rows:
    """A line may start with the number of its relation, as in "2: 1 5"."""
    tagged = np.array([text.endswith(":") for text in rows.column(0).texts()], np.bool_) & (rows.width > 1)
    return replace(rows, first=rows.first + tagged, width=rows.width - tagged)


def _all_cells(rows: Rows, skipped: int) -> tuple[Longs, Longs]:
    """The spans of all but each row's first few cells, and the row that each is in."""
    counts = rows.width - skipped
    row = np.repeat(np.arange(len(rows)), counts)
    return rows.spans[rows.first[row] + skipped + np.arange(len(row)) - (np.cumsum(counts) - counts)[row]], row


def _lists(rows: Rows, directed: bool) -> _Links:
    spans, row = _all_cells(rows, 1)
    tail = read_indices(rows.column(0), rows.place)[row]
    head = read_indices(TextColumn(rows.text, spans, None, None), lambda link: rows.place(row[link]))
    return _Links(tail, head, 0 * row, rows.line[row], 0 * row + directed)


def _matrix(rows: Rows, count: int, first_mode: int) -> _Links:
    """0 means no link. A two-mode matrix has edges, from the first mode's vertices to the others."""
    spans, row = _all_cells(rows, 0)
    height, width = first_mode or count, count - first_mode
    if len(spans) != height * width:
        raise InputError(
            f"{rows.source.name}: the *Matrix has {len(spans):,} cells, not {height} by {width}; correct it."
        )
    cells = np.flatnonzero(TextColumn(rows.text, spans, None, None).numbers(lambda cell: rows.place(row[cell])))
    tail, head = np.divmod(cells, max(width, 1))
    return _Links(tail + 1, head + first_mode + 1, spans[cells], rows.line[row[cells]], 0 * cells + (not first_mode))


def _describe_vertices(builder: GraphBuilder, rows: Rows) -> None:
    count = len(builder.labels)
    ids = read_indices(rows.column(0), rows.place)
    rows[(ids < 1) | (ids > count)].need_width(1, 0, f'"ID LABEL", with an ID from 1 to {count}')
    columns = np.full((3, count), "", object)
    for index in range(3):
        columns[index, ids - 1] = rows.column(index + 1).texts()
    names, x, y = map(ValueColumn, columns)
    set_names(builder, names.texts(), as_labels=True)
    set_coordinates(builder, loose_numbers(x), -loose_numbers(y), geographic=False)  # Pajek's y points down
