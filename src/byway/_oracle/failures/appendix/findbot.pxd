from byway._oracle.failures.appendix.centres cimport RouteView
from byway._core.native.core cimport i64
from byway._core.storage.columns cimport block

# The excesses of a sub-route that shares one end with the route and has its other end, the anchor, on
# it. Cell `start + k` is for the failure k + 1 hops from the anchor, at depth `anchor + step * (k + 1)`.
cdef struct AnchoredRow:
    block values
    i64 column
    block peaks
    i64 peak_column
    i64 start
    i64 anchor
    i64 step

cdef struct Worst:
    i64 excess
    i64 depth

cdef void find_bottleneck(AnchoredRow* row, i64 near, i64 far, RouteView* view, Worst* worst) noexcept nogil
