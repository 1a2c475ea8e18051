"""Rankings beside SciPy's all-pairs Dijkstra, and three failures at once beside the peers' searches."""

import numpy as np

import byway
from benchmarks import peers, workloads
from benchmarks.measure import duration, median_of, show_table


def run() -> None:
    name = "rome99" if workloads.is_there("rome99") else "grid 2500"
    graph = workloads.network(name)
    arcs = peers.Arcs(graph)
    all_pairs, nodes, links = median_of(
        3,
        peers.scipy_searches(arcs, range(graph.node_count)),
        lambda: byway.rank(graph, "nodes", threads=2),
        lambda: byway.rank(graph, "links", threads=2),
    )
    rows = [("SciPy's all pairs", all_pairs), ("rank all nodes", nodes), ("rank all links", links)]
    show_table([name, "time", "/ SciPy's all pairs"], [(work, duration(time), time / all_pairs) for work, time in rows])
    show_table(
        [f"{name}, three failures on the route", "byway", "fastest peer", "ratio"],
        (_several(graph, arcs, m) for m in ("duan-zhang", "runs")),
    )


def _several(graph: byway.Graph, arcs: peers.Arcs, method: str) -> tuple[object, ...]:
    oracle = byway.build(graph, method=method)
    queries = workloads.on_route(oracle, 20_000, failures=3)
    rows = [[graph.nodes[node] for node in row] for row in queries.tolist()]

    def ask() -> list[float]:
        return [oracle.without(nodes=failed).distance(source, target) for source, target, *failed in rows]

    others = peers.peer_times(arcs, queries, np.array(ask()))
    own, fastest = median_of(3, ask)[0] / len(rows), min(others, key=others.__getitem__)
    return method, duration(own), f"{duration(others[fastest])} ({fastest})", others[fastest] / own
