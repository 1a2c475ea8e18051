"""Other libraries, each used in the fastest fair way that we found, and checked for right answers.

A node fails by closing the links into it. Set-up is not timed. A no-transit node is split in two, one
with its links out and one with its links in.
"""

import itertools
import math
from collections.abc import Callable, Sequence

import igraph
import networkit
import networkx
import numpy as np
import routingkit_cch
import rustworkx
import scipy.sparse
from scipy.sparse import csgraph

import byway
from benchmarks.measure import median_of, timed
from byway._core.arrays import Floats, Longs

Ask = Callable[[int, int, Sequence[int]], float]
_CCH_INFINITY = 2**31 - 1


class Arcs:
    """The shortest arc between each ordered pair, sorted by tail."""

    def __init__(self, graph: byway.Graph) -> None:
        data = graph._data
        arcs, zones = data.adjacency.sides[0], np.flatnonzero(~data.transit)
        self.start = np.arange(data.node_count)
        self.start[zones] = data.node_count + np.arange(len(zones))
        self.count = data.node_count + len(zones)
        tails = np.repeat(self.start, np.diff(arcs.first))
        order = np.lexsort((arcs.weight, arcs.head, tails))
        order = order[np.unique(tails[order] * self.count + arcs.head[order], return_index=True)[1]]
        self.tail, self.head = tails[order].tolist(), arcs.head[order].tolist()
        self.weight = data.scale.to_floats(arcs.weight[order]).tolist()
        self.decimals = data.scale.decimals
        self.points = (
            None if data.coordinates is None else np.nan_to_num(np.vstack([data.coordinates, data.coordinates[zones]]))
        )
        self.into: list[list[int]] = [[] for _ in range(self.count)]
        for arc, head in enumerate(self.head):
            self.into[head].append(arc)

    def closed(self, failed: Sequence[int]) -> list[int]:
        return [arc for node in failed for arc in self.into[node]]

    def matrix(self) -> scipy.sparse.csr_array:
        first = np.searchsorted(self.tail, np.arange(self.count + 1)).astype(np.int32)
        return scipy.sparse.csr_array(
            (np.array(self.weight), np.array(self.head, np.int32), first), (self.count, self.count)
        )


def with_networkit(arcs: Arcs) -> Ask:
    """In 11.3, storePred=False crashes, and a reused search is wrong on every 128th run."""
    graph = networkit.Graph(arcs.count, weighted=True, directed=True)
    for arc in zip(arcs.tail, arcs.head, arcs.weight, strict=True):
        graph.addEdge(*arc)
    runs, search = itertools.count(), None

    def ask(source: int, target: int, failed: Sequence[int]) -> float:
        nonlocal search
        if next(runs) % 100 == 0:
            search = networkit.distance.BidirectionalDijkstra(graph, source, target)
        closed = arcs.closed(failed)
        for arc in closed:
            graph.setWeight(arcs.tail[arc], arcs.head[arc], math.inf)
        search.setSource(source)
        search.setTarget(target)
        distance = search.run().getDistance()
        for arc in closed:
            graph.setWeight(arcs.tail[arc], arcs.head[arc], arcs.weight[arc])
        return distance if distance < 1e300 else math.inf

    return ask


def with_cch(arcs: Arcs) -> Ask:
    """One partial re-customisation both reopens the last failure's links and closes the next one's."""
    if arcs.points is None:
        order = _dissection_order(arcs)
    else:
        x, y = (arcs.points / np.abs(arcs.points).max() * 90).T.tolist()
        order = routingkit_cch.compute_order_inertial(arcs.count, arcs.tail, arcs.head, y, x)
    unit = 10 ** min(arcs.decimals, 4)  # its weights have 31 bits
    weights = [round(weight * unit) for weight in arcs.weight]
    hierarchy = routingkit_cch.CCH(order, arcs.tail, arcs.head, False)
    metric, updater = routingkit_cch.CCHMetric(hierarchy, weights), routingkit_cch.CCHMetricPartialUpdater(hierarchy)
    closed: list[int] = []

    def ask(source: int, target: int, failed: Sequence[int]) -> float:
        nonlocal closed
        changes = {arc: weights[arc] for arc in closed}
        closed = arcs.closed(failed)
        updater.apply(metric, changes | dict.fromkeys(closed, _CCH_INFINITY))
        distance = routingkit_cch.CCHQuery(metric).run(source, target).distance
        return math.inf if distance is None or distance >= _CCH_INFINITY else distance / unit

    return ask


def _dissection_order(arcs: Arcs) -> list[int]:
    """Without coordinates, METIS gives a far better order than the package's own, which goes by degree."""
    import pymetis

    matrix = arcs.matrix()
    matrix.data[:] = 1
    both = (matrix + matrix.T).tocsr()
    return list(pymetis.nested_dissection(pymetis.CSRAdjacency(both.indptr, both.indices))[0])


def with_rustworkx(arcs: Arcs) -> Ask:
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(arcs.count))
    graph.add_edges_from(list(zip(arcs.tail, arcs.head, arcs.weight, strict=True)))

    def ask(source: int, target: int, failed: Sequence[int]) -> float:
        closed = [(arcs.tail[arc], arcs.head[arc], arcs.weight[arc]) for arc in arcs.closed(failed)]
        graph.remove_edges_from([arc[:2] for arc in closed])
        found = rustworkx.digraph_dijkstra_shortest_path_lengths(graph, source, float, goal=target)
        graph.add_edges_from(closed)
        return next(iter(found.values()), math.inf)

    return ask


def with_igraph(arcs: Arcs) -> Ask:
    graph, weights = (
        igraph.Graph(arcs.count, list(zip(arcs.tail, arcs.head, strict=True)), directed=True),
        arcs.weight[:],
    )
    return _by_weights(
        arcs, weights, lambda source, target: graph.distances(source, target, weights, algorithm="dijkstra")[0][0]
    )


def with_scipy(arcs: Arcs) -> Ask:
    matrix = arcs.matrix()
    return _by_weights(arcs, matrix.data, lambda source, target: csgraph.dijkstra(matrix, indices=source)[target])


def _by_weights(arcs: Arcs, weights: list[float] | Floats, search: Callable[[int, int], float]) -> Ask:
    def ask(source: int, target: int, failed: Sequence[int]) -> float:
        closed = arcs.closed(failed)
        for arc in closed:
            weights[arc] = math.inf
        distance = search(source, target)
        for arc in closed:
            weights[arc] = arcs.weight[arc]
        return distance

    return ask


def with_networkx(arcs: Arcs) -> Ask:
    graph = networkx.DiGraph()
    graph.add_weighted_edges_from(zip(arcs.tail, arcs.head, arcs.weight, strict=True))

    def ask(source: int, target: int, failed: Sequence[int]) -> float:
        closed = [(arcs.tail[arc], arcs.head[arc], arcs.weight[arc]) for arc in arcs.closed(failed)]
        graph.remove_edges_from(closed)
        try:
            return networkx.bidirectional_dijkstra(graph, source, target)[0]
        except networkx.NetworkXNoPath:
            return math.inf
        finally:
            graph.add_weighted_edges_from(closed)

    return ask


PEERS = {
    "NetworKit": with_networkit,
    "routingkit-cch": with_cch,
    "rustworkx": with_rustworkx,
    "igraph": with_igraph,
    "SciPy": with_scipy,
    "NetworkX": with_networkx,
}


def checked_round(
    arcs: Arcs, name: str, ask: Ask, queries: Longs, expected: Floats
) -> tuple[Callable[[], object], int]:
    """About a tenth of a second of the queries for one peer, and their count. Its answers must be the expected ones."""
    rows = [(int(arcs.start[source]), target, failed) for source, target, *failed in queries[:4000].tolist()]
    least = 200 if name == "routingkit-cch" or arcs.count < 5000 else 20
    count = min(max(int(0.5 / timed(lambda: [ask(*row) for row in rows[:5]])[1]), least), len(rows))
    tolerance = 1e-9 if name != "routingkit-cch" or arcs.decimals <= 4 else 1e-5
    np.testing.assert_allclose([ask(*row) for row in rows[:count]], expected[:count], tolerance, err_msg=name)
    return lambda: [ask(*row) for row in rows[:count]], count


def peer_times(arcs: Arcs, queries: Longs, expected: Floats) -> dict[str, float]:
    """Seconds per query. On a large network, only SciPy stands for the plain searches, which are far behind there."""
    names = [name for name in PEERS if arcs.count < 100_000 or name in ("routingkit-cch", "SciPy")]
    works, counts = zip(
        *(checked_round(arcs, name, PEERS[name](arcs), queries, expected) for name in names), strict=True
    )
    return {name: seconds / count for name, seconds, count in zip(names, median_of(3, *works), counts, strict=True)}


def scipy_searches(arcs: Arcs, sources: Sequence[int]) -> Callable[[], None]:
    """SciPy's Dijkstra from each of the sources, in pieces that need little memory."""
    matrix, starts = arcs.matrix(), arcs.start[list(sources)]

    def search() -> None:
        for piece in np.array_split(starts, len(starts) * arcs.count // 20_000_000 + 1):
            csgraph.dijkstra(matrix, indices=piece)

    return search
