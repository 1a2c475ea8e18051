"""From a command's flags to its network, and to the Python function that does its work."""

import inspect
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from byway._api.graph import Graph, data_of, scenario_of
from byway._api.oracle import Oracle, load, loaded_briefly
from byway._core.errors import InputError, check_path
from byway._core.options import OF_ANY_FILE, READING
from byway._core.storage.container import is_index
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._graph.geo.places import node_coordinates
from byway._oracle.index.index import load_graph

Result = TypeVar("Result")
_Network = TypeVar("_Network", Graph, Oracle)


def call(function: Callable[..., Result], first: Any, options: Namespace, **others: Any) -> Result:
    """With those of the flags that are its keywords."""
    from byway._core.work.executors import connected

    keywords = inspect.signature(function).parameters
    with connected(getattr(options, "scheduler", None)) as client:
        given = vars(options) | {"progress": sys.stderr.isatty(), "executor": client} | others
        return function(first, **{name: given[name] for name in keywords if given.get(name) is not None})


def workers_of(options: Namespace, executor: Any = None) -> Workers:
    return Workers(thread_count(options.threads), sys.stderr.isatty(), executor)


def open_graph(options: Namespace) -> Graph:
    """An index will do, since it holds its graph. Its tables are neither read nor checked."""
    if _names_index(options):
        return _if_drawable(Graph(load_graph(options.network)), options)
    from byway._api.read import read

    given = {option.name: value for option in READING if (value := getattr(options, option.name)) is not None}
    return _if_drawable(read(options.network, **given), options)


def open_changed(options: Namespace) -> Graph:
    graph = open_graph(options)
    return graph if options.changes is None else Graph(scenario_of(graph, vars(options)).changed.apply())


def open_network(options: Namespace) -> Graph | Oracle:
    """An index's tables are those of its own network, so with changes only its graph is of use."""
    if options.changes is None and _names_index(options):
        return _if_drawable(load(options.network, verify=options.verify), options)
    return open_graph(options)


@contextmanager
def opened_briefly(options: Namespace) -> Iterator[Graph | Oracle]:
    """For one question. An index's blocks are checked on leaving, and only those that were read."""
    if options.verify and _names_index(options):
        with loaded_briefly(options.network) as oracle:
            yield _if_drawable(oracle, options)
    else:
        yield open_network(options)


def _if_drawable(network: _Network, options: Namespace) -> _Network:
    """Whether a result can be drawn is known before the work starts."""
    data = data_of(network.graph if isinstance(network, Oracle) else network)
    if (suffix := Path(getattr(options, "output", None) or "").suffix.lower()) in (".geojson", ".gpkg"):
        node_coordinates(data, f"a {suffix} file")
    return network


def _names_index(options: Namespace) -> bool:
    if not is_index(options.network) and not options.network.endswith(".byway"):
        return False
    for option in READING:
        if (value := getattr(options, option.name)) is not None and option not in OF_ANY_FILE:
            flag = option.flag(value is not False)
            raise InputError(f"{options.network} is an index, so {flag} cannot change it; build a new one.")
    return True


def open_for_table(options: Namespace) -> Graph:
    check_output(options)
    return open_graph(options)


def check_output(options: Namespace) -> None:
    """Finds out before the work, not after it, that the table could not be written."""
    if options.output not in (None, "-"):
        from byway._core.work.resources import free_disk
        from byway._io.writing.save import check_suffix

        free_disk(check_path(options.output))
        check_suffix(options.output)
