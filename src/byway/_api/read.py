"""Opening a network file."""

import os
from collections.abc import Hashable, Iterable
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
) -> Graph:
    """Opens a network file, a GMNS folder, or "topohub:NAME". The format is detected from the name and the content.

    `weight` names a column or an attribute, or is "hops" or "geodesic". Columns are given by name,
    or by number from 1. `decimals` rounds the weights. Whatever is left open and has to be assumed
    is reported as a `BywayWarning`.

    `reverse_weight` names the column of the weights from head to tail. `no_transit` lists, or names a file
    of, the nodes that routes never pass through. `mode` is "car", "bike" or "foot", for OpenStreetMap.
    For lines, `layer` picks a layer, `crs` sets its coordinate system, and `snap` joins gaps of so many metres.
    """
    table = (source_column, target_column, encoding, decimal_mark, sheet)
    options = Options(weight, directed, *table, reverse_weight, no_transit, mode, layer, crs, snap)
    draft = read_network(check_path(path), options, format)
    add_no_transit(draft, no_transit, options)
    return Graph(draft.finish(decimals))
