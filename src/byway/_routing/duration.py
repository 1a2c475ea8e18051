"""How long an analysis will take, judged from a few of its sources."""

import time
from collections.abc import Sequence
from typing import Any

from byway._core.errors import notify, show_duration
from byway._core.work.threads import in_background, thread_count
from byway._core.work.workers import NewWorker, Workers
from byway._graph.network import Network
from byway._scenario.trips.trips import Origin

_TRIALS = 20
_IN_A_ROW = 6
_TRIAL_SECONDS = 1.0
_GOLDEN = (5**0.5 - 1) / 2  # its multiples fall evenly on the list of sources, however few are tried
_SURELY_QUICK = 10**8  # sources times arcs
_LONG_SECONDS = 1800


def seconds_needed(
    network: Network, new_worker: NewWorker[Origin, Any], sources: Sequence[Origin], threads: int
) -> float:
    """An estimate, which itself takes about a second, or a few sources' time."""
    own = network.fork()

    def mean_time() -> float:
        worker = new_worker(own)
        worker([sources[0]])  # the first call also sets things up
        deadline, seconds, done = time.perf_counter() + _TRIAL_SECONDS, 0.0, 0
        for trial in range(1, _TRIALS + 1):
            # A source may be quicker after its neighbour, so each trial times a few in a row, but not their first.
            first = int(trial * _GOLDEN % 1 * len(sources))
            stretch = [sources[(first + step) % len(sources)] for step in range(1 + _IN_A_ROW)]
            worker(stretch[:1])
            start = time.perf_counter()
            worker(stretch[1:])
            seconds, done = seconds + time.perf_counter() - start, done + _IN_A_ROW
            if time.perf_counter() > deadline:
                break
        return seconds / done

    if not sources:
        return 0.0
    return in_background(mean_time, own.cancel) * len(sources) / min(threads, thread_count(None), len(sources))


def warn_if_long(
    network: Network, new_worker: NewWorker[Origin, Any], sources: Sequence[Origin], workers: Workers, remedy: str
) -> None:
    """An executor's machines cannot be judged from here."""
    arcs = network.node_count + network.link_count
    if workers.executor is not None or (len(sources) - 1) * arcs < _SURELY_QUICK:
        return
    seconds = seconds_needed(network, new_worker, sources, workers.threads)
    if seconds >= _LONG_SECONDS:
        notify(f"the exact answer from {len(sources):,} sources will take about {show_duration(seconds)}; {remedy}.")
