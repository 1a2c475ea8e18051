"""From what a user chose, in Python or on the command line, to the study that a page shows."""

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from byway._core.errors import InputError, check_whole, notify
from byway._core.work.workers import Workers
from byway._graph.data import GraphData
from byway._io.files.options import Options
from byway._routing.ecmp.model import Traffic
from byway._scenario.areas import read_area, refuse_threshold
from byway._scenario.capacity import read_capacities
from byway._scenario.closures import Closures
from byway._scenario.contingencies.groups import read_groups
from byway._scenario.trips.by_target import MODELS
from byway._scenario.trips.trips import Trips
from byway._web.study import Study, TooSlowError, impatient


class Choices(NamedTuple):
    """As for `report`, but the failed `nodes` and `links` go by number, and there may be several `areas`."""

    demand: Any
    facilities: Any
    origins: Any
    origin_weight: str | None
    capacity: Any
    peak: float | None
    groups: Any
    nodes: Sequence[int]
    links: Sequence[int]
    areas: Sequence[Any]
    threshold: float | None
    threshold_column: str | int | None
    spare_bridges: bool
    two_way: bool
    sample: int | None
    seed: int


def read_study(data: GraphData, chosen: Choices, workers: Workers, files: Options | None = None) -> Study:
    """`files` says how to read those that the choices name."""
    model = chosen.demand if isinstance(chosen.demand, str) and chosen.demand.lower() in MODELS else None
    demand = None if model else chosen.demand
    trips = Trips.read(data, demand, chosen.facilities, chosen.origins, chosen.origin_weight, files)
    sample = None if chosen.sample is None else check_whole("sample", chosen.sample, min(len(trips.sources), 2))
    seed = check_whole("seed", chosen.seed, 0)
    closures_above = partial(_closures, data, chosen, files)
    closures = closures_above(None, None)
    groups = None if chosen.groups is None else read_groups(data, chosen.groups, files)
    traffic = _traffic(trips, model, chosen, workers)
    switches = bool(chosen.spare_bridges), bool(chosen.two_way)
    return Study(trips, closures, *switches, sample, seed, traffic, groups, closures_above)


def _closures(
    data: GraphData, chosen: Choices, files: Options | None, threshold: float | None, column: str | int | None
) -> Closures:
    """A `threshold` or a `column` takes the place of the chosen one."""
    threshold = chosen.threshold if threshold is None else threshold
    column = chosen.threshold_column if column is None else column
    if not chosen.areas:
        refuse_threshold(threshold, column)
    areas = [read_area(data, area, files, threshold=threshold, threshold_column=column) for area in chosen.areas]
    return Closures.of(data, chosen.nodes, chosen.links, areas, chosen.spare_bridges, chosen.two_way)


def _traffic(trips: Trips, model: str | None, chosen: Choices, workers: Workers) -> Traffic | None:
    """If a choice asks for loads, or a demand meets the file's own capacities."""
    demand = model or trips.demand
    asked = [name for name in ("capacity", "peak", "groups") if getattr(chosen, name) is not None]
    if demand is None:
        if asked:
            raise InputError(f"--{asked[0]} is for the loads, which need a demand; give --demand a file, or uniform.")
        return None
    try:
        if not asked and not model and read_capacities(trips.data) is None:
            return None
        with impatient(workers) as hurried:
            return Traffic(trips.data, demand, chosen.capacity, hurried, chosen.peak)
    except TooSlowError as error:
        notify(f"routing the demand would take {error}, so the page shows no loads; `byway traffic` gives them.")
    except InputError as error:
        if asked or model:
            raise
        notify(f"the page shows no loads: {error}")
    return None
