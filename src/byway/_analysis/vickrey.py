"""What is each link of a route worth?"""

from collections.abc import Hashable

import numpy as np

from byway._analysis.columns import link_columns, own_ids
from byway._api.graph import Graph, data_of
from byway._api.table import Table, on_map
from byway._core.errors import printable
from byway._core.work.threads import in_background
from byway._graph.data import GraphData
from byway._io.writing.fitting import show_cell
from byway._oracle.failures.chosen import ChosenFailures, Step
from byway._oracle.search.paths import search
from byway._scenario.changes.changes import Changes


def sweep_route(data: GraphData, source: int, target: int) -> tuple[int | None, list[Step]]:
    """The intact route's length and steps, with no index."""
    network = data.routed.network.fork()
    length, steps = in_background(lambda: ChosenFailures(network).along(source, target), network.cancel)
    if not data.turns or length is None:
        return length, steps
    junctions, changes, own = data.junctions, Changes.of(data), []

    def excess(nodes: list[int], links: list[int]) -> int | None:
        found = search(changes.closing(nodes, links), source, target)[0]
        return None if found is None else found - length

    for step in steps:
        if (link := int(junctions.link[step.link])) >= 0:
            node = int(junctions.node[step.node])
            step = step._replace(link=link, node=node)
            step = step._replace(without_link=excess([], [link])) if junctions.touches[link] else step
            own.append(step._replace(without_node=excess([node], [])) if junctions.is_split[node] else step)
    return length, own


def vickrey(graph: Graph, source: Hashable, target: Hashable) -> Table:
    """The Vickrey payment for each link of the shortest route: its weight, plus the rise in distance without it.

    A monopoly's payment is `inf`. With no route, the table is empty. No index is needed.

    >>> import byway
    >>> vickrey(byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1]), "a", "d")["payment"]
    [3.0, 4.0, inf]
    """
    data = data_of(graph)
    length, steps = sweep_route(data, data.labels.number(source), data.labels.number(target))
    links = [step.link for step in steps]
    along = data.head[links] == [step.node for step in steps]
    weights = np.where(along, data.weight[links], data.reverse_weight[links])
    rises = np.array([-1 if step.without_link is None else step.without_link for step in steps], np.int64)
    rises[np.setdiff1d(np.arange(len(links)), np.unique(links, return_index=True)[1])] = 0  # it is due once a link
    payments = np.where(rises < 0, -1, weights + rises)
    columns = {"weight": data.scale.to_floats(weights), "payment": data.scale.to_floats(payments)}
    total = data.scale.to_float(None if (rises < 0).any() else sum(payments.tolist()))
    outcome = (
        f"the route is {show_cell(data.scale.to_float(length))} long, and its payments add up to {show_cell(total)}"
    )
    summary = printable(f"From {source} to {target}: {'there is no route' if length is None else outcome}.")
    table = Table(link_columns(data, links) | columns | own_ids(data, links), summary)
    return on_map(table, data, links=links, backward=~along)
