"""The loops of `chains.py`, over a depth-first forest."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, ints
from cython.cimports.byway._core.native.memory import ints_of

from byway._core.arrays import Ints
from byway._graph.sorting import group_by


def depth_first(tails: Ints, heads: Ints, n: i64) -> tuple[Ints, Ints, Ints, Ints]:
    """A forest, by position in preorder: the node, its parent, the end of its subtree, and its tree link or -1."""
    by_node, starts = group_by(np.concatenate([tails, heads]), n)
    others, numbers = np.concatenate([heads, tails])[by_node], by_node % max(len(tails), 1)
    forest, cursors, visits = np.empty((4, n), np.int32), starts.copy(), np.zeros(n, np.int32)
    first, other, link = _ints(starts), _ints(others), _ints(numbers)
    cursor, seen, node = _ints(cursors), _ints(visits), _ints(forest)
    parent, stop, via = node + n, node + 2 * n, node + 3 * n
    count: i64 = 0
    for root in range(n):
        if seen[root]:
            continue
        at: i64 = count
        seen[root], node[at], parent[at], via[at] = True, root, -1, -1
        count += 1
        while at >= 0:
            arc: i64 = cursor[node[at]]
            if arc == first[node[at] + 1]:
                stop[at] = count
                at = parent[at]
                continue
            cursor[node[at]] += 1
            if not seen[other[arc]]:
                seen[other[arc]], node[count], parent[count], via[count] = True, other[arc], at, link[arc]
                at, count = count, count + 1
    return forest[0], forest[1], forest[2], forest[3]


def first_covers(parents: Ints, uppers: Ints, lowers: Ints) -> Ints:
    """By position: the first of these back links that covers its tree link, if any does."""
    found, skips = np.zeros_like(parents), np.arange(len(parents), dtype=np.int32)
    parent, upper, lower, first, skip = _ints(parents), _ints(uppers), _ints(lowers), _ints(found), _ints(skips)
    back: i64
    for back in range(len(uppers)):
        at: i64 = lower[back]
        while at > upper[back]:
            if skip[at] == at:
                first[at], skip[at] = back, parent[at]
            skip[at] = skip[skip[at]]
            at = skip[at]
    return found


def tops_of(counts: Ints, limits: Ints, stops: Ints) -> Ints:
    """By position: the highest one whose tree link has the same covers.

    An ancestor has them if it has as many, and lies below the `limit`, which they all reach.
    """
    tops, previous = np.zeros((2, len(counts)), np.int32)
    latest = np.full(int(counts.max(initial=0)) + 1, -1, np.int32)  # by count, and with `previous` a stack for each
    count, limit, stop = _ints(counts), _ints(limits), _ints(stops)
    top, earlier, last = _ints(tops), _ints(previous), _ints(latest)
    at: i64
    for at in range(len(counts)):
        above: i64 = last[count[at]]
        while above >= 0 and stop[above] <= at:
            above = earlier[above]
        earlier[at], last[count[at]] = above, at
        top[at] = top[above] if above > limit[at] else at
    return tops


@cython.cfunc
def _ints(array: Ints) -> ints:
    return ints_of(array)
