"""What overloads, and under which failure?"""

from collections.abc import Hashable, Iterable
from typing import Any

from byway._analysis.traffic.pairs import try_pairs
from byway._analysis.traffic.tables import chosen_table, failures_table, links_table
from byway._api.graph import Graph, LinkKey, data_of
from byway._api.table import Table
from byway._core.errors import InputError, check_choice
from byway._core.storage.inputs import noting_inputs
from byway._core.work.progress import Progress
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._graph.numbering import flat_labels
from byway._routing.ecmp.model import Traffic
from byway._scenario.contingencies.groups import read_groups


@noting_inputs()
def traffic(
    graph: Graph,
    demand: Any,
    capacity: Any = None,
    of: str = "links",
    groups: Any = None,
    *,
    without_nodes: Iterable[Hashable] = (),
    without_links: Iterable[LinkKey | str] = (),
    peak: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Table:
    """A `Table` of link loads under equal-cost multipath: intact, and at their worst over every failure.

    Args:
        demand: As for `rank`, or "uniform" or "gravity" to make one up.
        capacity: A link column's name, one number or rate, or one per link. Left out, the file's own.
        of: "links" for a row per direction of a link, "failures" for a row per failure, or "pairs" for a row per two
            links that cut nothing off alone.
        groups: As for `rank`. They are tried beside every link and node.
        without_nodes, without_links: Give the loads of that one scenario.
        peak: Scales the demand so that the fullest intact link has this utilisation.
        threads, progress, executor: As for `rank`. An executor shares out only "pairs".

    >>> import byway
    >>> square = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "d", "c", "d"])
    >>> row = traffic(square, {("a", "d"): 12}, capacity=10)[0]
    >>> row["link"], row["utilisation"], row["worst_utilisation"], row["worst_failure"]
    (0, 0.6, 1.2, 'link 2')
    """
    data = data_of(graph)
    check_choice("of", of, ("links", "failures", "pairs"))
    nodes = [data.labels.number(node) for node in flat_labels(without_nodes, "without_nodes")]
    links = data.link_numbers(without_links, "without_links")
    if groups is not None and (nodes or links):
        raise InputError("groups are tried one at a time, not on top of chosen failures; give one or the other.")
    if of == "pairs":
        if groups is not None:
            raise InputError("pairs are of single links; leave out --groups, or give --of failures.")
        if nodes or links:
            raise InputError(
                "chosen failures are one scenario, which has no pairs. For pairs on top of them, "
                "give --further on the command line, or a changed graph in Python."
            )
        return try_pairs(data, demand, capacity, Workers(thread_count(threads), progress, executor), peak)
    if executor is not None:
        raise InputError(
            "only pairs of links are shared among an executor's workers; leave it out, or give --of pairs."
        )
    named = None if groups is None else read_groups(data, groups)
    model = Traffic(data, demand, capacity, Workers(thread_count(threads), progress), peak)
    if nodes or links:
        return chosen_table(model, of, list(dict.fromkeys(nodes)), links)
    return (links_table if of == "links" else failures_table)(model, model.worst_case(named))
