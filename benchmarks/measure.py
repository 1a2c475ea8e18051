"""Timing, peak memory, and Markdown tables."""

import multiprocessing
import resource
import statistics
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any


def timed(work: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    start = time.perf_counter()
    result = work(*arguments, **options)
    return result, time.perf_counter() - start


def median_of(rounds: int, *works: Callable[[], Any]) -> list[float]:
    """Each one's median time. They take turns, so that a noisy spell falls on all alike."""
    times = [[timed(work)[1] for work in works] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def apart(work: Callable[..., Any], *arguments: Any) -> Any:
    """Runs in a fresh process, so that `peak_memory` speaks of that work alone."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), warnings.simplefilter, ("ignore",)) as pool:
        return pool.submit(work, *arguments).result()


def peak_memory() -> int:
    if sys.platform == "linux":  # there, ru_maxrss starts from the parent's
        return 1024 * int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.95 else f"{value:.3g}"


def duration(seconds: float) -> str:
    unit, size = next(item for item in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= item[1])
    return f"{number(seconds / (size or 1e-9))} {unit}"


def megabytes(count: float) -> str:
    return f"{number(count / 1e6)} MB"


def show_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (header, ["---"] * len(header)):
        print("| " + " | ".join(row) + " |")
    for cells in rows:
        print(
            "| " + " | ".join(number(cell) if isinstance(cell, float) else str(cell) for cell in cells) + " |",
            flush=True,
        )
