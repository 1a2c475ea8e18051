"""DIMACS .gr files, with or without their `p` line, and the variant of the PACE challenge."""

import re

import numpy as np

from byway._core.errors import InputError, remark, show
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source
from byway._io.files.text.cells import Rows
from byway._io.files.text.columns import read_indices
from byway._io.networks.tables.direction import set_direction
from byway._io.networks.tables.nodes import MAX_UNLINKED, check_count, loose_numbers, numbered_nodes, place_some_nodes
from byway._io.networks.tables.weighting import set_only_weights


def read_dimacs(source: Source) -> GraphBuilder:
    rows = _rows(source)
    is_problem = rows.starting_with(b"p")
    problem, links = rows[is_problem], rows[~is_problem]
    if not len(rows):
        raise InputError(f"{source.name} has no problem line and no arcs; check that it is the right file.")
    if len(problem) and problem.cells(0)[1:2] in (["max"], ["min"]):
        raise source.error(problem.line[0], "this is a flow problem, whose arcs hold capacities; give a `p sp` file")
    is_arc = links.starting_with(b"a")
    directed, bare = bool(is_arc.any()), not links.starting_with(b"ae").any()
    form = '"a TAIL HEAD WEIGHT"' if directed else '"TAIL HEAD"' if bare else '"e TAIL HEAD"'
    start = 0 if bare else 1
    weighted = directed or bool((links.width == start + 3).any())
    links.need_width(start + 2 + weighted, start + 2 + weighted, form)
    if not bare:
        links[~links.starting_with(b"a" if directed else b"e")].need_width(1, 0, form)
    ends = [read_indices(links.column(start + end), links.place) for end in range(2)]
    lowest, highest = min(end.min(initial=1) for end in ends), int(max(end.max(initial=0) for end in ends))
    if len(problem):
        nodes = _declared_nodes(problem, len(links))
        first = 0 if lowest == 0 and highest < nodes else 1
        builder = numbered_nodes(source.name, nodes, first, ends, links.place)
    elif highest < 2 * len(links) + MAX_UNLINKED:
        first = min(int(lowest), 1)
        remark("numbering", f"nodes {first} to {highest}, as there is no `p` line")
        builder = numbered_nodes(source.name, highest + 1 - first, first, ends, links.place)
    else:
        builder = GraphBuilder.of_ends(ends[0], ends[1], place=links.place)
        builder.name = source.name
    _read_coordinates(builder, source.sibling(f"{source.plain_name.stem}.co"))
    set_only_weights(builder, links.column(start + 2) if weighted else None, source.options)
    set_direction(builder, source.options, directed or not len(links))
    return builder


def _rows(source: Source) -> Rows:
    text = source.utf8
    return Rows.split(source, text=text.replace(b'"', b"'")).without(b"c#%")  # comments may hold stray quotes


def _declared_nodes(problem: Rows, links: int) -> int:
    line, cells = next(iter(problem))
    if len(problem) > 1:
        raise problem.source.error(problem.line[1], "this is a second `p` line; keep one network in a file")
    if len(cells) != 4 or not all(re.fullmatch(r"[0-9]{1,18}", cell) for cell in cells[2:]):
        raise problem.source.error(line, f'{show(" ".join(cells))} is not of the form "p sp NODES ARCS"; correct it')
    check_count(problem.place(0), int(cells[3]), links, "links")
    return int(cells[2])


def _read_coordinates(builder: GraphBuilder, source: Source | None) -> None:
    """The challenge's .co files give longitude and latitude in millionths of a degree."""
    if source is None:
        return
    rows = _rows(source)
    rows = rows[rows.starting_with(b"v")]
    x, y = loose_numbers(rows.column(2)), loose_numbers(rows.column(3))
    unit = 1e6 if np.any(np.abs(x) > 1e6) else 1
    place_some_nodes(builder, read_indices(rows.column(1), rows.place), x / unit, y / unit, None if unit > 1 else False)
