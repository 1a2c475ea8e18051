"""Finding the rows that are each other's reverse, in linear time."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, ints
from cython.cimports.byway._core.native.memory import ints_of

from byway._core.arrays import Ints


def reverse_rows(tails: Ints, heads: Ints, node_count: i64) -> Ints:
    """For each link, one that is listed from its head to its tail, or -1. A loop has none."""
    ends = np.ascontiguousarray([tails, heads], np.int32)
    count: i64 = len(tails)
    tail = ints_of(ends)
    head = tail + count
    firsts, entries = _by_lower_end(tail, head, count, node_count)
    first, entry = ints_of(firsts), ints_of(entries)
    reverses, latest = np.full(count, -1, np.int32), np.full(2 * node_count, -1, np.int32)
    reverse, seen = ints_of(reverses), ints_of(latest)
    for node in range(node_count):
        for at in range(first[node], first[node + 1]):
            seen[entry[2 * at]] = at
        for at in range(first[node], first[node + 1]):
            other: i64 = seen[entry[2 * at] ^ 1]
            if other >= first[node]:
                reverse[entry[2 * at + 1]] = entry[2 * other + 1]
    return reverses


@cython.cfunc
def _by_lower_end(tail: ints, head: ints, count: i64, node_count: i64) -> tuple[Ints, Ints]:
    """A counting sort. Each entry is twice the higher end, plus 1 if that is the head; and then the link."""
    firsts, entries = np.zeros(node_count + 2, np.int32), np.empty(2 * count, np.int32)
    first, entry = ints_of(firsts), ints_of(entries)
    for link in range(count):
        first[min(tail[link], head[link]) + 2] += 1
    for node in range(node_count):
        first[node + 2] += first[node + 1]
    for link in range(count):
        lower: i64 = min(tail[link], head[link])
        at: i64 = first[lower + 1]
        first[lower + 1] += 1
        entry[2 * at], entry[2 * at + 1] = 2 * max(tail[link], head[link]) + (tail[link] < head[link]), link
    return firsts, entries
