"""What is the way round each link?

The links between two nodes make one span. A link's detour is another link of its span, or the way round the span.
The ways round the spans of a chain all close the same cycle, so one search a direction answers for them all.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np

from byway._analysis.chains import find_chains
from byway._analysis.columns import link_columns, own_ids
from byway._api.graph import Graph, LinkKey, scenario_of
from byway._api.table import Table, on_map
from byway._core.arrays import Flags, Ints, Longs
from byway._core.errors import counted, printable
from byway._core.storage.inputs import noting_inputs
from byway._core.work.progress import Progress, stage
from byway._core.work.threads import in_order, thread_count
from byway._graph.adjacency import Adjacency
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._graph.weights import CLOSED
from byway._io.writing.fitting import show_cell
from byway._oracle.search.paths import search
from byway._oracle.search.plain import PlainSearch
from byway._scenario.changes.changes import Changes

_LINKS_PER_TASK = 2048
_FAR = np.iinfo(np.int64).max
"""Stands for CLOSED while the least of some lengths is taken."""


@noting_inputs()
def detours(
    graph: Graph,
    *,
    changes: Any = None,
    without_node: Hashable | None = None,
    without_link: LinkKey | None = None,
    without_link_id: Any = None,
    without_nodes: Iterable[Hashable] | None = None,
    without_links: Iterable[LinkKey] | None = None,
    without_area: Any = None,
    threshold: float | Sequence[float | None] | None = None,
    threshold_column: str | int | Sequence[str | int | None] | None = None,
    buffer: float | Sequence[float | None] | None = None,
    spare_bridges: bool | None = None,
    two_way: bool | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    max_distance: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Table:
    """For each link, in order, the distance from its tail to its head without it: `inf` if there is no other way.

    `reverse_weight` and `reverse_detour` give the other direction wherever it can differ: if some link is open from
    head to tail, and some link is one-way or has two weights.

    Args:
        changes, without_node, without_link, without_link_id, without_nodes, without_links, without_area: What is
            down already, as for `Graph.changed`. The ways round avoid that too.
        threshold, threshold_column, buffer, spare_bridges, two_way, encoding, decimal_mark: As for `Graph.changed`.
        max_distance: As for `Graph.nearest`, for every place that is given.
        threads, progress: As for `rank`.

    >>> import byway
    >>> detours(byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1], False))["detour"]
    [7.0, 6.0, 3.0, inf]
    """
    data = scenario_of(graph, locals()).after.apply()
    links = np.arange(data.link_count)
    both_ways = _directions_can_differ(data)
    lengths = _link_detours(data, both_ways, thread_count(threads), progress)
    columns = {"weight": data.scale.to_floats(data.weight), "detour": data.scale.to_floats(lengths[0])}
    if both_ways:
        columns["reverse_weight"] = data.scale.to_floats(data.reverse_weight)
        columns["reverse_detour"] = data.scale.to_floats(lengths[1])
    table = Table(link_columns(data, links) | columns | own_ids(data, links), _summary(data, lengths[0], lengths[-1]))
    return on_map(table, data, links=links)


def _directions_can_differ(data: GraphData) -> bool:
    open_back = data.reverse_weight != CLOSED
    is_uneven = (data.reverse_weight != data.weight) & (open_back | (data.tail != data.head))
    return bool(open_back.any() and is_uneven.any())


def _link_detours(data: GraphData, both_ways: bool, threads: int, progress: Progress) -> Longs:
    """A row from tail to head, and for `both_ways` a row back. An arc is twice its span, plus 1 if against it."""
    if data.turns:
        return _with_turns(data, _link_detours(data.routed, both_ways, threads, progress)[:, : data.link_count])
    links = np.flatnonzero(data.tail != data.head)
    tail, head = data.tail[links], data.head[links]
    keys = np.minimum(tail, head).astype(np.int64) * data.node_count + np.maximum(tail, head)
    keys, spans = np.unique(keys, return_inverse=True)
    low, high = (ends.astype(np.int32) for ends in np.divmod(keys, data.node_count))
    chains, turned = find_chains(low, high, np.ascontiguousarray(data.transit))
    starts, stops = np.where(turned, high, low), np.where(turned, low, high)
    arcs = (2 * spans + (tail != starts[spans])) ^ np.array([[0], [1]])
    least, parallel = _lightest(arcs, np.array([data.weight[links], data.reverse_weight[links]]), 2 * len(keys))
    weights = np.where(least == _FAR, CLOSED, least).reshape(-1, 2)
    network = Adjacency.of(starts, stops, weights[:, 0], weights.min(axis=1) >= 0, data.transit, weights[:, 1])
    rows = slice(1 + both_ways)
    wanted = np.bincount(arcs[rows].reshape(-1), minlength=len(least)).reshape(-1, 2) > 0
    rounds = _span_detours(network, chains, weights, wanted, threads, progress).reshape(-1)
    best = np.minimum(np.where(rounds < 0, _FAR, rounds)[arcs[rows]], parallel[rows])
    lengths = np.zeros((len(best), data.link_count), np.int64)
    lengths[:, links] = np.where(best == _FAR, CLOSED, best)
    return lengths


def _with_turns(data: GraphData, lengths: Longs) -> Longs:
    """A link at a restricted junction is several in the routed graph, so it gets a search of its own."""
    for link in np.flatnonzero(data.junctions.touches).tolist():
        changes, ends = Changes.of(data).closing((), [link]), (int(data.tail[link]), int(data.head[link]))
        for side in range(len(lengths)):
            found = search(changes, ends[side], ends[1 - side])[0] if ends[0] != ends[1] else 0
            lengths[side, link] = CLOSED if found is None else found
    return lengths


def _lightest(arcs: Longs, weights: Longs, count: int) -> tuple[Longs, Longs]:
    """The least weight of each arc; and for each weight given, the least of the others on its arc."""
    weights = np.where(weights == CLOSED, _FAR, weights)
    least, second = np.full(count, _FAR), np.full(count, _FAR)
    np.minimum.at(least, arcs.reshape(-1), weights.reshape(-1))
    is_least = weights == least[arcs]
    is_alone = is_least & (np.bincount(arcs[is_least], minlength=count)[arcs] == 1)
    np.minimum.at(second, arcs[~is_alone], weights[~is_alone])
    return least, np.where(is_alone, second[arcs], least[arcs])


def _span_detours(
    network: Adjacency, chains: Ints, weights: Longs, wanted: Flags, threads: int, progress: Progress
) -> Longs:
    """By span and direction, like `weights` and `wanted`. Spans are drawn along their chains."""
    if network.symmetric:
        lengths = _along_chains(network, chains, weights[:, 1], wanted[:, 0] | wanted[:, 1], threads, progress)
        return np.column_stack([lengths, lengths])
    sides = network, replace(network, tail=network.head, head=network.tail)
    return np.column_stack(
        [
            _along_chains(sides[side], chains, weights[:, 1 - side], wanted[:, side], threads, progress)
            for side in (0, 1)
        ]
    )


def _along_chains(
    network: Adjacency, chains: Ints, back: Longs, wanted: Flags, threads: int, progress: Progress
) -> Longs:
    """The way round a span runs back along the rest of its chain. If one span is closed back, no other has any."""
    inner = np.flatnonzero(chains >= 0)
    closed = inner[back[inner] == CLOSED]
    searched = np.arange(len(chains))  # by chain
    searched[chains[closed]] = closed
    asked = searched[chains[inner[wanted[inner]]]]
    heads = network.tail.copy()  # a search from a node to itself costs nothing
    heads[asked] = network.head[asked]
    found = _ways_round(Network(replace(network, head=heads)), threads, progress)
    own = searched[chains[inner]]
    has_one = (found[own] >= 0) & ((own == inner) | (back[own] != CLOSED))
    lengths = np.full(len(chains), CLOSED, np.int64)
    lengths[inner[has_one]] = (found[own] + back[own] - back[inner])[has_one]
    return lengths


def _ways_round(network: Network, threads: int, progress: Progress) -> Longs:
    count = network.link_count

    def new_worker() -> Callable[[int], Longs]:
        plain = PlainSearch(network)
        return lambda start: plain.detours(start, min(start + _LINKS_PER_TASK, count))

    parts, results = (
        [np.empty(0, np.int64)],
        in_order(new_worker, range(0, count, _LINKS_PER_TASK), threads, network.cancel),
    )
    with stage(progress, "searching", count) as advance, closing(results):
        for part in results:
            parts.append(part)
            advance(len(part))
    return np.concatenate(parts)


def _summary(data: GraphData, onward: Longs, back: Longs) -> str:
    lengths = np.where(data.backward, back, onward)
    summary = f"{counted(data.link_count, 'link')}, of which {np.count_nonzero(lengths < 0):,} with no way round"
    only_back = np.count_nonzero(data.two_way & (onward >= 0) & (back < 0))
    summary += f", and {only_back:,} more with none from head to tail." if only_back else "."
    longer = np.maximum(np.where(data.weight == CLOSED, 0, onward), np.where(data.reverse_weight == CLOSED, 0, back))
    if longer.max(initial=0):
        link = int(longer.argmax())
        longest = show_cell(data.scale.to_float(int(longer[link])))
        summary += f" The longest detour is {longest}, round {printable(data.describe_link(link))}."
    return summary
