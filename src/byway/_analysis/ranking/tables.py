"""A ranking as a table."""

import numpy as np

from byway._analysis.columns import link_columns, or_none, own_ids, pair_columns, pair_table
from byway._api.table import Table, on_map
from byway._core.arrays import Longs
from byway._core.errors import counted, printable
from byway._graph.data import GraphData
from byway._io.writing.tables import Cells
from byway._routing.shortest.harms import Harms
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.contingencies.link_pairs import LinkPairs
from byway._scenario.trips.trips import Trips


def node_table(trips: Trips, harms: Harms) -> Table:
    data = trips.data
    columns: dict[str, Cells] = {"node": data.labels.take(harms.order)} | _harm_columns(data, harms)
    return on_map(Table(columns, _summary(trips, harms, "node")), data, nodes=harms.order)


def link_table(trips: Trips, harms: Harms, reverse: Longs | None = None) -> Table:
    data, links = trips.data, harms.order
    columns = link_columns(data, links) | _harm_columns(data, harms)
    columns |= own_ids(data, links) | ({} if reverse is None else {"reverse_link": or_none(reverse[links])})
    return on_map(Table(columns, _summary(trips, harms, "link")), data, links=links)


def group_table(trips: Trips, harms: Harms, groups: Contingencies) -> Table:
    data, order = trips.data, harms.order.tolist()
    columns = {"group": [groups.names[group] for group in order]} | _harm_columns(data, harms)
    members = [groups.links_down(data, group) for group in order]
    return on_map(Table(columns, _summary(trips, harms, "group")), data, groups=members)


def ranked_pairs(trips: Trips, harms: Harms, pairs: LinkPairs) -> Table:
    ranked, critical = _ranked(trips, harms, "link pair"), np.count_nonzero(harms.cut_off)
    summary = f"{ranked} Pairs that cut something off: {critical:,}."
    columns = pair_columns(trips.data, pairs, harms.order) | _harm_columns(trips.data, harms)
    return pair_table(trips.data, pairs, columns, harms.order, summary)


def _harm_columns(data: GraphData, harms: Harms) -> dict[str, Cells]:
    order = harms.order
    columns: dict[str, Cells] = {
        "cut_off": harms.cut_off[order],
        "lengthened": harms.lengthened[order],
        "added_distance": harms.added_distance[order],
        "worst_added": harms.worst_added[order],
        "worst_source": data.labels.take(harms.worst_source[order]),
        "worst_target": data.labels.take(harms.worst_target[order]),
    }
    if harms.cut_off_error is not None and harms.added_distance_error is not None:
        columns["cut_off_error"] = harms.cut_off_error[order]
        columns["added_distance_error"] = harms.added_distance_error[order]
    return columns


def _ranked(trips: Trips, harms: Harms, kind: str) -> str:
    away = "" if trips.access is None else " from every facility"
    return (
        f"{counted(len(harms.order), kind)} ranked by the {trips.noun} that a failure cuts off{away}, "
        f"then by the {printable(trips.data.weight_name)} that it adds."
    )


def _summary(trips: Trips, harms: Harms, kind: str) -> str:
    ranked, critical = _ranked(trips, harms, kind), np.count_nonzero(harms.cut_off)
    if not harms.sweeps:
        return f"{ranked} Single points of failure: {critical:,}."
    complete = ", among them all those of the main component" if trips.demand is None else ""
    return (
        f"ESTIMATED from {harms.sweeps:,} sweeps: {ranked} Single points of failure: at least {critical:,}{complete}."
    )
