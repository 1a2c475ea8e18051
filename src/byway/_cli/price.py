"""Find the Vickrey payment for each link of a shortest route."""

import sys
from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_table_output


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument("source", metavar="SOURCE", help="where the route starts")
    parser.add_argument("target", metavar="TARGET", help="where it ends")
    add_table_output(parser)
    parser.set_defaults(top=sys.maxsize)


def run(options: Namespace) -> None:
    from byway._analysis.vickrey import vickrey
    from byway._cli import inputs
    from byway._cli.results import check_layer, deliver, show_credit, street_map_of

    inputs.check_output(options)
    graph = inputs.open_graph(options)
    data = graph._data
    check_layer(data, options)
    ends = [inputs.typed_node(data, end) for end in (options.source, options.target)]
    table = vickrey(graph, *data.labels.pick(ends))
    if options.output or (street_map := street_map_of(data, options)) is None:
        deliver(table, options)
        return
    options.notices.release()
    street_map.show_prices(table, *ends)
    show_credit(data, street_map)
