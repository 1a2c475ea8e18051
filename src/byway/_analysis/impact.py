"""Whom does one failure hurt?"""

from collections.abc import Callable, Hashable, Mapping
from functools import partial
from typing import Any

import numpy as np

from byway._analysis.origins import Origin, origins_of
from byway._analysis.stranded import stranded_nodes
from byway._api.graph import Graph, LinkKey, data_of
from byway._api.table import Cells, Table
from byway._arrays import Longs
from byway._errors import InputError, TooLargeError, counted, printable, show_all
from byway._failures.chosen import ChosenFailures
from byway._graph.network import Network
from byway._reading.demand import read_demand
from byway._work import room
from byway._work.progress import Progress
from byway._work.threads import thread_count
from byway._work.workers import Workers

_BYTES_PER_PAIR = 250  # at the peak, while the pairs are sorted and labelled


class Impact(Table):
    """The harmed pairs, and in `stranded` the nodes that can no longer reach the main network or be reached from it."""

    def __init__(self, _columns: Mapping[str, Cells], _summary: str, _stranded: list[Any], /) -> None:
        super().__init__(_columns, _summary)
        self.stranded = _stranded


def impact(
    graph: Graph,
    *,
    without_node: Hashable | None = None,
    without_link: LinkKey | None = None,
    demand: Any = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Impact:
    """The pairs that one failure cuts off or lengthens, worst first. With `demand`, only pairs that have some.

    >>> import byway
    >>> graph = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> impact(graph, without_node="b")[0]
    {'source': 'a', 'target': 'c', 'intact': 3.0, 'distance': 5.0, 'added': 2.0}
    """
    data = data_of(graph)
    if (without_node is None) == (without_link is None):
        raise InputError("impact explains one failure; give one node or one link.")
    is_link = without_link is not None
    failure = data.link_number(without_link) if is_link else data.labels.number(without_node)
    weights = None if demand is None else read_demand(data, demand)
    workers, new_lister = Workers(thread_count(threads), progress), partial(_lister, failure, is_link)
    parts, count, most = [np.empty((0, 5), np.int64)], 0, room.free_memory() // _BYTES_PER_PAIR
    for part in workers.share(data.network, "finding pairs", new_lister, origins_of(data, weights)):
        parts.append(part)
        count += len(part)
        if count > most:
            raise TooLargeError(
                f"over {most:,} pairs are harmed, too many for memory; give a demand, to list only its pairs."
            )
    rows = np.concatenate(parts)
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0], -rows[:, 4], ~rows[:, 3].view(np.uint64)))]  # -1 sorts first
    source, target, intact, excess, amount = rows.T
    columns: dict[str, Cells] = {
        "source": data.labels.pick(source.tolist()),
        "target": data.labels.pick(target.tolist()),
        "intact": data.scale.to_floats(intact),
        "distance": data.scale.to_floats(np.where(excess < 0, -1, intact + excess)),
        "added": data.scale.to_floats(excess),
    }
    if weights is not None:
        columns["demand"] = weights.scale.to_floats(amount)
    stranded = data.labels.pick(stranded_nodes(data, failure, is_link))
    what = data.describe_link(failure) if is_link else f"node {data.labels.values[failure]}"
    cut = int(np.count_nonzero(excess < 0))
    summary = (
        f"Without {printable(what)}: {counted(cut, 'pair')} cut off, {len(rows) - cut:,} lengthened, "
        f"{counted(len(stranded), 'node')} stranded{': ' if stranded else ''}{show_all(stranded, 20)}."
    )
    return Impact(columns, summary, stranded)


def _lister(failure: int, is_link: bool, network: Network) -> Callable[[list[Origin]], Longs]:
    """Lists rows of source, target, intact distance, excess and demand."""
    failures = ChosenFailures(network)

    def list_pairs(source: int, targets: Longs | None, amounts: Longs | None) -> Longs:
        harmed = failures.harmed(source, failure, is_link)
        weight = np.ones(len(harmed), np.int64)
        if targets is not None and amounts is not None:
            harmed = harmed[np.isin(harmed[:, 0], targets)]
            weight = amounts[targets.searchsorted(harmed[:, 0])]
        return np.column_stack([np.full(len(harmed), source), harmed, weight])

    return lambda origins: np.concatenate([list_pairs(*origin) for origin in origins])
