"""The sweep for a few chosen failures: those along one route, or one failure for any source."""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.byway._failures.sweep import Sweep
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, INF, REVERSE, i64, longs
from cython.cimports.byway._native.memory import address_of
from cython.cimports.byway._trees.tree import Tree

from byway._arrays import Longs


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

    def harmed(self, source: i64, failure: i64, is_link: cython.bint) -> Longs:
        """A row for each target that the failure harms: the target, its intact distance, and its excess or -1."""
        tree, sweep = self._tree, self._sweep
        with cython.nogil:
            tree.grow(FORWARD, source)
            failed = self._link_head(failure) if is_link else tree.position[failure]
            if failed > 0:
                sweep.prepare()
                sweep.fail(failed)
        if failed <= 0:
            return np.empty((0, 3), np.int64)
        ceiling: i64 = sweep.without_link if is_link else INF
        rows = np.empty((tree.end[failed] - failed, 3), np.int64)
        row = cython.cast(longs, address_of(rows))
        self._fill(row, failed, ceiling if is_link else 0)
        for index in range(sweep.run_count):
            for position in range(sweep.runs[index].start, sweep.runs[index].stop):
                self._fill(row + 3 * (position - failed), position, min(sweep.runs[index].excess, ceiling))
        harmed: Longs = rows[rows[:, 2] != 0]
        return harmed

    @cython.cfunc
    @cython.exceptval(check=False)
    def _fill(self, row: longs, position: i64, excess: i64) -> cython.void:
        row[0] = self._tree.node[position]
        row[1], row[2] = self._tree.distance[row[0]], excess if excess < INF else -1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _link_head(self, link: i64) -> i64:
        """The position that the tree reaches by this link, or 0."""
        for end in range(2):
            node = self._tree.network.tail[link] if end else self._tree.network.head[link]
            position = self._tree.position[node]
            if position > 0 and self._tree.network.arcs[REVERSE].link[self._tree.via[node]] == link:
                return position
        return 0


def _finite(length: i64) -> int | None:
    return length if length < INF else None
