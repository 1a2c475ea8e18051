"""Show each link's load, intact and under the worst failure, or what each failure overloads."""

from argparse import ArgumentParser, Namespace

from byway._cli.arguments import add_network, add_options, add_table_output
from byway._core.options import FAILURES, LOADS, Option


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, *LOADS, *FAILURES, Option.further, Option.top, Option.threads, Option.scheduler)
    add_options(parser, Option.demand, required=True)
    add_options(parser, Option.of, choices=("links", "failures", "pairs"))
    add_table_output(parser)


def run(options: Namespace) -> None:
    from byway._analysis.traffic.traffic import traffic
    from byway._cli import inputs, renderer

    renderer.deliver(inputs.call(traffic, inputs.open_for_table(options), options), options)
