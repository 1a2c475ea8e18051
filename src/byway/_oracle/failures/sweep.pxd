from byway._core.native.bits cimport bits
from byway._core.native.core cimport flags, i32, i64, ints, longs, status
from byway._core.native.memory cimport Workspace, vector
from byway._oracle.trees.tree cimport Tree

# An arc outside the tree, between two positions, with its reduced cost.
cdef struct Shortcut:
    i64 cost
    i32 tail
    i32 head

# Positions start .. stop - 1 share one excess. Their detour follows the tree to `origin`, and is
# back on their own route at `entry`.
cdef struct Run:
    i64 excess
    i32 start
    i32 stop
    i32 entry
    i32 origin

cdef class Sweep(Workspace):
    cdef Tree tree
    cdef bint links_only  # then the excesses are exact only below `without_link`

    # What the last failure costs. The next one may start from it, so callers only read it.
    cdef Run* runs  # by ascending excess; together they cover the failed node's subtree, less the node
    cdef i64 run_count
    cdef i64 inherited  # so many of the first runs are as they were for the failure before
    cdef i64 without_link  # the excess to the failed node itself when only its tree link fails

    cdef Shortcut* _leaving  # by tail
    cdef ints _first_leaving
    cdef Shortcut* _entering  # by head
    cdef ints _first_entering
    cdef longs _to_parent
    cdef flags _has_chord  # a shortcut joins the node and one under it, in either direction
    cdef longs _from_other_branch

    cdef Shortcut* _seeds
    cdef Shortcut* _spare
    cdef i64 _seed_start
    cdef i64 _seed_stop
    cdef ints _stack_height
    cdef i64 _stacked  # the arcs into this position and all later ones have been on the stack

    # A *donor* is a child whose runs its parent starts from. Those of position p wait from `_donated[p]` on.
    cdef Run* _donated
    cdef ints _donated_count  # by position
    cdef ints _donor  # by the parent's position; 0 for none
    cdef Run* _kept
    cdef i64 _kept_count
    cdef bits _dropped  # where the donor's other runs start

    cdef i64 _failed
    cdef i64 _origin  # of the detour that `without_link` measures
    cdef i64 _open_count
    cdef bits _open
    cdef Shortcut* _offers  # in no order; the tail of each is the origin of its detour
    cdef vector _heap  # for the offers that would make that list long

    cdef status prepare(self) except -1 nogil
    cdef status fail(self, i64 failed) except -1 nogil
    cdef status fail_next(self, i64 failed, bint wanted) except -1 nogil
    cdef i64 excess_of(self, i64 position) except -1 nogil
    cdef status _drop_dominated(self) except -1 nogil
    cdef status _group_by_head(self) except -1 nogil
    cdef status _stack_skipped(self, i64 start) except -1 nogil
    cdef status _keep_seeds(self, i64 failed, Shortcut* candidates, i64 count) except -1 nogil
    cdef status _enter(self, i64 failed) except -1 nogil
    cdef void _reach_failed(self, i64 excess, i64 origin) noexcept nogil
    cdef status _inherit(self, i64 failed) except -1 nogil
    cdef status _donate(self) except -1 nogil
    cdef status _solve(self, i64 failed, i64 donor) except -1 nogil
    cdef status _keep_runs(self, i64 donor) except -1 nogil
    cdef status _merge_kept(self) except -1 nogil
    cdef status _search(self, Shortcut* seed, Shortcut* last_seed) except -1 nogil
    cdef i64 _offer(self, Run* run, Run* stop, i64 count) noexcept nogil
    cdef i64 _spill(self, i64 count) except -1 nogil
    cdef status _pull(self, Shortcut piece) except -1 nogil
    cdef status _close(self, i64 entry, i64 excess, i64 origin) except -1 nogil
