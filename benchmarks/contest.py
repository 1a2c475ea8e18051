"""One index against the peers, in fresh processes. Every figure is a median over them, shown with its range."""

import dataclasses
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

import byway
from benchmarks import workloads
from benchmarks.measure import apart, duration, median_of, megabytes, number, peak_memory, show_table, timed
from byway._core.arrays import aligned_zeros
from byway._core.storage.table_set import Bytes, TableSet

BUILDS, PROCESSES, ROUNDS, STARTS = 3, 5, 5, 9
_SCIPY_SECONDS = 1.5
Figures = dict[str, float]


def show_contests(names: Sequence[str], method: str, left_out: Sequence[str]) -> None:
    columns = {name: contest(name, method) for name in names if workloads.is_there(name)}
    rows = [row for row in next(iter(columns.values()), ()) if row not in left_out]
    show_table(["", *columns], ([row, *(column.get(row, "") for column in columns.values())] for row in rows))


def contest(name: str, method: str) -> dict[str, str]:
    with tempfile.TemporaryDirectory() as place:
        folder = Path(place)
        builds = [apart(_build, name, method, folder if not run else None) for run in range(BUILDS)]
        others = apart(_race_peers, folder)
        close = [peer for peer, seconds in others.items() if seconds < 1.7 * min(others.values())]
        runs = [apart(_ask, folder, close, method == "hubs") for _ in range(PROCESSES)]
        starts = [_starts(folder) for _ in range(STARTS)] if method == "hubs" else []
        cold = [_cold_query(folder) for _ in range(BUILDS)]
        file_size = (folder / "index").stat().st_size

    def row(figures: list[Figures], key: str, show: Callable[[float], str], with_range: bool = False) -> str:
        values = [run[key] for run in figures]
        spread = f" ({show(min(values))} to {show(max(values))})" if with_range else ""
        return show(statistics.median(values)) + spread

    times = [key for key in runs[0] if "/" not in key]
    return {
        "nodes": f"{builds[0]['nodes']:,}",
        "index": megabytes(builds[0]["size"]),
        **({"file, with the graph": megabytes(file_size)} if method == "hubs" else {}),
        "bytes per ordered pair": number(builds[0]["size"] / builds[0]["nodes"] ** 2),
        "peak memory of the build": row(builds, "peak", megabytes),
        "build on two threads": row(builds, "build", duration),
        "build / SciPy's all pairs": row(builds, "build / all pairs", number, True),
        "build / one SciPy search": row(builds, "build / search", number, True),
        **{peer: duration(seconds) for peer, seconds in others.items()},
        **{key: row(runs, key, duration) for key in times},
        **{key: row(runs, key, number, True) for key in runs[0] if key not in times},
        **{key: row(starts, key, number, True) for start in starts[:1] for key in start},
        "cold `byway query INDEX`": duration(statistics.median(cold)),
    }


def _build(name: str, method: str, folder: Path | None) -> Figures:
    """SciPy's all pairs is scaled up from evenly spread sources where it would take long."""
    graph = workloads.network(name)
    oracle, build = timed(byway.build, graph, method=method, threads=2)
    peak, n = peak_memory(), graph.node_count
    from benchmarks import peers  # only now, so that they do not count towards the peak

    arcs = peers.Arcs(graph)
    guess = timed(peers.scipy_searches(arcs, range(0, n, n // 4)))[1] / 4
    sources = range(0, n, max(min(round(guess * n / _SCIPY_SECONDS), n // 16), 1))
    search = timed(peers.scipy_searches(arcs, sources))[1] / len(sources)
    if folder is not None:
        oracle.save(folder / "index")
        np.save(
            folder / "one.npy", workloads.on_route(oracle, 20_000 if n > 100_000 else 100_000 if n > 2500 else 50_000)
        )
        (folder / "question.json").write_text(
            json.dumps([str(graph.nodes[node]) for node in np.load(folder / "one.npy")[0]])
        )
        np.save(folder / "three.npy", workloads.on_route(oracle, 200, failures=3 if method == "hubs" else 1))
    ratios = {"build / search": build / search, "build / all pairs": build / search / n}
    return {"nodes": n, "size": oracle.nbytes, "peak": peak, "build": build, **ratios}


def _race_peers(folder: Path) -> Figures:
    from benchmarks import peers

    oracle, queries = byway.load(folder / "index"), np.load(folder / "one.npy")
    sources, targets, failed = workloads.as_labels(oracle.graph, queries)
    return peers.peer_times(peers.Arcs(oracle.graph), queries, oracle.distances(sources, targets, without_node=failed))


def _ask(folder: Path, rivals: list[str], with_three: bool) -> Figures:
    """byway and the peers that came close to the fastest take turns, so each also clears the others' caches."""
    from benchmarks import peers

    mapped = byway.load(folder / "index")
    oracle, graph, arcs = _in_memory(mapped), mapped.graph, peers.Arcs(mapped.graph)
    queries, triples = np.load(folder / "one.npy"), np.load(folder / "three.npy")
    sources, targets, failed = workloads.as_labels(graph, queries)
    rows, several = ([[graph.nodes[node] for node in row] for row in table.tolist()] for table in (queries, triples))

    def one_by_one() -> None:
        for source, target, node in rows:
            oracle.distance(source, target, without_node=node)

    def three() -> list[float]:
        return [oracle.without(nodes=nodes).distance(source, target) for source, target, *nodes in several]

    works = {
        "batch": (lambda: oracle.distances(sources, targets, without_node=failed), len(rows)),
        "batch, mapped": (lambda: mapped.distances(sources, targets, without_node=failed), len(rows)),
        "one call": (one_by_one, len(rows)),
        **({"three failures": (three, len(several))} if with_three else {}),
    }
    for name in rivals:
        ask = peers.PEERS[name](arcs)
        works[name] = peers.checked_round(arcs, name, ask, queries, works["batch, mapped"][0]())
        if with_three:
            works[f"{name} 3"] = peers.checked_round(arcs, name, ask, triples, np.array(three()))
    seconds = median_of(ROUNDS, *(work for work, _ in works.values()))
    each = {name: total / count for (name, (_, count)), total in zip(works.items(), seconds, strict=True)}
    peer = min(each.pop(name) for name in rivals)
    ratios = {f"fastest peer / {name}": peer / each[name] for name in ("batch", "batch, mapped", "one call")}
    if with_three:
        ratios["fastest peer / three failures"] = min(each.pop(f"{name} 3") for name in rivals) / each["three failures"]
    each["one call, 99th percentile"] = _slowest_percent(oracle, rows)
    return {"fastest peer": peer, **each, **ratios, "mapped / in memory": each["batch, mapped"] / each["batch"]}


def _slowest_percent(oracle: byway.Oracle, rows: list[list[object]]) -> float:
    clock, times = time.perf_counter, []
    for source, target, node in rows:
        start = clock()
        oracle.distance(source, target, without_node=node)
        times.append(clock() - start)
    return float(np.percentile(times, 99))


def _in_memory(mapped: byway.Oracle) -> byway.Oracle:
    """As `build` leaves it, without building it again."""
    index = mapped._index
    table_sets = {
        name: [TableSet(table_set.directory, list(map(_copy, table_set.slabs))) for table_set in sides]
        for name, sides in index.table_sets.items()
    }
    return byway.Oracle(dataclasses.replace(index, table_sets=table_sets))


def _copy(slab: Bytes) -> Bytes:
    copy = aligned_zeros(len(slab), slab.dtype)
    copy[:] = slab
    return copy


def _starts(folder: Path) -> Figures:
    bare = _seconds_of("-c", "import numpy")
    return {"`byway query INDEX` / a start of NumPy": _query_seconds(folder) / bare}


def _cold_query(folder: Path) -> float:
    """With the index dropped from the system's cache."""
    with (folder / "index").open("rb") as file:
        os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)
    return _query_seconds(folder)


def _query_seconds(folder: Path) -> float:
    source, target, failed = json.loads((folder / "question.json").read_text())
    return _seconds_of("-m", "byway", "query", folder / "index", source, target, "--without-node", failed)


def _seconds_of(*arguments: str | Path) -> float:
    """A new Python process, from its start to its end."""
    return timed(subprocess.run, [sys.executable, *arguments], check=True, capture_output=True)[1]
