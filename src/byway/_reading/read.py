"""Reading a network from a file."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from byway._errors import InputError, check_choice
from byway._graph.draft import Draft
from byway._reading.detect import detect_format
from byway._reading.formats.dimacs import read_dimacs
from byway._reading.formats.gml import read_gml
from byway._reading.formats.gmns import read_gmns
from byway._reading.formats.graphml import read_graphml
from byway._reading.formats.matrix_market import read_matrix_market
from byway._reading.formats.networkx_list import read_networkx_list
from byway._reading.formats.node_link import TOPOHUB, open_topohub, read_node_link
from byway._reading.formats.pajek import read_pajek
from byway._reading.formats.repetita import read_repetita
from byway._reading.formats.sndlib import read_sndlib
from byway._reading.formats.tntp import read_tntp
from byway._reading.options import Options
from byway._reading.tables.edge_table import header_test, read_edge_table
from byway._reading.tables.matrix import Matrix, find_matrix, read_matrix
from byway._reading.tables.opening import read_table, read_table_or_matrix
from byway._reading.tables.slips import check_ids
from byway._reading.text.source import Source
from byway._storage.container import is_index


def _read_table(source: Source, is_matrix: bool = False) -> Draft:
    options = source.options
    if options.names_columns and not is_matrix:
        return _read_edge_list(source)
    table = read_table_or_matrix(source, header_test(options), partial(find_matrix, is_sure=is_matrix))
    if is_matrix and not isinstance(table, Matrix):
        raise InputError(f"{source.name} is no square matrix; leave out --format.")
    return read_matrix(table, options) if isinstance(table, Matrix) else read_edge_table(table, options)


def _read_edge_list(source: Source) -> Draft:
    return read_edge_table(read_table(source, header_test(source.options)), source.options)


READERS: dict[str, Callable[[Source], Draft]] = {
    **dict.fromkeys(["csv", "tsv", "parquet", "xlsx"], _read_table),
    "edgelist": _read_edge_list,
    "matrix": partial(_read_table, is_matrix=True),
    **dict.fromkeys(["dimacs", "pace"], read_dimacs),
    "networkx-edgelist": read_networkx_list,
    "tntp": read_tntp,
    "gmns": read_gmns,
    "graphml": read_graphml,
    "gml": read_gml,
    "sndlib": read_sndlib,
    "repetita": read_repetita,
    "json": read_node_link,
    "matrix-market": read_matrix_market,
    "pajek": read_pajek,
}


def read_network(name: str, options: Options, format: str | None = None) -> Draft:
    if format is not None:
        check_choice("format", format, READERS)
    source = open_source(name, options)
    draft = READERS[format or detect_format(source)](source)
    check_ids(draft)
    draft.name = source.name if source.name.startswith(TOPOHUB) else Path(draft.name).name
    return draft


def open_source(name: str, options: Options) -> Source:
    if name.startswith(TOPOHUB):
        return open_topohub(name, options)
    if is_index(name):
        raise InputError(f"{name} is an index; open it with byway.load, and take its .graph.")
    if os.path.isdir(name):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        links = Source(str(Path(name, "link.csv")), b"", options).sibling("link.csv")
        if links is None:
            raise InputError(f"{name} is a folder with no link.csv; name a network file, or a GMNS folder.")
        return links
    return Source.open(name, options)
