"""What each closure does alone to the traffic for one target.

A closure *diverts* the nodes that lose a next hop. It *touches* those, and the heads of the arcs whose load it changes.
"""

from typing import NamedTuple

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, i64, status, u64
from cython.cimports.byway._core.native.memory import Workspace, address_of, append, longs_of
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._routing.ecmp.flow import Failure, Outcome
from cython.cimports.byway._routing.ecmp.footprints import View, add_to, diverting, touching
from cython.cimports.byway._routing.ecmp.loader import Loader
from cython.cimports.libc.string import memcpy

from byway._core.arrays import Longs
from byway._routing.ecmp.loader import Routing


class Footprints(NamedTuple):
    target: int
    """Its row in the matrix."""
    sets: Longs
    """By node, a bit for each closure that diverts it, and then for each that touches it."""
    first: Longs
    """Closure c's two lists in `steps` start at `first[2 * c]` and `first[2 * c + 1]`."""
    steps: Longs
    """For each closure the nodes that it diverts, and then arcs, each followed by the change of its load."""

    @property
    def nbytes(self) -> int:
        return self.sets.nbytes + self.first.nbytes + self.steps.nbytes


def view_of(footprints: Footprints) -> View:
    sets = cython.cast(cython.pointer[u64], address_of(footprints.sets))
    first, steps = longs_of(footprints.first), longs_of(footprints.steps)
    return View(sets, footprints.sets.shape[2], first, steps)


@cython.final
@cython.cclass
class Tracer(Workspace):
    def __init__(self, network: Network, routing: Routing, closures: Longs) -> None:
        """`closures` are those of `LinkPairs`."""
        self._loader = Loader(network, routing.tails, routing.matrix)
        self._loader.keep(routing.kept)
        self._flow, self._arc_count = self._loader.flow, len(routing.tails)
        self._closures, self._links = closures, longs_of(closures)
        self._changes, self._steps = self.new_longs(self._arc_count), self.new_vectors(1)

    def __call__(self, targets: list[int]) -> list[Footprints]:
        return [self.footprints(target) for target in targets]

    def footprints(self, target: i64) -> Footprints:
        count: i64 = len(self._closures)
        sets = np.zeros((self._flow.network.node_count, 2, count // 64 + 1), np.int64)
        found = Footprints(target, sets, np.zeros(2 * count + 1, np.int64), np.zeros(0, np.int64))
        view = view_of(found)
        with cython.nogil:
            self._loader.route(target)
            self._steps.size = 0
            for closure in range(count):
                self._trace(cython.address(view), closure)
        steps = np.empty(self._steps.size, np.int64)
        if self._steps.size:
            memcpy(address_of(steps), self._steps.at, 8 * self._steps.size)
        return found._replace(steps=steps)

    def _trace(self, view: cython.pointer[View], closure: i64) -> status:
        """Also if the closure carries nothing, since another's detours may lead to it."""
        failure, outcome = Failure(cython.NULL, 0, self._links + 2 * closure, 2), Outcome(0, 0, 0, 0, 0)
        cut_count = self._flow.divert(cython.address(failure), self._changes, cython.address(outcome))
        self._flow.flush()
        for index in range(cut_count):
            node = self._flow.next_hops[self._flow.cuts[index]].tail
            if not diverting(view, node)[closure >> 6] >> (closure & 63) & 1:
                append(self._steps, node)
            add_to(diverting(view, node), closure)
            add_to(touching(view, node), closure)
        view.first[2 * closure + 1] = self._steps.size
        arc: i64
        for arc in range(self._arc_count if cut_count else 0):
            if self._changes[arc]:
                add_to(touching(view, self._flow.network.arcs[FORWARD].head[arc]), closure)
                append(self._steps, arc)
                append(self._steps, self._changes[arc])
                self._changes[arc] = 0
        view.first[2 * closure + 2] = self._steps.size
