"""What GraphML, GML and node-link JSON have in common: lists of nodes and links, each with attributes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from byway._core.arrays import Flags
from byway._graph.builder import GraphBuilder
from byway._graph.weights import Place
from byway._io.files.options import Options
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn, read_labels
from byway._io.networks.lines.end_ids import graph_geography
from byway._io.networks.tables.meaning import Known, read_columns
from byway._io.networks.tables.nodes import is_lon_lat, loose_numbers, set_coordinates, set_names
from byway._io.networks.tables.zones import set_zones

Record = dict[str, Any]
MAX_DEPTH = 100


@dataclass
class Attributed:
    title: str
    node_place: Place
    link_place: Place
    ids: list[Any] = field(default_factory=list)
    nodes: list[Record] = field(default_factory=list)
    tails: list[Any] = field(default_factory=list)
    heads: list[Any] = field(default_factory=list)
    links: list[Record] = field(default_factory=list)
    node_defaults: Record = field(default_factory=dict)
    link_defaults: Record = field(default_factory=dict)
    directed: Flags | bool | None = None
    usual_weight: str = "weight"
    units: dict[str, str] = field(default_factory=dict)
    """Of the attributes whose unit the format fixes."""
    crs: str = ""
    prefer_names: bool = False
    """Whether names replace any ids. Otherwise they replace only ids that merely count the nodes."""

    def follow_osmnx(self) -> None:
        self.usual_weight, self.units = "length", {"length": "m", "travel_time": "s"}

    def builder(self, options: Options) -> GraphBuilder:
        """For a file, whose ids follow the rule for files."""
        self.ids, self.tails, self.heads = read_labels(
            (ValueColumn(self.ids), self.node_place),
            (ValueColumn(self.tails), self.link_place),
            (ValueColumn(self.heads), self.link_place),
        )
        return self.draft_as_given(options, self.prefer_names or _only_count(self.ids))

    def draft_as_given(self, options: Options, names_as_labels: bool = False) -> GraphBuilder:
        builder = GraphBuilder.of_ends(self.tails, self.heads, self.ids, self.link_place, self.node_place)
        builder.name = self.title
        nodes = Sheet.of_records(self.title, self.nodes, self.node_place, options, self.node_defaults)
        links = Sheet.of_records(self.title, self.links, self.link_place, options, self.link_defaults)
        names = _first(nodes, "label", "name")
        if names is not None:
            set_names(builder, names.texts(), names_as_labels)
        self._place_nodes(builder, nodes)
        set_zones(builder, nodes)
        links, geography = graph_geography(builder, links, self.crs)
        ids = [name for name in ("id", "link_id", "osmid") if (own := _first(links, name)) and any(own.texts())]
        roles = {"id": ids[0]} if ids else {}
        if "LinkLabel" in links.names and "LinkSpeedRaw" not in links.names:  # the Topology Zoo's
            roles["capacity"] = "LinkLabel"
        read_columns(builder, links, options, (), Known(self.usual_weight, self.directed, self.units, roles))
        builder.geography = geography
        if builder.weight_name in self.units:
            builder.weight_name += f" ({self.units[builder.weight_name]})"
        return builder

    def _place_nodes(self, builder: GraphBuilder, nodes: Sheet) -> None:
        for x_name, y_name in (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("x", "y")):
            x, y = _first(nodes, x_name), _first(nodes, y_name)
            if x is not None and y is not None:
                set_coordinates(builder, loose_numbers(x), loose_numbers(y), x_name != "x" or is_lon_lat(self.crs))
                return
        points = [node.get("pos") for node in self.nodes]
        pairs = [
            point if isinstance(point, Sequence | np.ndarray) and len(point) == 2 else (None, None) for point in points
        ]
        x, y = (ValueColumn([pair[axis] for pair in pairs]) for axis in range(2))
        set_coordinates(builder, loose_numbers(x), loose_numbers(y), is_lon_lat(self.crs))


def _first(sheet: Sheet, *names: str) -> Column | None:
    """Attributes that are only shown may repeat in another case without that being an error."""
    folded = [name.lower() for name in sheet.names]
    return next((sheet.column(folded.index(name)) for name in names if name in folded), None)


def _only_count(ids: Sequence[Any]) -> bool:
    return all(node in (number, f"n{number}") for number, node in enumerate(ids))
