"""The flags that `report` and `serve` share, and what they stand for."""

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from byway._cli import scope
from byway._cli.arguments import add_threads
from byway._cli.traffic import add_capacity, typed_capacity
from byway._errors import InputError, check_whole, notify

if TYPE_CHECKING:
    from byway._analysis.common.closures import Closures
    from byway._analysis.common.trips import Trips
    from byway._analysis.traffic.model import Traffic
    from byway._api.graph import Graph
    from byway._web.study import Study
    from byway._work.workers import Workers


def add_study(parser: ArgumentParser) -> None:
    scope.add_trips(parser)
    scope.add_sample(parser)
    scope.add_closures(parser)
    add_capacity(parser)
    parser.add_argument(
        "--groups", metavar="FILE|COLUMN", help="links and nodes that fail together, for the worst load"
    )
    add_threads(parser)


def open_study(graph: "Graph", options: Namespace, workers: "Workers") -> "Study":
    from byway._analysis.traffic.matrix import MODELS
    from byway._cli import inputs
    from byway._inputs.groups import read_groups
    from byway._web.study import Study

    model = options.demand if options.demand is not None and options.demand.lower() in MODELS else None
    trips = scope.open_trips(graph, Namespace(**vars(options) | {"demand": None}) if model else options)
    if options.sample is not None:
        check_whole("--sample", options.sample, min(len(trips.sources), 2))
    seed, closures = check_whole("--seed", options.seed, 0), scope.open_closures(graph, options)
    side_files = inputs.side_file_options(options)
    groups = None if options.groups is None else read_groups(trips.data, options.groups, side_files)
    traffic = _open_traffic(trips, model, options, workers)

    def closures_above(threshold: float | None, column: str | None) -> "Closures":
        asked = {"threshold": threshold, "threshold_column": column}
        given = {name: value for name, value in asked.items() if value is not None}
        return scope.open_closures(graph, Namespace(**vars(options) | given))

    switches = options.spare_bridges, options.two_way
    return Study(trips, closures, *switches, options.sample, seed, traffic, groups, closures_above)


def _open_traffic(trips: "Trips", model: str | None, options: Namespace, workers: "Workers") -> "Traffic | None":
    """If a flag asks for loads, or a demand meets the file's own capacities."""
    from byway._analysis.traffic.model import Traffic
    from byway._inputs.capacity import read_capacities
    from byway._web.study import TooSlowError, impatient

    data, demand, capacity = trips.data, model or trips.demand, typed_capacity(trips.data, options)
    flags = [f"--{name}" for name in ("capacity", "peak", "groups") if getattr(options, name) is not None]
    if demand is None:
        if flags:
            raise InputError(f"{flags[0]} is for the loads, which need a demand; give --demand a file, or uniform.")
        return None
    try:
        if not flags and not model and read_capacities(data) is None:
            return None
        with impatient(workers) as hurried:
            return Traffic(data, demand, capacity, hurried, options.peak)
    except TooSlowError as error:
        notify(f"routing the demand would take {error}, so the page shows no loads; `byway traffic` gives them.")
    except InputError as error:
        if flags or model:
            raise
        notify(f"the page shows no loads: {error}")
    return None
