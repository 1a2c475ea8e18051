"""The pairs that a set of closures harms."""

from collections.abc import Callable

import numpy as np

from byway._analysis.common.closures import Closures
from byway._analysis.common.duration import warn_if_long
from byway._analysis.common.harm import WORDS, exact_harms
from byway._analysis.common.origins import Origin
from byway._analysis.common.trips import Trips
from byway._analysis.impact.affected import CUT_OFF, AffectedPairs
from byway._analysis.impact.result import Impact, Totals, nodes_in_words
from byway._api.table import Table, on_map
from byway._arrays import Longs
from byway._errors import counted, notify
from byway._graph.network import Network
from byway._work import resources
from byway._work.workers import Workers
from byway._writing.tables import Cells

_BYTES_PER_PAIR = 250  # at the peak, while the pairs are sorted and labelled
_KEPT_OF_TOO_MANY = 100_000
_EXCESS, _AMOUNT = 3, 4


class _WorstPairs:
    """Keeps the worst of the rows that it is given, source after source. `bar` is the excess that others must beat."""

    def __init__(self, top: int | None, weighted: bool) -> None:
        self._room = resources.free_memory() // _BYTES_PER_PAIR
        self._top, self._weighted = self._room if top is None else min(top, self._room), weighted
        self._parts, self._held = [np.empty((0, 5), np.int64)], 0
        self.bar = CUT_OFF if not self._top and not weighted else 0
        self.too_many = False
        self.cut_off = self.count = 0
        """Of the rows that it was given."""

    def add(self, pairs: Longs) -> None:
        self.count += len(pairs)
        self.cut_off += int(np.count_nonzero(pairs[:, _EXCESS] == CUT_OFF))
        self._parts.append(pairs[pairs[:, _EXCESS] > self.bar])
        self._held += len(self._parts[-1])
        if self._held > self._top == self._room and not self.too_many:
            self.too_many, self._top = True, min(self._top, _KEPT_OF_TOO_MANY)
        if self._held > min(2 * self._top, self._room):
            self._parts = [self.rows()]
            self._held = len(self._parts[0])
            if not self._weighted:  # a later source loses a tie, unless it has more demand
                self.bar = int(self._parts[0][:, _EXCESS].min(initial=CUT_OFF))

    def rows(self) -> Longs:
        rows = np.concatenate(self._parts)
        if 0 < self._top < len(rows):
            rows = rows[rows[:, _EXCESS] >= np.partition(rows[:, _EXCESS], -self._top)[-self._top]]
        return rows[np.lexsort((rows[:, 1], rows[:, 0], -rows[:, _AMOUNT], -rows[:, _EXCESS]))[: self._top]]


def harmed_pairs(trips: Trips, closures: Closures, workers: Workers, top: int | None) -> Impact:
    """With `top`, it lists only that many."""
    worst = _WorstPairs(top, trips.demand is not None)
    harms = _sweep(trips, closures, workers, worst)
    totals, pairs = Totals.of(trips, harms), worst.rows()
    if trips.demand is None:
        cut_off, count = int(totals.cut_off), int(totals.cut_off + totals.lengthened)
    else:
        cut_off, count = worst.cut_off, worst.count
    if worst.too_many:
        notify(
            f"{count:,} pairs are harmed, too many for memory, so only the worst {len(pairs):,} are listed. "
            "The totals and the harm by origin count them all."
        )
    summary = (
        f"Without {closures}: {counted(cut_off, 'pair')} cut off, {count - cut_off:,} lengthened, "
        f"{nodes_in_words(closures)}."
    )
    in_full = summary + totals.in_words(trips)
    by_origin = _by_origin(trips, closures, harms, in_full)
    summary = in_full if len(closures) > 1 or worst.too_many else summary
    table = Impact(_pair_columns(trips, pairs), summary, closures, totals, by_origin, count)
    return on_map(table, trips.data, pairs=(pairs[:, 0], pairs[:, 1]))


def _sweep(trips: Trips, closures: Closures, workers: Workers, worst: _WorstPairs) -> Longs:
    """A tally's row for each source. The pairs go to `worst`."""
    failures = closures.failures(trips.network)

    def new_worker(network: Network) -> Callable[[list[Origin]], tuple[Longs, Longs]]:
        harmed = AffectedPairs(network, failures)
        return lambda origins: harmed.pairs(origins, worst.bar)

    warn_if_long(
        trips.network, new_worker, trips.sources, workers, "facilities, or a demand with fewer, would be quick"
    )
    harms = [np.empty((0, WORDS), np.int64)]
    for rows, pairs in workers.share(trips.network, "finding pairs", new_worker, trips.sources):
        harms.append(rows)
        worst.add(pairs)
    return np.concatenate(harms)


def _pair_columns(trips: Trips, pairs: Longs) -> dict[str, Cells]:
    data, (source, target, intact, excess, amount) = trips.data, pairs.T
    columns: dict[str, Cells] = {
        "source": data.labels.take(source),
        "target": data.labels.take(target),
        "intact": data.scale.to_floats(intact),
        "distance": data.scale.to_floats(np.where(excess == CUT_OFF, -1, intact + excess)),
        "added": data.scale.to_floats(np.where(excess == CUT_OFF, -1, excess)),
    }
    return columns if trips.scale is None else columns | {"demand": trips.scale.to_floats(amount)}


def _by_origin(trips: Trips, closures: Closures, rows: Longs, summary: str) -> Table:
    harms = exact_harms(trips, rows)
    order = harms.order[: np.count_nonzero(rows[:, 0] | rows[:, 1])]
    sources = np.array([source for source, _, _ in trips.sources], np.int64)[order]
    status = np.select([closures.closed[sources], closures.stranded[sources]], ["closed", "stranded"], "open")
    columns: dict[str, Cells] = {
        "source": trips.data.labels.take(sources),
        "status": status.tolist(),
        "cut_off": harms.cut_off[order],
        "lengthened": harms.lengthened[order],
        "added_distance": harms.added_distance[order],
        "worst_added": harms.worst_added[order],
    }
    return on_map(Table(columns, summary), trips.data, nodes=sources)
