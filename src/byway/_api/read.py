"""Opening a network file."""

import os

from byway._api.graph import Graph
from byway._errors import check_path
from byway._reading.options import Options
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
) -> Graph:
    """Opens a network file, a GMNS folder, or "topohub:NAME". The format is detected from the name and the content.

    `weight` names a column or an attribute, or is "hops" or "geodesic". Columns are given by name,
    or by number from 1. `decimals` rounds the weights. Whatever is left open and has to be assumed
    is reported as a `BywayWarning`.
    """
    options = Options(weight, directed, source_column, target_column, encoding, decimal_mark, sheet)
    return Graph(read_network(check_path(path), options, format).finish(decimals))
