"""Rank all nodes or links by the harm that their failure does."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_demand, add_network, add_scheduler, add_table_output, add_threads, add_top


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument("--of", choices=("nodes", "links"), help="what fails (default: nodes; links with --two-way)")
    add_demand(parser)
    parser.add_argument("--two-way", action="store_true", help="close each one-way link together with its reverse")
    add_top(parser)
    add_table_output(parser)
    add_threads(parser)
    add_scheduler(parser)


def run(options: Namespace) -> None:
    from byway._analysis.rank import rank
    from byway._cli import inputs
    from byway._cli.results import deliver
    from byway._work.executors import connected

    inputs.check_output(options)
    graph = inputs.open_graph(options)
    demand, of = inputs.open_demand(graph, options), options.of or ("links" if options.two_way else "nodes")
    with connected(options.scheduler) as client:
        progress = inputs.show_progress()
        table = rank(
            graph, of, demand, two_way=options.two_way, threads=options.threads, progress=progress, executor=client
        )
    shown = table
    if options.two_way:  # both directions have the same row, so the terminal shows one
        pairs = zip(table["link"], table["reverse_link"], strict=True)
        shown = table._take([row for row, (link, reverse) in enumerate(pairs) if reverse is None or link < reverse])
    deliver(table, options, shown)
