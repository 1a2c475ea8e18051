"""Changed networks: `Graph.distances` beside routingkit-cch and SciPy, and `impact` over all pairs.

Both sides pay for applying the changes. The peer has the better of its own order and byway's, and the quicker of a
partial and a whole customisation; reopening its links is free. Links and pairs are uniform, and answers are compared.
"""

import statistics
from functools import partial

import numpy as np
import routingkit_cch
from scipy.sparse import csgraph

import byway
from benchmarks import workloads
from benchmarks.measure import apart, duration, megabytes, peak_memory, show_table, timed
from benchmarks.peers import Arcs
from byway._oracle.search.distances import Hierarchy

_CLOSED = 2**31 - 1
_MOST_PEER_PAIRS = 20_000


class _Peer:
    def __init__(self, graph: byway.Graph, order: list[int]) -> None:
        data = graph._data
        self._weights = data.weight.tolist()
        hierarchy = routingkit_cch.CCH(order, data.tail.tolist(), data.head.tolist(), False)
        self._metric = routingkit_cch.CCHMetric(hierarchy, self._weights)
        self._updater = routingkit_cch.CCHMetricPartialUpdater(hierarchy)

    def run(self, links: list[int], pairs: list[list[int]]) -> tuple[list[float], float, float]:
        """The answers, and the times of the update and of one pair."""
        updating = timed(lambda: self._updater.apply(self._metric, dict.fromkeys(links, _CLOSED)))[1]
        if len(links) > 1000:
            updating = min(updating, timed(self._metric.reset, self._metric.weights)[1])
        query = routingkit_cch.CCHQuery(self._metric)
        found, asking = timed(lambda query=query: [query.run(source, target).distance for source, target in pairs])
        del query
        self._updater.apply(self._metric, {link: self._weights[link] for link in links})
        return [np.inf if one is None or one >= _CLOSED else one for one in found], updating, asking / len(pairs)


def _search_time(graph: byway.Graph) -> float:
    matrix, sources = Arcs(graph).matrix(), np.random.default_rng(0).integers(graph.node_count, size=15)
    return statistics.median(timed(csgraph.dijkstra, matrix, indices=source)[1] for source in sources)


def _changed(graph: byway.Graph, links: list[int], sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    return graph.changed(without_links=links).distances(sources, targets)


def pairs() -> None:
    graph, rng, rows = workloads.network("New York"), np.random.default_rng(0), []
    data, labels = graph._data, np.array(graph.nodes)
    graph.distances(labels[:1000], labels[-1000:])
    x, y = data.coordinates.T.tolist()
    inertial = routingkit_cch.compute_order_inertial(graph.node_count, data.tail.tolist(), data.head.tolist(), y, x)
    peers = [_Peer(graph, order) for order in (inertial, Hierarchy.of(data).shortcuts(data).order.tolist())]
    cases = [(closed, count) for closed in (3, 30, 300, 5000) for count in (1, 100, 10_000)]
    for closed, count in [*cases, (5000, 10**6)]:
        times = []
        for _ in range(5 if closed * count > 1000 else 101):
            links, ends = (
                rng.choice(graph.link_count, closed, False).tolist(),
                rng.integers(len(labels), size=(2, count)),
            )
            ours, own_time = timed(_changed, graph, links, *labels[ends])
            theirs = [peer.run(links, ends.T[:_MOST_PEER_PAIRS].tolist()) for peer in peers]
            assert all(found == ours[:_MOST_PEER_PAIRS].tolist() for found, _, _ in theirs)
            times.append([own_time, *(updating + count * each for _, updating, each in theirs)])
        own_time, *peer_times = np.median(times, axis=0)
        rows.append(
            [f"{closed:,}", f"{count:,}", duration(own_time), duration(min(peer_times)), min(peer_times) / own_time]
        )
    show_table(["Links closed", "Pairs", "byway", "routingkit-cch", "Ratio"], rows)


def _fresh() -> list[float]:
    """First use, a matrix and a million pairs, in SciPy's searches; and the memory that all that adds."""
    graph, rng = workloads.network("New York"), np.random.default_rng(0)
    labels, links = np.array(graph.nodes), rng.choice(graph.link_count, (2, 5000), False).tolist()
    ends, memory = rng.choice(labels, (2, 10**6)), peak_memory()
    first = timed(graph.distances, *ends[:, :100])[1]
    _changed(graph, links[0], *ends)
    memory = peak_memory() - memory
    matrix = timed(_changed, graph, links[1], ends[0, :1000, None], ends[1, :1000])[1]
    search = _search_time(graph)
    return [first / search, 1000 * search / matrix, memory]


def _impact(name: str) -> list[float]:
    graph = workloads.network(name)
    links = np.random.default_rng(0).choice(graph.link_count, 300, False)
    seconds = timed(partial(byway.impact, graph, without_links=links, top=20, threads=2))[1]
    memory = peak_memory()
    return [seconds, seconds / _search_time(graph), memory]


def first_use() -> None:
    first, matrix, memory = np.median([apart(_fresh) for _ in range(3)], axis=0)
    header = ["First use, in SciPy searches", "1,000 by 1,000, times SciPy", "Memory added by a million pairs"]
    show_table(header, [[first, matrix, megabytes(memory)]])


def impacts(names: tuple[str, ...] = ("Malta", "New York", "Florida")) -> None:
    rows = []
    for name in filter(workloads.is_there, names):
        seconds, searches, memory = np.median([apart(_impact, name) for _ in range(3)], axis=0)
        rows.append([name, duration(seconds), searches, megabytes(memory)])
    show_table(["300 links closed, all pairs", "Two threads", "In SciPy searches", "Peak memory"], rows)


def run() -> None:
    if workloads.is_there("New York"):
        pairs()
        first_use()
    impacts()
