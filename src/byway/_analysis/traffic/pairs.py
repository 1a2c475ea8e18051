"""The loads under every two links at once."""

import math
from functools import partial
from typing import Any

import numpy as np

from byway._analysis.common.link_pairs import LinkPairs
from byway._analysis.traffic.loader import OUTCOME_WORDS
from byway._analysis.traffic.matrix import read_matrix
from byway._analysis.traffic.model import Traffic
from byway._analysis.traffic.pair_loader import PairLoader, Singles
from byway._analysis.traffic.tables import pairs_table
from byway._api.table import Table
from byway._arrays import Longs
from byway._graph.data import GraphData
from byway._graph.reverse_links import reverse_links
from byway._work.threads import in_background
from byway._work.workers import NewWorker, Workers

_SURELY_QUICK = 2 * 10**9  # pairs times links


def try_pairs(data: GraphData, demand: Any, capacity: Any, workers: Workers, peak: Any) -> Table:
    matrix = read_matrix(data, demand)
    pairs = LinkPairs.of(data, reverse_links(data), (len(matrix.targets) + data.link_count) * data.link_count)
    traffic = Traffic(data, matrix, capacity, Workers(workers.threads, workers.progress), peak)
    pairs = pairs.without(traffic.survey().outcomes.cut_off[: data.link_count] > 0)
    new_loader, firsts = _prepare(traffic, pairs, workers.threads), range(len(pairs.links) - 1)
    if len(pairs) * data.link_count > _SURELY_QUICK:
        pairs.check_time(data.network, new_loader, firsts, workers)
    parts = workers.share(data.network, "trying pairs", new_loader, firsts)
    rows = np.concatenate([np.empty((0, OUTCOME_WORDS), np.int64), *parts])
    return pairs_table(traffic, pairs, traffic.as_outcomes(rows))


def _prepare(traffic: Traffic, pairs: LinkPairs, threads: int) -> NewWorker[int, Longs]:
    """Notes what each closure does alone. Each thread has rows of changes of its own besides."""
    routing, network = traffic.routing(), traffic.data.network.fork()
    changes, footprints = Singles.shapes(routing, network.node_count, len(pairs.links))
    pairs.check_room(8 * ((threads + 1) * math.prod(changes) + math.prod(footprints)))
    singles = Singles(np.zeros(changes, np.int64), np.zeros(footprints, np.int64))
    new_loader = partial(PairLoader, routing=routing, closures=pairs.closures, singles=singles)
    in_background(new_loader(network).note, network.cancel)
    return new_loader
