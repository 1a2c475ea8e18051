"""Which failure hurts most?"""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from byway._analysis import tally
from byway._analysis.columns import link_columns, own_ids
from byway._analysis.origins import origins_of
from byway._api.graph import Graph, data_of
from byway._api.table import Cells, Table
from byway._arrays import Floats, Longs
from byway._errors import InputError, check_choice, counted, printable
from byway._graph.data import GraphData
from byway._reading.demand import Demand, read_demand
from byway._work.progress import Progress
from byway._work.threads import thread_count
from byway._work.workers import Workers


def rank(
    graph: Graph,
    of: str = "nodes",
    demand: Any = None,
    *,
    two_way: bool = False,
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Table:
    """The harm of every node's or link's failure, worst first: by `cut_off`, then by `added_distance`.

    It counts ordered pairs of different nodes that are connected in the intact network and have neither
    end failed. A pair weighs 1, or its `demand`: a file, a table with the columns source, target and
    demand, a dict keyed by pairs, or triples. `two_way` closes a one-way link together with its reverse.
    `executor` is a Dask client or any concurrent.futures executor to do the work.

    >>> import byway
    >>> graph = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> rank(graph)[:2]
    node  cut_off  lengthened  added_distance  worst_added  worst_source  worst_target
    c           2           0               0            0
    b           0           2               4            2  a             c
    """
    data = data_of(graph)
    check_choice("of", of, ("nodes", "links"))
    if two_way and of != "links":
        raise InputError('two-way closures are of links; give --of links, or of="links".')
    weights = None if demand is None else read_demand(data, demand)
    workers = Workers(thread_count(threads), progress, executor)
    harms = _add_up(data, weights, workers, of)
    reverse = _reverse_links(data) if two_way else None
    if reverse is not None:
        # A route uses at most one direction, and its best detour never needs the other.
        tally.merge(harms, harms[reverse] * (reverse >= 0)[:, None])
    return _as_table(data, of, harms, weights, reverse)


def rank_both(data: GraphData, demand: Demand | None, workers: Workers) -> tuple[Table, Table]:
    """The nodes' ranking and the links', from the same sweeps."""
    nodes, links = np.split(_add_up(data, demand, workers, "nodes", "links"), [data.node_count])
    return _as_table(data, "nodes", nodes, demand, None), _as_table(data, "links", links, demand, None)


def _add_up(data: GraphData, demand: Demand | None, workers: Workers, *kinds: str) -> Longs:
    nodes, links = data.node_count * ("nodes" in kinds), data.link_count * ("links" in kinds)
    harms = np.zeros((nodes + links, tally.WORDS), np.int64)
    new_tally = partial(tally.Tally, nodes=nodes, links=links)
    for part in workers.share(data.network, "ranking", new_tally, origins_of(data, demand), summed=True):
        tally.merge(harms, part)
    return harms


def _reverse_links(data: GraphData) -> Longs:
    """Each one-way link's reverse, or -1. Among parallel links, equal weights pair first, then the rest in order."""
    reverse = np.full(data.link_count, -1)
    links = list(zip(data.tail.tolist(), data.head.tolist(), data.weight.tolist(), strict=True))
    for by_weight in (1, 0):
        waiting: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for link in np.flatnonzero(~data.two_way & (data.tail != data.head) & (reverse < 0)).tolist():
            tail, head, weight = links[link]
            if partners := waiting.get((head, tail, weight * by_weight)):
                reverse[link] = partners.pop(0)
                reverse[reverse[link]] = link
            else:
                waiting[tail, head, weight * by_weight].append(link)
    return reverse


def _as_table(data: GraphData, of: str, harms: Longs, demand: Demand | None, reverse: Longs | None) -> Table:
    cut_off, lengthened, low, high = harms.T[:4]
    order = np.lexsort((-lengthened, ~low.view(np.uint64), -high, -cut_off))
    cut_off, lengthened, low, high, worst, source, target = harms[order].T
    failures = order.tolist()
    columns: dict[str, Cells] = link_columns(data, failures) if of == "links" else {"node": data.labels.pick(failures)}
    columns |= {
        "cut_off": cut_off if demand is None else demand.scale.to_floats(cut_off),
        "lengthened": lengthened if demand is None else demand.scale.to_floats(lengthened),
        "added_distance": _wide_floats(
            low.tolist(), high.tolist(), data.scale.decimals + (demand.scale.decimals if demand else 0)
        ),
        "worst_added": data.scale.to_floats(worst),
        "worst_source": data.labels.pick_or_none(np.where(worst, source, -1).tolist()),
        "worst_target": data.labels.pick_or_none(np.where(worst, target, -1).tolist()),
    }
    if of == "links":
        columns |= own_ids(data, failures)
    if reverse is not None:
        columns["reverse_link"] = [None if link < 0 else link for link in reverse[order].tolist()]
    pairs = "pairs" if demand is None else "demand"
    summary = (
        f"{counted(len(order), of[:-1])} ranked by the {pairs} that a failure cuts off, then by the "
        f"{printable(data.weight_name)} that it adds. Single points of failure: {np.count_nonzero(cut_off):,}."
    )
    return Table(columns, summary)


def _wide_floats(low: Sequence[int], high: Sequence[int], decimals: int) -> Floats:
    """128-bit sums, rounded once."""
    exact = (f"{upper << 64 | lower % 2**64}e{-decimals}" for lower, upper in zip(low, high, strict=True))
    return np.fromiter(map(float, exact), np.float64, len(low))
