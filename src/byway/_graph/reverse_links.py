"""The two directions of a road that a file lists apart."""

import numpy as np

from byway._arrays import Longs
from byway._graph.data import GraphData


def reverse_links(data: GraphData) -> Longs:
    """Each one-way link's reverse, or -1. Among parallel links, equal weights pair first, then the rest in order."""
    reverse = np.full(data.link_count, -1, np.int64)
    ends = np.minimum(data.tail, data.head).astype(np.int64) * data.node_count + np.maximum(data.tail, data.head)
    upward = (data.tail < data.head) != data.backward
    for weight in (np.maximum(data.weight, data.reverse_weight), np.zeros(data.link_count, np.int64)):
        links = np.flatnonzero(~data.two_way & (data.tail != data.head) & (reverse < 0))
        links = links[np.lexsort((upward[links], weight[links], ends[links]))]
        # Each run of like links holds the downward ones and then the upward ones. The k-th of each make a pair.
        is_first = (np.diff(ends[links], prepend=-1) != 0) | (np.diff(weight[links], prepend=0) != 0)
        run, starts = np.cumsum(is_first) - 1, np.flatnonzero(is_first)
        ups = np.bincount(run[upward[links]], minlength=len(starts))
        downs = np.bincount(run, minlength=len(starts)) - ups
        paired = np.flatnonzero(np.arange(len(links)) - starts[run] < np.minimum(downs, ups)[run])
        down, up = links[paired], links[paired + downs[run[paired]]]
        reverse[down], reverse[up] = up, down
    return reverse
