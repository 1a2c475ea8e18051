"""The pairs whose distance some changes alter."""

import numpy as np

from byway._analysis.impact.result import Impact, Totals, length_columns, nodes_in_words, worst_first
from byway._api.table import Table, on_map
from byway._core.arrays import Flags, Longs
from byway._core.errors import counted, notify
from byway._core.work import resources
from byway._core.work.workers import Workers
from byway._io.writing.tables import Cells
from byway._oracle.search.distances import Hierarchy, lengths_between
from byway._routing.shortest.all_pairs import SECONDS_PER_ARC, SECONDS_PER_STEP, AllPairs
from byway._routing.shortest.differences import add_up
from byway._routing.shortest.harms import harms_on_grids
from byway._scenario.scenario import Scenario
from byway._scenario.trips.demand import Demand
from byway._scenario.trips.trips import Trips

_BYTES_PER_PAIR = 250  # at the peak, while the pairs are sorted and labelled
_KEPT_OF_TOO_MANY = 100_000
_SEARCHES_TO_ORDER, _SECONDS_PER_PAIR = 20, 2e-6


def takes_at_most(seconds: float, trips: Trips) -> bool:
    """An estimate for one thread and any scenario. It makes the hierarchy only where that could help."""
    data = trips.data.routed
    search = SECONDS_PER_STEP * (data.node_count + data.link_count)
    if len(trips.sources) * search <= seconds:
        return True
    shortcuts = Hierarchy.of(data).shortcuts(data) if _SEARCHES_TO_ORDER * search <= seconds else None
    if shortcuts is None:
        return False
    if trips.demand is None:
        return bool(SECONDS_PER_ARC * shortcuts.arc_count * data.node_count <= seconds)
    return _SECONDS_PER_PAIR * len(trips.demand.sources) <= seconds


def changed_pairs(trips: Trips, scenario: Scenario, workers: Workers, top: int | None) -> Impact:
    """With `top`, it lists only that many."""
    is_end, grid = trips.data.is_end | (trips.demand is not None), scenario.after.base.scale
    is_end[scenario.failed] = False
    if trips.demand is None:
        pairs = AllPairs.of(scenario.before, scenario.after, is_end)
        by_node = pairs.totals(workers)[: len(is_end)]
        counts = by_node[:, :, :2].sum(axis=0)
    else:
        rows, by_node, counts = _of_demand(trips.demand, scenario, is_end, workers)
    count = int(counts.sum())
    wanted = count if top is None else min(top, count)
    if wanted > (room := resources.free_memory() // _BYTES_PER_PAIR):
        wanted = min(room, _KEPT_OF_TOO_MANY)
        notify(
            f"{count:,} pairs are harmed, too many for memory, so only the worst {wanted:,} are listed. "
            "The totals and the harm by origin count them all."
        )
    if trips.demand is None:
        rows = pairs.worst(by_node[:, 0], wanted, workers)
        if (gains := wanted - int(counts[0].sum())) > 0:
            rows = np.concatenate([rows, pairs.reversed().worst(by_node[:, 1], gains, workers)[:, [0, 1, 3, 2]]])
    rows = rows[worst_first(rows[:, 2], rows[:, 3], *-rows.T[4:], rows[:, 0], rows[:, 1])[:wanted]]

    totals = Totals.of(trips.scale, grid, by_node)
    gained = f"{counts[1, 1]:,} shortened, {counts[1, 0]:,} connected, " * scenario.has_changes
    summary = (
        f"{scenario.in_words}: {counted(int(counts[0, 0]), 'pair')} cut off, {counts[0, 1]:,} lengthened, {gained}"
        f"{nodes_in_words(scenario)}."
    )
    summary += totals.in_words(trips)
    columns: dict[str, Cells] = {
        "source": trips.data.labels.take(rows[:, 0]),
        "target": trips.data.labels.take(rows[:, 1]),
    }
    columns |= length_columns(grid, rows[:, 2], rows[:, 3])
    if trips.scale is not None:
        columns["demand"] = trips.scale.to_floats(rows[:, 4])
    table = Impact(columns, summary, scenario, totals, _by_origin(trips, scenario, by_node, summary), count)
    return on_map(table, trips.data, pairs=(rows[:, 0], rows[:, 1]))


def _of_demand(demand: Demand, scenario: Scenario, is_end: Flags, workers: Workers) -> tuple[Longs, Longs, Longs]:
    """The rows of the pairs that differ, with their demand last; the totals by node; and the counts of the pairs."""
    counts = is_end[demand.sources] & is_end[demand.targets]
    sources, targets, amounts = (column[counts] for column in demand[:3])
    here = Workers(workers.threads, workers.progress)
    before, after = (
        lengths_between(changes, sources, targets, here)
        for changes in (scenario.before.aligned_with(scenario.after), scenario.after)
    )
    rows = np.column_stack([sources, targets, before, after, amounts])[before != after]
    by_node = add_up(rows[:, 2], rows[:, 3], rows[:, 4], rows[:, 0].searchsorted(np.arange(len(is_end) + 1)))
    in_all = add_up(rows[:, 2], rows[:, 3], np.ones(len(rows), np.int64), np.array([0, len(rows)]))
    return rows, by_node, in_all[0, :, :2]


def _by_origin(trips: Trips, scenario: Scenario, by_node: Longs, summary: str) -> Table:
    """Those who lose come first, the worst off first; then those who only gain, the best off first."""
    losses, gains = (harms_on_grids(trips.scale, scenario.after.base.scale, by_node[:, kind]) for kind in range(2))
    loses, wins = (by_node[:, :, 0] | by_node[:, :, 1]).T != 0
    order = np.append(losses.order[loses[losses.order]], gains.order[(wins & ~loses)[gains.order]])
    status = np.select([scenario.closed[order], scenario.parted[order]], ["closed", "stranded"], "open")
    columns: dict[str, Cells] = {"source": trips.data.labels.take(order), "status": status.tolist()}
    columns |= {
        name: getattr(losses, name)[order] for name in ("cut_off", "lengthened", "added_distance", "worst_added")
    }
    if scenario.has_changes:
        columns |= {"shortened": gains.lengthened[order], "saved_distance": gains.added_distance[order]}
        columns["connected"] = gains.cut_off[order]
    return on_map(Table(columns, summary), trips.data, nodes=order)
