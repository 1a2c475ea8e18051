"""A route on a street map, with a row for each leg: the links that follow each other under one name."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from byway._core.arrays import Floats
from byway._graph.data import GraphData
from byway._graph.geo.geography import on_sphere
from byway._graph.geo.places import link_shapes
from byway._io.writing.fitting import ShownColumn
from byway._io.writing.streets import Streets, one_line
from byway._io.writing.units import is_time, show_added, show_length


def route_columns(streets: Streets, links: Sequence[int], weights: Sequence[float]) -> list[ShownColumn]:
    """Each leg's weight and length, and its first link."""
    legs, names = _legs(streets, links)
    columns = [names, _weights(streets.data, legs, weights)]
    if (metres := link_metres(streets.data, links)) is not None:
        columns.append(ShownColumn("length", [show_length(metres[leg].sum(), "m") for leg in legs]))
    return [*columns, ShownColumn("first_link", [str(links[leg.start]) for leg in legs], spare=1)]


def profile_columns(streets: Streets, steps: Sequence[Mapping[str, Any]], intact: float) -> list[ShownColumn]:
    """What each leg's worst link adds, and its worst node. A junction counts for the leg that leads to it."""
    legs, names = _legs(streets, [step["link"] for step in steps[::2]])
    columns = [names]
    for kind, own in (("link", steps[::2]), ("node", steps[1::2])):
        worst = [max(own[leg], key=lambda step: step["distance"], default=None) for leg in legs]
        added = [show_change(streets.data, intact, step["distance"]) if step else "" for step in worst]
        columns += [
            ShownColumn(f"worst_{kind}", [str(step[kind]) if step else "" for step in worst]),
            ShownColumn("adds", added),
        ]
    return columns


def price_columns(
    streets: Streets, links: Sequence[int], weights: Sequence[float], payments: Sequence[float]
) -> list[ShownColumn]:
    """Each leg's weight, the sum of its links' payments, and the link that is paid most."""
    legs, names = _legs(streets, links)
    dearest = [links[max(range(leg.start, leg.stop), key=payments.__getitem__)] for leg in legs]
    return [
        names,
        ShownColumn("links", [str(len(links[leg])) for leg in legs], spare=1),
        _weights(streets.data, legs, weights),
        ShownColumn("payment", [show_payment(sum(payments[leg]), streets.data.weight_unit) for leg in legs]),
        ShownColumn("dearest_link", list(map(str, dearest))),
    ]


def show_change(data: GraphData, before: float, after: float) -> str:
    return show_added(round(after - before, data.scale.decimals), data.weight_unit)


def show_payment(payment: float, unit: str) -> str:
    return show_length(payment, unit) if math.isfinite(payment) else "no limit"


def link_metres(data: GraphData, links: Sequence[int]) -> Floats | None:
    """None where the weights are lengths already, or the links' lines are not known."""
    has_lines = data.geographic and data.geography is not None and data.geography.shapes is not None
    if not has_lines or (data.weight_unit and not is_time(data.weight_unit)):
        return None
    lines = link_shapes(data, np.array(links, np.int64))
    metres = lines.lengths(on_sphere(lines.points))
    return metres if np.isfinite(metres).all() else None


def _legs(streets: Streets, links: Sequence[int]) -> tuple[list[slice], ShownColumn]:
    runs = [(name, list(run)) for name, run in groupby(range(len(links)), lambda at: streets.link_name(links[at]))]
    return [slice(run[0], run[-1] + 1) for _, run in runs], ShownColumn("street", [name for name, _ in runs], True)


def _weights(data: GraphData, legs: list[slice], weights: Sequence[float]) -> ShownColumn:
    return ShownColumn(one_line(data.weight_name), [show_length(sum(weights[leg]), data.weight_unit) for leg in legs])
