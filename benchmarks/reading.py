"""Opening a CSV file, beside pandas.read_csv, which neither numbers the nodes nor checks the weights.

Then routers' link-state databases.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas

import byway
from benchmarks.link_state import isis_dump, ospf_dump
from benchmarks.measure import apart, duration, median_of, megabytes, peak_memory, show_table

_CASES = [
    ("small integers", 1, False),
    ("small integers", 4, False),
    ("12-digit integers", 1, False),
    ("text", 1, False),
    ("small integers", 1, True),
]
_PROTOCOLS = {"IS-IS": isis_dump, "OSPF": ospf_dump}


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "links.csv")
        rows = (_measure(path, ids, millions * 10**6, is_rich) for ids, millions, is_rich in _CASES)
        show_table(["node ids", "columns", "links", "byway.read", "pandas.read_csv", "ratio", "peak memory"], rows)
        dumps = (_measure_dump(path, protocol, routers) for protocol in _PROTOCOLS for routers in (5_000, 50_000))
        show_table(["database", "routers", "links", "file", "byway.read"], dumps)


def _measure(path: Path, ids: str, links: int, is_rich: bool) -> tuple[object, ...]:
    rng = np.random.default_rng(0)
    ends = np.sort(rng.integers(links // 4, size=(2, links)), axis=0)  # so that no link has a reverse
    if ids != "small integers":
        ends = np.char.add("n", ends.astype(str)) if ids == "text" else 10**11 + 977 * ends
    table = pandas.DataFrame({"source": ends[0], "target": ends[1], "weight": rng.integers(1, 10**5, links) / 100})
    if is_rich:  # as a road database exports it
        is_one_way = rng.random(links) < 0.2
        table["reverse_weight"] = np.where(is_one_way, -1, table["weight"])
        table["oneway"] = np.where(is_one_way, "F", "B")
        table["gid"] = np.arange(links) + 1
        table["name"] = np.char.add("Street ", rng.integers(20_000, size=links).astype(str))
        table["capacity"] = 900 * rng.integers(1, 5, links)
    table.to_csv(path, index=False)
    own, other = median_of(5, lambda: byway.read(path), lambda: pandas.read_csv(path))
    memory = megabytes(apart(_memory, path))
    return ids, len(table.columns), f"{links:,}", duration(own), duration(other), own / other, memory


def _measure_dump(path: Path, protocol: str, routers: int) -> tuple[object, ...]:
    path.write_text("".join(_PROTOCOLS[protocol](routers)))
    (seconds,) = median_of(3, lambda: byway.read(path))
    return protocol, f"{routers:,}", f"{2 * routers:,}", megabytes(path.stat().st_size), duration(seconds)


def _memory(path: Path) -> int:
    before = peak_memory()
    byway.read(path)
    return peak_memory() - before
