from byway._core.native.core cimport floor_log2, i32, i64, longs, power, status
from byway._core.native.memory cimport Workspace

cdef enum:
    SPAN_BITS = 5

# A node's key is its depth, then its parent. Nodes are cut into spans of 2^SPAN_BITS.
cdef struct Node:
    i64 before  # the least key in the span, up to this node
    i64 after  # and after it
    i64 label  # how many hubs all earlier nodes have
    i32 depth
    i32 parent
    i32 stop  # the subtree ends before it
    i32 top  # the nodes from `top` to this one are a path down the tree

cdef class Forest(Workspace):
    cdef object _memory
    cdef Node* nodes
    cdef i64 count
    cdef longs _least  # row k: the least key in 2^k spans, by the first of them
    cdef i64 _spans
    cdef status _link(self) except -1 nogil
    cdef status _tabulate(self) except -1 nogil


cdef inline i64 key_of(Node* node) noexcept nogil:
    return <i64>node.depth << 32 | max(node.parent, 0)


cdef inline i64 meeting(Forest forest, i64 one, i64 other) noexcept nogil:
    """How many ancestors two nodes share, in the upper half of a word, and the lowest of them in the lower.

    The shallowest node after the first and up to the second is a child of that ancestor.
    """
    cdef i64 first = min(one, other), last = max(one, other), least, level
    cdef i64 start = (first >> SPAN_BITS) + 1, stop = last >> SPAN_BITS
    if start > stop:
        least = <i64>(forest.nodes[first].depth + 1) << 32 | first
        for node in range(first + 1, last + 1):
            least = min(least, key_of(forest.nodes + node))
        return least
    least = min(forest.nodes[first].after, forest.nodes[last].before)
    if start < stop:
        level = floor_log2(stop - start)
        least = min(least, forest._least[level * forest._spans + start])
        least = min(least, forest._least[level * forest._spans + stop - power(level)])
    return least


cdef inline i64 ancestor(Forest forest, i64 node, i64 depth) noexcept nogil:
    """It takes at most log2(n) steps when each node's first child is its largest."""
    while node - (forest.nodes[node].depth - depth) < forest.nodes[node].top:
        node = forest.nodes[forest.nodes[node].top].parent
    return node - (forest.nodes[node].depth - depth)
