"""What some nodes can reach."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.native.memory import flags_of, ints_of
from cython.cimports.byway._graph.network import Network

from byway._core.arrays import Flags


def reached(network: Network, side: i64, starts: Flags) -> Flags:
    """The nodes that any of the starts can reach; on the reverse side, those that can reach any of them."""
    found, waiting = starts.copy(), np.empty(network.node_count, np.int32)
    height: i64 = np.count_nonzero(starts)
    waiting[:height] = np.flatnonzero(starts)
    seen, stack, arcs = (
        flags_of(found),
        ints_of(waiting),
        network.arcs[side],
    )
    with cython.nogil:
        while height:
            height -= 1
            node = stack[height]
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                head = arcs.head[arc]
                if not seen[head]:
                    seen[head], stack[height] = True, head
                    height += network.transit[head]
    return found
