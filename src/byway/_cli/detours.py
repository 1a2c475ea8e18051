"""Find the way round every link.

With --without-node, --without-link or --without-area, the ways round avoid those too.
"""

from argparse import ArgumentParser, Namespace

from byway._cli import scope
from byway._cli.arguments import add_network, add_table_output, add_threads, add_top


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    scope.add_closures(parser)
    add_top(parser)
    add_table_output(parser)
    add_threads(parser)


def run(options: Namespace) -> None:
    from byway._analysis.detours import detours
    from byway._api.graph import data_of
    from byway._cli import inputs
    from byway._cli.results import check_layer, deliver

    inputs.check_output(options)
    graph = inputs.open_graph(options)
    check_layer(data_of(graph), options)
    after = scope.with_closed(graph, scope.open_closures(graph, options))
    deliver(detours(after, threads=options.threads, progress=inputs.show_progress()), options)
