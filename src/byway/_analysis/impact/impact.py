"""Whom does a failure hurt, or many at once?"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from byway._analysis.impact.origins import changed_origins
from byway._analysis.impact.pairs import changed_pairs
from byway._analysis.impact.result import Impact
from byway._api.graph import Graph, LinkKey, data_of, scenario_of
from byway._core.errors import InputError, check_whole
from byway._core.options import Option
from byway._core.storage.inputs import noting_inputs
from byway._core.work.progress import Progress
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._scenario.scenario import Scenario
from byway._scenario.trips.trips import Trips


@noting_inputs()
def impact(
    graph: Graph,
    *,
    changes: Any = None,
    without_node: Hashable | None = None,
    without_link: LinkKey | None = None,
    without_link_id: Any = None,
    without_nodes: Iterable[Hashable] | None = None,
    without_links: Iterable[LinkKey] | None = None,
    without_area: Any = None,
    threshold: float | Sequence[float | None] | None = None,
    threshold_column: str | int | Sequence[str | int | None] | None = None,
    buffer: float | Sequence[float | None] | None = None,
    spare_bridges: bool | None = None,
    two_way: bool | None = None,
    encoding: str | None = None,
    decimal_mark: str | None = None,
    max_distance: float | None = None,
    demand: Any = None,
    facilities: Any = None,
    origins: Any = None,
    origin_weight: str | None = None,
    without_facility: Any = None,
    top: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Impact:
    """An `Impact`: the pairs that some failures or changes together cut off or lengthen, worst first.

    Args:
        changes, without_node, without_link, without_link_id, without_nodes, without_links, without_area: As for
            `Graph.changed`. After `changes`, those who gain follow the others, with a negative `added`.
        threshold, threshold_column, buffer, spare_bridges, two_way, encoding, decimal_mark: As for `Graph.changed`.
        max_distance: As for `Graph.nearest`, for every place that is given.
        demand: As for `rank`. Only pairs that have some count.
        facilities, origins, origin_weight, without_facility: As for `rank`. The rows are then the origins whose
            nearest facility is farther or out of reach.
        top: Lists only so many rows, which saves their time and memory, and leaves the totals as they are.
        threads, progress, executor: As for `rank`. An executor shares out only the work for all pairs.

    >>> import byway
    >>> graph = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> impact(graph, without_node="b")[0]
    {'source': 'a', 'target': 'c', 'intact': 3.0, 'distance': 5.0, 'added': 2.0}
    >>> impact(graph, without_links=[0, 2], facilities=["d"])["source"]
    ['a']
    """
    asked = locals()
    if all(asked[name] is None for name in asked if name == "changes" or name.startswith("without_")):
        flags = f"{Option.without_node}, {Option.without_link}, {Option.without_area} or {Option.changes}"
        raise InputError(f"impact needs at least one failure; give {flags}.")
    data, top = data_of(graph), None if top is None else check_whole("top", top, 0)
    scenario, workers = scenario_of(graph, asked), Workers(thread_count(threads), progress, executor)
    return impact_of(Trips.read(data, asked, compares=True), scenario, workers, top)


def impact_of(trips: Trips, scenario: Scenario, workers: Workers, top: int | None = None) -> Impact:
    """The same, for trips and a scenario that have been read."""
    if trips.access is None:
        return changed_pairs(trips, scenario, workers, top)
    return changed_origins(trips, trips.access, scenario, top)
