"""The origins whose way to the nearest facility some changes alter."""

from functools import partial

import numpy as np

from byway._analysis.impact.result import Impact, Totals, length_columns, worst_first
from byway._api.table import Table, on_map
from byway._core.arrays import Flags, Longs
from byway._core.errors import counted
from byway._core.work.threads import in_background
from byway._graph.data import GraphData
from byway._io.writing.tables import Cells
from byway._routing.shortest.differences import add_up, branches
from byway._scenario.points.closed import in_areas
from byway._scenario.routing_graph import RoutingGraph
from byway._scenario.scenario import Scenario
from byway._scenario.trips.access import Access
from byway._scenario.trips.trips import Trips


def changed_origins(trips: Trips, access: Access, scenario: Scenario, top: int | None) -> Impact:
    """With `top`, it lists only that many."""
    versions = scenario.before.aligned_with(scenario.after), scenario.after
    graph = RoutingGraph(versions[0], access, scenario.after)
    networks = graph.network, graph.network_of(scenario.after)
    shut = graph.closed_facilities(versions[0], False), graph.closed_facilities(scenario.after)
    trees = [in_background(partial(branches, network, graph.root), network.cancel) for network in networks]
    wet = [in_areas(access.origins, changes) for changes in versions]
    (before, old_site), (after, new_site) = (
        np.where(is_wet, -1, tree[:, graph.origins]) for tree, is_wet in zip(trees, wet, strict=True)
    )
    counts = (access.amounts > 0) & ~np.isin(graph.origins, scenario.failed)
    rows = np.flatnonzero(counts & (before != after))
    rows = rows[worst_first(before[rows], after[rows], -access.amounts[rows])]
    lengths, whole = (before[rows], after[rows]), np.array([0, len(rows)])
    totals = Totals.of(access.scale, graph.scale, add_up(*lengths, access.amounts[rows], whole))
    is_cut = after[rows] < 0
    is_closed = wet[1][rows]
    status = np.select([is_closed, is_cut], ["closed", "stranded"], "open").tolist()
    columns = _columns(trips.data, graph, access, rows, lengths, (old_site[rows], new_site[rows]), shut, status)
    summary = _counts(access, scenario, add_up(*lengths, np.ones_like(rows), whole)[0], int(is_closed.sum()))
    summary += totals.in_words(trips) + _left_out(access, counts, (before < 0) & (after < 0), shut[1])
    by_origin = on_map(Table(columns, summary), trips.data, points=access.origins.take(rows))
    listed = {name: cells[:top] for name, cells in columns.items()}
    table = Impact(listed, summary, scenario, totals, by_origin, len(rows))
    return on_map(table, trips.data, points=access.origins.take(rows[:top]))


def _columns(
    data: GraphData,
    graph: RoutingGraph,
    access: Access,
    rows: Longs,
    lengths: tuple[Longs, Longs],
    sites: tuple[Longs, Longs],
    shut: tuple[Flags, Flags],
    status: list[str],
) -> dict[str, Cells]:
    origins, (before, after) = access.origins, sites
    nodes = np.append(graph.nodes, -1)
    columns: dict[str, Cells] = {
        "source": data.labels.take(origins.nodes[rows]),
        **length_columns(graph.scale, *lengths),
        "facility_before": data.labels.take(nodes[before]),
        "facility_after": data.labels.take(nodes[after]),
        "status": status,
    }
    if access.scale is not None:
        columns["weight"] = access.scale.to_floats(access.amounts[rows])
    if origins.names is not None:
        columns["origin"] = [origins.names[row] for row in rows.tolist()]
    if (names := access.facilities.names) is not None:
        for when, side, is_shut in zip(("before", "after"), sites, shut, strict=True):
            of_site = {int(graph.facilities[own]): names[own] for own in np.flatnonzero(~is_shut)[::-1].tolist()}
            columns[f"name_{when}"] = list(map(of_site.get, side.tolist()))  # of several at one spot, the first
    return columns


def _counts(access: Access, scenario: Scenario, counts: Longs, closed: int) -> str:
    (cut, longer), (connected, shorter) = counts[:, :2].tolist()
    origins = counted(int(np.count_nonzero(access.amounts)), "origin")
    apart = f" ({closed:,} in the area, {cut - closed:,} outside it but stranded)" if scenario.areas else ""
    gains = f", {shorter:,} shortened, {connected:,} connected" * scenario.has_changes
    start = scenario.in_words if scenario.has_changes or scenario.has_failures else "Without the named facilities"
    return f"{start}: of {origins}, {cut:,} cut off from every facility{apart}, {longer:,} lengthened{gains}."


def _left_out(access: Access, counts: Flags, unserved: Flags, shut: Flags) -> str:
    """Sentences on the origins that are not counted, and on the facilities that are closed."""
    reasons = {"at a failed node": (access.amounts > 0) & ~counts, "with no facility even before": counts & unserved}
    parts = [f"{counted(int(rows.sum()), 'origin')} {why}" for why, rows in reasons.items() if rows.any()]
    words = f" Not counted: {' and '.join(parts)}." if parts else ""
    if closed := np.count_nonzero(shut):
        words += f" Facilities closed: {closed:,} of {len(access.facilities):,}."
    return words
