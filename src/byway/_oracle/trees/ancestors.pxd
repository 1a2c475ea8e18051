from byway._core.native.core cimport floor_log2, i64, ints, nth_set_bit, power, status
from byway._core.native.memory cimport Workspace
from byway._core.storage.columns cimport BlockWriter, block, expect, get
from byway._oracle.trees.partition cimport FINE, Partition
from byway._oracle.trees.tree cimport ROUTE_COLUMNS

cdef enum:
    # By node.
    MARK = ROUTE_COLUMNS  # the last fine mark on the route
    RISE  # the hops from that mark
    PART  # where the node's part starts in MEMBER
    ANCESTRY  # bit k: member k of the part is on the route
    # By mark.
    MARK_NODE
    MARK_DEPTH
    MARK_RANK
    COARSE_MARK
    NODE_JUMPS  # where the jumps start that count hops
    MARK_JUMPS  # where the jumps start that count marks of this level
    # Pools.
    MEMBER
    JUMP  # jump j of a node: the rung of its 2^j-th ancestor
    RUNG
    ARRIVED  # not a column; see Climb

cdef struct Outline:
    # A tree or forest in preorder.
    i64 count
    ints parent
    ints depth
    ints label

cdef class AncestorWriter(Workspace):
    cdef Partition partition
    cdef i64 _low
    cdef ints _reach
    cdef ints _jumps
    cdef ints _height
    cdef ints _heir
    cdef ints _rung
    cdef ints _path
    cdef ints _identity
    cdef status store(self, BlockWriter writer) except -1 nogil
    cdef status _store_parts(self, BlockWriter writer) except -1 nogil
    cdef status _store_ladders(self, BlockWriter writer, Outline outline) except -1 nogil
    cdef status _store_jumps(self, BlockWriter writer, Outline outline) except -1 nogil

# A look-up in progress: the cell to read next, and the hops still to climb. Once ARRIVED, `row` is the answer.
cdef struct Climb:
    block tree
    i64 column
    i64 row
    i64 hops


cdef inline i64 last_mark(block tree, i64 level, i64 node) noexcept nogil:
    cdef i64 mark = get(tree, MARK, node)
    return mark if level == FINE else get(tree, COARSE_MARK, mark)


cdef inline i64 mark_above(block tree, i64 mark, i64 marks) noexcept nogil:
    """The mark of the same level that comes `marks` marks earlier on the route."""
    if marks == 0:
        return mark
    cdef i64 jump = floor_log2(marks)
    return get(tree, RUNG, get(tree, JUMP, get(tree, MARK_JUMPS, mark) + jump) - (marks - power(jump)))


cdef inline Climb start_mark_climb(block tree, i64 mark, i64 marks) noexcept nogil:
    """`mark_above`, in steps."""
    return Climb(tree, MARK_JUMPS if marks else ARRIVED, mark, marks)


cdef inline Climb start_climb(block tree, i64 node, i64 hops, i64 coarse) noexcept nogil:
    if not hops:
        return Climb(tree, ARRIVED, node, 0)
    cdef i64 rise = get(tree, RISE, node), row, column, mark
    if hops < rise:
        column = MEMBER
        row = get(tree, PART, node) + nth_set_bit(get(tree, ANCESTRY, node), rise - 1 - hops)
    else:
        hops -= rise
        row = get(tree, MARK, node)
        if hops > coarse:
            mark = get(tree, COARSE_MARK, row)
            hops -= get(tree, MARK_DEPTH, row) - get(tree, MARK_DEPTH, mark)
            row = mark
        column = NODE_JUMPS if hops else MARK_NODE
    expect(tree, column, row)
    return Climb(tree, column, row, hops)


cdef inline void continue_climb(Climb* climb) noexcept nogil:
    """Every climb is ready to end after two of these steps."""
    if climb.column == NODE_JUMPS or climb.column == MARK_JUMPS:
        climb.row = get(climb.tree, climb.column, climb.row) + floor_log2(climb.hops)
        climb.column = JUMP
        expect(climb.tree, JUMP, climb.row)
    elif climb.column == JUMP:
        climb.row = get(climb.tree, JUMP, climb.row) - (climb.hops - power(floor_log2(climb.hops)))
        climb.column = RUNG
        expect(climb.tree, RUNG, climb.row)


cdef inline i64 end_climb(Climb* climb) noexcept nogil:
    return climb.row if climb.column == ARRIVED else get(climb.tree, climb.column, climb.row)
