"""The sweep for a few chosen failures: those along one route."""

from typing import NamedTuple

import cython
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.sweep import Sweep
from cython.cimports.byway._oracle.trees.tree import Tree


class Step(NamedTuple):
    """A link of a route and the node it leads to, with the excess when each fails. None is "cut off"."""

    link: int
    node: int
    without_link: int | None
    without_node: int | None


@cython.final
@cython.cclass
class ChosenFailures:
    _tree: Tree
    _sweep: Sweep

    def __init__(self, network: Network) -> None:
        self._tree = Tree(network)
        self._sweep = Sweep(self._tree)

    def along(self, source: i64, target: i64) -> tuple[int | None, list[Step]]:
        """The length of the intact route, and its steps."""
        tree = self._tree
        with cython.nogil:
            tree.grow(FORWARD, source)
            self._sweep.prepare()
        steps = []
        last: i64 = tree.position[target]
        failed = last
        while failed > 0:
            with cython.nogil:
                self._sweep.fail(failed)
                excess = self._sweep.excess_of(last)
            link = tree.network.arcs[REVERSE].link[tree.via[tree.node[failed]]]
            steps.append(Step(link, tree.node[failed], _finite(min(excess, self._sweep.without_link)), _finite(excess)))
            failed = tree.parent[failed]
        steps.reverse()
        return _finite(tree.distance[target]), steps


def _finite(length: i64) -> int | None:
    return length if length < INF else None
