"""What users ask to change, in their own units, and how that is carried out."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, counted, notify
from byway._graph.weights import CLOSED, Place
from byway._scenario.changes.bases import counting_bits, with_capacities, with_links
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.grid import check_room, exact_products, exact_values


class Amounts(NamedTuple):
    """A row of numbers for each of some links."""

    links: Longs
    values: Floats
    place: Place


class NewLinks(NamedTuple):
    ends: Longs
    weights: Floats
    """Rows as for `Edits.weights`."""
    ids: Sequence[str]
    capacities: Floats
    place: Place


@dataclass
class Edits:
    """They are made in this order, so a closure holds whatever else is said of its link."""

    reopened: Sequence[int] = ()
    weights: Amounts | None = None
    """One weight for each open direction, one from tail to head, and one back. NaN stands for "not given"."""
    factors: Amounts | None = None
    capacities: Amounts | None = None
    new_links: NewLinks | None = None
    closed_nodes: Sequence[int] = ()
    closed_links: Sequence[int] | Longs = ()
    has_rates: bool = False
    """Whether any capacity was given as a bit rate."""


def edited(before: Changes, edits: Edits) -> Changes:
    changes = before
    if len(edits.reopened):
        links = np.array(edits.reopened, np.int64)
        changes = changes.then(links, changes.last_open(links))
    if edits.weights and edits.factors:
        _refuse_both(before, edits.weights, edits.factors)
    if edits.weights:
        changes = _reweighted(changes, _once_each(before, edits.weights, "weights"))
    if edits.factors:
        changes = _multiplied(changes, _once_each(before, edits.factors, "factors"))
    if edits.has_rates:
        changes = counting_bits(changes)
    if edits.capacities:
        links, values, _ = _once_each(before, edits.capacities, "capacities")
        changes = with_capacities(changes, links, values[:, 0])
    if edits.new_links:
        changes = _extended(changes, edits.new_links, before)
    if changes.base is not before.base:
        changes.base.lineage.parent = before.base
    if len(before.nodes) and changes is not before:
        changes = changes.keeping_nodes_down()
    return changes.closing(edits.closed_nodes, edits.closed_links)


def _once_each(changes: Changes, amounts: Amounts, noun: str) -> Amounts:
    """A repeated row says nothing new. Two that differ cannot both hold."""
    links, values, place = amounts
    if len(links) < 2 or np.diff(np.sort(links)).all():
        return amounts
    _, kept, inverse = np.unique(links, return_index=True, return_inverse=True)
    firsts = kept[inverse]
    differ = ((values != values[firsts]) & ~(np.isnan(values) & np.isnan(values[firsts]))).any(axis=1)
    if differ.any():
        row = int(differ.argmax())
        both = ", with both directions in it" if noun == "weights" else ""
        raise InputError(
            f"{place(row)}: {changes.base.describe_link(int(links[row]))} gets two {noun}, here and at "
            f"{place(int(firsts[row]))}; keep one{both}."
        )
    return Amounts(links[kept], values[kept], lambda row: place(int(kept[row])))


def _refuse_both(changes: Changes, weights: Amounts, factors: Amounts) -> None:
    shared, weight_rows, factor_rows = np.intersect1d(weights.links, factors.links, return_indices=True)
    if len(shared):
        raise InputError(
            f"{factors.place(int(factor_rows[0]))}: {changes.base.describe_link(int(shared[0]))} gets a factor here "
            f"and a weight at {weights.place(int(weight_rows[0]))}; keep one."
        )


def _reweighted(changes: Changes, weights: Amounts) -> Changes:
    links, values, place = weights
    is_open = changes.weights_of(links) != CLOSED
    wanted = np.where(is_open & ~np.isnan(values[:, :1]), values[:, :1], values[:, 1:])
    if not is_open.all():
        _note_closed(changes, weights, np.flatnonzero(~is_open.any(axis=1) & np.isfinite(values[:, 0])), "weight")
    changes, exact = exact_values(changes, wanted, place)
    if (kept := np.isnan(wanted)).any():
        exact[kept] = changes.weights_of(links)[kept]
    return check_room(changes.then(links, exact), exact, place)


def _multiplied(changes: Changes, factors: Amounts) -> Changes:
    links, values, place = factors
    now = changes.weights_of(links)
    _note_closed(changes, factors, np.flatnonzero((now == CLOSED).all(axis=1)), "factor")
    changes, exact = exact_products(changes, now, values[:, 0], place)
    return check_room(changes.then(links, exact), exact, place)


def _note_closed(changes: Changes, amounts: Amounts, rows: Longs, noun: str) -> None:
    if len(rows):
        link = changes.base.describe_link(int(amounts.links[rows[0]]))
        others = f", and so do {counted(len(rows) - 1, 'other')}" if len(rows) > 1 else ""
        notify(
            f"{amounts.place(int(rows[0]))}: {link} has no open direction to take this {noun}, and stays "
            f'closed{others}. To open it, give a weight for each direction, or false under "closed".'
        )


def _extended(changes: Changes, new: NewLinks, before: Changes) -> Changes:
    either, wanted = new.weights[:, :1], new.weights[:, 1:]
    is_open = np.array([True, not before.directed])
    wanted = np.where(is_open & ~np.isnan(either), either, wanted)
    changes, exact = exact_values(changes, np.nan_to_num(wanted, nan=np.inf, posinf=np.inf), new.place)
    links = changes.base.link_count + np.arange(len(exact))
    two_way = np.where((exact == CLOSED).all(axis=1), is_open[1], (exact != CLOSED).all(axis=1))
    changes = check_room(with_links(changes, new.ends, exact, two_way, new.ids), exact, new.place)
    known = ~np.isnan(new.capacities)
    return with_capacities(changes, links[known], new.capacities[known]) if known.any() else changes
