"""Reading a network from a file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from byway._core.errors import InputError, check_choice
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._io.files.kinds import LAYERS, OSM, RASTER
from byway._io.files.open import TOPOHUB, open_file
from byway._io.files.options import Options, refuse_unused
from byway._io.files.side_files import names_shapes
from byway._io.files.source import Source
from byway._io.files.tables.matrix import Matrix, find_matrix
from byway._io.files.tables.opening import read_table_or_matrix
from byway._io.files.text_formats import SCOPES, detect_format
from byway._io.networks.formats.dimacs import read_dimacs
from byway._io.networks.formats.gml import read_gml
from byway._io.networks.formats.gmns import read_gmns
from byway._io.networks.formats.graphml import read_graphml
from byway._io.networks.formats.matrix_market import read_matrix_market
from byway._io.networks.formats.networkx_list import read_networkx_list
from byway._io.networks.formats.node_link import read_node_link
from byway._io.networks.formats.pajek import read_pajek
from byway._io.networks.formats.repetita import read_repetita
from byway._io.networks.formats.sndlib import read_sndlib
from byway._io.networks.formats.tntp import read_tntp
from byway._io.networks.lines.antimeridian import join_antimeridian
from byway._io.networks.lines.network import read_layer, read_table_or_lines
from byway._io.networks.lines.twins import merge_twins, refuse_keep_twins
from byway._io.networks.osm.network import read_osm
from byway._io.networks.routers.network import read_isis, read_ospf
from byway._io.networks.tables.edge_table import header_test, read_edge_table
from byway._io.networks.tables.matrix_links import read_matrix
from byway._io.networks.tables.plausibility import check_ids


def _read_table(source: Source, is_matrix: bool | None = None) -> GraphBuilder:
    """A list of links, a layer of lines or a matrix. With `is_matrix` None, the cells tell."""
    options, names_ends = source.options, header_test(source.options)

    def is_header(cells: Sequence[str]) -> bool:
        return names_ends(cells) or names_shapes(cells)

    may_be_matrix = is_matrix or (is_matrix is None and not options.names_columns)
    find = partial(find_matrix, is_sure=bool(is_matrix)) if may_be_matrix else lambda _: None
    table = read_table_or_matrix(source, is_header, find, _SHEETS)
    if isinstance(table, Matrix):
        refuse_unused(source.name, options, *_FOR_MAPS)
        return replace(read_matrix(table, options), is_bare=True)
    if is_matrix:
        raise InputError(f"{source.name} is no square matrix; leave out {Option.format}.")
    return read_table_or_lines(table, options, source, partial(read_edge_table, options=options))


_SHEETS = ("link", "edge", "arc")
_BARE = ("dimacs", "pace", "matrix-market", "pajek", "networkx-edgelist")
_FOR_ANY_GRAPH = ("graphml", "gml", "json")
"""Bare, unless their nodes have places, or their links have names, capacities or the like."""
_FOR_MAPS = ("mode", "layer", "crs", "snap")
_MAY_BE_MAPS = {OSM, *LAYERS, "csv", "tsv", "parquet", "xlsx", "edgelist"}
READERS: dict[str, Callable[[Source], GraphBuilder]] = {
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
    "isis": read_isis,
    "ospf": read_ospf,
    OSM: read_osm,
    **dict.fromkeys(LAYERS, read_layer),
}


def read_network(name: str, options: Options, format: str | None = None) -> GraphBuilder:
    if format is not None:
        check_choice("format", format, READERS)
    source = open_file(name, options, is_network=True)
    if source.kind == RASTER:
        raise InputError(f"{source.name} is a GeoTIFF raster, which holds no network; give a layer of lines.")
    if format is not None and source.kind in (OSM, *LAYERS) and format not in (OSM, *LAYERS):
        raise InputError(f"{source.name} is of the format {source.kind}; leave out {Option.format}.")
    format = format or detect_format(source)
    if format not in _MAY_BE_MAPS:
        refuse_unused(source.name, source.options, *(own for own in _FOR_MAPS if (format, own) != ("gmns", "mode")))
        refuse_keep_twins(source.name, source.options)
    refuse_unused(source.name, source.options, *(scope for own, scope in SCOPES.items() if own != format))
    builder = READERS[format](source)
    if format in _MAY_BE_MAPS:  # the other formats declare their nodes
        check_ids(builder)
    if options.directed or format in _BARE:
        builder.is_bare = True
    elif (
        format not in _FOR_ANY_GRAPH or builder.coordinates is not None or builder.columns.roles.keys() - {"id", "key"}
    ):
        builder.is_bare = bool(builder.is_bare)
    if format == OSM:
        join_antimeridian(builder)
    if format in _MAY_BE_MAPS:
        builder = merge_twins(builder, source.options)
    builder.name = source.name if source.name.startswith(TOPOHUB) else Path(builder.name).name
    return builder
