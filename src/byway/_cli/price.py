"""Find the Vickrey payment for each link of a shortest route."""

import sys
from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_table_output
from byway._core.options import Typed


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser)
    parser.add_argument("source", metavar="SOURCE", type=Typed, help="where the route starts")
    parser.add_argument("target", metavar="TARGET", type=Typed, help="where it ends")
    add_table_output(parser)
    parser.set_defaults(top=sys.maxsize)


def run(options: Namespace) -> None:
    from byway._analysis.vickrey import vickrey
    from byway._api.graph import data_of
    from byway._cli import inputs, renderer
    from byway._scenario.references import node_number

    inputs.check_output(options)
    graph = inputs.open_changed(options)
    data = data_of(graph)
    source, target = (node_number(data, end) for end in (options.source, options.target))
    renderer.deliver(vickrey(graph, *data.labels.pick([source, target])), options, ends=(source, target))
