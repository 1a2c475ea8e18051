"""Folding a network to its core: dead-end trees are stripped, and each chain becomes one arc a direction.

On roads that leaves a fifth to two thirds of the nodes. Only plain cases fold. A dead end is two-way,
and a chain is two-way or one-way throughout. The ends of parallel arcs stay in the core. So do a
no-transit node and its neighbours, unless it is the tip of a dead end. Of a component that is only a
tree or a ring, one node stays.

All nodes get positions: a chain's nodes in its order, each followed by the dead ends that hang from it,
in preorder. `hubs` folds again when it opens an index that has no fold, so the result is part of the file format.
"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64, plus, status
from cython.cimports.byway._core.native.memory import Workspace, address_of, extend
from cython.cimports.byway._graph.fold import BACK, NONE, ONWARD, Gap, Place, gap_between
from cython.cimports.byway._graph.network import Network
from cython.cimports.libc.string import memcpy

from byway._core.arrays import Ints, Longs, aligned_zeros

# The structs of fold.pxd.
PLACE = np.dtype(
    [("leave", "i8", 2), ("enter", "i8", 2), ("end", "i4", 2)]
    + [(name, "i4") for name in ("chain", "anchor", "start", "stop", "depth", "parent")]
)
GAP = np.dtype([("start", "i4"), ("stop", "i4"), ("chain", "i4"), ("arc", "i4", 2), ("closes", "i2", 2)])


@cython.final
@cython.cclass
class Fold(Workspace):
    """`places` has a record for each node, and `gaps` one for each link's failure. It takes linear time."""

    def __init__(self, network: Network) -> None:
        n = network.node_count
        self._network, self._arcs = network, self.new_vectors(1)
        self.places, self.gaps = aligned_zeros(n, PLACE), np.zeros(network.link_count, GAP)
        self._places = cython.cast(cython.pointer[Place], address_of(self.places))
        self._gaps = cython.cast(cython.pointer[Gap], address_of(self.gaps))
        self._in_core, self._degree, self._others = self.new_flags(n), self.new_ints(n), self.new_ints(n)
        self._size, self._stripped = self.new_ints(n), self.new_ints(n)
        with cython.nogil:
            for link in range(network.link_count):
                self._gaps[link] = gap_between(0, 0, NONE)
            self._count_neighbours()
            self._keep_zones()
            self._strip()
            self._find_chains()
            self._lay_core()
            self._lay_dead_ends()

    def core_nodes(self) -> Ints:
        nodes: Ints = np.flatnonzero((self.places["depth"] == 0) & (self.places["chain"] == NONE)).astype(np.int32)
        return nodes

    def core_arcs(self) -> Longs:
        """Three rows: tails, heads and weights. A chain that comes back to its start is a loop."""
        arcs = np.empty((self._arcs.size // 3, 3), np.int64)
        if self._arcs.size:
            memcpy(address_of(arcs), self._arcs.at, 8 * self._arcs.size)
        return arcs.T

    def _arc(self, side: i64, node: i64, other: i64) -> i64:
        arcs = self._network.arcs[side]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            if arcs.head[arc] == other:
                return arc
        return NONE

    def _is_two_way(self, node: i64, other: i64) -> cython.bint:
        return self._arc(FORWARD, node, other) != NONE and self._arc(REVERSE, node, other) != NONE

    def _before(self, node: i64) -> i64:
        """A neighbour that is not stripped and has an arc to the node."""
        entering = self._network.arcs[REVERSE]
        for arc in range(entering.first[node], entering.first[node + 1]):
            if self._places[entering.head[arc]].parent == NONE:
                return entering.head[arc]
        return NONE

    def _count_neighbours(self) -> status:
        seen = self._size  # by neighbour: 2 * node + side + 1, from the last arc that led to it
        for node in range(self._network.node_count):
            self._places[node].parent = NONE
            for side in range(2):
                arcs = self._network.arcs[side]
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    other = arcs.head[arc]
                    if seen[other] == 2 * node + side + 1:
                        self._in_core[node] = True
                    elif seen[other] <= 2 * node:
                        self._degree[node] += 1
                        self._others[node] ^= other
                    seen[other] = 2 * node + side + 1

    def _keep_zones(self) -> status:
        for node in range(self._network.node_count):
            if self._network.transit[node] or (self._degree[node] == 1 and self._is_two_way(node, self._others[node])):
                continue
            self._in_core[node] = True
            for side in range(2):
                arcs = self._network.arcs[side]
                for arc in range(arcs.first[node], arcs.first[node + 1]):
                    self._in_core[arcs.head[arc]] = True

    def _strip(self) -> status:
        for node in range(self._network.node_count):
            self._size[node] = 1
        for tip in range(self._network.node_count):
            node = tip
            while self._degree[node] == 1 and not self._in_core[node] and self._is_two_way(node, self._others[node]):
                parent = self._others[node]
                self._places[node].parent, self._degree[node] = parent, 0
                self._degree[parent] -= 1
                self._others[parent] ^= node
                self._size[parent] += self._size[node]
                self._stripped[self._stripped_count] = node
                self._stripped_count += 1
                node = parent

    def _find_chains(self) -> status:
        for node in range(self._network.node_count):
            if self._places[node].parent != NONE or self._in_core[node]:
                continue
            before = self._before(node) if self._degree[node] == 2 else NONE
            after = self._others[node] ^ before
            self._in_core[node] = (
                before == NONE
                or self._arc(FORWARD, node, after) == NONE
                or self._is_two_way(node, before) != self._is_two_way(node, after)
            )
        for inner in range(self._network.node_count):
            if self._places[inner].parent != NONE or self._in_core[inner] or self._places[inner].stop:
                continue
            first: i64 = inner
            start = self._before(inner)
            while not self._in_core[start] and start != inner:
                first, start = start, self._others[start] ^ first
            self._in_core[start] = True  # it was already, unless this is a ring
            self._lay_chain(start, first)

    def _lay_chain(self, start: i64, node: i64) -> status:
        two_way, chain = self._is_two_way(node, start), self._arcs.size // 3
        gap = gap_between(self._position, self._position, chain)
        onward = self._step(REVERSE, node, start, ONWARD, gap)
        back = self._step(FORWARD, node, start, BACK, gap) if two_way else INF
        previous, first = start, node
        while not self._in_core[node]:
            self._lay_anchor(node, chain)
            self._places[node].enter[0], self._places[node].leave[0] = onward, back
            previous, node = node, self._others[node] ^ previous
            gap.start = gap.stop = self._position
            onward += self._step(FORWARD, previous, node, ONWARD, gap)
            back += self._step(REVERSE, previous, node, BACK, gap) if two_way else 0
        last = node
        self._add_arc(start, last, onward)
        if two_way:
            self._add_arc(last, start, back)
        previous, node = start, first
        while not self._in_core[node]:
            place = self._places + node
            place.end[0], place.end[1] = start, last
            place.leave[1], place.enter[1] = onward - place.enter[0], back - place.leave[0] if two_way else INF
            previous, node = node, self._others[node] ^ previous

    def _step(self, side: i64, node: i64, other: i64, direction: i64, gap: Gap) -> i64:
        """Notes where one arc of a folded node lies, and gives its weight."""
        arc = self._arc(side, node, other)
        own = self._gaps + self._network.arcs[side].link[arc]
        own.start, own.stop, own.chain = gap.start, gap.stop, gap.chain
        own.closes[direction] = True
        if gap.chain != NONE:
            own.arc[direction] = gap.chain + direction
        return self._network.arcs[side].weight[arc]

    def _lay_anchor(self, node: i64, chain: i64) -> status:
        """`stop` grows as the node's dead ends are laid, so it is also the next free position."""
        place = self._places + node
        place.anchor, place.chain, place.start, place.stop = node, chain, self._position, self._position + 1
        self._position += self._size[node]

    def _lay_core(self) -> status:
        arcs = self._network.arcs[FORWARD]
        for node in range(self._network.node_count):
            if not self._in_core[node]:
                continue
            self._lay_anchor(node, NONE)
            place = self._places + node
            place.end[0] = place.end[1] = node
            place.leave[0] = place.enter[1] = INF
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                if self._in_core[arcs.head[arc]]:
                    gap = self._gaps + arcs.link[arc]
                    gap.arc[gap.arc[0] != NONE] = self._add_arc(node, arcs.head[arc], arcs.weight[arc])

    def _lay_dead_ends(self) -> status:
        for index in range(self._stripped_count - 1, -1, -1):
            node = self._stripped[index]
            place, parent = self._places + node, self._places[node].parent
            above = self._places + parent
            place[0] = above[0]
            place.parent, place.depth, place.start, place.stop = parent, above.depth + 1, above.stop, above.stop + 1
            above.stop += self._size[node]
            gap = gap_between(place.start, above.stop, NONE)
            down, up = self._step(REVERSE, node, parent, ONWARD, gap), self._step(FORWARD, node, parent, BACK, gap)
            for end in range(2):
                place.leave[end], place.enter[end] = plus(above.leave[end], up), plus(above.enter[end], down)

    def _add_arc(self, tail: i64, head: i64, weight: i64) -> i64:
        arc = extend(self._arcs, 3)
        arc[0], arc[1], arc[2] = tail, head, weight
        return self._arcs.size // 3 - 1
