"""What the page shows, as JSON. Nodes go by number and labels are text, since JavaScript would round large ids."""

from typing import Any

import numpy as np

from byway._analysis.rank import rank_both
from byway._api.table import Table
from byway._errors import counted
from byway._graph.data import HOPS, GraphData
from byway._reading.demand import Demand
from byway._web.layout import has_places, positions
from byway._work.workers import Workers


def network_content(data: GraphData) -> dict[str, Any]:
    x, y = np.round(positions(data), 6).T
    return {
        "title": data.name or "network",
        "unit": data.weight_name,
        "decimals": data.scale.decimals,
        "size": f"{counted(data.node_count, 'node')} · {counted(data.link_count, 'link')}",
        "computedLayout": not has_places(data),
        "labels": [str(label) for label in data.labels.values],
        "names": data.labels.names,
        "x": x.tolist(),
        "y": y.tolist(),
        "tail": data.tail.tolist(),
        "head": data.head.tolist(),
        "twoWay": data.two_way.astype(int).tolist(),
        "linkIds": data.link_names,
    }


def ranking_content(data: GraphData, demand: Demand | None, workers: Workers) -> dict[str, Any]:
    """Ranks both kinds, and gives their harms in the order of the nodes or links themselves."""
    nodes, links = rank_both(data, demand, workers)
    by_demand = demand is not None

    def numbers(labels: list[Any]) -> list[int]:
        found: list[int] = data.labels.lookup.find_objects(labels).tolist()
        return found

    def harms(table: Table, failures: list[int]) -> dict[str, list[Any]]:
        columns = {name: table[name] for name in ("cut_off", "lengthened", "added_distance", "worst_added")}
        columns |= {name: numbers(table[name]) for name in ("worst_source", "worst_target")}
        return {name: np.array(values)[np.argsort(failures)].tolist() for name, values in columns.items()}

    return {
        "pairs": "demand" if by_demand else "pairs",
        "sentences": _sentences(data, nodes, links, by_demand),
        "nodes": harms(nodes, numbers(nodes["node"])),
        "links": harms(links, links["link"]),
    }


def _sentences(data: GraphData, nodes: Table, links: Table, by_demand: bool) -> list[str]:
    def weight(amount: float) -> str:
        return f"a demand of {_number(amount)}" if by_demand else counted(int(amount), "pair")

    def name(row: dict[str, Any]) -> str:
        if "node" in row:
            return f"node {row['node']}"
        return f"the link {'between' if data.two_way[row['link']] else 'from'} {row['tail']} " + (
            f"{'and' if data.two_way[row['link']] else 'to'} {row['head']}"
        )

    rows = [*nodes, *links]
    sentences = ["No single failure cuts anything off."]
    critical = [sum(1 for amount in table["cut_off"] if amount) for table in (nodes, links)]
    if any(critical):
        worst = max(rows, key=lambda row: row["cut_off"])
        sentences = [
            f"Single points of failure: {counted(critical[0], 'node')} and {counted(critical[1], 'link')}. "
            f"The worst is {name(worst)}, which cuts off {weight(worst['cut_off'])}."
        ]
    for table, kind in ((nodes, "node"), (links, "link")):
        row = max(table, key=lambda row: row["added_distance"], default=None)
        if row and row["added_distance"]:
            sentences.append(
                f"Of all {kind}s, {name(row).replace('the link', 'the one', 1)} adds the most distance: "
                f"{_number(row['added_distance'])} in all, "
                f"over {weight(row['lengthened'])}, and up to {_number(row['worst_added'])} on one trip."
            )
    unit = "Distances count hops" if data.weight_name == HOPS else f"Distances are in the units of “{data.weight_name}”"
    counting = "each pair of nodes counts by its demand" if by_demand else "every ordered pair of nodes counts once"
    return [*sentences, f"{unit}, and {counting}."]


def _number(value: float) -> str:
    for size, word in ((1e12, "trillion"), (1e9, "billion"), (1e6, "million")):
        if value >= size:
            return f"{value / size:,.1f} {word}"
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
