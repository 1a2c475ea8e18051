"""Rank all nodes, links or groups of them by the harm that their failure does.

With --without-node, --without-link or --without-area, those are down, and each row is a further failure.
"""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_options, add_table_output
from byway._core.options import FAILURES, SAMPLE, TRIPS, Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, Option.groups, *FAILURES, *TRIPS, *SAMPLE, Option.top, Option.threads, Option.scheduler)
    add_options(parser, Option.of, choices=("nodes", "links", "groups", "pairs"))
    add_table_output(parser)


def run(options: Namespace) -> None:
    from byway._analysis.ranking.rank import rank
    from byway._cli import inputs, renderer

    renderer.deliver(inputs.call(rank, inputs.open_for_table(options), options), options)
