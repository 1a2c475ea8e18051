"""What overloads, and under which failure?"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from byway._analysis.traffic.pairs import try_pairs
from byway._analysis.traffic.tables import chosen_table, failures_table, links_table
from byway._api.graph import Graph, LinkKey, paths_of, scenario_of
from byway._api.table import Table
from byway._core.errors import InputError, check_choice
from byway._core.options import Option
from byway._core.storage.inputs import noting_inputs
from byway._core.work.progress import Progress
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._routing.ecmp.model import Traffic, both_ways
from byway._scenario.contingencies.groups import read_groups
from byway._scenario.scenario import file_options
from byway._scenario.trips.trips import Trips


@noting_inputs()
def traffic(
    graph: Graph,
    demand: Any,
    capacity: Any = None,
    of: str = "links",
    groups: Any = None,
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
    further: bool = False,
    peak: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Table:
    """A `Table` of link loads under equal-cost multipath: intact, and at their worst over every failure.

    A link fails with its reverse even in a bare directed graph, unless `two_way` is false.

    Args:
        demand: As for `rank`, or "uniform" or "gravity" to make one up.
        capacity: A link column's name, one number or rate, or one per link. Left out, the file's own.
        of: "links" for a row per direction of a link, "failures" for a row per failure, or "pairs" for a row per two
            links that cut nothing off alone.
        groups: As for `rank`. They are tried beside every link and node.
        changes, without_node, without_link, without_link_id, without_nodes, without_links, without_area: As for
            `Graph.changed`. With failures, the loads are those of that one scenario.
        threshold, threshold_column, buffer, spare_bridges, two_way, encoding, decimal_mark: As for `Graph.changed`.
        max_distance: As for `Graph.nearest`, for every place that is given.
        further: Takes the failures to be down already, and tries each further one.
        peak: Scales the demand so that the fullest link of the network as read has this utilisation.
        threads, progress, executor: As for `rank`. An executor shares out only "pairs".

    >>> import byway
    >>> square = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "d", "c", "d"])
    >>> row = traffic(square, {("a", "d"): 12}, capacity=10)[0]
    >>> row["link"], row["utilisation"], row["worst_utilisation"], row["worst_failure"]
    (0, 0.6, 1.2, 'link 2')
    """
    asked = {**locals(), "two_way": both_ways(paths_of(graph).base, two_way)}
    check_choice("of", of, ("links", "failures", "pairs"))
    scenario = scenario_of(graph, asked)
    is_chosen = scenario.has_failures and not further
    data = (scenario.changed if is_chosen else scenario.after).apply()
    if further and data.original is None:
        flags = f"{Option.without_node}, {Option.without_link} or {Option.changes}"
        raise InputError(f"{Option.further} needs something that is down; give {flags}.")
    if (
        is_chosen
        and not scenario.nodes
        and not any(len(own) for own in (scenario.named, *(c.links for c in scenario.covers)))
    ):
        raise InputError("the area touches no link, so there is no scenario to load; check it, or leave it out.")
    _check_combination(of, groups is not None, is_chosen, executor is not None)
    trips, workers = Trips.read(data, asked, for_loads=True), Workers(thread_count(threads), progress, executor)
    if of == "pairs":
        return try_pairs(trips, capacity, workers, peak, asked["two_way"])
    named = None if groups is None else read_groups(data, groups, file_options(asked))
    model = Traffic(trips, capacity, workers, peak, two_way)
    if is_chosen:
        return chosen_table(model, of, scenario.nodes, scenario.links)
    return (links_table if of == "links" else failures_table)(model, model.worst_case(named))


def _check_combination(of: str, has_groups: bool, is_chosen: bool, has_executor: bool) -> None:
    if has_groups and is_chosen:
        raise InputError("groups are tried one at a time, not on top of chosen failures; give one or the other.")
    if of == "pairs" and has_groups:
        raise InputError(f"pairs are of single links; leave out {Option.groups}, or give {Option.of:failures}.")
    if of == "pairs" and is_chosen:
        raise InputError(
            "chosen failures are one scenario, which has no pairs. For pairs on top of them, "
            "give --further on the command line, or a changed graph in Python."
        )
    if of != "pairs" and has_executor:
        raise InputError(
            "only pairs of links are shared among an executor's or a scheduler's workers; use none, or give "
            f"{Option.of:pairs}."
        )
