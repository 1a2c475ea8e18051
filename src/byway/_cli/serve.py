"""Serve a live what-if map, and a JSON API."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_demand, add_network


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, "INDEX|GRAPH")
    parser.add_argument("--port", metavar="N", type=int, default=8000, help="default: 8000; 0 picks a free one")
    parser.add_argument("--host", metavar="ADDRESS", default="127.0.0.1", help="default: this machine only")
    add_demand(parser)


def run(options: Namespace) -> None:
    from byway._cli import inputs
    from byway._web.server import serve

    network = inputs.open_network(options)
    serve(network, inputs.open_demand(inputs.graph_of(network), options), options.host, options.port)
