"""The harm of failures, exactly, as the rows of a tally."""

import cython
from cython.cimports.byway._core.native.memory import address_of
from cython.cimports.byway._routing.shortest.harm import Harm, add_times

from byway._core.arrays import Longs

WORDS = cython.sizeof(Harm) // 8
"""The length of a tally's row."""


def merge(total: Longs, part: Longs) -> None:
    """Adds one contiguous array of harms to another."""
    sums = cython.cast(cython.pointer[Harm], address_of(total))
    parts = cython.cast(cython.pointer[Harm], address_of(part))
    for index in range(len(total)):
        own, other = sums + index, parts + index
        add_times(own, other, 1)
        if _is_worse(other, own):
            own.worst, own.worst_source, own.worst_target = other.worst, other.worst_source, other.worst_target


@cython.cfunc
def _is_worse(one: cython.pointer[Harm], other: cython.pointer[Harm]) -> cython.bint:
    if one.worst != other.worst:
        return one.worst > other.worst
    if one.worst_source != other.worst_source:
        return one.worst_source < other.worst_source
    return one.worst_target < other.worst_target
