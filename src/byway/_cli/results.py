"""Showing a table, or writing it to a file."""

import sys
from argparse import Namespace
from pathlib import Path

from byway._api.table import Table, summary_of, table_credit, table_text
from byway._errors import check_whole, printable
from byway._graph.data import GraphData
from byway._graph.geo.places import credit_of, node_coordinates

SHOWN = 20


def check_layer(data: GraphData, options: Namespace) -> None:
    """Finds out before the work that the result could not be drawn."""
    if not options.output:
        return
    from byway._writing.save import LAYER_SUFFIXES

    if (suffix := Path(options.output).suffix.lower()) in LAYER_SUFFIXES:
        node_coordinates(data, f"a {suffix} file")


def show_credit(data: GraphData) -> None:
    if credit := credit_of(data):
        print(printable(credit), file=sys.stderr)


def deliver(table: Table, options: Namespace, shown: Table | None = None, total: int | None = None) -> None:
    """A file gets all rows, and a terminal the first few of `shown`, unless --top says how many.

    `total` counts the rows, if `shown` holds only the first.
    """
    shown = table if shown is None else shown
    _deliver_rows(table, options, shown, len(shown) if total is None else total)
    if credit := table_credit(table):
        print(credit, file=sys.stderr)


def _deliver_rows(table: Table, options: Namespace, shown: Table, total: int) -> None:
    top = None if options.top is None else check_whole("--top", options.top, 0)
    if options.output:
        table[:top].save(options.output)
        print(f"{summary_of(table)}\nWrote {options.output}.", file=sys.stderr)
        return
    rows = shown[: SHOWN if top is None else top]
    print(summary_of(table))
    if len(rows):
        print(f"\n{table_text(rows)}")
    if len(rows) < total:
        print(f"\nThe first {len(rows):,} of {total:,} rows. For more, give --top N or -o FILE.", file=sys.stderr)
