"""Every two links at once: which pairs there are, and when they are too many."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._core.errors import TooLargeError, counted, notify, show_duration
from byway._core.options import Option
from byway._core.work import resources
from byway._scenario.contingencies.contingencies import Contingencies

_BYTES_PER_PAIR = 350  # at the peak, while the table is made
_QUICK = 5 * 10**7  # arcs visited in a few seconds
_LONG_SECONDS = 120
_MOST_SECONDS = 3600


@dataclass(frozen=True, eq=False)
class LinkPairs:
    """Too many to list as `Contingencies`, so they are numbered: (0, 1), (0, 2), ... (1, 2), ... of `links`."""

    links: Longs
    """Ascending. Of a link and its reverse that fail together, the first stands for both."""
    reverse: Longs
    """For each of `links`, the link that fails with it, or -1."""
    final: bool = False
    """Whether the links that cut something off alone have been left out."""

    @classmethod
    def of(cls, reverse: Longs, work: int) -> "LinkPairs":
        """Of all links. If it takes much `work` to find those that are left out, the room is checked without that."""
        links = np.flatnonzero((reverse < 0) | (reverse > np.arange(len(reverse))))
        pairs = cls(links, reverse[links])
        if work > _QUICK:
            pairs.check_room()
        return pairs

    def without(self, cutting: Flags) -> "LinkPairs":
        """Leaves out the links that cut something off alone, which are flagged among all links."""
        kept = ~cutting[self.links]
        pairs = LinkPairs(self.links[kept], self.reverse[kept], final=True)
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

    def as_sets(self, node_count: int, chosen: Longs | slice = slice(None)) -> Contingencies:
        return Contingencies.of_links(node_count, np.hstack([self.closures[own[chosen]] for own in self.places]))

    def check_room(self, more_bytes: float = 0) -> None:
        needed, free = len(self) * _BYTES_PER_PAIR + more_bytes, resources.free_memory()
        if needed > free:
            raise self._refusal(f"{needed / 1e9:,.1f} GB of memory, and {free / 1e9:,.1f} GB are free")

    def check_time(self, seconds: float) -> None:
        if seconds > _MOST_SECONDS:
            more = " A smaller demand is quicker, and with an executor there is no limit."
            raise self._refusal(f"{show_duration(seconds)}, and the limit is an hour", more)
        if seconds > _LONG_SECONDS:
            notify(f"all pairs of links will take about {show_duration(seconds)}.")

    def _refusal(self, cost: str, more: str = "") -> TooLargeError:
        return TooLargeError(
            f"{len(self.links):,} links make {'' if self.final else 'up to '}{len(self):,} pairs, which would take "
            f"about {cost}. Take the links one at a time, and then again with each of the worst down, or give chosen "
            f"pairs as {Option.groups}.{more}"
        )
