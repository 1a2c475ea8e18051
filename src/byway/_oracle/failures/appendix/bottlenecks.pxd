from byway._oracle.failures.appendix.findbot cimport AnchoredRow
from byway._oracle.failures.appendix.reading cimport StretchProfiles
from byway._core.native.core cimport flags, i64, ints, status
from byway._core.native.memory cimport Workspace
from byway._core.storage.columns cimport Blocks, BlockWriter
from byway._oracle.trees.tree cimport Tree

cdef enum:
    NEAREST_ANCHOR  # by scale, then by node: the last mark of that scale on the route
    ANCHOR_DEPTH
    ANCHOR_ROW
    ANCHORED  # the excesses of the route to an anchor, going back from it
    ANCHORED_PEAK

cdef class AnchorPacker(Workspace):
    cdef Tree _tree
    cdef StretchProfiles _profiles
    cdef BlockWriter _writer
    cdef Blocks _trees
    cdef object _held
    cdef i64 _side
    cdef i64 _first_scale
    cdef flags _marked
    cdef ints _size
    cdef ints _anchor
    cdef ints _reach
    cdef status _mark_scales(self) except -1 nogil
    cdef status _store_rows(self) except -1 nogil

cdef class BottleneckProfiles(StretchProfiles):
    cdef Blocks _anchors[2]
    cdef i64 _first_scale
    cdef i64 bottleneck(self, i64 first, i64 last) except -1 nogil
    cdef AnchoredRow _row(self, bint own, i64 scale, i64 depth) noexcept nogil
