"""Opening a network file."""

import os
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from byway._api.graph import Graph
from byway._errors import check_path
from byway._files.options import Options
from byway._inputs.node_lists import add_no_transit
from byway._reading.read import read_network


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
    keep_twins: bool = False,
    level: int | None = None,
    area: str | int | None = None,
) -> Graph:
    """Opens a network file, a GMNS folder, or "topohub:NAME". The format is detected from the name and the content.

    `weight` names a column or an attribute, or is "hops" or "geodesic". Columns are given by name,
    or by number from 1. `decimals` rounds the weights. Whatever is left open and has to be assumed
    is reported as a `BywayWarning`.

    `reverse_weight` names the column of the weights from head to tail. `no_transit` lists, or names a file
    of, the nodes that routes never pass through. `mode` is "car", "bike" or "foot", for a road map.
    For lines, `layer` picks a layer, `crs` sets its coordinate system, and `snap` joins gaps of so many metres.
    `direction_column` holds the two `direction_codes`, forward and backward; any other value is two-way. With
    `speed_column` the weight is the time in seconds. `where` keeps only some features, in GDAL's syntax.
    `keep_twins` leaves lines that coincide as separate links.

    Of a router's link-state database, `level` chooses IS-IS's level, and `area` OSPF's area, as "0.0.0.1" or 1.
    """
    table = (source_column, target_column, encoding, decimal_mark, sheet)
    roads = (direction_column, direction_codes, speed_column, where, keep_twins or None)
    options = Options(weight, directed, *table, reverse_weight, no_transit, mode, layer, crs, snap, *roads, level, area)
    draft = read_network(check_path(path), options, format)
    add_no_transit(draft, no_transit, options)
    return Graph(draft.finish(decimals))
