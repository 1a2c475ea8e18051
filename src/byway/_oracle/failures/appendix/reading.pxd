from byway._oracle.failures.appendix.centres cimport MAX_CENTRES, Centres, Gap, RouteView
from byway._oracle.failures.profiles cimport Detour, Profiles
from byway._core.native.core cimport i64, longs, status
from byway._core.storage.columns cimport Blocks

# The table sets of the Bernstein-Karger oracle.
cdef struct Covers:
    Blocks sides[2]
    Blocks stretches

cdef Covers covers_of(object table_sets)
cdef i64 covered_excess(Covers* covers, i64 source, i64 target, i64 failed) noexcept nogil

cdef class StretchProfiles(Profiles):
    cdef Covers _covers
    cdef object _table_sets
    cdef Centres _centres
    cdef Gap _gaps[MAX_CENTRES]
    cdef RouteView _view
    cdef i64 _viewed
    cdef Detour _known
    cdef i64 _known_excess
    cdef i64 _known_entry
    cdef RouteView* view(self) except NULL nogil
    cdef bint _keeps_detour(self, i64 first, i64 last, i64 depth) noexcept nogil
    cdef status open(self) except -1 nogil
    cdef i64 excess(self, i64 depth) except -1 nogil
    cdef status detour(self, i64 depth, Detour* found) except -1 nogil
    cdef status without_links(self, longs by_node) except -1 nogil
