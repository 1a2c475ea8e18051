"""What users ask to change, in their own units, and how that is carried out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, notify
from byway._graph.weights import CLOSED, Place
from byway._scenario.changes.additions import with_capacities, with_links
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.directions import with_reverses
from byway._scenario.changes.grid import check_room, exact_products, exact_values


class Amounts(NamedTuple):
    """A row for each of some links: from tail to head, and back. NaN stands for "not given"."""

    links: Longs
    values: Floats
    place: Place
    opens: Flags | bool = False
    """Of weights: whether they were given by direction, and so open one that is closed."""


class NewLinks(NamedTuple):
    ends: Longs
    weights: Floats
    """Three for each: one for either direction, or else one there and one back."""
    ids: list[str]
    place: Place


@dataclass
class Edits:
    """They are made in this order, so a closure holds whatever else is said of its link."""

    opened: Sequence[int] = ()
    weights: Amounts | None = None
    factors: Amounts | None = None
    new_links: NewLinks | None = None
    capacities: Amounts | None = None
    has_rates: bool = False
    """Whether any capacity was given as a bit rate."""
    nodes: Sequence[int] = ()
    closed: Sequence[int] = ()


def edited(before: Changes, edits: Edits, two_way: bool | None) -> Changes:
    """A link opens or closes with its reverse, unless the edits say otherwise of that one."""
    changes, count = before, before.base.link_count
    opened, closed = (np.array(links, np.int64) for links in (edits.opened, edits.closed))
    if len(opened):
        reverses = np.setdiff1d(with_reverses(before, opened[opened < count], two_way), closed)
        changes = changes.opening(np.union1d(opened, reverses))
    if edits.weights and edits.factors:
        _refuse_both(before, edits.weights, edits.factors)
    if edits.weights:
        changes = _reweighted(changes, edits.weights)
    if edits.factors:
        changes = _multiplied(changes, _once_each(changes, edits.factors, "factors"))
    if edits.new_links:
        changes = _extended(changes, edits.new_links)
    if edits.capacities:
        changes = with_capacities(changes, *_once_each(changes, edits.capacities, "capacities")[:2], edits.has_rates)
    reverses = np.setdiff1d(with_reverses(changes, closed, two_way), opened)  # a contraflow lane is no longer one
    return changes.closing(edits.nodes, np.union1d(closed, reverses))


def _cells(amounts: Amounts) -> tuple[Longs, Longs, Floats]:
    """Of each amount that is given: its link and direction as one number, its row, and its value."""
    rows, sides = np.nonzero(~np.isnan(amounts.values))
    return 2 * amounts.links[rows] + sides, rows, amounts.values[rows, sides]


def _once_each(changes: Changes, amounts: Amounts, noun: str) -> Amounts:
    """A repeated row says nothing new. Two that differ for one direction cannot both hold."""
    if len(amounts.links) < 2 or np.diff(np.sort(amounts.links)).all():
        return amounts
    (cells, rows, values), place = _cells(amounts), amounts.place
    _, firsts, inverse = np.unique(cells, return_index=True, return_inverse=True)
    if len(differ := np.flatnonzero(values != values[firsts[inverse]])):
        row, first = int(rows[differ[0]]), int(rows[firsts[inverse[differ[0]]]])
        both = ", with both directions in it" if noun == "weights" else ""
        raise InputError(
            f"{place(row)}: {changes.base.describe_link(int(amounts.links[row]))} gets two {noun}, here and at "
            f"{place(first)}; keep one{both}."
        )
    links, kept = np.unique(amounts.links, return_index=True)
    merged = np.full((len(links), 2), np.nan)
    merged[links.searchsorted(cells // 2), cells % 2] = values
    return Amounts(links, merged, lambda row: place(int(kept[row])))


def _refuse_both(changes: Changes, weights: Amounts, factors: Amounts) -> None:
    (weighed, weight_rows, _), (scaled, factor_rows, _) = _cells(weights), _cells(factors)
    shared, one, other = np.intersect1d(weighed, scaled, return_indices=True)
    if len(shared):
        raise InputError(
            f"{factors.place(int(factor_rows[other[0]]))}: {changes.base.describe_link(int(shared[0]) // 2)} gets a "
            f"factor here and a weight at {weights.place(int(weight_rows[one[0]]))}; keep one."
        )


def _reweighted(changes: Changes, weights: Amounts) -> Changes:
    links, values, place, opens = weights
    opens = np.broadcast_to(opens, len(links))
    reopened = np.intersect1d(links[opens & np.isfinite(values).any(axis=1)], changes.closed)
    if len(reopened):  # only in the directions that get a number
        changes = replace(changes, closed=np.setdiff1d(changes.closed, reopened))
    is_open = changes.weights_of(links) != CLOSED
    _note_closed(changes, weights, is_open | opens[:, None], "weight")
    weights = weights._replace(values=np.where(is_open | opens[:, None], values, np.nan))
    links, values, place, _ = _once_each(changes, weights, "weights")
    values[np.isnan(values) & np.isin(links, reopened)[:, None]] = np.inf
    changes, exact = exact_values(changes, values, place)
    return _weighing(changes, links, np.where(np.isnan(values), changes.weights_of(links), exact), place)


def _multiplied(changes: Changes, factors: Amounts) -> Changes:
    links, values, place, _ = factors
    if len(zeros := np.nonzero(values == 0)[0]):
        raise InputError(
            f"{place(int(zeros[0]))}: a factor of 0 would make the link free, but a speed of 0 would close it. "
            "Close it, or give it the weight 0."
        )
    _note_closed(changes, factors, changes.weights_of(links) != CLOSED, "factor")
    changes, exact = exact_products(changes, links, np.where(np.isnan(values), 1, values), place)
    return _weighing(changes, links, exact, place)


def _weighing(changes: Changes, links: Longs, exact: Longs, place: Place) -> Changes:
    """A link that is left with no open direction closes, and keeps the weights that it had."""
    closes = (exact == CLOSED).all(axis=1)
    return check_room(changes.reweighted(links[~closes], exact[~closes]), exact, place).closing((), links[closes])


def _note_closed(changes: Changes, amounts: Amounts, is_open: Flags, noun: str) -> None:
    is_given = np.isfinite(amounts.values)
    is_taken = (is_open & is_given).any(axis=1) & ~np.isin(amounts.links, changes.closed)
    if len(rows := np.flatnonzero(is_given.any(axis=1) & ~is_taken)):
        link = changes.base.describe_link(int(amounts.links[rows[0]]))
        others = f", and so do {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
        notify(
            f"{amounts.place(int(rows[0]))}: {link} has no open direction to take this {noun}, and stays "
            f'closed{others}. To open it, give a weight for each direction, or false under "closed".'
        )


def _extended(changes: Changes, new: NewLinks) -> Changes:
    either, original = new.weights[:, :1], changes.base.as_read
    is_open = np.array([True, not original.is_bare or original.two_way.all()])
    wanted = np.where(is_open & ~np.isnan(either), either, new.weights[:, 1:])
    changes, exact = exact_values(changes, np.nan_to_num(wanted, nan=np.inf, posinf=np.inf), new.place)
    two_way = np.where((exact == CLOSED).all(axis=1), is_open[1], (exact != CLOSED).all(axis=1))
    return check_room(with_links(changes, new.ends, exact, two_way, new.ids), exact, new.place)
