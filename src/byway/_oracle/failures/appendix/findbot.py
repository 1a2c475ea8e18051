"""FindBot, from the paper's appendix: the worst failure of an interval, in O(log n) reads.

The anchored row bounds the route's excess from above. Take the failure b with the largest bound in
some range. If b's excess meets its bound, nothing in the range is worse. If not, b's detour skips the
anchor, so it also serves every failure between the anchor and b, and none of those is worse than b.
"""

import cython
from cython.cimports.byway._core.native.core import floor_log2, i64, power
from cython.cimports.byway._core.storage.columns import get_length
from cython.cimports.byway._oracle.failures.appendix.centres import RouteView, excess_at
from cython.cimports.byway._oracle.failures.appendix.findbot import AnchoredRow, Worst
from cython.cimports.byway._oracle.trees.maxima import peak_of


def find_bottleneck(
    row: cython.pointer[AnchoredRow], near: i64, far: i64, view: cython.pointer[RouteView], worst: cython.pointer[Worst]
) -> cython.void:
    """Raises `worst` to the worst failure from `near` to `far` hops away from the anchor.

    The ranges grow while they are limited by alignment, and only shrink after that.
    """
    first, stop = near - 1, far
    while first < stop:
        size = min(stop & -stop, power(floor_log2(stop - first)))
        peak = peak_of(row.peaks, row.peak_column, row.start, stop - size, size)
        bound = get_length(row.values, row.column, row.start + peak)
        if bound > worst.excess:
            depth = row.anchor + row.step * (peak + 1)
            excess = excess_at(view, depth)
            if excess > worst.excess:
                worst.excess, worst.depth = excess, depth
            if excess < bound:
                first = peak + 1
                continue
        stop -= size
