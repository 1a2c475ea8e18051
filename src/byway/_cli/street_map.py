"""Answers and tables about a street map, for a person at a terminal."""

import math
import sys
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any

from byway._api.table import Table, columns_of, route_table, summary_of
from byway._core.errors import counted
from byway._graph.data import GraphData
from byway._io.writing import street_routes, street_tables
from byway._io.writing.fitting import ShownColumn, fitted, terminal_width, wrapped
from byway._io.writing.streets import Streets, one_line
from byway._io.writing.units import show_length

_MOST_NAMED = 6


class StreetMap:
    def __init__(self, data: GraphData) -> None:
        self._data, self._streets, self._width = data, Streets(data), terminal_width(sys.stdout)

    def show_answer(self, answer: Mapping[str, Any], has_changes: bool) -> None:
        source, target = (self._data.labels.number(answer[end]) for end in ("source", "target"))
        causes = ["with the changes"] * has_changes + self._failures(answer)
        self._show_heading(source, target, causes, self._distance(answer, bool(causes)))
        if links := answer.get("links"):
            weights = route_table(self._data, answer)["weight"]
            self._show_columns(street_routes.route_columns(self._streets, links, weights))
        if steps := answer.get("profile"):
            print(wrapped("\nThe worst single failures on each street of the intact route:", self._width))
            self._show_columns(street_routes.profile_columns(self._streets, steps, answer["intact"]))

    def show_prices(self, table: Table, source: int, target: int) -> None:
        links, weights, payments, unit = table["link"], table["weight"], table["payment"], self._data.weight_unit
        total = street_routes.show_payment(sum(payments), unit)
        outcome = f"{show_length(sum(weights), unit)}; payments in all: {total}"
        self._show_heading(source, target, [], outcome if links or source == target else "there is no route")
        self._show_columns(street_routes.price_columns(self._streets, links, weights, payments))

    def _summary(self, table: Table) -> str:
        summary = summary_of(table)
        if "detour" in table:  # the longest, in either direction, is the first row
            summary = summary.partition(" The longest")[0]
        return wrapped(street_tables.street_summary(self._streets, summary), self._width)

    def show_table(self, table: Table, top: int, total: int) -> None:
        """`top` counts roads, where the rows are links or nodes. `total` counts the rows, listed or not."""
        print(self._summary(table))
        if "detour" in table:
            table = _longest_detours_first(table)
        if street_tables.ranks_roads(columns_of(table)):
            rows = list(islice(street_tables.first_of_each_road(self._streets, columns_of(table)), min(top, total) + 1))
            has_more, rows = len(rows) > top, rows[:top]
            what = "pair of roads" if "other_link" in table else "junction" if "node" in table else "road"
            extent = f"Each {what} {'by its longest detour' if 'detour' in table else 'at its worst'}: {len(rows):,} of"
        else:
            rows = list(range(min(top, len(table))))
            has_more, extent = len(rows) < total, f"The first {len(rows):,} of"
        if rows:
            self._show_columns(street_tables.street_columns(self._streets, columns_of(table._take(rows))))
        if len(rows) < total:
            remedy = "For more, give --top N or -o FILE." if has_more else "For all, give -o FILE."
            self.remark(f"\n{extent} {counted(total, 'row')}. {remedy}")

    def remark(self, text: str) -> None:
        print(wrapped(text, self._width) if sys.stderr.isatty() else text, file=sys.stderr)

    def _show_heading(self, source: int, target: int, causes: list[str], outcome: str) -> None:
        ends = f"From {self._streets.mention_node(source)} to {self._streets.mention_node(target)}"
        print(wrapped(f"{', '.join([ends, *causes])}:\n{outcome}", self._width))

    def _show_columns(self, columns: Sequence[ShownColumn]) -> None:
        text, left_out = fitted(columns, self._width)
        if text:
            print(f"\n{text}")
        zeros = [column.title for column in left_out if set(column.cells) == {"0"}]
        others = [column.title for column in left_out if column.title not in zeros]
        for reason, titles in (("0 in these rows:", zeros), ("No room for", others)):
            if titles:
                self.remark(f"({reason} {', '.join(titles)}.)")

    def _failures(self, answer: Mapping[str, Any]) -> list[str]:
        nodes, links = list(map(self._data.labels.number, answer["without_nodes"])), answer["without_links"]
        if len(nodes) + len(links) > _MOST_NAMED:
            names = [counted(len(failed), kind) for failed, kind in ((nodes, "node"), (links, "link")) if failed]
        else:
            names = [*map(self._streets.mention_node, nodes), *map(self._streets.mention_link, links)]
        return [f"without {' and '.join(names)}"] if names else []

    def _distance(self, answer: Mapping[str, Any], compares: bool) -> str:
        distance, intact, unit = answer["distance"], answer["intact"], self._data.weight_unit
        text = show_length(distance, unit)
        if not unit and math.isfinite(distance):
            text = f"{one_line(self._data.weight_name)} {text}"
        if compares:
            change = "no change" if distance == intact else street_routes.show_change(self._data, intact, distance)
            change = f", {change}" * math.isfinite(distance - intact)
            text += f" (intact: {show_length(intact, unit)}{change})"
        if answer.get("links") and (metres := street_routes.link_metres(self._data, answer["links"])) is not None:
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
