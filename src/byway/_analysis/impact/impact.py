"""Whom does a failure hurt, or many at once?"""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from byway._analysis.impact.origins import changed_origins
from byway._analysis.impact.pairs import changed_pairs
from byway._analysis.impact.result import Impact
from byway._api.graph import Graph, LinkKey, changes_of, data_of
from byway._core.errors import ArgumentTypeError, InputError, check_whole, show
from byway._core.storage.inputs import note_input, noting_inputs
from byway._core.work.progress import Progress
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._scenario.areas import read_area
from byway._scenario.changes.alignment import steps_per_step
from byway._scenario.changes.table import read_changes
from byway._scenario.closures import Closures
from byway._scenario.trips.trips import Trips


@noting_inputs()
def impact(
    graph: Graph,
    *,
    changes: Any = None,
    without_node: Hashable | None = None,
    without_link: LinkKey | None = None,
    without_nodes: Iterable[Hashable] | None = None,
    without_links: Iterable[LinkKey] | None = None,
    without_area: Any = None,
    threshold: float | None = None,
    threshold_column: str | None = None,
    spare_bridges: bool = False,
    two_way: bool = False,
    demand: Any = None,
    facilities: Any = None,
    origins: Any = None,
    origin_weight: str | None = None,
    top: int | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Impact:
    """An `Impact`: the pairs that some failures or changes together cut off or lengthen, worst first.

    Args:
        changes: A graph from `Graph.changed`, or a file or a table that it takes. Those who gain then follow the
            others, with a negative `added`.
        without_node, without_link: One failure.
        without_nodes, without_links: Lists of them.
        without_area: Closes the links that `Graph.links_in` finds.
        threshold, threshold_column, spare_bridges: As for `Graph.links_in`.
        two_way: Closes each one-way link together with its reverse.
        demand: As for `rank`. Only pairs that have some count.
        facilities, origins, origin_weight: As for `rank`. The rows are then the origins whose nearest facility is
            farther or out of reach.
        top: Lists only so many rows, which saves their time and memory, and leaves the totals as they are.
        threads, progress, executor: As for `rank`. An executor shares out only the work for all pairs.

    >>> import byway
    >>> graph = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> impact(graph, without_node="b")[0]
    {'source': 'a', 'target': 'c', 'intact': 3.0, 'distance': 5.0, 'added': 2.0}
    >>> impact(graph, without_links=[0, 2], facilities=["d"])["source"]
    ['a']
    """
    data = data_of(graph)
    if all(
        given is None for given in (changes, without_node, without_link, without_nodes, without_links, without_area)
    ):
        raise InputError(
            "impact needs at least one failure; give without_nodes, without_links, without_area or changes."
        )
    if without_nodes is not None and (
        isinstance(without_nodes, str | bytes) or not isinstance(without_nodes, Iterable)
    ):
        raise ArgumentTypeError(f"without_nodes is {show(without_nodes)}; give a list, even of one.")
    nodes = [*map(data.labels.number, () if without_nodes is None else without_nodes)]
    nodes += [] if without_node is None else [data.labels.number(without_node)]
    links = [] if without_links is None else data.link_numbers(without_links, "without_links")
    links += [] if without_link is None else [data.link_number(without_link)]
    if without_area is None and (threshold is not None or threshold_column is not None):
        raise InputError("a threshold is for an area; give one with --without-area.")
    given = [] if without_area is None else [without_area]
    areas = [read_area(data, area, threshold=threshold, threshold_column=threshold_column) for area in given]
    closures = Closures.of(data, nodes, links, areas, spare_bridges, two_way)
    if changes is not None:
        made = changes_of(changes) if isinstance(changes, Graph) else read_changes(changes_of(graph), changes)
        steps_per_step(data, made.base)
        for path in made.files:
            note_input(path)
        closures = replace(closures, changes=made)
    workers, top = (
        Workers(thread_count(threads), progress, executor),
        None if top is None else check_whole("top", top, 0),
    )
    return impact_of(Trips.read(data, demand, facilities, origins, origin_weight), closures, workers, top)


def impact_of(trips: Trips, closures: Closures, workers: Workers, top: int | None = None) -> Impact:
    """The same, for trips and closures that have been read."""
    if trips.access is None:
        return changed_pairs(trips, closures, workers, top)
    return changed_origins(trips, trips.access, closures, top)
