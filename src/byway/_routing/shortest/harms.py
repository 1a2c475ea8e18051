"""The harm of failures, in the user's units."""

import sys
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Floats, Longs
from byway._graph.weights import Scale
from byway._scenario.trips.trips import Trips

_EXACT = 2**53  # a float holds every integer up to here


@dataclass(frozen=True, eq=False)
class Harms:
    """Each array but `order` goes by the failures' own numbers. The worst pair is two node numbers, or -1 twice."""

    order: Longs
    """The failures, worst first."""
    cut_off: NDArray[Any]
    lengthened: NDArray[Any]
    added_distance: Floats
    worst_added: Floats
    worst_source: Longs
    worst_target: Longs
    cut_off_error: Floats | None = None
    """Standard errors, if a sample was asked for."""
    added_distance_error: Floats | None = None
    sweeps: int = 0
    """The size of the sample, if these are estimates."""


def exact_harms(trips: Trips, rows: Longs) -> Harms:
    """From a tally's rows."""
    return harms_on_grids(trips.scale, trips.graph.scale, rows)


def harms_on_grids(scale: Scale | None, distances: Scale, rows: Longs) -> Harms:
    """The same, given the grids of the trips' weights and of the lengths."""
    cut_off, lengthened, low, high, worst, source, target = rows.T
    return Harms(
        worst_first(cut_off, high, low.view(np.uint64), lengthened),
        cut_off if scale is None else scale.to_floats(cut_off),
        lengthened if scale is None else scale.to_floats(lengthened),
        _wide_floats(low, high, distances.step * (1 if scale is None else scale.step)),
        distances.to_floats(worst),
        np.where(worst, source, -1),
        np.where(worst, target, -1),
    )


def worst_first(*keys: NDArray[Any]) -> Longs:
    """Orders rows by each key in turn, descending, and then by number. Keys are 0 or more."""
    harmful = np.logical_or.reduce([key != 0 for key in keys])
    rows = np.flatnonzero(harmful)[::-1]
    ascending = np.lexsort([key[rows] for key in keys[::-1]])
    return np.concatenate([rows[ascending[::-1]], np.flatnonzero(~harmful)])


def _wide_floats(low: Longs, high: Longs, step: Fraction) -> Floats:
    """128-bit sums of steps, rounded once."""
    floats, wide = np.zeros(len(low)), (low != 0) | (high != 0)
    if max(step.numerator, step.denominator) <= _EXACT:
        wide &= (high != 0) | (low.view(np.uint64) > _EXACT // step.numerator)
        floats = low * float(step.numerator) / step.denominator
    times, divisor = step.as_integer_ratio()
    most = int(sys.float_info.max) * divisor
    words = zip(low[wide].view(np.uint64).tolist(), high[wide].tolist(), strict=True)
    products = ((upper << 64 | lower) * times for lower, upper in words)
    floats[wide] = [product / divisor if product <= most else np.inf for product in products]
    return floats
