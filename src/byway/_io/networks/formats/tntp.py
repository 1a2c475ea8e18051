"""TNTP road networks, with the node and trips files that go with them."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from byway._core.errors import BywayError, InputError, notify, remark, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._io.files.source import Source, parse_json
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.cells import Rows
from byway._io.files.text.columns import TextColumn, ValueColumn, read_indices
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.nodes import check_count, loose_numbers, numbered_nodes, place_some_nodes

_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type".split()
_TAG = re.compile(rb"<([A-Z ]{1,40})>[ \t]*([^\s<]*)", re.IGNORECASE)
_LEADING_TAB = re.compile(rb"(?:\A|(?<=[\r\n])) *\t")


def read_tntp(source: Source) -> GraphBuilder:
    rows, tags = _split(source, b";")
    if "NUMBER OF LINKS" not in tags and "TOTAL OD FLOW" in tags:
        raise InputError(
            f"{source.name} is a trip table; give the _net file as the graph, and this one as {Option.demand}."
        )
    sheet = _link_table(source, rows)
    ends = [read_indices(sheet.column(end), sheet.place) for end in range(2)]
    check_count(source.name, _whole(source, tags, "NUMBER OF LINKS"), len(ends[0]), "links")
    count = _whole(source, tags, "NUMBER OF NODES")
    builder = GraphBuilder.of_ends(ends[0], ends[1], place=sheet.place)
    ids: tuple[Any, ...] = builder.labels.values
    if not ids or len(ids) > count or (ids[0] >= 1 and ids[-1] <= count):
        builder = numbered_nodes(source.name, count, 1, ends, sheet.place)
    builder.name = source.name
    if "FIRST THRU NODE" in tags:
        builder.no_transit = np.flatnonzero(
            np.array(builder.labels.values) < _whole(source, tags, "FIRST THRU NODE")
        ).tolist()
    else:
        remark("zones", "routes may pass through them, as there is no <FIRST THRU NODE>")
    try:
        _read_coordinates(builder, source)
    except BywayError as error:
        notify(f"the nodes have no coordinates, because of {error}")
    return read_columns(builder, sheet, source.options, (0, 1), Known("free_flow_time", directed=True))


def _split(source: Source, punctuation: bytes) -> tuple[Rows, dict[str, str]]:
    """The rows below the metadata, and the metadata."""
    rows = Rows.split(
        source, text=source.utf8.translate(bytes.maketrans(punctuation + b'"', b" " * len(punctuation) + b"'"))
    )
    is_tag = rows.starting_with(b"<")
    tags = (_TAG.match(" ".join(cells).encode()) for _, cells in rows[is_tag])
    return rows[~is_tag], {tag[1].decode().upper(): tag[2].decode() for tag in tags if tag}


def _whole(source: Source, tags: dict[str, str], name: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", tags.get(name, "")):
        raise InputError(f"{source.name}: <{name}> is missing or not a whole number; give it at the top of the file.")
    return int(tags[name])


def _link_table(source: Source, rows: Rows) -> Sheet:
    """Splits at blanks, unless that loses an empty cell: then only tabs can tell where the columns are."""
    links = rows.without(b"~#")
    above = rows[rows.starting_with(b"~") & (rows.line < links.line.min(initial=len(source.utf8)))]
    lines = re.split(rb"\r\n|\r|\n", source.utf8, maxsplit=int(links.line[0]) if len(links) else 0)
    width = int(links.width.max(initial=2))
    headers = (_header(lines[line - 1].decode()) for line in above.line[::-1])
    names = next((names for names in headers if len(names) >= width), _COLUMNS[:width])
    names += map(str, range(len(names) + 1, width + 1))
    if len(links) and links.width.min() < len(names) and b"\t" in lines[links.line[0] - 1].strip():
        tabbed = Rows.split(source, "\t", _LEADING_TAB.sub(b"", rows.text))
        links = tabbed[np.isin(tabbed.line, links.line)]
        full = rows[np.isin(rows.line, links.line)].width == width
        short = links.width < np.median(links.width[full])
        links[short & ~full].need_width(1, 0, f'"{" ".join(names)}"')
    else:
        links.need_width(width, width, f'"{" ".join(names[:width])}"')
    return Sheet(source.name, names, links.column, links.place)


def _header(line: str) -> list[str]:
    """A header's names, with the many spellings of the free-flow time made one. Empty if it is only a remark."""
    text = line.strip().lstrip("~").replace(";", " ").strip()
    names = [name.strip() for name in (re.split(r"\t+", text) if "\t" in text else re.split(r"\s{2,}", text))]
    if len(names) < 2:
        names = text.split()
    if len(names) < 2 or not re.match(r"term|to|head|b", key(names[1])):
        return []
    aliases = {r"freeflowtime|fft|ftime": "free_flow_time", r"length": "length", r"capacity": "capacity"}
    return [next((own for start, own in aliases.items() if re.match(start, key(name))), name) for name in names]


def _read_coordinates(builder: GraphBuilder, network: Source) -> None:
    stem = re.sub(r"_?net$", "", network.plain_name.stem, flags=re.IGNORECASE)
    source = network.sibling(
        *(f"{stem}_{name}" for name in ("node.tntp", "nodes.tntp", "nodes.geojson", "node.geojson"))
    )
    if source is None:
        return
    if source.plain_name.suffix.lower() == ".geojson":
        try:
            features: Iterable[Any] = parse_json(source)["features"]
            points = [(feature["properties"]["id"], *feature["geometry"]["coordinates"][:2]) for feature in features]
            ids, x, y = (ValueColumn(values) for values in zip(*points, strict=True))
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{source.name}: it is not a list of points with ids.") from None
        place_some_nodes(builder, read_indices(ids, lambda _: source.name), loose_numbers(x), loose_numbers(y), True)
        return
    rows = _split(source, b";")[0]
    rows = rows[rows.starting_with(b"0123456789")]
    east, north = loose_numbers(rows.column(1)), loose_numbers(rows.column(2))
    place_some_nodes(builder, read_indices(rows.column(0), rows.place), east, north, None)


def read_trips(source: Source) -> Sheet:
    """Blocks of "Origin N", each followed by entries "DESTINATION : FLOW;"."""
    rows, tags = _split(source, b";:")
    rows = rows.without(b"~#")
    is_origin = rows.starting_with(b"Oo")
    origins, entries = rows[is_origin], rows[~is_origin]
    origins.need_width(2, 2, '"Origin N"')
    block = np.cumsum(is_origin)[~is_origin] - 1
    entries[(entries.width % 2 == 1) | (block < 0)].need_width(1, 0, '"DESTINATION : FLOW;", below an "Origin N"')
    counts = entries.width // 2
    row = np.repeat(np.arange(len(entries)), counts)
    cell = entries.first[row] + 2 * (np.arange(len(row)) - (np.cumsum(counts) - counts)[row])
    cells = (origins.first[block[row]] + 1, cell, cell + 1)
    sheet = Sheet(
        source.name,
        ["source", "target", "demand"],
        lambda index: TextColumn(rows.text, rows.spans[cells[index]], None, source.options.decimal_mark),
        lambda entry: entries.place(row[entry]),
    )
    declared, found = (
        loose_numbers(ValueColumn([tags.get("TOTAL OD FLOW")]))[0],
        sheet.column(2).numbers(sheet.place, "flow").sum(),
    )
    if abs(declared - found) > 1e-3 * declared + 1:
        raise InputError(
            f"{source.name}: <TOTAL OD FLOW> is {show(declared)}, but its flows sum to {found:.10g}. "
            "If the file is cut short, copy it again; if it was edited, correct that line or remove it."
        )
    return sheet
