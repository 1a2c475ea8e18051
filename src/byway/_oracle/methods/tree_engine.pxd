cimport cython

from byway._oracle.methods.engine cimport Engine, Failing, Guide
from byway._core.native.core cimport INF, i32, i64, ints, longs, prefetch, status, u64
from byway._core.native.memory cimport vector
from byway._core.storage.columns cimport Blocks, block, block_at, expect, get_length

# A route with a failed inner node, described alike from both sides: side 0 sees it from the source
# in the forward trees, side 1 from the target in the reverse trees.
cdef struct Route:
    i32 end[2]
    i32 depth[2]  # the hops between each end and the failed node
    i32 failed

# The blocks that every query starts from.
cdef struct Roots:
    block tree  # the source's
    block tables[2]  # only where the engine is `two_sided`

cdef struct Query:
    Roots roots
    Route route
    i32 offset  # the target's place in preorder, counted from the failed node
    i64 excess  # the least upper bound so far
    u64 trail  # bit k: the query took branch k of its method

cdef enum:
    GROUP = 64  # the most queries that `solve` takes at once
    LEAD = 12  # how many queries of a batch lie between a prefetch and its read
    RING = 32  # a power of two, more than twice that

# A failure that lies in the source's tree, above the positions start .. stop - 1.
cdef struct Cut:
    i64 start
    i64 stop
    i64 failure
    Failing kind

cdef class TreeEngine(Engine):
    cdef readonly object table_sets
    cdef object block_of
    cdef ints _block_of
    cdef Blocks trees[2]
    cdef Blocks tables[2]
    cdef i64 link_column
    cdef bint two_sided  # whether `solve` reads the target's blocks and a route's depths
    cdef bint paired  # whether it starts with the pair's row in the first table of each side
    cdef i64 limit[2]  # by level: L' and L
    cdef i64 reach[2]  # by level: how far from its ends a marked route stores every failure

    cdef status solve(self, Query* queries, i64 count) except -1 nogil
    cdef i64 distance(self, i64 source, i64 target, Failing kind, i64 failure) except -1 nogil
    cdef status distances(self, longs sources, longs targets, Failing kind, longs failures, longs out,
                          i64 count) except -1 nogil
    @cython.final
    cdef inline void _expect_routes(self, block tree, i64 target, Failing kind, i64 failure) noexcept nogil
    @cython.final
    cdef i64 tree_arc(self, block tree, i64 node) noexcept nogil
    @cython.final
    cdef i64 link_head(self, block tree, i64 link) noexcept nogil
    @cython.final
    cdef inline bint pose(self, Query* query, i64 source, i64 target, Failing kind, i64 failure) noexcept nogil

cdef class TreeGuide(Guide):
    cdef TreeEngine _engine
    cdef block _tree
    cdef vector _cuts

    cdef status start(self, i64 source) except -1 nogil
    cdef status fail(self, Failing kind, i64 failure) except -1 nogil
    cdef i64 intact(self, i64 node) except -1 nogil
    cdef i64 bound(self, i64 node) except -1 nogil
    cdef status trace(self, i64 node, vector arcs) except -1 nogil


cdef inline i64 block_number(TreeEngine engine, i64 source) noexcept nogil:
    """-1 for a node that is not among the index's sources."""
    return engine._block_of[source]


cdef inline block source_tree(TreeEngine engine, i64 source) noexcept nogil:
    return block_at(engine.trees[0], engine._block_of[source])


cdef inline block tree_of(TreeEngine engine, i64 side, Route* route) noexcept nogil:
    return block_at(engine.trees[side], route.end[side])


cdef inline block tables_of(TreeEngine engine, i64 side, Route* route) noexcept nogil:
    return block_at(engine.tables[side], route.end[side])


cdef inline void find_roots(TreeEngine engine, Roots* roots, i64 source, i64 target) noexcept nogil:
    roots.tree = source_tree(engine, source)
    prefetch(roots.tree)
    if engine.two_sided:
        roots.tables[0], roots.tables[1] = block_at(engine.tables[0], source), block_at(engine.tables[1], target)
        prefetch(roots.tables[0])
        prefetch(roots.tables[1])


cdef inline void expect_pair(Query* query, i64 source, i64 target) noexcept nogil:
    expect(query.roots.tables[0], 0, target)
    expect(query.roots.tables[1], 0, source)


cdef inline i64 hops_of(Route* route) noexcept nogil:
    return <i64>route.depth[0] + route.depth[1]


cdef inline Route shortened(Route* route, i64 side, i64 node, i64 depth) noexcept nogil:
    """The sub-route whose end on `side` is `node`, `depth` hops from the failure."""
    cdef Route part = route[0]
    part.end[side], part.depth[side] = node, depth
    return part


cdef inline void note(Query* query, i64 branch) noexcept nogil:
    query.trail |= <u64>1 << branch


cdef inline void offer(Query* query, i64 branch, block tables, i64 column, i64 row) noexcept nogil:
    """Takes a stored excess as an upper bound. The answer is the least of them: the triple path lemma."""
    query.excess = min(query.excess, get_length(tables, column, row))
    note(query, branch)
