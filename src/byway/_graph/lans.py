"""Recognising a LAN by its weights, where the file does not say which nodes are routers."""

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import remark, show_all
from byway._graph.data import GraphData


def find_lans(data: GraphData) -> Longs:
    """As in OSPF and IS-IS, each of a LAN's two or more neighbours pays to enter it, and nothing to leave it."""
    if not ((data.weight == 0) != (data.reverse_weight == 0)).any():
        return np.zeros(0, np.int64)
    count, is_lan, ports = data.node_count, data.transit.copy(), []
    for arcs, is_free in zip(data.adjacency.sides, (True, False), strict=True):
        nodes = np.repeat(np.arange(count), np.diff(arcs.first))
        is_lan[nodes[(arcs.weight == 0) != is_free]] = False
        ports.append(np.unique((nodes * count + arcs.head)[is_lan[nodes]]))
    is_lan[np.setxor1d(ports[0], ports[1], assume_unique=True) // count] = False
    lans = np.flatnonzero(is_lan & (np.bincount(ports[0] // count, minlength=count) > 1))
    if len(lans):
        names = show_all(data.labels.pick(lans), 5)
        remark("LANs by weight", f"{names}: 0 on every way out, and on no way in")
    return lans
