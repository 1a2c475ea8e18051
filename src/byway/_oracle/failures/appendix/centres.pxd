from byway._oracle.failures.appendix.covered cimport COVERED
from byway._core.native.core cimport INF, i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace
from byway._core.storage.columns cimport Blocks, block, get_length
from byway._oracle.trees.tree cimport Tree

# The columns of a source's block of stretches. These numbers are part of the file format.
cdef enum:
    STRETCH_ROW  # by node, with one more row for the end
    STRETCH  # the bottleneck of each stretch, from the source on
    STRETCH_WITHOUT_LINK

cdef enum:
    MAX_CENTRES = 64  # priorities are below 32, and each makes a centre at most twice
    MAX_STRETCHES = 128

# The depths between two consecutive centres a and b; maybe none. For a failure at depth d in here,
# e(a,t,f) is cell `own_base + d` of a's covered failures, and e(s,b,f) cell `mirror_base - d` of b's.
cdef struct Gap:
    block own
    block mirror
    i64 own_base
    i64 mirror_base
    i32 first
    i32 last

# One route, ready for reading failure after failure. Stretch k has its bottleneck in cell
# `base + step * k` of `stretches`, which is NULL while those are still being worked out.
cdef struct RouteView:
    Gap* gaps
    i64 cursor  # the gap of the last failure read
    block stretches
    i64 base
    i64 step

cdef class Centres(Workspace):
    cdef Tree _tree
    cdef Blocks _covers[2]
    cdef object _held
    cdef ints _priority
    cdef ints _lead
    cdef ints _higher
    cdef longs _mirror_row
    cdef status open(self) except -1 nogil
    cdef i64 list_gaps(self, i64 target, Gap* gaps) except -1 nogil


cdef inline i64 stretch_at(RouteView* view, i64 depth) noexcept nogil:
    """Gap k is stretch 2k, and the centre before it stretch 2k - 1."""
    while depth > view.gaps[view.cursor].last:
        view.cursor += 1
    while depth < view.gaps[view.cursor].first - 1:
        view.cursor -= 1
    return 2 * view.cursor - (depth < view.gaps[view.cursor].first)


cdef inline i64 through_centres(RouteView* view, i64 stretch, i64 depth) noexcept nogil:
    """MTC: the best detour that passes one of the stretch's two centres."""
    if stretch & 1:
        return INF
    cdef Gap* gap = view.gaps + (stretch >> 1)
    return min(
        get_length(gap.own, COVERED, gap.own_base + depth), get_length(gap.mirror, COVERED, gap.mirror_base - depth)
    )


cdef inline i64 excess_at(RouteView* view, i64 depth) noexcept nogil:
    """e(s,t,f), or MTC while the view has no stretches."""
    cdef i64 stretch = stretch_at(view, depth)
    cdef i64 excess = through_centres(view, stretch, depth)
    if view.stretches:
        excess = min(excess, get_length(view.stretches, STRETCH, view.base + view.step * stretch))
    return excess
