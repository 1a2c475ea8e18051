"""The hub index: any pair and any one failure, in space that is near-linear on roads.

The network is folded, and its core ordered by nested dissection. In the elimination forest of that order,
a node's ancestors are its *hubs*, and its subtree is its *region*. Every walk from s to t has a highest
node x, which is a hub of both, and the walk stays inside the region of x. So

    d(s,t,f) = min over common hubs x of  d_x(s,x,f) + d_x(x,t,f)

where d_x is the distance inside the region. Each term is the intact distance, from a *label* that holds
one for every hub of a node, plus an excess from the hub's run-length *block*. A query reads O(depth) cells.
"""
