"""Showing a table, or writing it to a file."""

import sys
from argparse import Namespace

from byway._api.table import Table, as_text
from byway._errors import check_whole

_SHOWN = 20


def deliver(table: Table, options: Namespace, shown: Table | None = None) -> None:
    """A file gets all rows, and a terminal the first few of `shown`, unless --top says how many."""
    top = None if options.top is None else check_whole("--top", options.top, 0)
    if options.output:
        table[:top].save(options.output)
        print(f"{table._summary}\nWrote {options.output}.", file=sys.stderr)
        return
    shown = table if shown is None else shown
    rows = shown[: _SHOWN if top is None else top]
    print(table._summary)
    if len(rows):
        print(f"\n{as_text(rows)}")
    if len(rows) < len(shown):
        print(f"\nThe first {len(rows):,} of {len(shown):,} rows. For more, give --top N or -o FILE.", file=sys.stderr)
