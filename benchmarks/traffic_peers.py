"""Other ways to get loads. Each routes only the demand that a failure touches, and is not charged for finding it.

A peer is set up once, untimed. Given pairs and closed arcs, it returns each arc's load.
"""

import contextlib
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse import csgraph

from byway._core.arrays import Floats, Longs


class Arcs(NamedTuple):
    """A network without parallel links or zero weights, in which each link has a reverse."""

    count: int
    tail: Longs
    head: Longs
    weight: Longs
    reverse: Longs

    def matrix(self, closed: Longs | None = None) -> scipy.sparse.csr_array:
        """Of the reversed graph, so that a search gives distances to its root."""
        kept = np.delete(np.arange(len(self.tail)), [] if closed is None else closed)
        ends = self.head[kept].astype(np.int32), self.tail[kept].astype(np.int32)
        return scipy.sparse.csr_array((self.weight[kept].astype(float), ends), (self.count, self.count))


class Pairs(NamedTuple):
    source: Longs
    target: Longs
    amount: Floats

    def take(self, rows: Longs) -> "Pairs":
        return Pairs(*(column[rows] for column in self))


Peer = Callable[[Pairs, Longs], Floats]


def _spread(arcs: Arcs, distances: Callable[[Longs, Longs], Floats]) -> Peer:
    """All targets at once: the flows advance one hop with each sparse product."""

    def route(pairs: Pairs, closed: Longs) -> Floats:
        targets, row = np.unique(pairs.target, return_inverse=True)
        to_target, size = distances(targets, closed), len(targets) * arcs.count
        to_target[np.isinf(to_target)] = np.nan
        tight = to_target[:, arcs.tail] == to_target[:, arcs.head] + arcs.weight
        tight[:, closed] = False
        rows, arc = np.nonzero(tight)
        tails, heads = rows * arcs.count + arcs.tail[arc], rows * arcs.count + arcs.head[arc]
        share = 1 / np.bincount(tails, minlength=size)[tails]
        hop = scipy.sparse.coo_array((share, (heads, tails)), (size, size))
        moving = np.bincount(row * arcs.count + pairs.source, pairs.amount, size)
        flow = moving.copy()
        while (moving := hop @ moving).any():
            flow += moving
        return np.bincount(arc, flow[tails] * share, len(arcs.tail))

    return route


def with_numpy(arcs: Arcs) -> Peer:
    return _spread(arcs, lambda targets, closed: csgraph.dijkstra(arcs.matrix(closed), indices=targets))


def with_netgraph_searches(arcs: Arcs) -> Peer:
    import netgraph_core as core

    graph = core.Graph(arcs.count, arcs.tail, arcs.head, np.ones_like(arcs.tail), arcs.weight, 1)
    edge = np.argsort(graph.input_positions())

    def distances(targets: Longs, closed: Longs) -> Floats:
        options = core.SpfOptions(direction=core.Direction.REVERSE, eligibility=graph.eligibility((), edge[closed]))
        costs = np.array([core.spf(graph, target, options).costs for target in targets.tolist()])
        return np.where(costs == core.UNREACHABLE, np.inf, costs)

    return _spread(arcs, distances)


def with_netgraph(arcs: Arcs) -> Peer:
    """It shares one demand's sources only equally, so each pair is a policy. They share their searches."""
    import netgraph_core as core

    units = 2**16
    graph = core.Graph(arcs.count, arcs.tail, arcs.head, np.full(len(arcs.tail), 2**50), arcs.weight, 1 / units)
    edge = np.argsort(graph.input_positions())
    ecmp = core.FlowPolicyConfig(routing=core.ShortestPaths(), admission=core.Admission.LOSSY)

    def route(pairs: Pairs, closed: Longs) -> Floats:
        ledger, cache, usable = (
            core.FlowLedger(graph),
            core.ShortestPathCache(graph),
            graph.eligibility((), edge[closed]),
        )
        places = [
            core.Place(core.FlowPolicy(ledger, source, target, ecmp, usable, cache), int(amount * units))
            for source, target, amount in zip(*(column.tolist() for column in pairs), strict=True)
        ]
        core.apply_actions(ledger, places)
        return ledger.carried()[edge] / units

    return route


def with_pyntm(arcs: Arcs) -> Peer:
    import pyNTM

    lines = ["INTERFACES_TABLE", "node_object_name\tremote_node_object_name\tname\tcost\tcapacity\tcircuit_id"]
    for arc, (tail, head, weight, reverse) in enumerate(zip(*arcs[1:], strict=True)):
        lines.append(f"{tail}\t{head}\t{arc}\t{weight}\t1\t{min(arc, reverse) + 1}")
    lines += ["", "NODES_TABLE", "name\tlon\tlat", "0\t0\t0", "", "DEMANDS_TABLE", "source\tdest\ttraffic\tname"]
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(None):
        Path(folder, "model").write_text("\n".join([*lines, "0\t1\t1\tfirst"]))
        model = pyNTM.Model.load_model_file(str(Path(folder, "model")))
    interfaces = sorted(model.interface_objects, key=lambda interface: int(interface.name))
    nodes = {int(node.name): node for node in model.node_objects}

    def route(pairs: Pairs, closed: Longs) -> Floats:
        rows = zip(*(column.tolist() for column in pairs), strict=True)
        model.demand_objects = {pyNTM.Demand(nodes[source], nodes[target], amount) for source, target, amount in rows}
        for arc in closed:
            interfaces[arc].failed = True
        model.update_simulation()
        loads = np.array([0 if interface.failed else interface.traffic for interface in interfaces], float)
        for arc in closed:
            interfaces[arc].failed = False
        return loads

    return route


PEERS = {
    "NumPy with SciPy's searches": with_numpy,
    "NumPy with netgraph-core's searches": with_netgraph_searches,
    "netgraph-core": with_netgraph,
    "pyNTM": with_pyntm,
}
