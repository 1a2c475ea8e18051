"""GMNS road networks: link.csv, with the node.csv and config.csv beside it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from byway._core.errors import InputError
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._io.files.gis.condition import table_where
from byway._io.files.source import Source
from byway._io.files.tables.delimited import IsHeader, read_delimited
from byway._io.files.tables.headers import UNIT_OF, key
from byway._io.files.tables.margins import without_margins
from byway._io.files.text.columns import read_labels
from byway._io.networks.tables.edge_table import header_test, read_edge_table
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.nodes import is_lon_lat, set_coordinates, set_names
from byway._io.networks.tables.zones import set_zones

_KNOWN = Known("length", roles={"capacity_lanes": "lanes"})  # a capacity is that of one lane
_LONGEST_USUAL_LINK = 50


def read_gmns(source: Source) -> GraphBuilder:
    options = replace(source.options, where=None)
    links = table_where(read_delimited(source, header_test(options)), source.options.where)
    prefix = source.plain_name.name[: -len("link.csv")]
    node_file = source.sibling(f"{prefix}node.csv")
    if node_file is None:
        return read_edge_table(links, options, _KNOWN)
    nodes = read_delimited(node_file, _has("node_id"))
    ids = nodes.named("node_id")
    if ids is None:
        raise InputError(
            f'{node_file.name} has no column "node_id"; add it, or give {Option.format:csv} to read only the links.'
        )
    ends = links.ends(options)
    links = without_margins(links, ends)
    labels, tails, heads = read_labels((ids, nodes.place), *((links.column(end), links.place) for end in ends))
    builder = GraphBuilder.of_ends(tails, heads, labels, links.place, nodes.place)
    config = source.sibling(f"{prefix}config.csv")
    names, x, y = nodes.named("name"), nodes.named("x_coord"), nodes.named("y_coord")
    if names is not None:
        set_names(builder, names.texts(), as_labels=False)
    if x is not None and y is not None:
        set_coordinates(builder, x.loose_numbers(), y.loose_numbers(), is_lon_lat(_setting(config, "crs")))
    set_zones(builder, nodes)
    units = {
        "length": UNIT_OF.get(_setting(config, "long_length").lower(), ""),
        "free_speed": _setting(config, "speed"),
    }
    read_columns(
        builder, links, options, ends, _KNOWN if options.speed_column is None else replace(_KNOWN, units=units)
    )
    if builder.weight_name == "length" and len(builder.tail):
        unit = units["length"]
        is_credible = unit in ("m", "ft") or np.median(builder.weights) < _LONGEST_USUAL_LINK  # some say miles for feet
        builder.weight_unit = unit if is_credible else ""
    return builder


def _has(*columns: str) -> IsHeader:
    def is_header(cells: Sequence[str]) -> bool:
        return not set(map(key, columns)).isdisjoint(map(key, cells))

    return is_header


def _setting(config: Source | None, name: str) -> str:
    column = None if config is None else read_delimited(config, _has("crs", "long_length")).named(name)
    return "" if column is None else " ".join(column.texts())
