"""Twins are links between the same nodes whose lines coincide. They are one road, and none is a way round another."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, remark
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Shapes
from byway._graph.link_columns import LinkColumns, Twins
from byway._graph.weights import to_numbers
from byway._io.files.options import Options
from byway._io.networks.lines.levels import are_apart
from byway._io.networks.lines.vertices import least_of, offsets, tolerance

_PROBE = 0.382
"""A share of a line's length, at which different lines are unlikely to cross."""


def refuse_keep_twins(name: str, options: Options) -> None:
    if options.keep_twins:
        raise InputError(
            f"{name}: {Option.keep_twins} is only for maps, as other links are never merged; leave it out."
        )


def merge_twins(builder: GraphBuilder, options: Options) -> GraphBuilder:
    """The first of each set of twins stands for all. It takes the best weight each way, and answers to every id."""
    if builder.geography is None or builder.geography.shapes is None:
        refuse_keep_twins(builder.name, options)
        return builder
    if options.keep_twins:
        return builder
    firsts, turned = _find_twins(builder, builder.geography.shapes)
    is_kept = firsts == np.arange(len(firsts))
    if is_kept.all():
        return builder
    kept, rest, links = np.flatnonzero(is_kept), np.flatnonzero(~is_kept), (np.cumsum(is_kept) - 1)[firsts]
    place, (names, columns) = builder.place, _with_ids(builder)
    merged = replace(
        builder,
        tail=builder.tail[kept],
        head=builder.head[kept],
        place=lambda link: place(int(kept[link])),
        link_names=_pick(names, kept),
        columns=columns.take(kept),
        geography=builder.geography.take(kept),
        levels=None,
    )
    is_open = _open_ways(builder, turned)
    _take_best(merged, builder, links, turned, is_open)
    sides = np.vstack([is_open[:, rest], is_open[:, firsts[rest]]])
    merged.twins = Twins(links[rest], turned[rest], sides, _pick(names, rest), columns.take(rest))
    remark("twins", f"{counted(len(rest), 'link')} merged with another that is drawn in the same place")
    return merged


def _pick(names: Sequence[str] | None, links: Longs) -> list[str] | None:
    return [names[link] for link in links.tolist()] if names else None


def _with_ids(builder: GraphBuilder) -> tuple[Sequence[str] | None, LinkColumns]:
    """Links that had only their positions to go by get those as ids, since they are about to change."""
    columns = builder.columns
    if builder.link_names or "fid" in columns:
        return builder.link_names, columns
    rows, are_named = np.arange(len(builder.tail)), "name" in columns.roles
    lazy = {name: partial(columns.__getitem__, name) for name in columns}
    columns = LinkColumns({**lazy, "fid": rows}, columns.roles | ({} if are_named else {"id": "fid"}))
    return None if are_named else list(map(str, rows.tolist())), columns


def _facing(sides: NDArray[Any], turned: Flags) -> NDArray[Any]:
    """Two rows, along each link and against it, become along and against its first twin."""
    return np.where(turned, sides[::-1], sides)


def _open_ways(builder: GraphBuilder, turned: Flags) -> Flags:
    along, against = (~np.broadcast_to(closed, len(turned)) for closed in builder.closed)
    return _facing(np.stack([along, against & builder.two_way]), turned)


def _take_best(merged: GraphBuilder, builder: GraphBuilder, links: Longs, turned: Flags, is_open: Flags) -> None:
    along, against = (np.bincount(links, side) > 0 for side in is_open)
    merged.two_way = against | (np.bincount(links, np.broadcast_to(builder.two_way, len(links))) > 0)
    merged.closed = (~along, merged.two_way & ~against)
    if builder.weights is None:
        return
    given = (builder.weights, builder.weights if builder.reverse_weights is None else builder.reverse_weights)
    weights = _facing(np.stack([to_numbers(side, builder.place) for side in given]), turned)
    best = np.full((2, len(along)), weights.max())
    for side in range(2):
        np.minimum.at(best[side], links[is_open[side]], weights[side, is_open[side]])
    merged.weights = np.where(along, best[0], np.where(against, best[1], 0))
    merged.reverse_weights = best[1] if np.any(along & against & (best[0] != best[1])) else None


class _Courses:
    """Lines by the share of their length, so that two compare alike whatever vertices they are drawn with."""

    def __init__(self, shapes: Shapes, origins: Floats, on_earth: bool) -> None:
        self._shapes = Shapes(offsets(shapes.points, origins[shapes.owners], on_earth), shapes.first)
        steps = np.hypot(*np.diff(self._shapes.points, axis=0).T)
        self.lengths = self._shapes.lengths(steps)
        steps /= np.maximum(self.lengths, 1e-300)[shapes.owners[:-1]]
        steps[shapes.first[1:-1] - 1] = 1
        self._passed = np.concatenate([[0], np.cumsum(steps)])  # each line spans 1, or 0 if it has no length

    def at(self, lines: Longs, shares: Floats | float) -> Floats:
        start, stop = self._passed[self._shapes.first[lines]], self._passed[self._shapes.first[lines + 1] - 1]
        passed = start + shares * (stop - start)
        return np.column_stack([np.interp(passed, self._passed, axis) for axis in self._shapes.points.T])

    def follow(self, lines: Longs, others: Longs, turned: Flags, reach: float) -> Flags:
        """Whether every vertex of each line is where the other line is by then."""
        own = self._shapes.take(lines)
        owners, passed = own.owners, Shapes(self._passed, self._shapes.first).take(lines).points
        shares = passed - passed[own.first[owners]]
        there = self.at(others[owners], np.where(turned[owners], 1 - shares, shares))
        alike: Flags = np.bincount(owners, np.hypot(*(there - own.points).T) > reach, len(lines)) == 0
        return alike


def _find_twins(builder: GraphBuilder, shapes: Shapes) -> tuple[Longs, Flags]:
    """Each link's first twin, which may be itself, and whether it runs against that."""
    firsts, turned = np.arange(len(shapes)), np.zeros(len(shapes), np.bool_)
    links, ends = _parallel(builder, shapes)
    if not len(links):
        return firsts, turned
    on_earth = builder.geographic is not False
    own = shapes.take(links)
    courses = _Courses(own, own.points[own.first[ends]], on_earth)
    reach = 2 * tolerance(courses.lengths, on_earth)  # each of two lines may be off by it
    left = np.arange(len(links))
    probes = ((courses.at(left, _PROBE) + courses.at(left, 1 - _PROBE)) * [0.4, 0.3]).sum(axis=1)
    left = np.lexsort((probes, ends))
    while len(left):
        runs = np.cumsum((np.diff(ends[left], prepend=-1) != 0) | (np.diff(probes[left], prepend=0) > reach))
        leaders = least_of(runs, left)
        left, leaders = left[left != leaders], leaders[left != leaders]
        is_twin = np.zeros(len(left), np.bool_)
        for against in (False, True):
            rows = np.flatnonzero(~is_twin)
            one, other, flags = left[rows], leaders[rows], np.full(len(rows), against)
            is_same = courses.follow(one, other, flags, reach) & courses.follow(other, one, flags, reach)
            if builder.levels is not None:
                is_same &= ~are_apart(builder.levels[links[one]], builder.levels[links[other]])
            is_twin[rows[is_same]] = True
            firsts[links[one[is_same]]], turned[links[one[is_same]]] = links[other[is_same]], against
        left = left[~is_twin]
    turned = np.where(
        builder.tail == builder.head, turned, builder.tail != builder.tail[firsts]
    )  # ends overrule drawing
    return firsts, turned


def _parallel(builder: GraphBuilder, shapes: Shapes) -> tuple[Longs, Longs]:
    """The drawn links that share both ends with another, and for each the position of the first such among them."""
    drawn = np.flatnonzero(shapes.sizes)
    low, high = np.minimum(builder.tail, builder.head)[drawn], np.maximum(builder.tail, builder.head)[drawn]
    _, ends, counts = np.unique(
        low.astype(np.int64) * len(builder.labels) + high, return_inverse=True, return_counts=True
    )
    shared = np.flatnonzero(counts[ends] > 1)
    return drawn[shared], least_of(ends[shared], np.arange(len(shared)))
