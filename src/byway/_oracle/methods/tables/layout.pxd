# The columns of the second pass, for "duan-zhang", "loglog" and "sparse-table". A method leaves empty
# those it does not use. These numbers are part of the file format. The first four, which answer most
# queries, have their directory entries in one cache line, and the tabulation's in the next.
cdef enum:
    # By pair: the hops from the last fine mark to the target. On a route of more than L hops it is L' plus those
    # from the last coarse mark, except in format 1.
    BELOW_MARK
    MARK_ROW  # by pair: that mark's NEAR_ROW
    BETWEEN  # by pair: table (v), at the fine level for routes of up to L hops, else at the coarse level
    NEAR_END  # table (iv)
    CELL_ROW  # by pair: the target's row of its part's matrix
    CELL_LEAVE
    CELL_REJOIN
    INTERIOR  # by pair: the bottleneck of all the route's inner nodes
    WITHOUT_LINK  # by pair: the excess without the route's last link
    NEAR_ROW  # by mark: where its entries start in NEAR_END
    GAP_ROW
    SPAN_ROW
    GAP  # table (ii)
    SPAN  # table (iii)
    TO_LAST_MARK  # by pair: table (i) of the second level
    PREFIX_ROW  # by fine mark
    PREFIX  # table (ii) of the second level
    SPARSE_ROW  # by pair
    POINT  # the sparse table's (ii)
    INTERVAL  # the sparse table's (iii)

# The branches of the queries; see Query.trail.
cdef enum:
    READ_BETWEEN
    READ_NEAR_TARGET
    READ_NEAR_SOURCE
    READ_SPAN
    READ_GAP
    READ_NEXT_MARK
    READ_FURTHER_MARK
    LEVEL_BRANCHES  # the coarse level's branches follow the fine level's
    READ_TO_LAST_MARK = 14
    READ_LAST_GAP
    READ_PREFIX
    READ_CELL_CUT_OFF
    READ_CELL_DETOUR
    READ_CELL_FAR
    READ_SPARSE
    SHORT_IN_MIRROR
