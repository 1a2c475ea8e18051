"""The changes that need a base of their own: a finer grid, more links, and other capacities."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._graph.data import GraphData
from byway._graph.geo.geography import Shapes
from byway._graph.link_columns import CHANGED, CHANGED_BACK, LinkColumns
from byway._graph.weights import regridded
from byway._scenario.changes.changes import NOTHING, Changes, Weights


class Additions(NamedTuple):
    """All that a base has beyond the network as read. Each base is made from that, so none holds another."""

    digits: int = 0
    """By which the grid is finer."""
    ends: Longs = NOTHING.reshape(0, 2)
    """Of the new links, as are the next three."""
    weights: Longs = NOTHING.reshape(0, 2)
    two_way: Flags = np.zeros(0, np.bool_)
    ids: tuple[str, ...] = ()
    capacities: Floats = np.zeros((0, 2))
    """Each way, for the links up to the last that has one. NaN where it stays."""
    counts_bits: bool = False
    """Whether they are bit rates. Where the links had none, the name of the new column keeps that."""

    @staticmethod
    def of(changes: Changes) -> "Additions":
        additions: Additions = changes.base.additions or Additions()
        return additions

    def applied_to(self, original: GraphData) -> GraphData:
        scale = original.scale.finer(self.digits)
        along, back = (regridded(side, original.scale, scale) for side in (original.weight, original.reverse_weight))
        data = replace(original, weight=along, reverse_weight=back, scale=scale, original=original, additions=self)
        data = self._with_links(data) if self.ids else data
        return self._with_capacities(data) if len(self.capacities) else data

    def _with_links(self, data: GraphData) -> GraphData:
        """They follow the last, are drawn straight, and have a gap in each column but that of the ids."""
        geography, names, twins = data.geography, data.link_names, data.twins
        if geography is not None and (shapes := geography.shapes) is not None:
            geography = replace(
                geography, shapes=Shapes(shapes.points, np.pad(shapes.first, (0, len(self.ids)), "edge"))
            )
        if any(self.ids) and not names:
            names = data.own_ids or [""] * data.link_count
            twins = twins and twins._replace(names=data.twin_own_ids or [""] * len(twins.links))
        return replace(
            data,
            tail=np.append(data.tail, self.ends[:, 0].astype(np.int32)),
            head=np.append(data.head, self.ends[:, 1].astype(np.int32)),
            weight=np.append(data.weight, self.weights[:, 0]),
            reverse_weight=np.append(data.reverse_weight, self.weights[:, 1]),
            two_way=np.append(data.two_way, self.two_way),
            link_names=[*names, *self.ids] if names else None,
            columns=data.columns.with_rows(self.ids),
            geography=geography,
            twins=twins,
        )

    def _with_capacities(self, data: GraphData) -> GraphData:
        """They go in columns of their own, which hold over any other, whatever its lanes, units and directions."""
        from byway._io.files.tables.amounts import unit_column

        columns, twins, sides = data.columns, data.twins, _padded(self.capacities, data.link_count)
        if (earlier := columns.role(CHANGED)) is not None:  # from an index of format 3
            sides = np.where(np.isnan(sides), earlier[:, None], sides)
        name = columns.roles.get(CHANGED) or _unused_name(columns, self.counts_bits)
        own = columns.role("capacity")
        is_as_written = own is not None and not unit_column(list(columns), columns.roles["capacity"])
        if own is not None and is_as_written and own.dtype.kind in "if" and "capacity_lanes" not in columns.roles:
            columns = columns.with_column(columns.roles["capacity"], np.where(np.isnan(sides[:, 0]), own, sides[:, 0]))
        roles = (
            {CHANGED: name}
            if np.array_equal(sides[:, 0], sides[:, 1], True)
            else {CHANGED: name, CHANGED_BACK: f"{name}_back_"}
        )
        for (role, name), side in zip(roles.items(), sides.T, strict=False):
            columns = columns.with_column(name, side, role)
            twins = twins and twins._replace(columns=twins.columns.with_column(name, np.full(len(twins.links), np.nan)))
        return replace(data, columns=columns, twins=twins)


def _rebased(changes: Changes, **fields: Any) -> Changes:
    return replace(changes, base=Additions.of(changes)._replace(**fields).applied_to(changes.base.as_read))


def with_digits(changes: Changes, more: int) -> Changes:
    """With fewer, it rounds the weights that have changed. Those that were read have no digits to lose."""
    if not more:
        return changes
    own, (links, values) = Additions.of(changes), changes.weights
    grids = changes.base.scale, changes.base.as_read.scale.finer(own.digits + more)
    changes = _rebased(changes, digits=own.digits + more, weights=regridded(own.weights, *grids))
    return replace(changes, weights=Weights(links, regridded(values, *grids)))


def with_links(changes: Changes, ends: Longs, weights: Longs, two_way: Flags, ids: list[str]) -> Changes:
    own = Additions.of(changes)
    ends, weights = np.vstack([own.ends, ends]), np.vstack([own.weights, weights])
    return _rebased(changes, ends=ends, weights=weights, two_way=np.append(own.two_way, two_way), ids=(*own.ids, *ids))


def with_capacities(changes: Changes, links: Longs, values: Floats, are_rates: bool) -> Changes:
    own = Additions.of(changes)
    capacities = _padded(own.capacities, max(len(own.capacities), int(links.max()) + 1))
    capacities[links] = np.where(np.isnan(values), capacities[links], values)
    return _rebased(changes, capacities=capacities, counts_bits=own.counts_bits if len(own.capacities) else are_rates)


def _padded(capacities: Floats, count: int) -> Floats:
    return np.vstack([capacities, np.full((count - len(capacities), 2), np.nan)])


def _unused_name(columns: LinkColumns, counts_bits: bool) -> str:
    name = (CHANGED if columns.find("capacity") else "capacity") + "_bps" * (
        counts_bits and "capacity" not in columns.roles
    )
    while name in columns:
        name += "_"
    return name
