"""Loads and outcomes as tables, worst first, each with a summary."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from byway._analysis.columns import or_none, own_ids, pair_columns, pair_table, take
from byway._api.table import Table, on_map
from byway._core.arrays import Floats, Longs
from byway._core.errors import counted, printable
from byway._graph.data import GraphData
from byway._io.writing.tables import Cells
from byway._routing.ecmp.loader import FULL
from byway._routing.ecmp.model import Outcomes, Traffic, WorstCase
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.contingencies.link_pairs import LinkPairs

_NAMED_FAILURES = 4


def links_table(traffic: Traffic, worst: WorstCase) -> Table:
    data, order = traffic.data, _worst_first(traffic, worst.worst_load)
    causes = [name_failure(data, worst.groups, failure) for failure in worst.worst_failure[order].tolist()]
    columns = _load_columns(traffic, traffic.load, order) | {
        "worst_load": worst.worst_load[order],
        "worst_utilisation": _with_gaps(traffic.utilisation(worst.worst_load)[order]),
        "worst_failure": [cause and f"{cause[0]} {cause[1]}" for cause in causes],
        "failure_ends": _ends(data, worst.worst_failure[order]),
    }
    return _of_directions(traffic, columns, order, _worst_summary(traffic, worst))


def failures_table(traffic: Traffic, worst: WorstCase) -> Table:
    data, outcomes, groups = traffic.data, worst.outcomes, worst.groups
    order = _fullest_first(traffic, outcomes)
    names: list[Any] = [name_failure(data, groups, failure) for failure in order.tolist()]
    links = np.where(order < data.link_count, order, -1)
    nodes = np.where(order < data.link_count + data.node_count, np.maximum(order - data.link_count, -1), -1)
    columns: dict[str, Cells] = {"kind": [kind for kind, _ in names], "failure": [name for _, name in names]}
    columns |= _outcome_columns(traffic, outcomes, order) | {"failure_ends": _ends(data, order)}
    if (traffic.reverse >= 0).any():
        columns["reverse_link"] = or_none(np.append(traffic.reverse, -1)[links])
    columns |= {f"failure_{name}": cells for name, cells in own_ids(data, links.tolist()).items()}
    members = [] if groups is None else [groups.links_down(data, group) for group in range(len(groups.names))]
    shapes = [*[None] * (data.link_count + data.node_count), *members]
    table = Table(columns, _worst_summary(traffic, worst))
    return on_map(table, data, nodes=nodes, links=links, groups=[shapes[row] for row in order] if members else None)


def pairs_table(traffic: Traffic, pairs: LinkPairs, outcomes: Outcomes) -> Table:
    order = _fullest_first(traffic, outcomes)
    names, unknown = pair_columns(traffic.data, pairs, order), [None] * len(order)
    fullest = {f"fullest_{name}": take(cells, outcomes.busiest[order]) for name, cells in _named(traffic).items()}
    columns: dict[str, Cells] = {
        "link": names["link"],
        "other_link": names["other_link"],
        "max_utilisation": unknown if traffic.capacity is None else _max_utilisation(traffic, outcomes)[order],
        "fullest_link": fullest["fullest_link"],
        "overloaded": unknown if traffic.capacity is None else outcomes.overloaded[order],
        "cut_off": outcomes.cut_off[order],
        "load": outcomes.load[order],
    }
    counts = _counts(traffic, outcomes.cut_off, outcomes.overloaded)
    lines = _before(traffic), f"Of {counted(len(order), 'link pair')}, {counts}."
    return pair_table(traffic.data, pairs, columns | names | fullest, order, _summary(traffic, *lines))


def _named(traffic: Traffic) -> dict[str, Cells]:
    """Each direction's link, ends and own ids, and a last row for no direction."""
    data, directions = traffic.data, traffic.directions
    link, tail, head = (np.append(column, -1) for column in (directions.link, directions.tail, directions.head))
    return {"link": or_none(link), "tail": data.labels.take(tail), "head": data.labels.take(head)} | own_ids(data, link)


def chosen_table(traffic: Traffic, of: str, nodes: Sequence[int], links: Sequence[int]) -> Table:
    """The loads when all of these fail together, or the one row of what that does."""
    data, (load, outcome) = traffic.data, traffic.under(nodes, links)
    with_reverses = dict.fromkeys([*links, *(other for other in traffic.reverse[list(links)].tolist() if other >= 0)])
    names = [*(f"node {label}" for label in data.labels.pick(nodes)), *map(data.describe_link, with_reverses)]
    rest = f" and {len(names) - _NAMED_FAILURES:,} more" if len(names) > _NAMED_FAILURES else ""
    what = (", ".join(names[:_NAMED_FAILURES]) or "any failure") + rest
    lost = f"Demand cut off: {outcome.cut_off[0]:,.10g}; with a failed end: {outcome.end_failed[0]:,.10g}."
    summary = _summary(traffic, f"Without {what}: {_state(traffic, load)}", lost)
    if of == "failures":
        columns = _outcome_columns(traffic, outcome, np.zeros(1, np.int64))
        table = Table({"kind": ["chosen"], "failure": [what]} | columns, summary)
        return on_map(table, data, groups=[list(links)], nodes=[nodes[0] if nodes and not links else -1])
    order = _worst_first(traffic, load)
    columns = _load_columns(traffic, load, order) | {
        "intact_load": traffic.load[order],
        "intact_utilisation": _with_gaps(traffic.utilisation(traffic.load)[order]),
    }
    return _of_directions(traffic, columns, order, summary)


def name_failure(data: GraphData, groups: Contingencies | None, failure: int) -> tuple[str, Any] | None:
    """The kind of a worst case's failure, and its link number, node label or group name. None for -1."""
    node = failure - data.link_count
    if node < 0:
        return None if failure < 0 else ("link", failure)
    if groups is None or node < data.node_count:
        return "node", data.labels.values[node]
    return "group", groups.names[node - data.node_count]


def _fullest_first(traffic: Traffic, outcomes: Outcomes) -> Longs:
    highest = outcomes.load if traffic.capacity is None else _max_utilisation(traffic, outcomes)
    return np.lexsort((-outcomes.cut_off, -highest))


def _worst_first(traffic: Traffic, load: Floats) -> Longs:
    return np.lexsort((-load, -np.nan_to_num(traffic.utilisation(load), nan=-1)))


def _load_columns(traffic: Traffic, load: Floats, order: Longs) -> dict[str, Cells]:
    directions, labels = traffic.directions, traffic.data.labels
    return {
        "link": directions.link[order],
        "tail": labels.pick(directions.tail[order].tolist()),
        "head": labels.pick(directions.head[order].tolist()),
        "capacity": [None] * len(order) if traffic.capacity is None else _with_gaps(traffic.capacity[order]),
        "load": load[order],
        "utilisation": _with_gaps(traffic.utilisation(load)[order]),
    }


def _of_directions(traffic: Traffic, columns: dict[str, Cells], order: Longs, summary: str) -> Table:
    links, backward = traffic.directions.link[order], traffic.directions.backward[order]
    table = Table(columns | own_ids(traffic.data, links.tolist()), summary)
    return on_map(table, traffic.data, links=links, backward=backward)


def _outcome_columns(traffic: Traffic, outcomes: Outcomes, order: Longs) -> dict[str, Cells]:
    fullest, unknown = (
        {name: take(cells, outcomes.busiest[order]) for name, cells in _named(traffic).items()},
        [None] * len(order),
    )
    return {
        "max_utilisation": unknown if traffic.capacity is None else _max_utilisation(traffic, outcomes)[order],
        **{name: fullest[name] for name in ("link", "tail", "head")},
        "overloaded": unknown if traffic.capacity is None else outcomes.overloaded[order],
        "cut_off": outcomes.cut_off[order],
        "end_failed": outcomes.end_failed[order],
        "load": outcomes.load[order],
    } | fullest


def _max_utilisation(traffic: Traffic, outcomes: Outcomes) -> Floats:
    assert traffic.capacity is not None
    highest: Floats = outcomes.load / np.append(traffic.capacity, 1)[outcomes.busiest]
    return highest


def _ends(data: GraphData, failures: Longs) -> Cells:
    """Of the failures that are links."""
    labels = data.labels.values
    return [
        f"{labels[data.tail[link]]} - {labels[data.head[link]]}" if 0 <= link < data.link_count else None
        for link in failures.tolist()
    ]


def _with_gaps(values: Floats) -> Cells:
    return [None if value != value else value for value in values.tolist()] if np.isnan(values).any() else values


def _worst_summary(traffic: Traffic, worst: WorstCase) -> str:
    data, outcomes = traffic.data, worst.outcomes
    distinct = np.ones(len(outcomes.load), np.bool_)  # a link and its reverse are one failure
    distinct[: data.link_count] = (traffic.reverse < 0) | (traffic.reverse > np.arange(data.link_count))
    tops = worst.worst_failure[_worst_first(traffic, worst.worst_load)[:1]].tolist()
    cause = ""
    if tops and (named := name_failure(data, worst.groups, tops[0])):
        kind, name = named
        cause = f" without {data.describe_link(name) if kind == 'link' else f'{kind} {name}'}"
    counts = _counts(traffic, outcomes.cut_off[distinct], outcomes.overloaded[distinct])
    return _summary(
        traffic,
        _before(traffic),
        f"At worst: {_state(traffic, worst.worst_load, cause, ' in some case')}",
        f"Of {counted(int(distinct.sum()), 'failure')}, {counts}.",
    )


def _before(traffic: Traffic) -> str:
    return f"{'Intact' if traffic.is_intact else 'Now'}: {_state(traffic, traffic.load)}"


def _counts(traffic: Traffic, cut_off: Floats, overloaded: Longs) -> str:
    cutting = f"{np.count_nonzero(cut_off):,} cut demand off"
    if traffic.capacity is None:
        return cutting
    already = np.count_nonzero(traffic.utilisation(traffic.load) > FULL)
    worse = np.count_nonzero(overloaded > already)
    return f"{worse:,} {'raise the number of overloads' if already else 'overload a link'} and {cutting}"


def _state(traffic: Traffic, load: Floats, cause: str = "", when: str = "") -> str:
    if not load.any():
        return "no link carries any load."
    top, directions, utilisation = _worst_first(traffic, load)[0], traffic.directions, traffic.utilisation(load)
    tail, head = traffic.data.labels.pick([directions.tail[top], directions.head[top]])
    where = f"link {traffic.data.link_id(int(directions.link[top]))} ({tail} -> {head})"
    if traffic.capacity is None:
        return f"{where} carries {load[top]:,.10g}{cause}."
    overloaded = counted(int(np.count_nonzero(utilisation > FULL)), "link direction")
    percent = f"{utilisation[top]:,.1%}" if utilisation[top] >= 0.001 else f"{100 * utilisation[top]:.2g}%"
    return f"{where} is at {percent}{cause}; {overloaded} overloaded{when}."


def _summary(traffic: Traffic, *lines: str) -> str:
    made_up = f', made up ("{traffic.model}")' if traffic.model else ""
    scaled = f", scaled by {traffic.factor:,.6g}" if traffic.factor != 1 else ""
    capacities = "No capacities, so loads alone." if traffic.capacity is None else traffic.capacity_source
    amount = f"{traffic.delivered:,.13g} {traffic.unit}" if traffic.unit else f"{traffic.delivered:,.10g}"
    first = f"Demand: {amount}{made_up}{scaled}. {capacities}".rstrip()
    return "\n".join(map(printable, [first, *lines]))
