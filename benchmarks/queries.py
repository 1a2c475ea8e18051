"""The default oracle beside six peers: query time, size, build time and memory."""

from collections.abc import Sequence

import numpy as np

import byway
from benchmarks import workloads
from benchmarks.measure import apart, duration, median_of, megabytes, number, peak_memory, show_table, timed

NETWORKS = ("Rocketfuel 1239", "rome99", "Antakya", "Chicago regional", "ring 2000")
_QUERIES = 400_000


def run(names: Sequence[str] = NETWORKS) -> None:
    columns = {name: apart(_measure, name) for name in names if workloads.is_there(name)}
    rows = next(iter(columns.values()))
    show_table(["", *columns], ([row, *(column[row] for column in columns.values())] for row in rows))


def _measure(name: str) -> dict[str, object]:
    graph = workloads.network(name)
    oracle, build = timed(byway.build, graph, threads=2)
    peak, n = peak_memory(), graph.node_count
    from benchmarks import peers  # only now, so that they do not count towards the peak

    arcs = peers.Arcs(graph)
    scipy = peers.scipy_searches(arcs, range(n))
    if oracle.nbytes < 2e9:
        all_pairs, build = median_of(3, scipy, lambda: byway.build(graph, threads=2))
    else:  # a second index would not fit beside the first
        all_pairs = timed(scipy)[1]
    queries = workloads.on_route(oracle, _QUERIES)
    sources, targets, failed = workloads.as_labels(graph, queries)
    others = peers.peer_times(arcs, queries, oracle.distances(sources, targets, without_node=failed))
    anywhere = workloads.as_labels(graph, np.random.default_rng(2).integers(n, size=(_QUERIES, 1)))[0]
    singly = [[graph.nodes[node] for node in column] for column in queries.T.tolist()]
    table, cells = np.ones(n * n), queries[:, 0] * n + queries[:, 1]

    def one_by_one() -> None:
        for source, target, node in zip(*singly, strict=True):
            oracle.distance(source, target, without_node=node)

    batch, two_threads, single, off_route, floor = (
        seconds / _QUERIES
        for seconds in median_of(
            9,
            lambda: oracle.distances(sources, targets, without_node=failed),
            lambda: oracle.distances(sources, targets, without_node=failed, threads=2),
            one_by_one,
            lambda: oracle.distances(sources, targets, without_node=anywhere),
            lambda: table.take(cells),
        )
    )
    fastest = min(others.values())
    return {
        "nodes": f"{n:,}",
        **{peer: duration(seconds) for peer, seconds in others.items()},
        "**byway, batch**": f"**{duration(batch)}**",
        "byway, batch on two threads": duration(two_threads),
        "byway, one call from Python": duration(single),
        "byway, batch with f anywhere": duration(off_route),
        "floor: one read of an n by n table": duration(floor),
        "fastest peer / batch": fastest / batch,
        "fastest peer / one call": fastest / single,
        "NetworKit / batch": others["NetworKit"] / batch,
        "NetworKit / one call": others["NetworKit"] / single,
        "one thread / two threads": batch / two_threads,
        "index": megabytes(oracle.nbytes),
        "bytes per ordered pair": oracle.nbytes / n**2,
        "peak memory of the build": megabytes(peak),
        "build on two threads": duration(build),
        "build / SciPy's all pairs": build / all_pairs,
        "queries that pay for the build": number(float(f"{build / (fastest - batch):.2g}")),
    }
