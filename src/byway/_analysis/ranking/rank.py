"""Which failure hurts most?"""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from byway._analysis.ranking.pairs import tally_pairs
from byway._analysis.ranking.tables import group_table, link_table, node_table, ranked_pairs
from byway._api.graph import Graph, LinkKey, scenario_of
from byway._api.table import Table
from byway._core.arrays import Longs
from byway._core.errors import InputError, check_choice, check_whole
from byway._core.options import Option
from byway._core.storage.inputs import noting_inputs
from byway._core.work.progress import Progress
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._routing.shortest.exact import tally_sets, tally_single
from byway._routing.shortest.harms import Harms, exact_harms
from byway._routing.shortest.restricted import AtJunctions, routed_reverse
from byway._routing.shortest.sampled import Sample
from byway._scenario.changes.directions import reverse_links
from byway._scenario.contingencies.groups import read_groups
from byway._scenario.scenario import file_options
from byway._scenario.trips.trips import Trips


@noting_inputs()
def rank(
    graph: Graph,
    of: str | None = None,
    demand: Any = None,
    *,
    facilities: Any = None,
    origins: Any = None,
    origin_weight: str | None = None,
    without_facility: Any = None,
    groups: Any = None,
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
    sample: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress = None,
    executor: Any = None,
) -> Table:
    """A `Table` of the harm of every failure, worst first: by `cut_off`, then by `added_distance`.

    It counts ordered pairs of different nodes that are connected in the intact network and have neither end failed. A
    LAN can fail, but is an end only where a demand or origins name it.

    Args:
        of: What fails: "nodes", "links", "groups", or "pairs" for every two links that cut nothing off alone.
            Left out, it is "groups" with `groups`, "links" with `two_way=True`, and otherwise "nodes".
        demand: What each pair weighs, if not 1: a file, a table with the columns source, target and demand, a dict
            keyed by pairs, or triples.
        facilities: A list of nodes, or a file of nodes or points. A pair is then an origin and its nearest facility,
            whichever that becomes.
        origins: The same, or a dict of nodes to weights. Left out, every node is one.
        origin_weight: The origins' column of weights, or "none".
        without_facility: The name or id of a facility that is closed, or a list of them.
        groups: What fails together: a file, the name of a link column, or a dict of names to lists of links or to dicts
            of "nodes" and "links".
        changes, without_node, without_link, without_link_id, without_nodes, without_links, without_area: What is
            down already, as for `Graph.changed`. Each row is then a further failure.
        threshold, threshold_column, buffer, spare_bridges, two_way, encoding, decimal_mark: As for `Graph.changed`.
        max_distance: As for `Graph.nearest`, for every place that is given.
        sample: Gives estimates with standard errors, from the routes of so many sources.
        seed: Draws the sample.
        threads: How many to use; None is all cores.
        progress: True for a bar, or a function of a stage's name, its steps done and its steps in all.
        executor: A Dask client or any `concurrent.futures` executor, to do the work.

    >>> import byway
    >>> graph = byway.Graph.from_edges(["a", "b", "a", "c"], ["b", "c", "c", "d"], [1, 2, 5, 1])
    >>> rank(graph)[:2]
    node  cut_off  lengthened  added_distance  worst_added  worst_source  worst_target
    c           2           0               0            0
    b           0           2               4            2  a             c
    """
    asked = locals()
    of = ("groups" if groups is not None else "links" if two_way else "nodes") if of is None else of
    _check_combination(of, groups, sample)
    changed = scenario_of(graph, asked).after
    trips, workers = Trips.read(changed.apply(), asked), Workers(thread_count(threads), progress, executor)
    if of == "nodes":
        return node_table(trips, find_harms(trips, [of], workers, sample, seed)[0])
    reverse = reverse_links(changed, two_way)
    if of == "groups":
        named = read_groups(trips.data, groups, file_options(asked)).with_reverses(reverse)
        return group_table(trips, exact_harms(trips, tally_sets(trips, named, workers)), named)
    if of == "pairs":
        pairs, rows = tally_pairs(trips, workers, reverse)
        return ranked_pairs(trips, exact_harms(trips, rows), pairs)
    (harms,) = find_harms(trips, [of], workers, sample, seed, reverse)
    return link_table(trips, harms, reverse if two_way or (reverse >= 0).any() else None)


def find_harms(
    trips: Trips,
    kinds: Sequence[str],
    workers: Workers,
    sample: int | None = None,
    seed: int = 0,
    reverse: Longs | None = None,
) -> list[Harms]:
    """The harms of "nodes", of "links" or of both, from the same sweeps. `reverse` is from `reverse_links`.

    A sample with as many sweeps as the exact ranking needs gives the exact ranking.
    """
    nodes, links = trips.data.node_count * ("nodes" in kinds), trips.data.link_count * ("links" in kinds)
    if sample is not None:
        sweeps, seed = check_whole("sample", sample, min(len(trips.sources), 2)), check_whole("seed", seed, 0)
        if sweeps < len(trips.sources):
            return _estimates(trips, kinds, workers, sweeps, seed, reverse)
    rows = tally_single(trips, nodes, links, workers, reverse)
    found = [exact_harms(trips, rows[:nodes] if kind == "nodes" else rows[nodes:]) for kind in kinds]
    return found if sample is None else list(map(_without_error, found))


def _estimates(
    trips: Trips, kinds: Sequence[str], workers: Workers, sweeps: int, seed: int, reverse: Longs | None
) -> list[Harms]:
    data, routed = trips.data, trips.data.routed
    counts = routed.node_count * ("nodes" in kinds), routed.link_count * ("links" in kinds)
    estimates = Sample(trips.routed, *counts, sweeps, seed, workers)
    if not data.turns:
        return [estimates.harms(kind, reverse) for kind in kinds]
    reverse, found = np.full(data.link_count, -1) if reverse is None else reverse, []
    for kind in kinds:
        count, own = (data.node_count, None) if kind == "nodes" else (data.link_count, reverse)
        harms = estimates.harms(kind, routed_reverse(data, reverse))
        harms = replace(harms, **{name: cells[:count] for name, cells in vars(harms).items() if name != "sweeps"})
        found.append(AtJunctions.of(data, own).sampled(trips, harms, seed, workers))
    return found


def _without_error(harms: Harms) -> Harms:
    none = np.zeros(len(harms.order))
    return replace(harms, cut_off_error=none, added_distance_error=none)


def _check_combination(of: str, groups: Any, sample: int | None) -> None:
    check_choice("of", of, ("nodes", "links", "groups", "pairs"))
    if of == "groups" and groups is None:
        raise InputError(f"a ranking of groups needs them; give a file or a link column with {Option.groups}.")
    if of != "groups" and groups is not None:
        raise InputError(f"a ranking of {of} has no use for groups; give {Option.of:groups}.")
    if of == "pairs" and sample is not None:
        raise InputError(f"pairs of links are ranked exactly; leave out {Option.sample}.")
    if of == "groups" and sample is not None:
        raise InputError(
            f"groups are ranked exactly; leave out {Option.sample}. With facilities, that takes one sweep."
        )
