"""From arguments to graphs, oracles and output files."""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from byway._api.graph import Graph, changes_of
from byway._api.oracle import Oracle, load, loaded_briefly
from byway._cli.arguments import READING
from byway._core.errors import InputError, check_path, notify, show
from byway._core.storage.container import is_index
from byway._graph.data import GraphData
from byway._oracle.index.index import load_graph
from byway._scenario.changes.changes import Changes
from byway._scenario.references import note_position, typed_link

if TYPE_CHECKING:
    from byway._io.files.options import Options

_Network = TypeVar("_Network", Graph, Oracle)


def open_network(options: Namespace) -> Graph | Oracle:
    if _names_index(options):
        return _announced(load(options.network, verify=options.verify), options)
    from byway._api.read import read

    return _announced(read(options.network, **{name: getattr(options, name) for name in READING}), options)


def _announced(network: _Network, options: Namespace) -> _Network:
    """How notices are shown depends on the network."""
    options.notices.know(graph_of(network)._data)
    return network


@contextmanager
def opened_briefly(options: Namespace) -> Iterator[Graph | Oracle]:
    """For one question. An index's blocks are checked on leaving, and only those that were read."""
    if options.verify and _names_index(options):
        with loaded_briefly(options.network) as oracle:
            yield _announced(oracle, options)
    else:
        yield open_network(options)


def _names_index(options: Namespace) -> bool:
    if not is_index(options.network) and not options.network.endswith(".byway"):
        return False
    for name in READING:
        value = getattr(options, name)
        if value is not None and name not in ("encoding", "decimal_mark"):
            flag = "undirected" if name == "directed" and not value else name.replace("_", "-")
            raise InputError(f"{options.network} is an index, so --{flag} cannot change it; build a new one.")
    return True


def open_graph(options: Namespace) -> Graph:
    """With its changes. An index will do, since it holds its graph."""
    graph = open_unchanged(options)
    changes = open_changes(graph, options)
    return graph if changes is None else Graph(changes)


def open_unchanged(options: Namespace) -> Graph:
    """An index's tables are neither read nor checked."""
    if _names_index(options):
        return _announced(Graph(load_graph(options.network)), options)
    return graph_of(open_network(options))


def open_changed(options: Namespace) -> Graph | Oracle:
    """An index's tables are those of the intact network, so with changes only its graph is of use."""
    return open_network(options) if options.changes is None else open_graph(options)


def open_changes(graph: Graph, options: Namespace) -> Changes | None:
    if options.changes is None:
        return None
    from byway._scenario.changes.table import read_changes

    return read_changes(changes_of(graph), options.changes, side_file_options(options))


def graph_of(network: Graph | Oracle) -> Graph:
    return network.graph if isinstance(network, Oracle) else network


def side_file_options(options: Namespace) -> "Options":
    """What the flags say about batch, demand and source files."""
    from byway._io.files.options import Options

    return Options(encoding=options.encoding, decimal_mark=options.decimal_mark)


def typed_node(data: GraphData, text: str) -> int:
    if not text.startswith("@"):
        return data.labels.number(data.labels.typed(text))
    from byway._scenario.points import coordinates

    return coordinates.typed_node(data, text)


def typed_failures(data: GraphData, options: Namespace) -> tuple[list[int], list[int]]:
    nodes = [typed_node(data, node) for node in options.without_node]
    links = [typed_link(data, link) for link in options.without_link]
    for text in options.without_link:
        note_position(data, text, f"give --without-link-id {text}")
    for own in options.without_link_id:
        found = data.links_with_id(own)
        if len(found) > 1:
            notify(f"{len(found):,} links have the id {show(own)}, and all of them fail.")
        links += found
    return nodes, links


def check_output(options: Namespace, check_name: Callable[[str], object] | None = None) -> None:
    """Finds out before the work, not after it, that the result could not be written. By default it is a table."""
    if options.output is None:
        return
    from byway._core.work.resources import free_disk
    from byway._io.writing.save import check_suffix

    free_disk(check_path(options.output))
    (check_name or check_suffix)(check_path(options.output))


def show_progress() -> bool:
    return sys.stderr.isatty()
