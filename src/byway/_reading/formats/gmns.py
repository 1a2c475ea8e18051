"""GMNS road networks: link.csv, with the node.csv and config.csv beside it."""

from collections.abc import Sequence

from byway._errors import InputError
from byway._graph.draft import Draft
from byway._reading.tables.delimited import IsHeader, read_delimited
from byway._reading.tables.edge_table import header_test, read_edge_table
from byway._reading.tables.headers import key
from byway._reading.tables.meaning import Known, read_columns
from byway._reading.tables.nodes import is_lon_lat, loose_numbers, set_coordinates, set_names
from byway._reading.text.columns import read_labels
from byway._reading.text.source import Source


def read_gmns(source: Source) -> Draft:
    options = source.options
    links = read_delimited(source, header_test(options))
    prefix = source.plain_name.name[: -len("link.csv")]
    node_file = source.sibling(f"{prefix}node.csv")
    if node_file is None:
        return read_edge_table(links, options, usual="length")
    nodes = read_delimited(node_file, _has("node_id"))
    ids = nodes.named("node_id")
    if ids is None:
        raise InputError(
            f'{node_file.name} has no column "node_id"; add it, or give --format csv to read only the links.'
        )
    ends = links.ends(options)
    labels, tails, heads = read_labels((ids, nodes.place), *((links.column(end), links.place) for end in ends))
    draft = Draft.of_ends(tails, heads, labels, links.place, nodes.place)
    names, x, y = nodes.named("name"), nodes.named("x_coord"), nodes.named("y_coord")
    if names is not None:
        set_names(draft, names.texts(), as_labels=False)
    if x is not None and y is not None:
        set_coordinates(
            draft, loose_numbers(x), loose_numbers(y), _is_geographic(source.sibling(f"{prefix}config.csv"))
        )
    return read_columns(draft, links, options, ends, Known("length", roles={"capacity_lanes": "lanes"}))


def _has(column: str) -> IsHeader:
    def is_header(cells: Sequence[str]) -> bool:
        return key(column) in map(key, cells)

    return is_header


def _is_geographic(config: Source | None) -> bool | None:
    crs = None if config is None else read_delimited(config, _has("crs")).named("crs")
    return None if crs is None else is_lon_lat(" ".join(crs.texts()))
