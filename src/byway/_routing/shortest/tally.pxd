from byway._routing.shortest.harm cimport Harm
from byway._oracle.failures.drift cimport Drift
from byway._oracle.failures.set_sweep cimport SetSweep
from byway._oracle.failures.sweep cimport Sweep
from byway._graph.network cimport Network
from byway._core.native.core cimport i64, ints, longs, status, u64
from byway._core.native.memory cimport Workspace
from byway._oracle.trees.tree cimport Tree

# What some first runs of a failure add up to.
cdef struct Sum:
    i64 weight
    i64 lengthened
    u64 added[2]
    i64 worst

# What the failure of a node, and that of its tree link, cost each source since they were last swept.
cdef struct Memo:
    Harm node
    Harm link
    i64 link_number
    i64 since  # the weight of the sources before those

# When a memo must be renewed.
cdef struct Limit:
    i64 excess  # the largest finite one, to compare with the drift's level
    i64 source  # one with a lesser name would be that of the worst pair

cdef class Tally(Workspace):
    cdef Network _network
    cdef Tree _tree
    cdef Sweep _sweep
    cdef object _rows
    cdef Harm* _nodes  # NULL when they are not ranked
    cdef Harm* _links
    cdef longs _before  # by position: the weight of all earlier targets
    cdef Sum* _sums  # by count of runs

    # Arrays by node go by the nodes of the tree's network.
    cdef object _lans
    cdef object _dead_ends  # None with a demand
    cdef object _kept
    cdef ints _row  # the node's number in the whole network
    cdef longs _name  # the first in node order of those that it stands for
    cdef longs _size  # and their count; this and the next two are arrays of `_dead_ends`
    cdef longs _reached
    cdef longs _reaching

    cdef object _sets
    cdef SetSweep _set_sweep
    cdef Harm* _of_sets
    cdef i64 _set_count
    cdef longs _first
    cdef longs _members

    cdef Drift _drift
    cdef Memo* _memos
    cdef Limit* _limits
    cdef i64 _swept  # the weight of all sources so far

    cdef status _weigh(self, longs targets, longs amounts, i64 count) except -1 nogil
    cdef status _weigh_anchors(self) except -1 nogil
    cdef status _sweep_all(self) except -1 nogil
    cdef status _sweep_changed(self, i64 source) except -1 nogil
    cdef status _sweep_sets(self, i64 times) except -1 nogil
    cdef status _renew(self, i64 failed) except -1 nogil
    cdef status _pay(self, i64 node) except -1 nogil
    cdef status _forget(self, i64 node) except -1 nogil
    cdef status _pay_all(self) except -1 nogil
    cdef status _fail(self, i64 failed) except -1 nogil
    cdef i64 _count(self, Harm* sums, Harm* row, i64 first, i64 stop, i64 ceiling) except -1 nogil
    cdef status _note_worst(self, Harm* harm, i64 start, i64 stop) except -1 nogil
