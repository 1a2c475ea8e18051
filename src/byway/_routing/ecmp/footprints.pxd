from byway._routing.ecmp.flow cimport Flow
from byway._routing.ecmp.loader cimport Loader
from byway._core.native.core cimport i64, longs, status, u64
from byway._core.native.memory cimport Workspace, vector

# The arrays of one target's `Footprints`.
cdef struct View:
    u64* sets
    i64 words  # in a set of closures
    longs first
    longs steps

cdef class Tracer(Workspace):
    cdef Loader _loader
    cdef Flow _flow
    cdef object _closures
    cdef longs _links  # two for each closure
    cdef i64 _arc_count
    cdef longs _changes  # by arc; all 0 between closures
    cdef vector _steps

    cdef status _trace(self, View* view, i64 closure) except -1 nogil

cdef View view_of(object footprints)


cdef inline u64* diverting(View* view, i64 node) noexcept nogil:
    return view.sets + 2 * node * view.words


cdef inline u64* touching(View* view, i64 node) noexcept nogil:
    return view.sets + (2 * node + 1) * view.words


cdef inline void add_to(u64* closures, i64 closure) noexcept nogil:
    closures[closure >> 6] |= <u64>1 << (closure & 63)
