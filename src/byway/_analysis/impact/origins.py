"""The origins whose way to the nearest facility a set of closures harms."""

from functools import partial

import numpy as np

from byway._analysis.common.closures import Closures
from byway._analysis.common.facilities import Access
from byway._analysis.common.trips import Trips
from byway._analysis.impact.affected import AffectedPairs
from byway._analysis.impact.result import Impact, Totals
from byway._api.table import Table, on_map
from byway._arrays import Flags, Longs
from byway._errors import counted, notify
from byway._graph.geo.points import Points
from byway._work.threads import in_background
from byway._writing.tables import Cells


def harmed_origins(trips: Trips, access: Access, closures: Closures, top: int | None) -> Impact:
    """With `top`, it lists only that many."""
    network = access.network.fork()
    failures = access.failures(closures)
    shut = _shut(access, failures, closures)
    if spared := np.count_nonzero(_lost(access.facilities, closures) & ~shut):
        notify(
            f"facilities in the area whose road stays open, and which so still count: {spared:,}. Omit any that close."
        )
    harmed = AffectedPairs(network, failures)
    harms, by_node = in_background(partial(harmed.branches, access.source), network.cancel)
    totals, routes = Totals.of(trips, harms), by_node[access.origin_stops]
    rows = np.flatnonzero((routes[:, 0] >= 0) & (routes[:, 1] != 0) & (access.amounts > 0))
    rows = rows[np.lexsort((-access.amounts[rows], ~routes[rows, 1].view(np.uint64)))]  # -1 sorts first
    is_cut = routes[rows, 1] < 0
    is_closed = is_cut & _lost(access.origins, closures)[rows]
    columns = _columns(
        access, rows, routes[rows], np.select([is_closed, is_cut], ["closed", "stranded"], "open").tolist()
    )
    summary = (
        _counts(access, closures, is_cut, is_closed)
        + totals.in_words(trips)
        + _left_out(access, closures, routes, shut)
    )
    by_origin = on_map(Table(columns, summary), trips.data, points=access.origins.take(rows))
    listed = {name: cells[:top] for name, cells in columns.items()}
    table = Impact(listed, summary, closures, totals, by_origin, len(rows))
    return on_map(table, trips.data, points=access.origins.take(rows[:top]))


def _shut(access: Access, failures: Longs, closures: Closures) -> Flags:
    """By facility: its node is closed, or an area covers its spot on the road."""
    sites, pieces = access.facility_stops, access.stops.pieces
    is_open = ~np.isin(access.network.node_count + pieces.number, failures)
    on_road = np.isin(sites, np.append(pieces.tail[is_open], pieces.head[is_open]))
    return np.where(sites < access.data.node_count, closures.closed[access.facilities.nodes], ~on_road)


def _lost(points: Points, closures: Closures) -> Flags:
    """A point goes by where it lies, not by its node."""
    return closures.closed[points.nodes] if points.coordinates is None else closures.cover(points.coordinates)


def _columns(access: Access, rows: Longs, routes: Longs, status: list[str]) -> dict[str, Cells]:
    data, origins, (intact, excess, before, after) = access.data, access.origins, routes.T
    nodes = np.append(access.stops.nodes, -1)
    columns: dict[str, Cells] = {
        "source": data.labels.take(origins.nodes[rows]),
        "intact": access.distances.to_floats(intact),
        "distance": access.distances.to_floats(np.where(excess < 0, -1, intact + excess)),
        "added": access.distances.to_floats(excess),
        "facility_before": data.labels.take(nodes[before]),
        "facility_after": data.labels.take(nodes[after]),
        "status": status,
    }
    if access.scale is not None:
        columns["weight"] = access.scale.to_floats(access.amounts[rows])
    if origins.names is not None:
        columns["origin"] = [origins.names[row] for row in rows.tolist()]
    if access.facilities.names is not None:  # of several at one spot, the first
        names = dict(zip(access.facility_stops.tolist()[::-1], access.facilities.names[::-1], strict=True))
        columns["name_before"], columns["name_after"] = (
            list(map(names.get, side.tolist())) for side in (before, after)
        )
    return columns


def _counts(access: Access, closures: Closures, is_cut: Flags, is_closed: Flags) -> str:
    cut, closed = np.count_nonzero(is_cut), np.count_nonzero(is_closed)
    origins = counted(int(np.count_nonzero(access.amounts)), "origin")
    apart = f" ({closed:,} in the area, {cut - closed:,} outside it but stranded)" if closures.areas else ""
    return (
        f"Without {closures}: of {origins}, {cut:,} cut off from every "
        f"facility{apart}, {len(is_cut) - cut:,} lengthened."
    )


def _left_out(access: Access, closures: Closures, routes: Longs, shut: Flags) -> str:
    """Sentences on the origins that are not counted, and on the facilities that cannot be trusted."""
    counts = access.amounts > 0
    failed = counts & np.isin(access.origin_stops, closures.nodes)
    reasons = {"at a failed node": failed, "with no facility even before": counts & ~failed & (routes[:, 0] < 0)}
    parts = [f"{counted(int(rows.sum()), 'origin')} {why}" for why, rows in reasons.items() if rows.any()]
    words = f" Not counted: {' and '.join(parts)}." if parts else ""
    if closed := np.count_nonzero(shut):
        words += f" Facilities at closed nodes: {closed:,} of {len(access.facilities):,}."
    return words
