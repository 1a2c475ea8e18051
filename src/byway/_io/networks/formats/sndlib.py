"""SNDlib's native format: sections of nodes, links and demands in one file."""

import re
from dataclasses import replace

import numpy as np

from byway._core.errors import InputError, show
from byway._graph.builder import GraphBuilder
from byway._graph.weights import to_numbers
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn, read_labels
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.nodes import loose_numbers, set_coordinates

_PAIR = r"([^\s()]+)\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)"
_REMARK = re.compile(r"(?:^|(?<=[\s()]))#.*")
_WORD = r"\s*([^\s()]+)(?=[\s(]|$)"
# Each section's columns, the pattern of its lines, and that pattern in words.
_SECTIONS = {
    "NODES": ("id x y", r"([^\s()]+)(?:\s*\(\s*([^\s()]+)\s+([^\s()]+)\s*\)|$)", "ID ( X Y )"),
    "LINKS": (
        "id source target pre_installed_capacity pre_installed_capacity_cost routing_cost setup_cost",
        _PAIR + 4 * _WORD,
        "ID ( SOURCE TARGET ) CAPACITY CAPACITY_COST ROUTING_COST SETUP_COST ( MODULES )",
    ),
    "DEMANDS": ("id source target routing_unit demand", _PAIR + 2 * _WORD, "ID ( SOURCE TARGET ) UNIT VALUE LENGTH"),
}


def read_sndlib(source: Source) -> GraphBuilder:
    nodes, links = read_section(source, "NODES"), read_section(source, "LINKS")
    labels, tails, heads = read_labels(
        (nodes.column(0), nodes.place), *((links.column(end), links.place) for end in (1, 2))
    )
    builder = GraphBuilder.of_ends(tails, heads, labels, links.place, nodes.place)
    builder.name = source.name
    set_coordinates(builder, loose_numbers(nodes.column(1)), loose_numbers(nodes.column(2)))
    # The routing cost is the weight. Most instances leave it at 0 throughout, which says that there is none.
    usual = "routing_cost" if links.column(5).numbers(links.place).any() else None
    read_columns(builder, links, source.options, (1, 2), Known(usual))
    if not links.column(3).loose_numbers().any():
        builder.columns.roles.pop("capacity", None)
    return builder


def read_demands(source: Source) -> Sheet:
    """A demand's value counts multiples of its routing unit."""
    sheet = read_section(source, "DEMANDS")
    units, values = (
        to_numbers(sheet.column(at).numbers(sheet.place, "demand"), sheet.place, "demand") for at in (3, 4)
    )
    with np.errstate(all="ignore"):
        total = ValueColumn(units.astype(np.float64) * values)
    return replace(sheet, column=lambda index: total if index == 4 else sheet.column(index))


def read_section(source: Source, name: str) -> Sheet:
    columns, pattern, form = _SECTIONS[name]
    rows: list[tuple[str | None, ...]] = []
    lines: list[int] = []
    inside = False
    for number, line in enumerate(re.split(r"\r\n|\r|\n", source.utf8.decode()), 1):
        text = _REMARK.sub("", line).strip()
        if not inside:
            inside = text.replace(" ", "").replace("\t", "") == f"{name}("
        elif text == ")":
            return Sheet(
                source.name,
                columns.split(),
                lambda index: ValueColumn([row[index] for row in rows], source.options.decimal_mark),
                lambda row: source.at(lines[row]),
            )
        elif text:
            match = re.match(pattern, text)
            if match is None:
                raise source.error(number, f'{show(text)} is not of the form "{form}"; correct the line')
            rows.append(match.groups())
            lines.append(number)
    raise InputError(f'{source.name} has no complete section "{name} ( ... )"; it may be cut short, so copy it again.')
