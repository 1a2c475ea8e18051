"""The changes that need a base of their own: a finer grid, more links, and other capacities."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._graph.geo.geography import Shapes
from byway._graph.link_columns import LinkColumns
from byway._graph.weights import CLOSED, Scale
from byway._io.files.tables.amounts import unit_column
from byway._scenario.capacity import CHANGED
from byway._scenario.changes.changes import Changes


def _rebased(changes: Changes, **fields: Any) -> Changes:
    base = replace(changes.base, **fields)
    base.lineage.parent = changes.base
    return replace(changes, base=base)


def with_finer_grid(changes: Changes, digits: int) -> Changes:
    if not digits:
        return changes
    base, times = changes.base, 10**digits

    def finer(weights: Longs) -> Longs:
        return np.where(weights == CLOSED, CLOSED, weights * times)

    scale = Scale(base.scale.decimals + digits, base.scale.steps * times)
    changes = _rebased(changes, weight=finer(base.weight), reverse_weight=finer(base.reverse_weight), scale=scale)
    return replace(changes, weights=finer(changes.weights))


def with_links(changes: Changes, ends: Longs, weights: Longs, two_way: Flags, ids: Sequence[str]) -> Changes:
    """They follow the last, are drawn straight, and have a gap in each column but that of the ids."""
    base, count = changes.base, len(ends)
    geography, names, twins = base.geography, base.link_names, base.twins
    if geography is not None and (shapes := geography.shapes) is not None:
        geography = replace(geography, shapes=Shapes(shapes.points, np.pad(shapes.first, (0, count), "edge")))
    if any(ids) and not names:
        names = base.own_ids or [""] * base.link_count
        twins = twins and twins._replace(names=base.twin_own_ids or [""] * len(twins.links))
    return _rebased(
        changes,
        tail=np.append(base.tail, ends[:, 0].astype(np.int32)),
        head=np.append(base.head, ends[:, 1].astype(np.int32)),
        weight=np.append(base.weight, weights[:, 0]),
        reverse_weight=np.append(base.reverse_weight, weights[:, 1]),
        two_way=np.append(base.two_way, two_way),
        link_names=[*names, *ids] if names else None,
        columns=base.columns.with_rows(ids),
        geography=geography,
        twins=twins,
    )


def with_capacities(changes: Changes, links: Longs, capacities: Floats) -> Changes:
    """They go in a column of their own, which holds over any other, whatever its lanes, units and directions."""
    base, columns = changes.base, changes.base.columns
    name = columns.roles.get(CHANGED) or _unused_name(columns)
    changed = np.array(columns[name]) if name in columns else np.full(base.link_count, np.nan)
    changed[links] = capacities
    twins = base.twins
    if twins is not None:
        twins = twins._replace(columns=twins.columns.with_column(name, np.full(len(twins.links), np.nan)))
    own = columns.role("capacity")
    is_as_written = own is not None and not unit_column(list(columns), columns.roles["capacity"])
    if own is not None and is_as_written and own.dtype.kind in "if" and "capacity_lanes" not in columns.roles:
        columns = columns.with_column(columns.roles["capacity"], np.where(np.isnan(changed), own, changed))
    return _rebased(changes, columns=columns.with_column(name, changed, CHANGED), twins=twins)


def counting_bits(changes: Changes) -> Changes:
    """Where the links have no capacities yet, the name of the new column keeps their unit."""
    columns = changes.base.columns
    if CHANGED in columns.roles or "capacity" in columns.roles:
        return changes
    name, unknown = _unused_name(columns, "_bps"), np.full(changes.base.link_count, np.nan)
    return _rebased(changes, columns=columns.with_column(name, unknown, CHANGED))


def _unused_name(columns: LinkColumns, unit: str = "") -> str:
    name = (CHANGED if columns.find("capacity") else "capacity") + unit
    while name in columns:
        name += "_"
    return name
