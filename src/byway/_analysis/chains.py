"""Chains: runs of links through nodes that offer no choice, once the dead ends are stripped."""

import cython
import numpy as np
from cython.cimports.byway._native.core import flags, i64, ints
from cython.cimports.byway._native.memory import address_of

from byway._arrays import Flags, Ints


def find_chains(tails: Ints, heads: Ints, passable: Flags) -> tuple[Ints, Flags]:
    """By link: one link of its chain, or -1 in a dead end; and whether it is drawn against that one.

    Directions are not heeded, and there may be no loops. A link at a no-transit node is a chain by itself.
    """
    count: i64 = len(tails)
    by_node = np.zeros((2, len(passable)), np.int32)
    chains, turns = np.full(count, -2, np.int32), np.zeros(count, np.bool_)
    tail, head = cython.cast(ints, address_of(tails)), cython.cast(ints, address_of(heads))
    transit, turned = cython.cast(flags, address_of(passable)), cython.cast(flags, address_of(turns))
    chain, degree = cython.cast(ints, address_of(chains)), cython.cast(ints, address_of(by_node))
    nodes: i64 = len(passable)
    links = degree + nodes  # the exclusive or of a node's links: with all but one known, it gives the last
    link: i64
    node: i64
    for link in range(count):
        for side in range(2):
            node = head[link] if side else tail[link]
            degree[node] += 1
            links[node] ^= link
    for tip in range(nodes):
        node = tip
        while degree[node] == 1:
            link = links[node]
            chain[link], degree[node] = -1, 0
            node ^= tail[link] ^ head[link]
            degree[node] -= 1
            links[node] ^= link
    for first in range(count):
        if chain[first] != -2:
            continue
        chain[first] = first
        for side in range(2 if transit[tail[first]] and transit[head[first]] else 0):
            link, node = first, head[first] if side else tail[first]
            while degree[node] == 2:
                link ^= links[node]
                if chain[link] != -2 or not (transit[tail[link]] and transit[head[link]]):
                    break
                chain[link], turned[link] = first, node != (tail[link] if side else head[link])
                node ^= tail[link] ^ head[link]
    return chains, turns
