"""Amounts as people say them: 10 min 49 s, and 3.2 km."""

import math

_SECONDS = {"ms": 1e-3, "s": 1, "min": 60, "h": 3600}
_METRES = {"m": 1, "km": 1000}
_FEET = {"ft": 1, "mi": 5280}


def is_time(unit: str) -> bool:
    return unit in _SECONDS


def show_length(length: float, unit: str) -> str:
    """A weight, or a sum of them. One in no known unit is not rounded."""
    if not math.isfinite(length):
        return "cut off"
    if length <= 0:
        return f"-{show_length(-length, unit)}" if length else "0"
    if unit in _SECONDS:
        return _show_time(length * _SECONDS[unit])
    if unit in _METRES:
        metres = length * _METRES[unit]
        return f"{_briefly(metres)} m" if metres < 999.5 else f"{_in_tenths(metres / 1000)} km"
    if unit in _FEET:
        feet = length * _FEET[unit]
        return f"{_briefly(feet)} ft" if feet < 999.5 else f"{_in_tenths(feet / _FEET['mi'])} mi"
    return f"{length:,.12g} {unit}".rstrip()


def show_added(length: float, unit: str) -> str:
    """A change of distance. It is infinite where a route is lost or gained."""
    return "connected" if length == -math.inf else "+" * (0 < length < math.inf) + show_length(length, unit)


def show_amount(amount: float) -> str:
    """To four digits, or to a whole number."""
    return f"{amount:,.0f}" if 999.95 <= abs(amount) < 1e15 else f"{amount:.4g}"


def _show_time(seconds: float) -> str:
    if seconds < 0.1:
        return f"{_briefly(seconds * 1000)} ms"
    if seconds < 59.5:
        return f"{_briefly(seconds)} s"
    if seconds < 3599.5:
        return "{} min {} s".format(*divmod(round(seconds), 60)).removesuffix(" 0 s")
    if seconds < 100 * 3600:
        return "{} h {} min".format(*divmod(round(seconds / 60), 60)).removesuffix(" 0 min")
    return f"{show_amount(round(seconds / 3600))} h"


def _briefly(amount: float) -> str:
    return f"{amount:.2g}" if amount < 10 else f"{amount:.0f}"


def _in_tenths(amount: float) -> str:
    return f"{amount:.1f}" if amount < 99.95 else show_amount(round(amount))
