"""The order in which nodes are eliminated. An index stores the forest that comes of it, so opening one needs none."""

import numpy as np

from byway._core.arrays import Ints
from byway._oracle.hierarchy.nested_dissection import NestedDissection
from byway._oracle.hierarchy.thinning import Thinning

QUICK, THOROUGH = 3, 16


def contraction_order(
    node_count: int, tail: Ints, head: Ints, top: Ints | None = None, *, effort: int = QUICK, seed: int = 0
) -> Ints:
    """All nodes, first eliminated first, so that separators follow the parts that they separate. It ends with `top`.

    Links count in both directions. More `effort` finds smaller separators, in proportionally more time.
    """
    top = np.empty(0, np.int32) if top is None else top
    chosen = np.ones(node_count, np.bool_)
    chosen[top] = False
    thinning = Thinning(tail, head, chosen)
    eliminated = thinning.eliminated(3, 32)
    nodes, first, neighbours, weight = thinning.rest()
    order = NestedDissection(first, neighbours, weight, effort, seed).order()
    return np.concatenate([eliminated, nodes[order], top], dtype=np.int32)
