"""Every two links at once on Rocketfuel 1239, beside SciPy's all pairs."""

import numpy as np
from scipy.sparse import csgraph, csr_array

import byway
from benchmarks.measure import apart, duration, median_of, megabytes, peak_memory, show_table, timed
from benchmarks.workloads import DATA
from byway._api.graph import data_of

_NETWORK = DATA / "repetita" / "rf1239_real_hard.graph"
_DEMAND = DATA / "repetita" / "rf1239_real_hard.0000.demands.gz"
_WORKS = {
    "rank, each direction apart": lambda graph: byway.rank(graph, "pairs"),
    "rank, two-way": lambda graph: byway.rank(graph, "pairs", two_way=True),
    "traffic": lambda graph: byway.traffic(graph, _DEMAND, of="pairs"),
}
_ROUNDS = 3


def run() -> None:
    if not (_NETWORK.exists() and _DEMAND.exists()):
        print("\nSkipped: REPETITA's networks are not there; set BYWAY_DATA.")
        return
    header = ["all cores", "pairs of links", "time", "/ SciPy's all pairs", "peak memory"]
    show_table(header, (apart(_measure, name) for name in _WORKS))


def _measure(name: str) -> tuple[object, ...]:
    graph = byway.read(_NETWORK)
    data = data_of(graph)
    matrix = csr_array((data.weight.astype(float), (data.tail, data.head)))

    def one_round() -> tuple[int, float, float]:
        count, seconds = timed(lambda: len(_WORKS[name](graph)))
        return count, seconds, seconds / median_of(9, lambda: csgraph.dijkstra(matrix))[0]

    count, seconds, ratio = np.median([one_round() for _ in range(_ROUNDS)], axis=0).tolist()
    return name, f"{count:,.0f}", duration(seconds), ratio, megabytes(peak_memory())
