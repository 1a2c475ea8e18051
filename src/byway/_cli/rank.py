"""Rank all nodes, links or groups of them by the harm that their failure does.

With --without-node, --without-link or --without-area, those are down, and each row is a further failure.
"""

from argparse import ArgumentParser, Namespace

from byway._cli import scope
from byway._cli.arguments import add_network, add_scheduler, add_table_output, add_threads, add_top


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument(
        "--of",
        choices=("nodes", "links", "groups", "pairs"),
        help="what fails; pairs: two links at once (default: nodes; groups with --groups; links with --two-way)",
    )
    parser.add_argument("--groups", metavar="FILE|COLUMN", help="what fails together: a table, or a link column")
    scope.add_closures(parser)
    scope.add_trips(parser)
    scope.add_sample(parser)
    add_top(parser)
    add_table_output(parser)
    add_threads(parser)
    add_scheduler(parser)


def run(options: Namespace) -> None:
    from byway._analysis.ranking.rank import check_combination, rank_trips
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._cli.results import check_layer, deliver
    from byway._core.work.executors import connected
    from byway._core.work.threads import thread_count
    from byway._core.work.workers import Workers
    from byway._scenario.contingencies.groups import read_groups

    of = options.of or ("groups" if options.groups is not None else "links" if options.two_way else "nodes")
    check_combination(of, options.groups, options.two_way, options.sample)
    inputs.check_output(options)
    graph = inputs.open_graph(options)
    data = data_of(graph)
    check_layer(data, options)
    after = scope.with_closed(graph, scope.open_closures(graph, options))
    trips = scope.open_trips(after, options)
    groups = None if options.groups is None else read_groups(data, options.groups, inputs.side_file_options(options))
    with connected(options.scheduler) as client:
        workers = Workers(thread_count(options.threads), inputs.show_progress(), client)
        table = rank_trips(trips, groups or of, workers, options.two_way, options.sample, options.seed)
    shown = table
    if of == "links" and "reverse_link" in table:  # both directions have the same row, so the terminal shows one
        pairs = zip(table["link"], table["reverse_link"], strict=True)
        shown = table._take([row for row, (link, reverse) in enumerate(pairs) if reverse is None or link < reverse])
    deliver(table, options, shown)
