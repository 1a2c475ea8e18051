"""From arguments to graphs, oracles and output files."""

import sys
from argparse import Namespace
from pathlib import Path

from byway._api.graph import Graph
from byway._api.oracle import Oracle, load
from byway._api.read import read
from byway._api.table import SUFFIXES, check_suffix
from byway._cli.arguments import READING
from byway._errors import InputError, check_path
from byway._graph.data import GraphData
from byway._reading.demand import Demand, read_demand
from byway._reading.node_lists import typed_link
from byway._reading.options import Options
from byway._storage.container import is_index
from byway._work.room import free_disk


def open_network(options: Namespace) -> Graph | Oracle:
    reading = {name: getattr(options, name) for name in READING}
    if not is_index(options.network) and not options.network.endswith(".byway"):
        return read(options.network, **reading)
    for name, value in reading.items():
        if value is not None and name not in ("encoding", "decimal_mark"):
            flag = "undirected" if name == "directed" and not value else name.replace("_", "-")
            raise InputError(f"{options.network} is an index, so --{flag} cannot change it; build a new one.")
    return load(options.network, verify=options.verify)


def open_graph(options: Namespace) -> Graph:
    """An index will do, since it holds its graph."""
    return graph_of(open_network(options))


def graph_of(network: Graph | Oracle) -> Graph:
    return network.graph if isinstance(network, Oracle) else network


def side_file_options(options: Namespace) -> Options:
    """What the flags say about batch, demand and source files."""
    return Options(encoding=options.encoding, decimal_mark=options.decimal_mark)


def open_demand(graph: Graph, options: Namespace) -> Demand | None:
    return None if options.demand is None else read_demand(graph._data, options.demand, side_file_options(options))


def typed_node(data: GraphData, text: str) -> int:
    return data.labels.number(data.labels.typed(text))


def typed_failures(data: GraphData, options: Namespace) -> tuple[list[int], list[int]]:
    nodes = [typed_node(data, node) for node in options.without_node]
    links = [typed_link(data, link) for link in options.without_link]
    return nodes, links + [link for own in options.without_link_id for link in data.links_with_id(own)]


def check_output(options: Namespace, is_table: bool = True) -> None:
    """Finds out before the work, not after it, that the result could not be written or would destroy an input."""
    if options.output is None:
        return
    output = check_path(options.output)
    free_disk(output)
    for name in ("network", "batch", "demand", "sources", "no_transit"):
        given = getattr(options, name, None)
        if given and Path(output).exists() and (path := Path(check_path(given))).exists() and path.samefile(output):
            raise InputError(f"{options.output} is also an input, and would be overwritten; choose another name.")
    if is_table:
        check_suffix(output)
    elif Path(output).suffix.lower() in SUFFIXES:
        raise InputError(f"{output} is named like a table, which this command does not write; choose another name.")


def show_progress() -> bool:
    return sys.stderr.isatty()
