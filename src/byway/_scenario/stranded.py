"""The nodes that closures separate from the main network."""

import numpy as np

from byway._core.arrays import Flags, Ints
from byway._graph.data import GraphData
from byway._graph.reachability import reached


def stranded_nodes(before: GraphData, after: GraphData, is_open: Flags) -> Flags:
    """The open nodes that could reach the main network, or be reached from it, and no longer can.

    Each island has its own main network: the largest set of its nodes that can still all reach each other.
    If the closures have parted several equally large ones, none is the main one, and all are stranded.
    """
    main = _largest(before.islands, after, is_open)

    def count(parts: Ints) -> Ints:
        """For each island, how many of these parts its largest sets lie in."""
        firsts = np.unique(parts[main], return_index=True)[1]
        return np.bincount(before.islands[main][firsts], minlength=before.node_count).astype(np.int32)

    is_torn = ((count(after.islands) > 1) | (count(after.components) > count(before.components)))[before.islands]
    lost = np.zeros(before.node_count, bool)
    for side in range(2):
        lost |= _reached(before, side, main) & (is_torn | ~_reached(after, side, main))
    return lost & is_open


def _reached(data: GraphData, side: int, starts: Flags) -> Flags:
    found: Flags = reached(data.routed.network, side, np.pad(starts, (0, data.routed.node_count - len(starts))))
    return found[: len(starts)]


def _largest(islands: Ints, after: GraphData, is_open: Flags) -> Flags:
    """The nodes of each island's largest components. Of equal ones, those with the most still attached count.

    Nodes that may not be passed through hold nothing together, and count only on an island with no others.
    A LAN adds nothing to a size.
    """
    carries = is_open & after.transit
    carries |= is_open & (np.bincount(islands, carries) == 0)[islands]
    size, attached = (
        np.bincount(parts[counted & after.is_end], minlength=after.node_count)[parts]
        for parts, counted in ((after.components, carries), (after.islands, is_open))
    )
    score, best = (size * (after.node_count + 1) + attached) * carries, np.zeros(after.node_count, np.int64)
    np.maximum.at(best, islands, score)
    largest: Flags = carries & (score == best[islands])
    return largest
