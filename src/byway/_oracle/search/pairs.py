"""Distances between many pairs with no index: one search serves all the pairs that share an end."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from byway._core.arrays import Longs
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._oracle.search.plain import PlainSearch


def search_count(sources: Longs, targets: Longs) -> int:
    return min(map(_distinct, (sources, targets)))


def _distinct(nodes: Longs) -> int:
    return int(np.count_nonzero(np.bincount(nodes)))


def search_pairs(data: GraphData, sources: Longs, targets: Longs, workers: Workers) -> Longs:
    """From the targets, if there are fewer of those. The lengths are exact, with -1 for "cut off"."""
    side = int(_distinct(targets) < _distinct(sources))
    roots, others = (targets, sources) if side else (sources, targets)
    order = np.argsort(roots, kind="stable")
    shares = np.split(order, np.flatnonzero(np.diff(roots[order], prepend=-1)))[1:]

    def new_worker(network: Network) -> Callable[[list[Longs]], list[Longs]]:
        search = PlainSearch(network)
        return lambda task: [search.spread(side, roots[rows[0]], others[rows].astype(np.int64)) for rows in task]

    lengths = np.empty(len(roots), np.int64)
    found = chain.from_iterable(workers.share(data.network, "searching", new_worker, shares))
    for own, rows in zip(found, shares, strict=True):
        lengths[rows] = own
    return lengths
