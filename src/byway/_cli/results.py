"""Showing a table, or writing it to a file."""

import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from byway._api.table import Table, data_behind, summary_of, table_text
from byway._cli.notices import is_for_people
from byway._core.errors import check_whole, printable
from byway._graph.data import GraphData
from byway._graph.geo.places import credit_of, node_coordinates

if TYPE_CHECKING:
    from byway._cli.street_map import StreetMap

SHOWN = 20


def check_layer(data: GraphData, options: Namespace) -> None:
    """Finds out before the work that the result could not be drawn."""
    if not options.output:
        return
    from byway._io.writing.save import LAYER_SUFFIXES

    if (suffix := Path(options.output).suffix.lower()) in LAYER_SUFFIXES:
        node_coordinates(data, f"a {suffix} file")


def show_credit(data: GraphData | None, street_map: "StreetMap | None" = None) -> None:
    credit = "" if data is None else printable(credit_of(data))
    if credit and street_map:
        street_map.remark(credit)
    elif credit:
        print(credit, file=sys.stderr)


def street_map_of(data: GraphData | None, options: Namespace) -> "StreetMap | None":
    """None unless a person will read about a network whose streets have names."""
    if data is None or not is_for_people(options):
        return None
    from byway._cli.street_map import StreetMap
    from byway._io.writing.streets import is_street_map

    return StreetMap(data) if is_street_map(data) else None


def deliver(table: Table, options: Namespace, shown: Table | None = None, total: int | None = None) -> None:
    """A file gets all rows, and standard output the first few of `shown`, unless --top says how many.

    `total` counts the rows, if `shown` holds only the first. A street map picks its own rows from `table`.
    """
    top = None if options.top is None else check_whole("--top", options.top, 0)
    most, street_map = SHOWN if top is None else top, street_map_of(data_behind(table), options)
    if options.output:
        table[:top].save(options.output)
    options.notices.release()
    if options.output:
        print(f"{summary_of(table)}\nWrote {options.output}.", file=sys.stderr)
    elif street_map:
        street_map.show_table(table, most, len(table) if total is None else total)
    else:
        shown = table if shown is None else shown
        _show_rows(summary_of(table), shown[:most], len(shown) if total is None else total)
    show_credit(data_behind(table), street_map)


def _show_rows(summary: str, rows: Table, total: int) -> None:
    print(summary)
    if len(rows):
        print(f"\n{table_text(rows)}")
    if len(rows) < total:
        print(f"\nThe first {len(rows):,} of {total:,} rows. For more, give --top N or -o FILE.", file=sys.stderr)
