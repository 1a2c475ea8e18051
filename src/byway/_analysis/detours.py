"""What is the way round each link?"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from byway._analysis.common.columns import link_columns, own_ids
from byway._api.graph import Graph, data_of
from byway._api.table import Table, on_map
from byway._arrays import Longs
from byway._errors import counted, printable
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.weights import CLOSED
from byway._search.plain import PlainSearch
from byway._work.progress import Progress, stage
from byway._work.threads import in_order, thread_count
from byway._writing.terminal import show_cell

_LINKS_PER_TASK = 2048


def detours(graph: Graph, *, threads: int | None = None, progress: Progress = None) -> Table:
    """For each link, in order, the distance from its tail to its head without it: `inf` if there is no other way.

    If some links have their own weight from head to tail, `reverse_weight` and `reverse_detour` give that direction.

    >>> import byway
    >>> detours(byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1], False))["detour"]
    [7.0, 6.0, 3.0, inf]
    """
    data = data_of(graph)
    threads, links = thread_count(threads), np.arange(data.link_count)
    lengths = _ways_round(data.network.fork(), threads, progress)
    columns = {"weight": data.scale.to_floats(data.weight), "detour": data.scale.to_floats(lengths)}
    if np.any((data.reverse_weight != CLOSED) & (data.reverse_weight != data.weight)):
        back = _ways_round(Network(replace(data.adjacency, tail=data.head, head=data.tail)), threads, progress)
        columns["reverse_weight"], columns["reverse_detour"] = map(data.scale.to_floats, (data.reverse_weight, back))
        lengths = np.where(data.backward, back, lengths)
    table = Table(link_columns(data, links) | columns | own_ids(data, links), _summary(data, lengths))
    return on_map(table, data, links=links)


def _ways_round(network: Network, threads: int, progress: Progress) -> Longs:
    count = network.link_count

    def new_worker() -> Callable[[int], Longs]:
        search = PlainSearch(network)
        return lambda start: search.detours(start, min(start + _LINKS_PER_TASK, count))

    parts, results = (
        [np.empty(0, np.int64)],
        in_order(new_worker, range(0, count, _LINKS_PER_TASK), threads, network.cancel),
    )
    with stage(progress, "searching", count) as advance, closing(results):
        for part in results:
            parts.append(part)
            advance(len(part))
    return np.concatenate(parts)


def _summary(data: GraphData, lengths: Longs) -> str:
    summary = f"{counted(data.link_count, 'link')}, of which {np.count_nonzero(lengths < 0):,} with no way round."
    if lengths.max(initial=0):
        link = int(lengths.argmax())
        longest = show_cell(data.scale.to_float(int(lengths[link])))
        summary += f" The longest detour is {longest}, round {printable(data.describe_link(link))}."
    return summary
