"""Every two links at once: which pairs there are, how a table names them, and when they are too many."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from byway._analysis.columns import link_columns, own_ids
from byway._api.table import Table, on_map
from byway._core.arrays import Flags, Longs
from byway._core.errors import TooLargeError, counted, notify
from byway._core.work import resources
from byway._graph.data import GraphData
from byway._io.writing.tables import Cells, as_list
from byway._routing.duration import show_duration

_BYTES_PER_PAIR = 350  # at the peak, while the table is made
_QUICK = 5 * 10**7  # arcs visited in a few seconds
_LONG_SECONDS = 120
_MOST_SECONDS = 3600
_REMEDY = "Take the links one at a time, and then again with each of the worst down, or give chosen pairs as --groups"


@dataclass(frozen=True, eq=False)
class LinkPairs:
    """Pairs are numbered in the order (0, 1), (0, 2), ... (1, 2), ... of their places in `links`."""

    data: GraphData
    links: Longs
    """Ascending. Of a link and its reverse that fail together, the first stands for both."""
    reverse: Longs
    """For each of `links`, the link that fails with it, or -1."""
    final: bool = False
    """Whether the links that cut something off alone have been left out."""

    @classmethod
    def of(cls, data: GraphData, reverse: Longs | None, work: int) -> "LinkPairs":
        """Of all links. If it takes much `work` to find those that are left out, the room is checked without that."""
        reverse = np.full(data.link_count, -1, np.int64) if reverse is None else reverse
        links = np.flatnonzero((reverse < 0) | (reverse > np.arange(data.link_count)))
        pairs = cls(data, links, reverse[links])
        if work > _QUICK:
            pairs.check_room()
        return pairs

    def without(self, cutting: Flags) -> "LinkPairs":
        """Leaves out the links that cut something off alone, which are flagged among all links."""
        kept = ~cutting[self.links]
        pairs = LinkPairs(self.data, self.links[kept], self.reverse[kept], final=True)
        pairs.check_room()
        if count := len(self.links) - len(pairs.links):
            verb = "cuts" if count == 1 else "cut"
            notify(f"left out {counted(count, 'link')} that {verb} something off alone.")
        return pairs

    def __len__(self) -> int:
        return len(self.links) * (len(self.links) - 1) // 2

    @cached_property
    def places(self) -> tuple[Longs, Longs]:
        """Of each pair's two links."""
        one, other = np.triu_indices(len(self.links), 1)
        return one, other

    @cached_property
    def closures(self) -> Longs:
        """Two links for each of `links`: itself and its reverse, or itself twice."""
        return np.column_stack([self.links, np.where(self.reverse < 0, self.links, self.reverse)])

    def check_room(self, more_bytes: float = 0) -> None:
        needed, free = len(self) * _BYTES_PER_PAIR + more_bytes, resources.free_memory()
        if needed > free:
            raise self._refusal(f"{needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free. {_REMEDY}.")

    def check_time(self, seconds: float) -> None:
        if seconds > _MOST_SECONDS:
            raise self._refusal(
                f"{show_duration(seconds)}, and the limit is an hour. {_REMEDY}. "
                "A smaller demand is quicker, and with an executor there is no limit."
            )
        if seconds > _LONG_SECONDS:
            notify(f"all pairs of links will take about {show_duration(seconds)}.")

    def _refusal(self, cost: str) -> TooLargeError:
        count = f"{'' if self.final else 'up to '}{len(self):,}"
        return TooLargeError(f"{len(self.links):,} links make {count} pairs, which would take about {cost}")

    def names(self, order: Longs) -> dict[str, Cells]:
        """The columns `link` and `other_link`, and then their ends."""
        columns = self._of_both(link_columns(self.data, self.links), order)
        return {"link": columns["link"], "other_link": columns["other_link"]} | columns

    def table(self, columns: dict[str, Cells], order: Longs, summary: str) -> Table:
        """Adds the links' reverses and own ids. On a map, a row is its two lines."""
        more = own_ids(self.data, self.links)
        if (self.reverse >= 0).any():
            more["reverse_link"] = [None if link < 0 else link for link in self.reverse.tolist()]
            summary += "\nA link and its reverse fail together, and count as one."
        lines: Any = np.column_stack([columns["link"], columns["other_link"]])
        return on_map(Table(columns | self._of_both(more, order), summary), self.data, groups=lines)

    def _of_both(self, columns: dict[str, Cells], order: Longs) -> dict[str, Cells]:
        both: dict[str, Cells] = {}
        for prefix, places in zip(("", "other_"), self.places, strict=True):
            rows = places[order]
            both |= {prefix + name: take(cells, rows) for name, cells in columns.items()}
        return both


def take(cells: Cells, rows: Longs) -> Cells:
    """Spreads a short column over many rows."""
    return cells[rows] if isinstance(cells, np.ndarray) else as_list(np.fromiter(cells, object, len(cells))[rows])
