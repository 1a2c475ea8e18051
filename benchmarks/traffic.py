"""Loads under every link and node failure: beside SciPy's all pairs, beside peers, and at ten times the size."""

import contextlib
import io
import statistics
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.sparse import csgraph

import byway
from benchmarks.measure import apart, duration, median_of, megabytes, number, peak_memory, show_table, timed
from benchmarks.traffic_peers import PEERS, Arcs, Pairs, Peer
from benchmarks.workloads import DATA
from byway._api.graph import data_of
from byway._core.arrays import Floats, Longs
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.directions import reverse_links
from byway._scenario.trips.demand import read_demand

NETWORKS = {"Geant2012": "Geant2012.0000.demands", "rf1239_real_hard": "rf1239_real_hard.0000.demands.gz"}
_ROUNDS = 3
_SECONDS_PER_ROUND = 2
_MOST_PAIRS = {"pyNTM": 1600}  # in one timed failure, so that a round sees several


def run() -> None:
    if not all(path.exists() for name in NETWORKS for path in _files(name)):
        print("\nSkipped: REPETITA's networks are not there; set BYWAY_DATA.")
        return
    from_files()
    for name in NETWORKS:
        beside_peers(name)
    growth()


def from_files(name: str = "rf1239_real_hard") -> None:
    network, demand = _files(name)
    matrix, graph = _arcs(byway.read(network)).matrix(), byway.read(network)
    works = {
        "SciPy's all pairs": lambda: csgraph.dijkstra(matrix),
        "read both files, try every failure, two threads": lambda: byway.traffic(
            byway.read(network), demand, threads=2
        ),
        "the same, one thread": lambda: byway.traffic(byway.read(network), demand, threads=1),
        "of which reading the demands": lambda: read_demand(data_of(graph), demand),
    }
    times = median_of(9, *works.values())
    rows = [(work, duration(seconds), seconds / times[0]) for work, seconds in zip(works, times, strict=True)]
    show_table([name, "time", "/ SciPy's all pairs"], rows)


def beside_peers(name: str) -> None:
    """All on one thread, with the files already read. A peer that runs out of time is estimated from what it did."""
    network, file = _files(name)
    graph = byway.read(network)
    arcs, demand = _arcs(graph), read_demand(data_of(graph), file)
    pairs = Pairs(demand.sources, demand.targets, demand.scale.to_floats(demand.amounts))
    cases = list(_touched(arcs, pairs))
    cases = [cases[index] for index in np.random.default_rng(0).permutation(len(cases))]
    own, rows = partial(byway.traffic, graph, demand, threads=1), []
    for peer_name, set_up in PEERS.items():
        try:
            peer = set_up(arcs)
        except ImportError as error:
            rows.append((peer_name, f"skipped: {error.name} is not installed", ""))
            continue
        most = _MOST_PAIRS.get(peer_name, len(pairs.source))
        _check(peer, graph, pairs, cases)
        rounds = [(median_of(3, own)[0], *_time_all(peer, peer_name, pairs, cases, most)) for _ in range(_ROUNDS)]
        _, seconds, done = (statistics.median(column) for column in zip(*rounds, strict=True))
        how = "" if done > len(cases) else f" (estimated from {done:,} failures)"
        rows.append((peer_name, duration(seconds) + how, statistics.median(other / ours for ours, other, _ in rounds)))
    title = f"{name}, {len(cases):,} failures, one thread"
    show_table([title, "time", "/ byway"], [("byway", duration(median_of(5, own)[0]), 1), *rows])


def growth() -> None:
    header = ["copies of rf1239, gravity demand", "nodes", "failures", "two threads", "/ SciPy's all pairs"]
    show_table([*header, "peak memory", "failures x links x 8 bytes"], (apart(_grown, copies) for copies in (1, 10)))


def _grown(copies: int) -> tuple[object, ...]:
    """The copies of a link join the copies of its ends in a random order, so degrees and weights do not change."""
    one, rng = _arcs(byway.read(_files("rf1239_real_hard")[0])), np.random.default_rng(0)
    once = one.tail < one.head
    starts = np.tile(one.count * np.arange(copies), (once.sum(), 1))
    tail, head = (one.tail[once, None] + starts).ravel(), (one.head[once, None] + rng.permuted(starts, axis=1)).ravel()
    weight = np.repeat(one.weight[once], copies)
    nodes = range(copies * one.count)
    graph = byway.Graph.from_edges(np.append(tail, head), np.append(head, tail), np.tile(weight, 2), nodes=nodes)
    work = partial(byway.traffic, graph, "gravity", 1, threads=2)
    matrix, failures = _arcs(graph).matrix(), len(nodes) + len(tail)

    def search() -> None:
        for part in np.array_split(nodes, copies):  # in parts, so that the peak memory is byway's
            csgraph.dijkstra(matrix, indices=part)

    seconds, all_pairs = median_of(_ROUNDS, work, search)
    sizes = megabytes(peak_memory()), megabytes(8 * failures * graph.link_count)
    return copies, f"{len(nodes):,}", f"{failures:,}", duration(seconds), number(seconds / all_pairs), *sizes


def _files(name: str) -> tuple[Path, Path]:
    return DATA / "repetita" / f"{name}.graph", DATA / "repetita" / NETWORKS[name]


def _arcs(graph: byway.Graph) -> Arcs:
    data = data_of(graph)
    return Arcs(
        data.node_count,
        *(ends.astype(int) for ends in (data.tail, data.head)),
        data.weight,
        reverse_links(Changes.of(data), True),
    )


def _touched(arcs: Arcs, pairs: Pairs) -> Iterator[tuple[Longs, Longs]]:
    """For each failure, its closed arcs and the pairs that must be routed again."""
    between = csgraph.dijkstra(arcs.matrix().T)
    row = np.full(between.shape, -1)
    row[pairs.source, pairs.target] = np.arange(len(pairs.source))

    def passing(start: int, length: int, stop: int) -> Longs:
        rows = row[between[:, start, None] + length + between[stop] == between]
        return rows[rows >= 0]

    for arc in np.flatnonzero(arcs.tail < arcs.head):
        both = np.array([arc, arcs.reverse[arc]])
        yield both, np.concatenate([passing(arcs.tail[way], arcs.weight[way], arcs.head[way]) for way in both])
    for node in range(arcs.count):
        rows, closed = passing(node, 0, node), np.flatnonzero((arcs.tail == node) | (arcs.head == node))
        yield closed, rows[(pairs.source[rows] != node) & (pairs.target[rows] != node)]


def _route(peer: Peer, pairs: Pairs, closed: Longs) -> Floats:
    with contextlib.redirect_stdout(io.StringIO()):
        return peer(pairs, closed)


def _check(peer: Peer, graph: byway.Graph, pairs: Pairs, cases: list[tuple[Longs, Longs]]) -> None:
    for closed, rows in [case for case in cases if len(case[1])][:2]:
        some, labels = pairs.take(rows[:200]), data_of(graph).labels
        demand = zip(labels.pick(some.source.tolist()), labels.pick(some.target.tolist()), some.amount, strict=True)
        table = byway.traffic(graph, list(demand), without_links=closed)
        np.testing.assert_allclose(_route(peer, some, closed)[table["link"]], table["load"], rtol=1e-3, atol=1)


def _time_all(peer: Peer, name: str, pairs: Pairs, cases: list[tuple[Longs, Longs]], most: int) -> tuple[float, int]:
    """The seconds for the intact network and every failure, and how many of those were run in full or in part."""
    everything = [*cases, (np.zeros(0, int), np.arange(len(pairs.source)))]

    def size(rows: Longs) -> int:
        return len(np.unique(pairs.target[rows])) if name.startswith("NumPy") else len(rows)

    deadline, sizes, times, rng = time.perf_counter() + _SECONDS_PER_ROUND, [], [], np.random.default_rng(0)
    for closed, rows in everything:
        some = rows if len(rows) <= most else rng.choice(rows, most, replace=False)
        sizes.append(size(some))
        times.append(timed(_route, peer, pairs.take(some), closed)[1] if len(some) else 0)
        if time.perf_counter() > deadline and len(times) >= 6:
            break
    if len(times) == len(everything) and most >= len(pairs.source):
        return sum(times), len(times)
    slope, fixed = np.polyfit(np.compress(sizes, sizes), np.compress(sizes, times), 1)
    total = sum(fixed + slope * size(rows) for _, rows in everything if len(rows))
    return float(total), min(len(times), len(cases))
