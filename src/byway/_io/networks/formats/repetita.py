"""REPETITA's graphs and demands: sections of a title with a count, a header, and rows."""

import re

from byway._core.errors import InputError
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.cells import Rows
from byway._io.files.text.columns import read_indices
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.nodes import check_count, loose_numbers, numbered_nodes, set_coordinates, set_names


def read_repetita(source: Source) -> GraphBuilder:
    nodes, links = read_section(source, "NODES", 3), read_section(source, "EDGES", 4)
    ends = [read_indices(links.column(end), links.place) for end in (1, 2)]
    builder = numbered_nodes(source.name, len(nodes.column(0)), 0, ends, links.place)
    set_names(builder, nodes.column(0).texts(), as_labels=True)
    set_coordinates(builder, loose_numbers(nodes.column(1)), loose_numbers(nodes.column(2)))
    return read_columns(builder, links, source.options, (1, 2), Known(directed=True, roles={"id": links.names[0]}))


def read_section(source: Source, name: str, least_columns: int) -> Sheet:
    rows = Rows.split(source).without(b"#")
    titles = {
        row: rows.cells(row)
        for row in (rows.width == 2).nonzero()[0].tolist()
        if re.fullmatch(r"(NODES|EDGES|DEMANDS) [0-9]{1,18}", " ".join(rows.cells(row)).upper())
    }
    start = next((row for row, (title, _) in titles.items() if title.upper() == name), len(rows))
    if start + 1 >= len(rows) or rows.width[start + 1] < least_columns:
        raise InputError(f'{source.name} has no section "{name} COUNT" with a header; check that it is the right file.')
    names = rows.cells(start + 1)
    body = rows[start + 2 : min((row for row in titles if row > start), default=len(rows))]
    check_count(rows.place(start), int(titles[start][1]), len(body), name.lower())
    body.need_width(len(names), len(names), f'"{" ".join(names)}"')
    return Sheet(source.name, names, body.column, body.place)
