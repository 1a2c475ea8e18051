"""List the pairs or origins that failures or changes cut off, lengthen or shorten."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from byway._cli.arguments import add_network, add_table_output
from byway._core.errors import notify
from byway._core.options import FAILURES, TRIPS, Option

_MOST_DRAWN = 100_000


def add_arguments(parser: ArgumentParser) -> None:
    add_network(parser, *FAILURES, *TRIPS, Option.top, Option.threads, Option.scheduler)
    parser.add_argument("--by-origin", action="store_true", help="give a row for each origin, not for each pair")
    add_table_output(parser)


def run(options: Namespace) -> None:
    from byway._analysis.impact.impact import impact
    from byway._cli import inputs, renderer

    top = 0 if options.by_origin else options.top  # listing the pairs takes far longer than counting them
    if top is None and not options.output:
        top = renderer.SHOWN
    elif top is None and Path(options.output).suffix.lower() in (".geojson", ".gpkg"):
        top = _MOST_DRAWN
    table = inputs.call(impact, inputs.open_for_table(options), options, top=top)
    too_many = options.output and options.top is None and len(table) < table.harmed
    if too_many and not options.by_origin and options.facilities is None:
        notify(f"{options.output} holds the harm by origin, since the pairs are too many. For the worst, give --top N.")
    if options.by_origin or too_many:
        renderer.deliver(table.by_origin, options)
    else:
        renderer.deliver(table, options, table.harmed)
