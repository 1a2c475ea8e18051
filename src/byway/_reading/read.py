"""Reading a network from a file."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from byway._errors import InputError, check_choice
from byway._files.detect import detect_format
from byway._files.kinds import LAYERS, OSM, refuse_unused
from byway._files.options import Options
from byway._files.side_files import names_shapes
from byway._files.source import Source
from byway._files.tables.matrix import Matrix, find_matrix
from byway._files.tables.opening import read_table, read_table_or_matrix
from byway._graph.draft import Draft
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
from byway._reading.lines.network import read_layer, read_table_or_lines
from byway._reading.osm.network import read_osm
from byway._reading.tables.edge_table import header_test, read_edge_table
from byway._reading.tables.matrix_links import read_matrix
from byway._reading.tables.plausibility import check_ids
from byway._storage.container import is_index


def _read_table(source: Source, is_matrix: bool | None = None) -> Draft:
    """A list of links, a layer of lines or a matrix. With `is_matrix` None, the cells tell."""
    options, names_ends = source.options, header_test(source.options)

    def is_header(cells: Sequence[str]) -> bool:
        return names_ends(cells) or names_shapes(cells)

    if is_matrix or (is_matrix is None and not options.names_columns):
        table = read_table_or_matrix(source, is_header, partial(find_matrix, is_sure=bool(is_matrix)))
    else:
        table = read_table(source, is_header)
    if isinstance(table, Matrix):
        refuse_unused(source.name, options, *_FOR_MAPS)
        return read_matrix(table, options)
    if is_matrix:
        raise InputError(f"{source.name} is no square matrix; leave out --format.")
    return read_table_or_lines(table, options, source, partial(read_edge_table, options=options))


_FOR_MAPS = ("mode", "layer", "crs", "snap")
_MAY_BE_MAPS = {OSM, *LAYERS, "csv", "tsv", "parquet", "xlsx", "edgelist"}
READERS: dict[str, Callable[[Source], Draft]] = {
    **dict.fromkeys(["csv", "tsv", "parquet", "xlsx"], _read_table),
    "edgelist": partial(_read_table, is_matrix=False),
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
    OSM: read_osm,
    **dict.fromkeys(LAYERS, read_layer),
}


def read_network(name: str, options: Options, format: str | None = None) -> Draft:
    if format is not None:
        check_choice("format", format, READERS)
    source = open_source(name, options)
    format = format or detect_format(source)
    if format not in _MAY_BE_MAPS:
        refuse_unused(source.name, options, *_FOR_MAPS)
    draft = READERS[format](source)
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
