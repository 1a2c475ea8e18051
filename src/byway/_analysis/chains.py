"""Chains, in a wide sense: sets of links such that every cycle takes all of them or none.

Links in a row are one, and stay one if cycles hang from their nodes or lie between them. In a depth-first tree, each
other link leads back to an ancestor, and *covers* the tree links in between. Links are in one chain if the same
links cover them.
"""

import cython
import numpy as np
from cython.cimports.byway._native.core import i64, ints
from cython.cimports.byway._native.memory import address_of

from byway._arrays import Flags, Ints
from byway._graph.sorting import group_by


def find_chains(tails: Ints, heads: Ints, passable: Flags) -> tuple[Ints, Flags]:
    """By link: one link of its chain, or -1 for a bridge; and whether it is drawn against that chain's cycles.

    Directions are not heeded, and there may be no loops. A link at a no-transit node is a chain by itself.
    """
    nodes, parents, stops, links = _depth_first(tails, heads, len(passable))
    position = np.empty_like(nodes)
    position[nodes] = np.arange(len(nodes))
    upper, lower = np.minimum(position[tails], position[heads]), np.maximum(position[tails], position[heads])
    is_back = links[lower] != np.arange(len(tails))
    back = np.flatnonzero(is_back)
    back = back[np.argsort(-upper[back], kind="stable")]
    starting = np.bincount(lower[back], minlength=len(nodes)) - np.bincount(upper[back], minlength=len(nodes))
    before = np.append(0, np.cumsum(starting))
    counts = (before[stops] - before[:-1]).astype(np.int32)

    covered = np.flatnonzero(counts)
    nearest = back[_first_covers(parents, upper[back], lower[back])[covered]]
    limits = np.full_like(nodes, len(nodes))
    limits[covered] = upper[nearest]
    chains = np.where(is_back, np.arange(len(tails), dtype=np.int32), -1)
    chains[links[covered]] = np.where(counts[covered] == 1, nearest, links[_tops(counts, limits, stops)[covered]])

    is_free = passable[tails] & passable[heads]
    leaders = np.zeros_like(chains)
    leaders[chains[is_free & (chains >= 0)]] = np.flatnonzero(is_free & (chains >= 0))
    chains = np.where(chains < 0, -1, np.where(is_free, leaders[chains], np.arange(len(tails))))
    return chains.astype(np.int32), (position[tails] == upper) == is_back


def _depth_first(tails: Ints, heads: Ints, n: i64) -> tuple[Ints, Ints, Ints, Ints]:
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


def _first_covers(parents: Ints, uppers: Ints, lowers: Ints) -> Ints:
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


def _tops(counts: Ints, limits: Ints, stops: Ints) -> Ints:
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
    return cython.cast(ints, address_of(array))
