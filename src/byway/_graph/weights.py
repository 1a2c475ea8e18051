"""Exact weights. Every weight becomes an integer count of 10^-decimals, once, and no float enters a kernel.

With floats, 0.1 + 0.2 would lose a tie with 0.3, and the forward and reverse trees would disagree.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, check_whole, counted, notify, show
from byway._graph.columns import is_missing, plain_array
from byway._graph.ties import common_steps, keep_ratios

CLOSED = -1
"""The exact form of an infinite weight."""

MAX_TOTAL = 2**56
"""Bounds the length of any route: packed columns are at most 57 bits wide."""

MAX_DECIMALS = 300
SIGNIFICANT_DIGITS = 11
_FLOAT_DIGITS = 15
NOTICEABLE = 1e-6
_HUGE = 1e9

Place = Callable[[int], str]
"""Says where the value with some index came from, as in "links.csv, line 14"."""


class Scale(NamedTuple):
    """The grid: an exact value of 1 stands for 10^-decimals."""

    decimals: int
    steps: float = 0
    """If not 0, this many steps make 1, and `decimals` only says how many digits are worth showing."""

    @property
    def step(self) -> Fraction:
        """What an exact value of 1 stands for."""
        return 1 / Fraction(self.steps) if self.steps else Fraction(10) ** -self.decimals

    @property
    def divisor(self) -> float:
        return self.steps or float(10 ** max(self.decimals, 0))

    @property
    def factor(self) -> float:
        return 1.0 if self.steps else float(10 ** max(-self.decimals, 0))

    def finer(self, digits: int) -> "Scale":
        return Scale(self.decimals + digits, self.steps * 10**digits)

    def to_float(self, exact: int | None) -> float:
        """None stands for "cut off"."""
        return math.inf if exact is None else exact / self.divisor * self.factor

    def to_floats(self, exact: NDArray[Any]) -> Floats:
        """Negative values stand for "cut off"."""
        floats: Floats = exact / self.divisor
        if self.factor != 1:
            floats *= self.factor
        floats[exact < 0] = np.inf
        return floats

    def to_grid(self, values: NDArray[Any]) -> Floats:
        grid: Floats = values * self.divisor if self.factor == 1 else values / self.factor
        return np.rint(grid, out=grid)


def regridded(exact: Longs, old: Scale, new: Scale) -> Longs:
    """On a grid that is a whole number of times finer, or coarser."""
    times, divisor = (max(round(one.step / other.step), 1) for one, other in ((old, new), (new, old)))
    return exact if times == divisor else np.where(exact == CLOSED, CLOSED, (exact * times + divisor // 2) // divisor)


def to_numbers(values: Any, place: Place, noun: str = "weight") -> NDArray[Any]:
    """An array of integers or floats, each 0 or more."""
    array = np.asarray(values, dtype=object) if isinstance(values, list | tuple) else plain_array(values)
    if array.dtype.kind in "mM":
        raise InputError(f"the {noun}s are times, which have no one unit; give numbers, such as their total seconds.")
    if array.ndim != 1:
        raise InputError(f"the {noun}s have {array.ndim} dimensions; give a flat list of numbers.")
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        array = array.astype(str)  # the shortest text, so that a float32 0.1 is 0.1
    if array.dtype.kind not in "biuf":
        array = _parse(array.tolist(), place, noun)
    bad = np.flatnonzero(~(array >= 0))
    if len(bad):
        value = array[bad[0]].item()
        if value < 0:
            problem = f'{noun} "{value:.15g}" is negative; byway needs {noun}s of 0 or more'
            raise InputError(f"{place(bad[0])}: {problem}.")
        raise InputError(f"{place(bad[0])}: the {noun} is missing or NaN; give a number of 0 or more.")
    return array


def _parse(values: list[Any], place: Place, noun: str) -> NDArray[Any]:
    if set(map(type, values)) == {int} and max(map(abs, values)) < 2**63:
        return np.array(values, np.int64)
    floats = np.empty(len(values))
    for index, value in enumerate(values):
        try:
            floats[index] = math.nan if is_missing(value) or (isinstance(value, str) and not value) else float(value)
        except (TypeError, ValueError, OverflowError):
            problem = f"{noun} {show(value)} is not a number; give a number of 0 or more"
            raise InputError(f"{place(index)}: {problem}.") from None
    return floats


def make_exact(
    numbers: NDArray[Any], terms: int, place: Place, decimals: int | None = None, noun: str = "weight"
) -> tuple[Longs, Scale]:
    """Puts the result of `to_numbers` on a grid on which any `terms` of the values can be added up."""
    if decimals is None and (plain := _as_plain_decimals(numbers, terms)) is not None:
        return plain
    finite = np.isfinite(numbers)
    values = numbers[finite].astype(np.float64)
    finest = _finest_grid(values, terms)
    if decimals is not None:
        scale = Scale(check_whole("decimals", decimals, -MAX_DECIMALS, MAX_DECIMALS))
        if scale.decimals > finest:
            raise InputError(f"with {decimals} decimals, sums of these {noun}s overflow; use at most {finest}.")
    elif numbers.dtype.kind != "f" and finest >= 0:
        return numbers.astype(np.int64), Scale(0)
    else:
        scale = _choose_grid(values, finest)
    grid = scale.to_grid(values)
    if decimals is None and noun == "weight" and len(values):
        if (huge := _stand_for_closed(values, scale.to_floats(grid))) is not None:
            notify(
                f"{place(int(np.argmax(finite & (numbers >= huge))))}: weights of {huge:.15g} or more were taken to "
                f"mean closed ({counted(int((values >= huge).sum()), 'such weight')}), since the others would vanish "
                "beside them. If these links are open, give them smaller weights."
            )
            return make_exact(np.where(numbers >= huge, np.inf, numbers), terms, place)
        scale, grid = _keep_ties(values, scale, grid, terms)
    exact = np.full(len(numbers), CLOSED, np.int64)
    exact[finite] = grid
    rounded = scale.to_floats(exact[finite])
    changed = np.flatnonzero(np.abs(rounded - values) > NOTICEABLE * values)
    if len(changed):
        first = changed[0]
        reason = "as asked" if decimals is not None else "so that sums stay exact beside the largest ones"
        notify(
            f"{place(np.flatnonzero(finite)[first])}: {noun} {values[first]:.15g} becomes {rounded[first]:.15g}. "
            f"All {noun}s are rounded to multiples of {scale.to_float(1):g}, {reason}; "
            f"that changes {len(changed):,} of them noticeably."
        )
    return exact, scale


def _as_plain_decimals(numbers: NDArray[Any], terms: int) -> tuple[Longs, Scale] | None:
    """A shortcut for the usual case: a few decimals, which a sample shows, and no danger of overflow."""
    largest, sample = float(numbers.max(initial=0)), numbers[:1000]
    for scale in map(Scale, range(7)):
        if largest * scale.divisor >= min(1e9, MAX_TOTAL / 2 / max(terms, 1)):
            break
        if np.array_equal(scale.to_grid(sample) / scale.divisor, sample):
            grid = scale.to_grid(numbers)
            return (grid.astype(np.int64), scale) if np.array_equal(grid / scale.divisor, numbers) else None
    return None


def _stand_for_closed(values: Floats, rounded: Floats) -> float | None:
    """The least of the weights that dwarf the others so far that those cannot be kept."""
    if values.max() < _HUGE or not (spoilt := np.abs(rounded - values) > NOTICEABLE * values).any():
        return None
    kinds = np.unique(values[values > 0])
    for below in np.flatnonzero((kinds[1:] >= _HUGE) & (kinds[1:] * NOTICEABLE >= kinds[:-1])).tolist():
        rest = values <= kinds[below]
        are_tokens = kinds[below] < NOTICEABLE and 2 * rest.sum() <= len(values)  # for "next to nothing"
        if spoilt[rest].any() and not are_tokens:
            return float(kinds[below + 1])
    return None


def _keep_ties(values: Floats, scale: Scale, grid: Floats, terms: int) -> tuple[Scale, Floats]:
    """For values that the decimal grid had to round, or holds only with all the digits of a float."""
    if grid.max() < 1e9 or (grid.max() < 1e13 and np.array_equal(scale.to_floats(grid), values)):
        return scale, grid
    steps = common_steps(values[values > 0])
    if steps and steps < scale.divisor / scale.factor / 10 and _finest_grid(values * steps, terms) >= 0:
        scale = Scale(scale.decimals, steps)
        return scale, scale.to_grid(values)
    if np.array_equal(scale.to_floats(grid), values):
        return scale, grid
    return scale, keep_ratios(values, grid, scale.divisor / scale.factor)


def _finest_grid(values: Floats, terms: int) -> int:
    largest = float(values.max(initial=0))
    if not largest:
        return MAX_DECIMALS
    skipped = max(len(values) - max(terms, 1), 0)
    share = float((np.partition(values, skipped)[skipped:] / largest).sum())
    room = math.log10(0.99 * MAX_TOTAL) - math.log10(share) - math.log10(largest)
    return min(math.floor(room), MAX_DECIMALS)


def _choose_grid(values: Floats, finest: int) -> Scale:
    """The coarsest grid that holds every value as it was typed, or else one that keeps 11 digits of each."""
    positive = values[values > 0]
    if not len(positive):
        return Scale(0)
    typed = max(_FLOAT_DIGITS - 1 - math.floor(math.log10(positive.max())), 0)
    for decimals in range(min(finest, 0), min(finest, typed) + 1):
        scale = Scale(decimals)
        if all(np.array_equal(scale.to_floats(scale.to_grid(part)), part) for part in (positive[:1000], positive)):
            return scale
    decimals = min(finest, max(SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(positive.min())), 0))
    common = int(np.gcd.reduce(Scale(decimals).to_grid(positive).astype(np.int64)))
    while decimals > 0 and common and not common % 10:
        decimals, common = decimals - 1, common // 10
    return Scale(decimals)
