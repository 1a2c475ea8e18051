"""Facilities, groups, floods, detours and samples, beside the usual way: a search for every failure.

The usual way is timed on some of the failures, checked against byway's answers there, and scaled to all.
byway uses two threads, and the peers have one.
"""

import statistics
import sys
import warnings
from collections.abc import Callable, Sequence
from functools import partial

import networkx
import numpy as np
import scipy.sparse
from scipy.sparse import csgraph

import byway
from benchmarks import peers, workloads
from benchmarks.measure import apart, duration, median_of, megabytes, peak_memory, show_table, timed
from byway._analysis.ranking.rank import find_harms
from byway._api.graph import data_of
from byway._core.arrays import Floats, Longs
from byway._core.work.workers import Workers
from byway._routing.shortest.harms import Harms
from byway._scenario.trips.trips import Trips

THREADS = 2
SWEEPS = 1000
MALTA = workloads.DATA / "osm" / "malta.osm.pbf"
Row = tuple[str, float, float, float]
"""What was asked, byway's time, the usual way's, and that of one SciPy search."""


class Usual:
    """SciPy's searches on one matrix, in which a link closes by taking an infinite weight. Nodes go by number."""

    def __init__(self, graph: byway.Graph, side: int = 0) -> None:
        data = data_of(graph)
        assert data.transit.all()
        self.arcs, count = data.adjacency.sides[side], graph.node_count
        self.weights = data.scale.to_floats(self.arcs.weight)
        self.matrix = scipy.sparse.csr_array((self.weights.copy(), self.arcs.head, self.arcs.first), (count, count))

    def search(self, closed: Sequence[int] | Longs = (), **options: object) -> Floats:
        arcs = np.isin(self.arcs.link, closed)
        self.matrix.data[arcs] = np.inf
        distances = csgraph.dijkstra(self.matrix, **options)
        self.matrix.data[arcs] = self.weights[arcs]
        return distances

    def one_search(self) -> float:
        sources = np.random.default_rng(0).integers(self.matrix.shape[0], size=15).tolist()
        return statistics.median(timed(csgraph.dijkstra, self.matrix, indices=source)[1] for source in sources)


def _network(name: str, otherwise: str) -> tuple[str, byway.Graph]:
    name = name if workloads.is_there(name) else otherwise
    return name, workloads.network(name)


def _check(row: dict[str, float], before: Floats, after: Floats) -> None:
    longer = np.isfinite(after)
    assert row["cut_off"] == np.count_nonzero(np.isfinite(before) & ~longer)
    assert np.isclose(row["added_distance"], (after[longer] - before[longer]).sum())


def _own_time(work: Callable[[], object]) -> float:
    return median_of(3, work)[0]


def _facilities(name: str, graph: byway.Graph) -> list[Row]:
    rng, usual = np.random.default_rng(0), Usual(graph, side=1)
    sites = rng.choice(graph.node_count, 50, replace=False)
    labels, before = [graph.nodes[site] for site in sites], usual.search(indices=sites, min_only=True)
    table, times = byway.rank(graph, "links", facilities=labels), []
    for row in table[:: len(table) // 40][:15]:
        after, seconds = timed(usual.search, [row["link"]], indices=sites, min_only=True)
        _check(row, before, after)
        times.append(seconds)
    own = _own_time(lambda: byway.rank(graph, "links", facilities=labels, threads=THREADS))
    # Only a link in the tree of nearest routes can do harm, so the usual way is spared the others.
    ranking = own, statistics.median(times) * (graph.node_count - len(sites))
    closed = rng.choice(graph.link_count, graph.link_count // 50, replace=False).tolist()
    found = byway.impact(graph, without_links=closed, facilities=labels)
    _check(vars(found), before, usual.search(closed, indices=sites, min_only=True))
    flood = median_of(
        3,
        lambda: byway.impact(graph, without_links=closed, facilities=labels),
        lambda: [usual.search(links, indices=sites, min_only=True) for links in ((), closed)],
    )
    search = usual.one_search()
    return [
        (f"{name}: rank links, 50 facilities", *ranking, search),
        (f"{name}: impact of 2% of the links, 50 facilities", *flood, search),
    ]


def _detours(name: str, graph: byway.Graph) -> list[Row]:
    """The usual way here is NetworkX's search from both ends, which stops early, as SciPy's cannot."""
    data, table, other = data_of(graph), byway.detours(graph), networkx.MultiDiGraph()
    arcs = data.adjacency.sides[0]
    tails = np.repeat(np.arange(graph.node_count), np.diff(arcs.first)).tolist()
    weights = ({"weight": weight} for weight in data.scale.to_floats(arcs.weight).tolist())
    other.add_edges_from(zip(tails, arcs.head.tolist(), arcs.link.tolist(), weights, strict=True))

    def way_round(link: int) -> float:
        ends = int(data.tail[link]), int(data.head[link])
        own = other.edges[*ends, link]
        other.remove_edge(*ends, link)
        try:
            return networkx.bidirectional_dijkstra(other, *ends)[0]
        except networkx.NetworkXNoPath:
            return np.inf
        finally:
            other.add_edge(*ends, link, **own)

    links = np.random.default_rng(0).choice(arcs.link, 3000).tolist()
    found, seconds = timed(lambda: [way_round(link) for link in links])
    assert np.allclose(found, np.array(table["detour"])[links])
    own = _own_time(lambda: byway.detours(graph, threads=THREADS))
    return [(f"{name}: detours, beside NetworkX", own, seconds / len(links) * len(table), Usual(graph).one_search())]


def _groups(name: str, graph: byway.Graph) -> list[Row]:
    """A group is all the links at four nodes with consecutive numbers."""
    owners, usual = data_of(graph).tail // 4, Usual(graph)
    groups = {int(owner): np.flatnonzero(owners == owner).tolist() for owner in np.unique(owners)}
    rank = partial(byway.rank, graph, "groups", groups=groups, threads=THREADS)
    first = rank()[0]
    worst = groups[first["group"]]
    _check(first, usual.search(), usual.search(worst))
    impact = partial(byway.impact, graph, without_links=worst, top=100, threads=THREADS)
    own, flood, intact, failed = median_of(3, rank, impact, usual.search, partial(usual.search, worst))
    search = intact / graph.node_count
    return [
        (f"{name}: rank {len(groups):,} groups, all pairs", own, intact + failed * len(groups), search),
        (f"{name}: impact of the worst group, all pairs", flood, intact + failed, search),
    ]


def exact() -> None:
    large, small = _network("New York", "grid 90000"), _network("rome99", "grid 2500")
    rows = [*_facilities(*large), *_detours(*large), *_groups(*small)]
    show_table(
        ["question", "byway", "in SciPy searches", "the usual way", "ratio"],
        [(work, duration(own), own / search, duration(usual), usual / own) for work, own, usual, search in rows],
    )


def _sample_large(name: str, sweeps: int) -> list[float]:
    graph = workloads.network(name)
    seconds = timed(byway.rank, graph, "links", sample=sweeps, threads=THREADS)[1]
    memory = peak_memory()
    return [seconds, seconds / (Usual(graph).one_search() * sweeps), memory]


def sample_speed(sweeps: int = SWEEPS) -> None:
    name = _network("New York", "grid 90000")[0]
    seconds, ratio, memory = np.median([apart(_sample_large, name, sweeps) for _ in range(3)], axis=0)
    show_table(
        ["sample", "sweeps", "time", "/ as many SciPy searches", "peak memory"],
        [(f"{name}, links", f"{sweeps:,}", duration(seconds), ratio, megabytes(memory))],
    )


def malta(rounds: int = 3) -> None:
    """Each round times SciPy too, on 200 sources."""
    if not MALTA.exists():
        return
    graph = byway.read(MALTA, turns=False)
    sources = range(0, graph.node_count, graph.node_count // 200)
    searches, exact, sample = median_of(
        rounds,
        peers.scipy_searches(peers.Arcs(graph), sources),
        lambda: byway.rank(graph, "links", threads=THREADS),
        lambda: byway.rank(graph, "links", sample=SWEEPS, threads=THREADS),
    )
    search = searches / len(sources)
    show_table(
        [f"Malta, {graph.node_count:,} nodes: rank links", "time", "in SciPy searches"],
        [
            ("exact", duration(exact), f"{exact / search / graph.node_count:.2f} a node"),
            (f"a sample of {SWEEPS:,}", duration(sample), f"{sample / search / SWEEPS:.2f} a sweep"),
        ],
    )


def _scores(truth: Harms, estimate: Harms) -> list[float]:
    scores = [
        len(np.intersect1d(truth.order[:100], estimate.order[:100])),
        len(np.intersect1d(*(np.argsort(-harms.added_distance)[:100] for harms in (truth, estimate)))),
    ]
    for column in ("added_distance", "cut_off"):
        true = getattr(truth, column)
        off = abs(getattr(estimate, column) - true)[true > 0]
        covered = off <= 1.96 * getattr(estimate, f"{column}_error")[true > 0]
        scores += [100 * np.median(off / true[true > 0]), 100 * covered.mean()]
    return scores


def _accuracy(name: str) -> list[tuple[object, ...]]:
    trips, kinds, workers = Trips(data_of(workloads.network(name))), ["nodes", "links"], Workers(THREADS)
    truths = find_harms(trips, kinds, workers)
    samples = [find_harms(trips, kinds, workers, SWEEPS, seed) for seed in range(3)]
    scores = np.median([list(map(_scores, truths, estimates)) for estimates in samples], axis=0)
    return [
        (f"{name}, {kind}", int(row[0]), int(row[1]), *(f"{share:.1f}%" for share in row[2:]))
        for kind, row in zip(kinds, scores, strict=True)
    ]


def sample_accuracy(names: Sequence[str] = ("Ballard", "Chicago regional")) -> None:
    """Medians of three seeds, over the failures that do some harm. "Covered" is within 1.96 standard errors."""
    tops = "of the top 100", "of the top 100 by added distance"
    show_table(
        [f"{SWEEPS:,} sweeps", *tops, "added distance: error", "covered", "cut off: error", "covered"],
        [row for name in list(filter(workloads.is_there, names)) or ["grid 2500"] for row in _accuracy(name)],
    )


PARTS: dict[str, Callable[[], None]] = {part.__name__: part for part in (exact, malta, sample_speed, sample_accuracy)}


def run(parts: Sequence[str] = ()) -> None:
    for part in parts or PARTS:
        PARTS[part]()


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    run(sys.argv[1:])
