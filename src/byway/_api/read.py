"""Opening a network file."""

import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

from byway._api.graph import Graph
from byway._core.errors import check_path, gathering_remarks
from byway._core.storage.inputs import noting_inputs
from byway._io.files.options import Options
from byway._io.networks.read import read_network
from byway._scenario.points.node_lists import add_no_transit


@noting_inputs()
@gathering_remarks()
def read(
    path: str | os.PathLike[str],
    *,
    weight: str | int | None = None,
    directed: bool | None = None,
    format: str | None = None,
    decimals: int | None = None,
    source_column: str | int | None = None,
    target_column: str | int | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    sheet: str | None = None,
    reverse_weight: str | int | None = None,
    no_transit: Iterable[Hashable] | str | os.PathLike[str] | None = None,
    mode: str | None = None,
    layer: str | None = None,
    crs: Any = None,
    snap: float | None = None,
    direction_column: str | int | None = None,
    direction_codes: str | Sequence[object] | None = None,
    speed_column: str | int | None = None,
    where: str | None = None,
    ignore_columns: str | Sequence[str] | None = None,
    keep_twins: bool = False,
    turns: bool = True,
    level: int | None = None,
    area: str | int | None = None,
) -> Graph:
    """Opens a network, and gives a `Graph`. What it has to assume is reported as a `BywayWarning`.

    Columns are given by name, or by number from 1.

    Args:
        path: A file, which may be compressed or in an archive; a GMNS folder; or "topohub:NAME".
        weight: A column or an attribute, or "hops" or "geodesic". Left out, the format's usual one.
        directed: Whether links are one-way. Left out, as the file says.
        format: Such as "csv", "tntp", "osm" or "isis". Left out, it is told from the content and the name.
        decimals: Rounds the weights to so many.
        source_column, target_column: The columns of the links' ends.
        encoding, decimal_mark: Of a text file, where byway cannot tell.
        sheet: Of a workbook.
        reverse_weight: The column of the weights from head to tail.
        no_transit: The nodes that routes never pass through, or a file that lists them.
        mode: "car" (the default), "bike" or "foot", for a road map; "all" keeps every line of a layer, or link of GMNS.
        layer: Of a GIS file that has several.
        crs: The layer's coordinate system.
        snap: Joins lines across gaps of up to so many metres: by default 1, unless they name their ends.
        direction_column, direction_codes: A column, and its two codes for forward and backward. Any other value is
            two-way.
        speed_column: Makes the weight the time in seconds.
        where: Keeps only the features that meet this condition, in GDAL's syntax.
        ignore_columns: Reads the links as if they lacked these.
        keep_twins: Leaves lines that coincide as separate links.
        turns: False ignores the turn restrictions of OpenStreetMap and Overture.
        level: Of an IS-IS database: 1 or 2.
        area: Of an OSPF database, as "0.0.0.1" or 1.
    """
    table = (source_column, target_column, encoding, decimal_mark, sheet)
    roads = (direction_column, direction_codes, speed_column, where, keep_twins or None)
    options = Options(weight, directed, *table, reverse_weight, no_transit, mode, layer, crs, snap, *roads, level, area)
    builder = read_network(check_path(path), replace(options, ignore_columns=ignore_columns, turns=bool(turns)), format)
    add_no_transit(builder, no_transit, options)
    return Graph(builder.finish(decimals))
