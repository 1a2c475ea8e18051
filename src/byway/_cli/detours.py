"""Find the way round every link.

With --without-node, --without-link or --without-area, the ways round avoid those too.
"""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_table_output
from byway._core.options import FAILURES, Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, *FAILURES, Option.top, Option.threads)
    add_table_output(parser)


def run(options: Namespace) -> None:
    from byway._analysis.detours import detours
    from byway._cli import inputs, renderer

    renderer.deliver(inputs.call(detours, inputs.open_for_table(options), options), options)
