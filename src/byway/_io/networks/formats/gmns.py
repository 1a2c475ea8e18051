"""GMNS road networks: link.csv, with the node.csv, geometry.csv, use_group.csv and config.csv beside it."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from byway._core.errors import InputError, MissingExtraError, remark, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Geography, Shapes
from byway._io.files.gis.condition import table_where
from byway._io.files.gis.geometry import from_wkt
from byway._io.files.gis.layer import Layer, is_wkt
from byway._io.files.gis.projection import Frame, network_frame
from byway._io.files.options import refuse_unused
from byway._io.files.source import Source
from byway._io.files.tables.delimited import IsHeader, read_delimited
from byway._io.files.tables.headers import UNIT_OF, key
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE, ValueColumn, read_labels
from byway._io.files.text.measures import METRES
from byway._io.networks.lines.joining import line_of_each_row, single_lines
from byway._io.networks.tables.edge_table import header_test, read_edge_table
from byway._io.networks.tables.meaning import Known, read_columns, without_ignored
from byway._io.networks.tables.nodes import is_lon_lat, set_coordinates, set_names
from byway._io.networks.tables.speeds import misfit
from byway._io.networks.tables.uses import USES
from byway._io.networks.tables.zones import set_zones

_KNOWN = Known("length", roles={"capacity_lanes": "lanes"})  # a capacity is that of one lane


def read_gmns(source: Source) -> GraphBuilder:
    options = replace(source.options, where=None)
    links = table_where(read_delimited(source, header_test(options)), source.options.where)
    prefix = source.plain_name.name[: -len("link.csv")]
    if links.find(USES) is None:
        refuse_unused(source.name, options, "mode")
    known = replace(_KNOWN, use_groups=_use_groups(source.sibling(f"{prefix}use_group.csv")))
    node_file = source.sibling(f"{prefix}node.csv")
    if node_file is None:
        return read_edge_table(links, options, known)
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
    crs = _setting(config, "crs")
    names, x, y = nodes.named("name"), nodes.named("x_coord"), nodes.named("y_coord")
    if names is not None:
        set_names(builder, names.texts(), as_labels=False)
    if x is not None and y is not None:
        set_coordinates(builder, x.loose_numbers(), y.loose_numbers(), is_lon_lat(crs))
    if builder.coordinates is not None:
        try:
            drawn = _drawn(without_ignored(links, options), source.sibling(f"{prefix}geometry.csv"))
            _set_geography(builder, crs, drawn, source.name)
        except MissingExtraError:
            remark("map", "straight links on a plane, as the extra gis is not installed")
    set_zones(builder, nodes)
    length = _setting(config, "long_length").lower()
    units = {
        "length": UNIT_OF.get(length, length if length in METRES else ""),
        "free_speed": _setting(config, "speed"),
    }
    read_columns(builder, links, options, ends, known if options.speed_column is None else replace(known, units=units))
    if builder.weight_name == "length" and (unit := units["length"]) in METRES and not builder.weight_unit:
        if misfit(builder, unit):  # they still serve as weights; only speeds need their unit
            remark("lengths", f"in no known unit: the coordinates show that they are not in {unit}, as declared")
        else:
            builder.weight_unit = unit
    return builder


def _use_groups(file: Source | None) -> dict[str, str]:
    table = None if file is None else read_delimited(file, _has("use_group"))
    if table is None or (names := table.named("use_group")) is None or (uses := table.named("uses")) is None:
        return {}
    return dict(zip(names.texts(), uses.texts(), strict=True))


def _drawn(links: Sheet, shared: Source | None) -> list[str]:
    """Each link's WKT: its own, or else that of its geometry_id. The list is empty if no link has one."""
    own, ids = links.named("geometry"), links.named("geometry_id")
    texts = [] if own is None else own.texts()
    if shared is not None and ids is not None:
        table = read_delimited(shared, _has("geometry_id"))
        keys, shapes = table.named("geometry_id"), table.named("geometry")
        if keys is None or shapes is None:
            raise InputError(f'{shared.name} needs the columns "geometry_id" and "geometry"; add them, or remove it.')
        by_id = dict(zip(keys.texts(), shapes.texts(), strict=True))
        texts = [
            text if is_wkt(text) else by_id.get(at, "") for text, at in zip_longest(texts, ids.texts(), fillvalue="")
        ]
    return texts if any(map(is_wkt, texts)) else []


def _set_geography(builder: GraphBuilder, crs: str, drawn: list[str], title: str) -> None:
    """Puts a projected network on Earth, and gives its links their shapes. Unlike nodes, those may run either way."""
    nodes, shapes, frame = builder.coordinates, None, Frame("")
    assert nodes is not None
    placed = ~np.isnan(nodes[:, 0])
    if crs and not builder.geographic:
        try:
            frame = network_frame(title, crs, None, nodes[placed])
        except InputError:
            remark("map", f"a plane, as the coordinates cannot be placed by the crs {show(crs)}")
    if drawn:
        cells = (text if text.lower() not in NO_VALUE else None for text in drawn)
        layer = Layer(Sheet(title, [], lambda _: ValueColumn([]), builder.place), from_wkt(cells, builder.place))
        shapes = line_of_each_row(layer, single_lines(layer))
        rows, turned = np.flatnonzero(shapes.sizes), np.zeros(len(shapes), np.bool_)
        along = shapes.points[shapes.first[rows + 1] - 1] - shapes.points[shapes.first[rows]]
        turned[rows] = np.sum(along * (nodes[builder.head[rows]] - nodes[builder.tail[rows]]), axis=1) < 0
        shapes = shapes.turned(turned)
        shapes = Shapes(frame.placed(shapes.points), shapes.first)
    if frame.on_earth:
        nodes[placed], builder.geographic = frame.placed(nodes[placed]), True
    if drawn or frame.on_earth:
        builder.geography = Geography(shapes, frame.crs)


def _has(*columns: str) -> IsHeader:
    def is_header(cells: Sequence[str]) -> bool:
        return not set(map(key, columns)).isdisjoint(map(key, cells))

    return is_header


def _setting(config: Source | None, name: str) -> str:
    column = None if config is None else read_delimited(config, _has("crs", "long_length")).named(name)
    return "" if column is None else " ".join(column.texts())
