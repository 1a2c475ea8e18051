"""What a page is about: a network's trips, what is closed in it, and the traffic on it."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

from byway._core.errors import TooLargeError
from byway._core.work.progress import stage
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._routing.duration import show_duration
from byway._routing.ecmp.model import Traffic
from byway._scenario.closures import Closures
from byway._scenario.contingencies.groups import Groups
from byway._scenario.trips.trips import Trips

PATIENCE = 180.0
"""The seconds that one part of a page may take, before it is sampled or left out."""


@dataclass(frozen=True, eq=False)
class Study:
    trips: Trips
    closures: Closures
    spare_bridges: bool = False
    two_way: bool = False
    sample: int | None = None
    seed: int = 0
    traffic: Traffic | None = None
    groups: Groups | None = None
    """They fail in the search for each link's worst load."""
    closures_above: Callable[[float | None, str | None], Closures] | None = None
    """`closures` again, with another threshold or column for their areas."""

    @property
    def data(self) -> GraphData:
        return self.trips.data

    @property
    def has_closures(self) -> bool:
        return bool(len(self.closures) or self.closures.areas)


class TooSlowError(TooLargeError):
    """Its text says how long the work would have taken."""


@contextmanager
def impatient(workers: Workers) -> Iterator[Workers]:
    """The same workers, but they give up on a stage as soon as its pace shows that it will outlast `PATIENCE`."""
    current: Any = None
    start = last = perf_counter()

    def report(name: str, done: int, total: int) -> None:
        nonlocal current, start, last
        if current is None or current[0] != name:
            shown.close()
            current, start = [name, shown.enter_context(stage(workers.progress, name, total)), 0], last
        current[1](done - current[2])
        current[2], last = done, perf_counter()
        needed = (last - start) * total / max(done, 1)
        if last - start > PATIENCE / 20 and needed - (last - start) > PATIENCE:
            raise TooSlowError(f"about {show_duration(needed)}")

    with ExitStack() as shown:
        yield replace(workers, progress=report)
