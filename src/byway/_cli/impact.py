"""List the pairs or origins that failures or changes cut off, lengthen or shorten."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from byway._cli import scope
from byway._cli.arguments import add_failures, add_network, add_scheduler, add_table_output, add_threads, add_top
from byway._core.errors import InputError, check_whole, notify

_MOST_DRAWN = 100_000


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    add_failures(parser)
    scope.add_area(parser)
    scope.add_two_way(parser)
    scope.add_trips(parser)
    parser.add_argument("--by-origin", action="store_true", help="give a row for each origin, not for each pair")
    add_top(parser)
    add_table_output(parser)
    add_threads(parser)
    add_scheduler(parser)


def run(options: Namespace) -> None:
    from byway._analysis.impact.impact import impact_of
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._cli.results import check_layer, deliver
    from byway._core.work.executors import connected
    from byway._core.work.threads import thread_count
    from byway._core.work.workers import Workers

    if not scope.names_failures(options) and options.changes is None:
        raise InputError(
            "impact needs at least one failure; give --without-node, --without-link, --without-area or --changes."
        )
    inputs.check_output(options)
    threads = thread_count(options.threads)
    top = _most_rows(options)
    graph = inputs.open_unchanged(options)
    check_layer(data_of(graph), options)
    closures, trips = scope.open_closures(graph, options), scope.open_trips(graph, options)
    closures = replace(closures, changes=inputs.open_changes(graph, options))
    with connected(options.scheduler) as client:
        table = impact_of(trips, closures, Workers(threads, inputs.show_progress(), client), top)
    too_many = options.output and options.top is None and len(table) < table.harmed
    if too_many and not options.by_origin and trips.access is None:
        notify(f"{options.output} holds the harm by origin, since the pairs are too many. For the worst, give --top N.")
    if options.by_origin or too_many:
        deliver(table.by_origin, options)
    else:
        deliver(table, options, total=table.harmed)


def _most_rows(options: Namespace) -> int | None:
    """Listing the pairs takes far longer than counting them, so only those that will be seen are listed."""
    from byway._cli.results import SHOWN
    from byway._io.writing.save import LAYER_SUFFIXES

    if options.by_origin:
        return 0
    if options.top is not None:
        return check_whole("--top", options.top, 0)
    if not options.output:
        return SHOWN
    return _MOST_DRAWN if Path(options.output).suffix.lower() in LAYER_SUFFIXES else None
