"""A network with some of it closed for good."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from byway._graph.data import GraphData
from byway._graph.weights import CLOSED


def without(data: GraphData, nodes: ArrayLike, links: ArrayLike) -> GraphData:
    """Nodes and links keep their numbers. A closed node stays, with every link at it closed."""
    failed = np.zeros(data.node_count, bool)
    failed[np.asarray(nodes, np.int64)] = True
    closed = failed[data.tail] | failed[data.head]
    closed[np.asarray(links, np.int64)] = True
    weight, reverse_weight = (np.where(closed, CLOSED, side) for side in (data.weight, data.reverse_weight))
    return replace(data, weight=weight, reverse_weight=reverse_weight)
