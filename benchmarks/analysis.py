"""Rankings beside SciPy's all-pairs Dijkstra, and three failures at once beside the peers' searches."""

from statistics import median

import numpy as np

import byway
from benchmarks import peers, workloads
from benchmarks.measure import apart, duration, median_of, number, show_table
from byway._core.arrays import Floats

PROCESSES = 5
MINNESOTA = workloads.DATA / "matrix-market" / "road-minnesota.mtx"  # over half its nodes lie in chains


def run() -> None:
    name = "rome99" if workloads.is_there("rome99") else "grid 2500"
    rankings([name, "Minnesota", "ring 2000"] if MINNESOTA.exists() else [name, "ring 2000"])
    several_failures(name)


def rankings(names: list[str]) -> None:
    """Two threads against SciPy's one. A cell is the median of fresh processes, and a ratio has its range too."""
    header = ["network", "SciPy's all pairs", "rank all nodes", "/ SciPy", "rank all links", "/ SciPy"]
    times = np.array([apart(_time_all, names) for _ in range(PROCESSES)])
    show_table(header, ([name, *_cells(*times[:, row].T)] for row, name in enumerate(names)))


def _cells(all_pairs: Floats, *ranks: Floats) -> list[str]:
    cells = [duration(median(all_pairs))]
    for times in ranks:
        ratios = times / all_pairs
        cells += [duration(median(times)), f"{number(median(ratios))} ({number(min(ratios))} to {number(max(ratios))})"]
    return cells


def _time_all(names: list[str]) -> list[list[float]]:
    return [_time_rankings(name) for name in names]


def _time_rankings(name: str) -> list[float]:
    graph = byway.read(MINNESOTA) if name == "Minnesota" else workloads.network(name)
    return median_of(
        1,
        peers.scipy_searches(peers.Arcs(graph), range(graph.node_count)),
        lambda: byway.rank(graph, "nodes", threads=2),
        lambda: byway.rank(graph, "links", threads=2),
    )


def several_failures(name: str) -> None:
    graph = workloads.network(name)
    arcs = peers.Arcs(graph)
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
