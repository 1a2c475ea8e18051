"""Show each link's load, intact and under the worst failure, or what each failure overloads."""

import warnings
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from typing import TYPE_CHECKING

from byway._cli import scope
from byway._cli.arguments import add_network, add_scheduler, add_table_output, add_threads, add_top
from byway._core.errors import InputError

if TYPE_CHECKING:
    from byway._api.table import Table
    from byway._graph.data import GraphData
    from byway._scenario.trips.by_target import DemandByTarget


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument(
        "--demand",
        metavar="FILE",
        required=True,
        help="a table, a matrix, TNTP, SNDlib, REPETITA or topohub:NAME; or uniform or gravity, to make one up",
    )
    add_capacity(parser)
    parser.add_argument(
        "--of",
        choices=("links", "failures", "pairs"),
        default="links",
        help="what a row is; pairs: two links that fail at once (default: links)",
    )
    parser.add_argument("--groups", metavar="FILE|COLUMN", help="also fail these groups, such as ducts or sites")
    scope.add_closures(parser)
    parser.add_argument("--further", action="store_true", help="with those failures down, try each further one")
    add_top(parser)
    add_table_output(parser)
    add_threads(parser)
    add_scheduler(parser)


def add_capacity(parser: ArgumentParser) -> None:
    parser.add_argument("--capacity", metavar="COLUMN|NUMBER", help="each way, such as 100G (default: the file's)")
    parser.add_argument("--peak", metavar="U", type=float, help="scale the demand to this highest intact utilisation")


def typed_capacity(data: "GraphData", options: Namespace) -> str | float | None:
    """A number, unless a column has that name."""
    text: str | None = options.capacity
    if text is not None and text not in data.columns:
        with suppress(ValueError):
            return float(text)
    return text


def run(options: Namespace) -> None:
    from byway._analysis.traffic.traffic import traffic
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._cli.results import SHOWN, check_layer, deliver
    from byway._core.work.executors import connected
    from byway._scenario.contingencies.groups import read_groups
    from byway._scenario.trips.by_target import read_matrix

    if options.further and not scope.names_failures(options) and options.changes is None:
        raise InputError("--further needs something that is down; give --without-node, --without-link or --changes.")
    if options.scheduler is not None and options.of != "pairs":
        raise InputError("only pairs of links are shared among a cluster; leave out --scheduler, or give --of pairs.")
    inputs.check_output(options)
    graph = inputs.open_graph(options)
    data, side_files = data_of(graph), inputs.side_file_options(options)
    check_layer(data, options)
    closures = scope.open_closures(graph, options)
    nodes, links, peak = closures.nodes, closures.links, options.peak
    matrix, capacity = read_matrix(data, options.demand, side_files), typed_capacity(data, options)
    if options.further:
        matrix = matrix if peak is None else _at_peak(data, matrix, capacity, options)
        graph, nodes, links, peak = scope.with_closed(graph, closures.both_ways()), [], [], None
    elif options.without_area and not closures:
        raise InputError("the area touches no link, so there is no scenario to load; check it, or leave it out.")
    with connected(options.scheduler) as client:
        table = traffic(
            graph,
            matrix,
            capacity,
            options.of,
            None if options.groups is None else read_groups(data, options.groups, side_files),
            without_nodes=data.labels.pick(nodes),
            without_links=links,
            peak=peak,
            threads=options.threads,
            progress=inputs.show_progress(),
            executor=client,
        )
    own = data.columns.roles.get("id")
    if options.output:
        deliver(table, options)
    elif options.of == "pairs":  # too many rows to round them all
        deliver(table, options, _for_terminal(table[: max(options.top or 0, SHOWN)], own), len(table))
    else:
        deliver(table, options, _for_terminal(table, own))


def _at_peak(
    data: "GraphData", matrix: "DemandByTarget", capacity: str | float | None, options: Namespace
) -> "DemandByTarget":
    """The demand is scaled before anything is down, or the scaling would hide what that does."""
    from byway._core.work.threads import thread_count
    from byway._core.work.workers import Workers
    from byway._routing.ecmp.model import Traffic

    with warnings.catch_warnings(action="ignore"):  # they come again, for the network that is asked about
        intact = Traffic(data, matrix, capacity, Workers(thread_count(options.threads)), options.peak)
    return matrix._replace(factor=intact.factor)


def _for_terminal(table: "Table", own: str | None) -> "Table":
    """Leaves out empty columns, own ids, and the second row of a link that fails with its reverse. Rounds the rest."""
    from byway._api.table import Table

    rows = list(range(len(table)))
    if "reverse_link" in table and "failure" in table:
        pairs = zip(table["failure"], table["reverse_link"], strict=True)
        rows = [row for row, (link, reverse) in enumerate(pairs) if reverse is None or link < reverse]
    columns = {}
    for name in table.columns:
        cells = table[name]
        if (
            name != own
            and not name.endswith(("link_id", "key", "reverse_link"))
            and any(cell is not None for cell in cells)
        ):
            columns[name] = [_rounded(cells[row], 4 if name.endswith("utilisation") else 6) for row in rows]
    return Table(columns) if columns else table


def _rounded(cell: object, digits: int) -> object:
    """To significant digits, but never more coarsely than to whole numbers."""
    if not isinstance(cell, float):
        return cell
    return round(cell, 0) if cell >= 10**digits else float(f"{cell:.{digits}g}")
