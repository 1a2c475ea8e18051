"""The origins whose way to the nearest facility some changes alter."""

from functools import partial

import numpy as np

from byway._analysis.impact.result import Impact, Totals, length_columns, worst_first
from byway._api.table import Table, on_map
from byway._core.arrays import Flags, Longs
from byway._core.errors import counted, notify
from byway._core.work.threads import in_background
from byway._graph.data import GraphData
from byway._graph.geo.points import Points
from byway._graph.network import Network
from byway._io.writing.tables import Cells
from byway._routing.shortest.differences import add_up, branches
from byway._scenario.routing_graph import RoutingGraph
from byway._scenario.scenario import Scenario
from byway._scenario.trips.access import Access
from byway._scenario.trips.trips import Trips


def changed_origins(trips: Trips, access: Access, scenario: Scenario, top: int | None) -> Impact:
    """With `top`, it lists only that many."""
    graph = RoutingGraph(scenario.before.aligned_with(scenario.after), access, scenario.after)
    networks = graph.network, graph.network_of(scenario.after)
    shut = _shut(graph, access, networks[1], scenario)
    if spared := np.count_nonzero(_lost(access.facilities, scenario) & ~shut):
        notify(
            f"facilities in the area whose road stays open, and which so still count: {spared:,}. Omit any that close."
        )
    trees = [in_background(partial(branches, network, graph.root), network.cancel) for network in networks]
    (before, old_site), (after, new_site) = (tree[:, graph.origins] for tree in trees)
    counts = (access.amounts > 0) & ~np.isin(graph.origins, scenario.failed)
    rows = np.flatnonzero(counts & (before != after))
    rows = rows[worst_first(before[rows], after[rows], -access.amounts[rows])]
    lengths, whole = (before[rows], after[rows]), np.array([0, len(rows)])
    totals = Totals.of(access.scale, graph.scale, add_up(*lengths, access.amounts[rows], whole))
    is_cut = after[rows] < 0
    is_closed = is_cut & _lost(access.origins, scenario)[rows]
    status = np.select([is_closed, is_cut], ["closed", "stranded"], "open").tolist()
    columns = _columns(trips.data, graph, access, rows, lengths, (old_site[rows], new_site[rows]), status)
    summary = _counts(access, scenario, add_up(*lengths, np.ones_like(rows), whole)[0], int(is_closed.sum()))
    summary += totals.in_words(trips) + _left_out(access, counts, (before < 0) & (after < 0), shut)
    by_origin = on_map(Table(columns, summary), trips.data, points=access.origins.take(rows))
    listed = {name: cells[:top] for name, cells in columns.items()}
    table = Impact(listed, summary, scenario, totals, by_origin, len(rows))
    return on_map(table, trips.data, points=access.origins.take(rows[:top]))


def _shut(graph: RoutingGraph, access: Access, after: Network, scenario: Scenario) -> Flags:
    """By facility: its node is closed, or an area covers its spot on the road."""
    sites = graph.facilities
    arcs = sum(np.diff(side.first)[sites] for side in after.adjacency.sides)  # one comes from the root
    return np.where(sites < scenario.after.base.node_count, scenario.closed[access.facilities.nodes], arcs == 1)


def _lost(points: Points, scenario: Scenario) -> Flags:
    """A point goes by where it lies, not by its node."""
    return scenario.closed[points.nodes] if points.coordinates is None else scenario.cover(points.coordinates)


def _columns(
    data: GraphData,
    graph: RoutingGraph,
    access: Access,
    rows: Longs,
    lengths: tuple[Longs, Longs],
    sites: tuple[Longs, Longs],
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
    if access.facilities.names is not None:  # of several at one spot, the first
        names = dict(zip(graph.facilities.tolist()[::-1], access.facilities.names[::-1], strict=True))
        columns["name_before"], columns["name_after"] = (
            list(map(names.get, side.tolist())) for side in (before, after)
        )
    return columns


def _counts(access: Access, scenario: Scenario, counts: Longs, closed: int) -> str:
    (cut, longer), (connected, shorter) = counts[:, :2].tolist()
    origins = counted(int(np.count_nonzero(access.amounts)), "origin")
    apart = f" ({closed:,} in the area, {cut - closed:,} outside it but stranded)" if scenario.areas else ""
    gains = f", {shorter:,} shortened, {connected:,} connected" * scenario.has_changes
    return (
        f"{scenario.in_words}: of {origins}, {cut:,} cut off from every facility{apart}, {longer:,} lengthened{gains}."
    )


def _left_out(access: Access, counts: Flags, unserved: Flags, shut: Flags) -> str:
    """Sentences on the origins that are not counted, and on the facilities that cannot be trusted."""
    reasons = {"at a failed node": (access.amounts > 0) & ~counts, "with no facility even before": counts & unserved}
    parts = [f"{counted(int(rows.sum()), 'origin')} {why}" for why, rows in reasons.items() if rows.any()]
    words = f" Not counted: {' and '.join(parts)}." if parts else ""
    if closed := np.count_nonzero(shut):
        words += f" Facilities at closed nodes: {closed:,} of {len(access.facilities):,}."
    return words
