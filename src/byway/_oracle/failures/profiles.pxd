from byway._oracle.failures.sweep cimport Sweep
from byway._core.native.core cimport INF, i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector
from byway._oracle.trees.tree cimport Tree

# A shortest detour, by the depths at which it leaves the route and rejoins it.
cdef struct Detour:
    i64 leave
    i64 rejoin

cdef class Profiles(Workspace):
    cdef Tree tree
    cdef i64 target  # a position
    cdef i64 hops
    cdef ints path  # by depth: the positions on the route to the target
    cdef status open(self) except -1 nogil
    cdef status visit(self, i64 target) except -1 nogil
    cdef i64 excess(self, i64 depth) except -1 nogil
    cdef i64 bottleneck(self, i64 first, i64 last) except -1 nogil
    cdef status detour(self, i64 depth, Detour* found) except -1 nogil
    cdef status without_links(self, longs by_node) except -1 nogil

# From position `start` on, the failure at `depth` has this excess and detour.
cdef struct Change:
    i64 excess
    i32 start
    i32 depth
    i32 entry
    i32 origin

cdef class SweptProfiles(Profiles):
    cdef Sweep _sweep
    cdef vector _changes
    cdef vector _by_start  # the changes' numbers, grouped by position
    cdef longs _first_change  # by position: where its group begins
    cdef longs _without_link  # by position
    cdef longs _excess  # by depth
    cdef longs _current  # by depth


cdef inline i64 worst_between(Profiles profiles, i64 first, i64 last) except? -1 nogil:
    """B(s,t)[first, last], over the route's inner nodes. INF, which bounds nothing, when there is none."""
    first, last = max(first, 1), min(last, profiles.hops - 1)
    return profiles.bottleneck(first, last) if first <= last else INF
