"""What `impact` returns."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from byway._api.table import Table
from byway._core.arrays import Longs
from byway._core.errors import counted, printable, show_all
from byway._graph.weights import Scale
from byway._io.writing.fitting import show_cell
from byway._io.writing.tables import Cells
from byway._routing.shortest.differences import excesses
from byway._routing.shortest.harms import harms_on_grids
from byway._scenario.scenario import Scenario
from byway._scenario.trips.trips import Trips


class Totals(NamedTuple):
    """As in a ranking's row: each trip counts by its weight."""

    cut_off: float
    lengthened: float
    added_distance: float
    connected: float
    shortened: float
    saved_distance: float

    @classmethod
    def of(cls, amounts: Scale | None, lengths: Scale, rows: Longs) -> "Totals":
        """The exact sums of pairs of a tally's rows: of losses, and of gains."""
        sums: list[float] = []
        for kind in range(2):
            cut_off, lengthened, low, high = (sum(column.tolist()) for column in rows.view(np.uint64)[:, kind].T[:4])
            high, low = divmod((high << 64) + low, 2**64)
            row = np.array([[cut_off, lengthened, low, high, 0, 0, 0]], np.uint64).view(np.int64)
            harms = harms_on_grids(amounts, lengths, row)
            sums += [harms.cut_off.item(), harms.lengthened.item(), harms.added_distance.item()]
        return cls(*sums)

    def in_words(self, trips: Trips) -> str:
        """Sentences on what the counts of trips leave unsaid, each after a blank."""
        words, unit = "", trips.data.weight_unit
        if trips.scale is not None:
            words += f" By weight: {_rounded(self.cut_off)} cut off, {_rounded(self.lengthened)} lengthened"
            gains = f", {_rounded(self.shortened)} shortened, {_rounded(self.connected)} connected"
            words += f"{gains}." if self.shortened or self.connected else "."
        name, unit = ("", f" {unit}") if unit else (f" {printable(trips.data.weight_name)}", "")
        for verb, kind, count, total in (
            ("Added", "lengthened", self.lengthened, self.added_distance),
            ("Saved", "shortened", self.shortened, self.saved_distance),
        ):
            if count:
                words += (
                    f" {verb}{name}: {_rounded(total)}{unit} in all, {_rounded(total / count)}{unit} a {kind} trip."
                )
        return words


def worst_first(before: Longs, after: Longs, *ties: Longs) -> Longs:
    """Losses, the largest first, and then gains, the largest first."""
    return np.lexsort((*ties[::-1], -excesses(after, before), -excesses(before, after)))


def length_columns(scale: Scale, before: Longs, after: Longs) -> dict[str, Cells]:
    added = np.copysign(scale.to_floats(np.abs(after - before)), after - before)
    added[after < 0], added[before < 0] = np.inf, -np.inf
    return {"intact": scale.to_floats(before), "distance": scale.to_floats(after), "added": added}


class Impact(Table):
    """The harmed pairs, or with facilities the harmed origins, worst first.

    `cut_off`, `lengthened` and `added_distance` are the totals, and `by_origin` is a table with a row for each
    harmed origin. These count every pair, even where the rows hold only the worst of the `harmed` ones.
    After changes, those who gain follow, with the totals `shortened`, `saved_distance` and `connected`.
    """

    def __init__(
        self,
        _columns: Mapping[str, Cells],
        _summary: str,
        _scenario: Scenario,
        _totals: Totals,
        _by_origin: Table,
        _harmed: int,
        /,
    ) -> None:
        super().__init__(_columns, _summary)
        self.cut_off, self.lengthened, self.added_distance = _totals[:3]
        self.connected, self.shortened, self.saved_distance = _totals[3:]
        self.by_origin, self.harmed = _by_origin, _harmed
        self._scenario = _scenario

    @cached_property
    def closed(self) -> list[Any]:
        """The nodes that have failed, or that lie in the area and have no link left."""
        return self._scenario.before.base.labels.take(np.flatnonzero(self._scenario.closed))

    @cached_property
    def stranded(self) -> list[Any]:
        """The open nodes that can no longer reach the main network, or be reached from it. A LAN is none."""
        return self._scenario.before.base.labels.take(np.flatnonzero(self._scenario.stranded))


def nodes_in_words(scenario: Scenario) -> str:
    """Failures by name need no count of the closed nodes, and an area strands too many to name."""
    stranded = scenario.before.base.labels.take(np.flatnonzero(scenario.stranded))
    if scenario.areas:
        return f"{counted(int(scenario.closed.sum()), 'node')} closed, {len(stranded):,} open but stranded"
    return f"{counted(len(stranded), 'node')} stranded{': ' if stranded else ''}{show_all(stranded, 20)}"


def _rounded(value: float) -> str:
    """To four digits, or to a whole number."""
    return f"{value:,.0f}" if 1000 <= value < 1e21 else show_cell(float(f"{value:.4g}"))
