"""Answers and tables for people, the same on a terminal and in a pipe. On a street map they have names and units."""

import math
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from byway._api.table import Table, columns_of, data_behind, route_table, summary_of
from byway._core.errors import check_whole, counted, printable
from byway._graph.data import GraphData
from byway._graph.geo.places import credit_of
from byway._io.writing import shown_tables, street_routes
from byway._io.writing.fitting import ShownColumn, fitted, terminal_width, wrapped
from byway._io.writing.streets import Streets, is_street_map, one_line
from byway._io.writing.tables import write_csv, write_json
from byway._io.writing.units import show_length
from byway._scenario.scenario import describe

SHOWN = 20
_MOST_NAMED = 6


def deliver(table: Table, options: Namespace, total: int | None = None, ends: tuple[int, int] | None = None) -> None:
    """A file gets all rows, and standard output the first few, unless --top says how many.

    `total` counts the rows, if the table holds only the first. A route's table has `ends`.
    """
    top, data = None if options.top is None else check_whole("--top", options.top, 0), data_behind(table)
    if options.output:
        write(table[:top], options)
        _remark(summary_of(table) + f"\nWrote {options.output}." * (options.output != "-"))
    else:
        Renderer(data).show_table(table, SHOWN if top is None else top, len(table) if total is None else total, ends)
    show_credit(data)


def write(table: Table, options: Namespace) -> None:
    """All its rows, with plain ids and unrounded numbers."""
    if options.output in (None, "-"):
        (write_json if getattr(options, "json", False) else write_csv)(columns_of(table), sys.stdout)
    else:
        table.save(options.output)


def show_credit(data: GraphData) -> None:
    if credit := printable(credit_of(data)):
        _remark(credit)


def _remark(text: str) -> None:
    sys.stdout.flush()
    with suppress(OSError):
        print(wrapped(text, terminal_width(sys.stderr)), file=sys.stderr)


class Renderer:
    def __init__(self, data: GraphData) -> None:
        self._data, self._width = data, terminal_width(sys.stdout)
        self._streets = Streets(data) if is_street_map(data) else None

    def show_table(self, table: Table, top: int, total: int, ends: tuple[int, int] | None = None) -> None:
        """On a street map `top` counts roads, where the rows are links or nodes. `total` counts all rows."""
        streets, summary = self._streets, summary_of(table)
        if streets is not None and ends is not None:
            return self._show_prices(streets, table, *ends)
        if streets is not None and "detour" in table:  # the longest, in either direction, is the first row
            table, summary = _longest_detours_first(table), summary.partition(" The longest")[0]
        self._show_text(summary if streets is None else shown_tables.street_summary(streets, summary))
        rows = list(islice(shown_tables.first_of_each(streets, columns_of(table)), min(top, total) + 1))
        has_more, rows = len(rows) > top or total > len(table), rows[:top]
        if rows:
            self._show_columns(shown_tables.shown_columns(self._data, streets, columns_of(table._take(rows))))
        if len(rows) < total:
            extent = f"{shown_tables.extent(streets, columns_of(table))} {len(rows):,} of {counted(total, 'row')}"
            _remark(f"\n{extent}. For {'more, give --top N; for ' * has_more}all, give -o FILE, or -o - for CSV here.")

    def show_answer(self, answer: Mapping[str, Any], has_changes: bool) -> None:
        data, streets = self._data, self._streets
        source, target, *nodes = map(data.labels.number, [answer["source"], answer["target"], *answer["without_nodes"]])
        causes = ["with the changes"] * has_changes + self._failures(nodes, answer["without_links"])
        self._show_heading(source, target, causes, self._distance(answer, bool(causes)))
        links, steps = answer.get("links"), answer.get("profile")
        if streets is not None and links:
            self._show_columns(street_routes.route_columns(streets, links, route_table(data, answer)["weight"]))
        elif streets is None and answer.get("route"):
            self._show_text(printable("route: " + " -> ".join(map(str, answer["route"]))))
            self._show_text(printable("links: " + ", ".join(map(data.link_id, answer["links"]))))
        if streets is not None and steps:
            self._show_text("\nThe worst single failures on each street of the intact route:")
            self._show_columns(street_routes.profile_columns(streets, steps, answer["intact"]))
        elif steps:
            failed = [f"node {step['node']}" if "node" in step else data.describe_link(step["link"]) for step in steps]
            columns = {"without": map(printable, failed), "distance": (self._length(own["distance"]) for own in steps)}
            self._show_columns([ShownColumn(name, list(cells), True) for name, cells in columns.items()])

    def _show_prices(self, streets: Streets, table: Table, source: int, target: int) -> None:
        links, weights, payments = table["link"], table["weight"], table["payment"]
        total = street_routes.show_payment(sum(payments), self._data.weight_unit)
        outcome = f"{self._length(sum(weights))}; payments in all: {total}"
        self._show_heading(source, target, [], outcome if links or source == target else "there is no route")
        self._show_columns(street_routes.price_columns(streets, links, weights, payments))

    def _show_heading(self, source: int, target: int, causes: list[str], outcome: str) -> None:
        if self._streets is None:
            ends = "{} to {}".format(*self._data.labels.pick([source, target]))
            self._show_text(printable(f"{ends} {', and '.join(causes)}".rstrip() + f": {outcome}"))
        else:
            ends = f"From {self._streets.mention_node(source)} to {self._streets.mention_node(target)}"
            self._show_text(f"{', '.join([ends, *causes])}:\n{outcome}")

    def _show_text(self, text: str) -> None:
        print(wrapped(text, self._width))

    def _show_columns(self, columns: Sequence[ShownColumn]) -> None:
        text, left_out = fitted(columns, self._width)
        if text:
            print(f"\n{text}")
        zeros = [column.title for column in left_out if set(column.cells) == {"0"}]
        others = [column.title for column in left_out if column.title not in zeros]
        for reason, titles in (("0 in these rows:", zeros), ("No room for", others)):
            if titles:
                _remark(f"({reason} {', '.join(titles)}.)")

    def _failures(self, nodes: list[int], links: list[int]) -> list[str]:
        names = describe(self._data, nodes, links, _MOST_NAMED if self._streets else SHOWN)
        if self._streets and len(nodes) + len(links) <= _MOST_NAMED:
            names = " and ".join([*map(self._streets.mention_node, nodes), *map(self._streets.mention_link, links)])
        return [f"without {names}"] * bool(nodes or links)

    def _length(self, length: float) -> str:
        return (
            f"{length:.15g}"
            if self._streets is None and length < math.inf
            else show_length(length, self._data.weight_unit)
        )

    def _distance(self, answer: Mapping[str, Any], compares: bool) -> str:
        data, distance, intact = self._data, answer["distance"], answer["intact"]
        text, change = self._length(distance), f"{round(distance - intact, data.scale.decimals):+.15g}"
        if self._streets is not None:
            text = f"{one_line(data.weight_name)} " * (not data.weight_unit and distance < math.inf) + text
            change = "no change" if distance == intact else street_routes.show_change(data, intact, distance)
        if compares:
            text += f" (intact: {self._length(intact)}{f', {change}' * math.isfinite(distance - intact)})"
        if (
            self._streets
            and answer.get("links")
            and (metres := street_routes.link_metres(data, answer["links"])) is not None
        ):
            text += f", {show_length(metres.sum(), 'm')}"
        return text


def _longest_detours_first(table: Table) -> Table:
    """Of the open directions. Links with no way round come last, since most are dead ends."""
    longest = [-1.0] * len(table)
    for side in ("", "reverse_") if "reverse_detour" in table else ("",):
        for row, (weight, detour) in enumerate(zip(table[f"{side}weight"], table[f"{side}detour"], strict=True)):
            if math.isfinite(weight + detour):
                longest[row] = max(longest[row], detour)
    return table._take(sorted(range(len(table)), key=longest.__getitem__, reverse=True))
