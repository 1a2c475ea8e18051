"""Serve a live what-if map, and a JSON API."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network
from byway._cli.pages import add_study, open_study


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, "INDEX|GRAPH")
    parser.add_argument("--port", metavar="N", type=int, default=8000, help="default: 8000; 0 picks a free one")
    parser.add_argument("--host", metavar="ADDRESS", default="127.0.0.1", help="default: this machine only")
    add_study(parser)


def run(options: Namespace) -> None:
    from byway._cli import inputs
    from byway._core.work.threads import thread_count
    from byway._core.work.workers import Workers
    from byway._web.server import serve

    workers = Workers(thread_count(options.threads), inputs.show_progress())
    network = inputs.open_changed(options)
    serve(network, open_study(inputs.graph_of(network), options, workers), options.host, options.port, workers.threads)
