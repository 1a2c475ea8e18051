"""Keeping true ties among weights that no decimal grid holds.

A third and two thirds, rounded one by one, no longer add up to what they did. Times that were divided out of
lengths are like that. They are still whole multiples of some step, and on a grid of that step they tie again.
"""

import math

import numpy as np

from byway._core.arrays import Floats

_NOISE = 6e-15
"""What a few float operations, or printing 15 digits, may have done to a value."""
_MOST_STEPS = 1e12
_MOST_KINDS = 300
_PARTS = 12


def common_steps(positive: Floats) -> float | None:
    """How many steps make 1, if all values are whole numbers of one step."""
    largest, smallest = float(positive.max()), float(positive.min())
    if not 1e-100 < smallest <= largest < 1e100:
        return None
    sample = np.sort(positive[:: len(positive) // 200 + 1])  # small values show their fractions best
    for base, noise in ((1.0, _NOISE), (smallest, 2 * _NOISE)):
        parts = 1
        for values in (sample, positive):
            while parts * largest / base <= _MOST_STEPS and len(strays := _strays(values * (parts / base), noise)):
                parts *= _denominator(float(strays.min()), noise)
        if parts * largest / base <= _MOST_STEPS:
            return parts / base
    return None


def _strays(values: Floats, noise: float) -> Floats:
    return values[np.abs(values - np.rint(values)) > noise * values]


def _denominator(value: float, noise: float) -> int:
    """That of the first convergent of the continued fraction that is within the noise. At least 2."""
    top, bottom = value.as_integer_ratio()
    before, denominator = 1, 0
    while bottom:
        whole, rest = divmod(top, bottom)
        top, bottom = bottom, rest
        before, denominator = denominator, whole * denominator + before
        scaled = value * denominator
        if denominator > 1e18 or abs(scaled - round(scaled)) <= noise * scaled:
            break
    return max(denominator, 2)


def keep_ratios(values: Floats, grid: Floats, steps: float) -> Floats:
    """`grid` holds the rounded values. Those in a simple ratio, such as the diagonals of a lattice, keep it."""
    if len(np.unique(values[:: len(values) // (4 * _MOST_KINDS) + 1])) > _MOST_KINDS:
        return grid
    kinds, first, kind_of = np.unique(values, return_index=True, return_inverse=True)
    if len(kinds) > _MOST_KINDS:
        return grid
    rounded, free = grid[first], kinds * steps >= 1e9
    for index, base in enumerate(kinds.tolist()):
        if free[index]:
            parts = kinds / base * _PARTS
            related = free & (np.abs(parts - np.rint(parts)) <= 2 * _NOISE * parts) & (parts < 1e4)
            counts = np.rint(parts[related]).astype(np.int64)
            common = math.gcd(*counts.tolist())
            rounded[related] = counts // common * round(base * common / _PARTS * steps)
            free &= ~related
    return rounded[kind_of]
