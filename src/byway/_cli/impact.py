"""List the pairs that one failure cuts off or lengthens, and the nodes that it strands."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_demand, add_failures, add_network, add_table_output, add_threads, add_top
from byway._errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    add_failures(parser)
    add_demand(parser)
    add_top(parser)
    add_table_output(parser)
    add_threads(parser)


def run(options: Namespace) -> None:
    from byway._analysis.impact import impact
    from byway._cli import inputs
    from byway._cli.results import deliver

    if len(options.without_node) + len(options.without_link) != 1:
        raise InputError("impact explains one failure; give one --without-node or one --without-link.")
    inputs.check_output(options)
    graph = inputs.open_graph(options)
    nodes, links = inputs.typed_failures(graph._data, options)
    table = impact(
        graph,
        without_node=graph.nodes[nodes[0]] if nodes else None,
        without_link=links[0] if links else None,
        demand=inputs.open_demand(graph, options),
        threads=options.threads,
        progress=inputs.show_progress(),
    )
    deliver(table, options)
