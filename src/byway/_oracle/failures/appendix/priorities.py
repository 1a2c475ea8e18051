"""Node priorities, such that a route of about 2^k hops meets a node of priority above k."""

from collections.abc import Sequence

import numpy as np

from byway._core.arrays import Ints
from byway._core.storage.table_set import TableSet
from byway._core.work.progress import Progress, stage
from byway._graph.network import Network
from byway._oracle.failures.appendix.covered import RouteLister


def random_priorities(node_count: int, seed: int) -> Ints:
    """A node reaches priority k with probability 2^-k."""
    bits = np.random.PCG64(seed).random_raw(node_count) | np.uint64(1 << node_count.bit_length())
    priorities: Ints = np.log2(bits & (~bits + np.uint64(1))).round().astype(np.int32)
    return priorities


def greedy_priorities(network: Network, trees: Sequence[TableSet], progress: Progress = None) -> Ints:
    """Level k is a greedy hitting set of the routes of 2^k hops that start or end on level k - 1."""
    priorities = np.zeros(network.node_count, np.int32)
    listers = [RouteLister(network, table_set, side) for side, table_set in enumerate(trees)]
    level: list[int] = list(range(network.node_count))
    depth = network.node_count.bit_length()
    with stage(progress, "priorities", depth) as advance:
        for priority in range(1, depth + 1):
            if level:
                routes = [lister(root, 1 << priority) for lister in listers for root in level]
                level = _hitting_set(np.concatenate(routes), network.node_count)
                priorities[level] = priority
            advance(1)
    return priorities


def _hitting_set(routes: Ints, node_count: int) -> list[int]:
    """Takes the node on the most routes that are not yet hit, again and again. Each row is a route."""
    counts = np.bincount(routes.ravel(), minlength=node_count)
    first = np.concatenate([[0], np.cumsum(counts)])
    through = np.argsort(routes.ravel(), kind="stable") // routes.shape[1]
    missed = np.ones(len(routes), np.bool_)
    chosen: list[int] = []
    while counts[node := int(counts.argmax())]:
        hit = through[first[node] : first[node + 1]]
        hit = hit[missed[hit]]
        missed[hit] = False
        counts -= np.bincount(routes[hit].ravel(), minlength=node_count)
        chosen.append(node)
    return chosen
