"""What a page is about: a network's trips, what is closed in it, and the traffic on it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from time import perf_counter
from typing import Any

from byway._api.graph import Graph, scenario_of
from byway._core.errors import InputError, TooLargeError, check_whole, notify, show_duration
from byway._core.options import LOADS, Option
from byway._core.work.progress import stage
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._routing.ecmp.model import Traffic
from byway._scenario.capacity import read_capacities
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.contingencies.groups import read_groups
from byway._scenario.scenario import Asked, Scenario, file_options
from byway._scenario.trips.trips import Trips

PATIENCE = 180.0
"""The seconds that one part of a page may take, before it is sampled or left out."""


@dataclass(frozen=True, eq=False)
class Study:
    trips: Trips
    scenario: Scenario
    """The failures that the page opens with."""
    asked: Asked = field(default_factory=dict)
    sample: int | None = None
    seed: int = 0
    traffic: Traffic | None = None
    groups: Contingencies | None = None
    """They fail in the search for each link's worst load."""

    @property
    def data(self) -> GraphData:
        return self.trips.data

    @property
    def two_way(self) -> bool | None:
        return self.asked.get("two_way")


def read_study(graph: Graph, asked: Asked, workers: Workers) -> Study:
    """The page is of the network with its changes, and compares that with the failures."""
    scenario = scenario_of(graph, asked)
    data, asked = scenario.changed.apply(), {**asked, "changes": None}
    trips, sample, groups = Trips.read(data, asked, for_loads=True), asked.get("sample"), asked.get("groups")
    sample = None if sample is None else check_whole("sample", sample, min(len(trips.sources), 2))
    seed = check_whole("seed", asked.get("seed") or 0, 0)
    groups = None if groups is None else read_groups(data, groups, file_options(asked))
    scenario = replace(scenario, before=scenario.changed, has_changes=False)
    return Study(trips, scenario, asked, sample, seed, _traffic(trips, asked, workers), groups)


def _traffic(trips: Trips, asked: Asked, workers: Workers) -> Traffic | None:
    """If an option asks for loads, or a demand meets the file's own capacities."""
    wanted = [option for option in LOADS if asked.get(option.name) is not None]
    if trips.demand is None and trips.model is None:
        if wanted:
            raise InputError(
                f"{wanted[0]} is for the loads, which need a demand; give {Option.demand} a file, or uniform."
            )
        return None
    try:
        if not wanted and not trips.model and read_capacities(trips.data) is None:
            return None
        with impatient(workers) as hurried:
            return Traffic(trips, asked.get("capacity"), hurried, asked.get("peak"), asked.get("two_way"))
    except TooSlowError as error:
        notify(f"routing the demand would take {error}, so the page shows no loads; `byway traffic` gives them.")
    except InputError as error:
        if wanted or trips.model:
            raise
        notify(f"the page shows no loads: {error}")
    return None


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
