from byway._graph.network cimport Network
from byway._core.native.core cimport INF, flags, i64, longs, status
from byway._core.native.memory cimport Workspace, vector
from libc.math cimport INFINITY

cdef enum:
    NOTHING = -1  # no failure
    CLEAR = -3  # in place of a bound: a shortest intact route avoids every failure

# What fails.
ctypedef i64 Failing
cdef enum:
    NODES
    LINKS

cdef class Guide(Workspace):
    cdef Network network
    cdef i64 source
    cdef i64 stamp  # counts the searches
    cdef i64 enough  # `bound` need not look for a larger bound than this
    cdef longs failed[2]  # by kind: the stamp of the last search in which each node or link failed

    cdef status start(self, i64 source) except -1 nogil
    cdef status fail(self, Failing kind, i64 failure) except -1 nogil
    cdef i64 intact(self, i64 node) except -1 nogil
    cdef i64 hint(self, i64 node) except -1 nogil
    cdef i64 bound(self, i64 node) except -1 nogil
    cdef status trace(self, i64 node, vector arcs) except -1 nogil

cdef class Engine:
    cdef readonly Network network
    cdef readonly object served
    cdef flags _served

    cdef i64 distance(self, i64 source, i64 target, Failing kind, i64 failure) except -1 nogil
    cdef status distances(self, longs sources, longs targets, Failing kind, longs failures, longs out,
                          i64 count) except -1 nogil


cdef inline bint serves(Engine engine, i64 source) noexcept nogil:
    return engine._served[source]


cdef inline bint may_enter(Guide guide, i64 tail, i64 link) noexcept nogil:
    """Whether a route from the guide's source may leave `tail` by `link`."""
    cdef bint passable = guide.network.transit[tail] or tail == guide.source
    return passable and guide.failed[<i64>NODES][tail] != guide.stamp and guide.failed[<i64>LINKS][link] != guide.stamp


cdef inline double to_float(i64 exact, double divisor, double factor) noexcept nogil:
    return exact / divisor * factor if exact < INF else INFINITY
