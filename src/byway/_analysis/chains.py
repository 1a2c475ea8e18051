"""Chains, in a wide sense: sets of links such that every cycle takes all of them or none.

Links in a row are one, and stay one if cycles hang from their nodes or lie between them. In a depth-first tree, each
other link leads back to an ancestor, and *covers* the tree links in between. Links are in one chain if the same
links cover them.
"""

import numpy as np

from byway._analysis.depth_first import depth_first, first_covers, tops_of
from byway._core.arrays import Flags, Ints


def find_chains(tails: Ints, heads: Ints, passable: Flags) -> tuple[Ints, Flags]:
    """By link: one link of its chain, or -1 for a bridge; and whether it is drawn against that chain's cycles.

    Directions are not heeded, and there may be no loops. A link at a no-transit node is a chain by itself.
    """
    nodes, parents, stops, links = depth_first(tails, heads, len(passable))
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
    nearest = back[first_covers(parents, upper[back], lower[back])[covered]]
    limits = np.full_like(nodes, len(nodes))
    limits[covered] = upper[nearest]
    chains = np.where(is_back, np.arange(len(tails), dtype=np.int32), -1)
    chains[links[covered]] = np.where(counts[covered] == 1, nearest, links[tops_of(counts, limits, stops)[covered]])

    is_free = passable[tails] & passable[heads]
    leaders = np.zeros_like(chains)
    leaders[chains[is_free & (chains >= 0)]] = np.flatnonzero(is_free & (chains >= 0))
    chains = np.where(chains < 0, -1, np.where(is_free, leaders[chains], np.arange(len(tails))))
    return chains.astype(np.int32), (position[tails] == upper) == is_back
