"""Opening a CSV file, beside pandas.read_csv, which neither numbers the nodes nor checks the weights."""

import tempfile
from pathlib import Path

import numpy as np
import pandas

import byway
from benchmarks.measure import apart, duration, median_of, megabytes, peak_memory, show_table

_CASES = [("small integers", 1), ("small integers", 4), ("12-digit integers", 1), ("text", 1)]


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = (_measure(Path(folder, "links.csv"), ids, millions * 10**6) for ids, millions in _CASES)
        show_table(["node ids", "links", "byway.read", "pandas.read_csv", "ratio", "peak memory"], rows)


def _measure(path: Path, ids: str, links: int) -> tuple[object, ...]:
    rng = np.random.default_rng(0)
    ends = rng.integers(links // 4, size=(2, links))
    if ids != "small integers":
        ends = np.char.add("n", ends.astype(str)) if ids == "text" else 10**11 + 977 * ends
    pandas.DataFrame({"source": ends[0], "target": ends[1], "weight": rng.integers(1, 10**5, links) / 100}).to_csv(
        path, index=False
    )
    own, other = median_of(5, lambda: byway.read(path), lambda: pandas.read_csv(path))
    return ids, f"{links:,}", duration(own), duration(other), own / other, megabytes(apart(_memory, path))


def _memory(path: Path) -> int:
    before = peak_memory()
    byway.read(path)
    return peak_memory() - before
