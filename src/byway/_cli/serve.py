"""Serve a live what-if map, and a JSON API."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network
from byway._core.options import FAILURES, LOADS, SAMPLE, TRIPS, Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, *TRIPS, *SAMPLE, *FAILURES, *LOADS, Option.threads, takes_index=True)
    parser.add_argument("--port", metavar="N", type=int, default=8000, help="default: 8000; 0 picks a free one")
    parser.add_argument("--host", metavar="ADDRESS", default="127.0.0.1", help="default: this machine only")


def run(options: Namespace) -> None:
    from byway._cli import inputs
    from byway._web.server import serve

    serve(inputs.open_network(options), vars(options), options.host, options.port, inputs.workers_of(options))
