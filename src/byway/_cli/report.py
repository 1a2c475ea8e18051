"""Write a map of the harm that each failure does, as one HTML file."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network
from byway._core.options import FAILURES, LOADS, SAMPLE, TRIPS, Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, *TRIPS, *SAMPLE, *FAILURES, *LOADS, Option.threads)
    parser.add_argument("-o", "--output", metavar="FILE.html", required=True, help="the file to write")


def run(options: Namespace) -> None:
    from byway._cli import inputs
    from byway._web.report import report

    inputs.call(report, inputs.open_graph(options), options, path=options.output)
    print(f"Wrote {options.output}.")
