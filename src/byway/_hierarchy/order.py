"""The order of the core's nodes. An index stores the forest that comes of it, so opening one needs none of this."""

from typing import Any

import numpy as np

from byway._arrays import Ints
from byway._hierarchy.nested_dissection import NestedDissection

_MANY_ARCS = 100_000


def dissection_order(first: Ints, neighbours: Ints, seed: int) -> Ints:
    """Separators come after the parts that they separate. The graph is symmetric, with no loop or parallel arc."""
    try:
        import pymetis
    except ImportError:
        order: Ints = NestedDissection(first, neighbours).order()
        return order
    graph, seed = pymetis.CSRAdjacency(first, neighbours), seed % 2**31
    if not len(neighbours) or (len(neighbours) > _MANY_ARCS and _is_inseparable(pymetis, graph, seed)):
        return np.argsort(np.diff(first), kind="stable").astype(np.int32)
    options = pymetis.Options(nseps=5, ufactor=400, seed=seed)  # less even but smaller separators: fewer hubs
    return np.array(pymetis.nested_dissection(graph, options=options)[0], np.int32)


def _is_inseparable(pymetis: Any, graph: Any, seed: int) -> bool:
    """Whether a tenth of the nodes lie on each side of a good cut. METIS would then work long, and gain little."""
    half = np.array(pymetis.part_graph(2, graph, options=pymetis.Options(seed=seed, niter=1))[1])
    tails = np.repeat(np.arange(len(half)), np.diff(graph.adj_starts))
    on_cut = np.zeros(len(half), np.bool_)
    on_cut[tails[half[tails] != half[graph.adjacent]]] = True
    return bool(np.bincount(half[on_cut], minlength=2).min() > len(half) / 10)
