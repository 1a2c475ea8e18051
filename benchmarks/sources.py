"""The run-length index for chosen sources, and a ranking by demand on a large network."""

from functools import partial

import numpy as np

import byway
from benchmarks import workloads
from benchmarks.measure import apart, duration, median_of, megabytes, peak_memory, show_table, timed

_CASES = (("Bremen", 200), ("New York", 20))


def run() -> None:
    cases = [case for case in _CASES if workloads.is_there(case[0])] or [("grid 10000", 200)]
    columns = {f"{name}, {count or 'all'} sources": apart(_index, name, count) for name, count in cases}
    show_table(
        ["", *columns], ([row, *(column[row] for column in columns.values())] for row in next(iter(columns.values())))
    )
    name = cases[-1][0]
    show_table([f"{name}: all links, for demand among 200 nodes", ""], apart(_ranking, name).items())


def _index(name: str, count: int | None) -> dict[str, object]:
    from benchmarks import peers

    graph = workloads.network(name)
    chosen = np.random.default_rng(0).permutation(graph.node_count)[:count].tolist()
    new_oracle = partial(byway.build, graph, sources=[graph.nodes[node] for node in chosen], threads=2)
    oracle, arcs = new_oracle(), peers.Arcs(graph)
    build, searches = median_of(3, new_oracle, peers.scipy_searches(arcs, chosen))
    queries = workloads.on_route(oracle, 100_000)
    sources, targets, failed = workloads.as_labels(graph, queries)
    others = peers.peer_times(arcs, queries, oracle.distances(sources, targets, without_node=failed))
    batch = median_of(9, lambda: oracle.distances(sources, targets, without_node=failed))[0] / len(queries)
    fastest = min(others, key=others.__getitem__)
    return {
        "nodes": f"{graph.node_count:,}",
        "bytes per source and node": oracle.nbytes / len(chosen) / graph.node_count,
        "build on two threads": duration(build),
        "build / SciPy from those sources": build / searches,
        "core time per source": duration(2 * build / len(chosen)),
        "batch query": duration(batch),
        "fastest peer": f"{duration(others[fastest])} ({fastest})",
        "fastest peer / batch": others[fastest] / batch,
    }


def _ranking(name: str) -> dict[str, object]:
    graph = workloads.network(name)
    chosen = np.random.default_rng(0).permutation(graph.node_count)[:200]
    demand = {(graph.nodes[source], graph.nodes[target]): 1 for source in chosen for target in chosen}
    table, seconds = timed(byway.rank, graph, "links", demand, threads=2)
    peak = peak_memory()
    from scipy.sparse import csgraph

    from benchmarks import peers

    def distances(network: byway.Graph) -> np.ndarray:
        matrix = peers.Arcs(network).matrix()
        return np.vstack([csgraph.dijkstra(matrix, indices=piece)[:, chosen] for piece in np.array_split(chosen, 10)])

    data, intact, added = graph._data, distances(graph), np.array(table["added_distance"])
    checked = [0, int(added.argmax()), int(np.flatnonzero(added)[1000])]
    for row in map(table.__getitem__, checked):
        weights = data.scale.to_floats(data.weight)
        weights[row["link"]] = np.inf
        failed = distances(
            byway.Graph.from_edges(data.tail, data.head, weights, ~data.two_way, nodes=range(graph.node_count))
        )
        extra = failed[np.isfinite(intact)] - intact[np.isfinite(intact)]
        expected = [np.isinf(extra).sum(), extra[np.isfinite(extra)].sum()]
        np.testing.assert_allclose([row["cut_off"], row["added_distance"]], expected)
    return {
        "time on two threads": duration(seconds),
        "peak memory": megabytes(peak),
        "rows that match SciPy": f"{len(checked)} of {len(checked)}",
    }
