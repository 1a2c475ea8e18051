"""New weights on a graph's grid, which is made finer where they need it. No weight that stays is ever rounded."""

import math
from fractions import Fraction

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, notify
from byway._core.options import Option
from byway._graph.weights import CLOSED, MAX_DECIMALS, MAX_TOTAL, NOTICEABLE, SIGNIFICANT_DIGITS, Place
from byway._scenario.changes.additions import Additions, with_digits
from byway._scenario.changes.changes import Changes

TYPED = 10**15
"""A float holds any number below this as it was typed."""
_SPARE_DIGITS = 2
"""Kept for later changes, where the weights must be rounded in any case."""


def with_room(changes: Changes, added: Floats, place: Place) -> Changes:
    """Gives back the digits that earlier changes took, as far as these further weights need their room."""
    with np.errstate(over="ignore"):
        steps = changes.longest_route + added.sum(where=np.isfinite(added)) / float(changes.base.scale.step)
    if not 0.99 * MAX_TOTAL < steps < math.inf or not (digits := Additions.of(changes).digits):
        return changes
    after = with_digits(changes, -min(math.ceil(math.log10(steps / (0.99 * MAX_TOTAL))), digits))
    links = np.append(changes.weights.links, np.arange(changes.base.as_read.link_count, changes.base.link_count))
    old, new = (own.base.scale.to_floats(own.weights_of(links).clip(0)) for own in (changes, after))
    if np.any(np.abs(new - old) > NOTICEABLE * old):
        notify(
            f"{place(int(np.nan_to_num(added, posinf=0).argmax()) // 2)}: beside a weight this large, those of earlier "
            f"changes are rounded to multiples of {after.base.scale.to_float(1):g}, so that sums stay exact."
        )
    return after


def as_fine_as(earlier: Changes, later: Changes) -> Changes:
    """The later version, on a grid that also holds the earlier one's weights, as far as there is room."""
    digits = round(math.log10(later.base.scale.step / earlier.base.scale.step))
    room = math.floor(math.log10(0.99 * MAX_TOTAL / max(later.longest_route, 1)))
    return with_digits(later, max(min(digits, room), 0))


def exact_values(changes: Changes, values: Floats, place: Place) -> tuple[Changes, Longs]:
    """For a row of two weights for each link. One that is not finite becomes CLOSED."""
    changes = with_room(changes, values, place)
    scale, finite = changes.base.scale, np.isfinite(values)
    numbers = np.where(finite, values, 0)
    with np.errstate(over="ignore"):
        grid = scale.to_grid(numbers)
    fits = (scale.to_floats(grid) == numbers) & (grid < TYPED)
    if fits.all():
        return changes, np.where(finite, grid.astype(np.int64), CLOSED)
    step = scale.step
    steps = {value: Fraction(repr(value)) / step for value in set(numbers[~fits].tolist())}
    exact = np.where(finite & fits, grid, CLOSED).astype(np.int64)
    return _fit(changes, exact, np.flatnonzero(~fits), [steps[value] for value in numbers[~fits].tolist()], place)


def exact_products(changes: Changes, links: Longs, factors: Floats, place: Place) -> tuple[Changes, Longs]:
    """The links' two weights times their two factors. An infinite one closes its direction."""
    with np.errstate(over="ignore"):
        changes = with_room(changes, changes.base.scale.to_floats(changes.weights_of(links).clip(1)) * factors, place)
    weights = changes.weights_of(links)
    is_open = (weights != CLOSED) & np.isfinite(factors)
    products = weights * np.where(factors < TYPED, factors, 0)
    is_whole = is_open & (factors == np.rint(factors)) & (factors < TYPED) & (products < TYPED)
    cells = np.flatnonzero(is_open & ~is_whole)
    times = factors.flat[cells].tolist()
    ratios = {factor: Fraction(repr(factor)) for factor in set(times)}
    steps = [ratios[factor] * weight for factor, weight in zip(times, weights.flat[cells].tolist(), strict=True)]
    return _fit(changes, np.where(is_whole, products, CLOSED).astype(np.int64), cells, steps, place)


def _fit(changes: Changes, exact: Longs, cells: Longs, steps: list[Fraction], place: Place) -> tuple[Changes, Longs]:
    """Completes `exact`, whose `cells` are to hold so many `steps` of the present grid."""
    if (largest := max(steps, default=Fraction())) > MAX_TOTAL:
        raise _too_large(place(int(cells[steps.index(largest)]) // 2))
    digits = 0
    if broken := {amount for amount in steps if amount.denominator > 1}:
        added = math.fsum(map(float, steps)) + float(exact.sum(dtype=np.float64, where=exact > 0))
        room = math.floor(math.log10(0.99 * MAX_TOTAL / max(changes.longest_route + added, 1)))
        digits = _digits_for(broken, max(min(room, MAX_DECIMALS - changes.base.scale.decimals), 0))
    times = 10**digits
    changes, exact = with_digits(changes, digits), np.where(exact == CLOSED, CLOSED, exact * times)
    exact.flat[cells] = [_nearest(amount, times) for amount in steps]
    if spoilt := {amount for amount in broken if _error(amount, times) > NOTICEABLE}:
        cell = next(int(cell) for cell, amount in zip(cells, steps, strict=True) if amount in spoilt)
        scale = changes.base.scale
        notify(
            f"{place(cell // 2)}: the weight becomes {scale.to_float(int(exact.flat[cell])):.15g}. New weights are "
            f"rounded to multiples of {scale.to_float(1):g}, so that sums stay exact beside the largest ones."
        )
    return changes, exact


def _nearest(amount: Fraction, times: int) -> int:
    return (2 * amount.numerator * times + amount.denominator) // (2 * amount.denominator)


def _error(amount: Fraction, times: int) -> float:
    """That of rounding, as a share of the amount."""
    whole = amount.numerator * times
    return abs(_nearest(amount, times) * amount.denominator - whole) / whole


def _digits_for(amounts: set[Fraction], room: int) -> int:
    """The fewest that hold each amount as it was typed, or else as many of its digits as a file's weights keep."""
    common, largest = math.lcm(*{amount.denominator for amount in amounts}), max(amounts)
    for digits in range(room + 1):
        if not 10**digits % common and largest * 10**digits < TYPED:
            return digits
    most = max(room - _SPARE_DIGITS, 0)
    for digits in range(room):
        allowed = 10.0**-SIGNIFICANT_DIGITS if digits < most else NOTICEABLE
        if all(_error(amount, 10**digits) <= allowed for amount in amounts):
            return digits
    return room


def check_room(changes: Changes, exact: Longs, place: Place) -> Changes:
    """Refuses new weights with which the length of a route could overflow."""
    if changes.longest_route >= MAX_TOTAL and changes.without_closures.longest_route >= MAX_TOTAL:
        raise _too_large(place(int(exact.argmax()) // 2))
    return changes


def _too_large(place: str) -> InputError:
    return InputError(
        f"{place}: with a weight this large, sums overflow. Close the link instead, or read the network with "
        f"fewer {Option.decimals}."
    )
