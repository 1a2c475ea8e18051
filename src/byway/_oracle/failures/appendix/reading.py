"""Reading the Bernstein-Karger oracle: one failure in O(1), or the profiles of a whole tree."""

from collections.abc import Mapping, Sequence

import cython
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64, longs, status
from cython.cimports.byway._core.storage.columns import block_at, blocks_of, get, get_length
from cython.cimports.byway._oracle.failures.appendix.centres import (
    STRETCH,
    STRETCH_ROW,
    STRETCH_WITHOUT_LINK,
    Centres,
    RouteView,
    excess_at,
)
from cython.cimports.byway._oracle.failures.appendix.covered import (
    CENTRE,
    CENTRE_COUNT,
    CENTRE_HOPS,
    COVERED,
    COVERED_ROW,
    TOP_PRIORITY,
)
from cython.cimports.byway._oracle.failures.appendix.reading import Covers
from cython.cimports.byway._oracle.failures.profiles import Detour, Profiles
from cython.cimports.byway._oracle.trees.tree import Tree

from byway._core.arrays import Ints
from byway._core.storage.table_set import TableSet


def covers_of(table_sets: Mapping[str, Sequence[TableSet]]) -> Covers:
    covers, sides = cython.declare(Covers), table_sets["covers"]
    covers.sides[FORWARD], covers.sides[REVERSE] = blocks_of(sides[0]), blocks_of(sides[len(sides) - 1])
    covers.stretches = blocks_of(table_sets["stretches"][0])
    return covers


def covered_excess(covers: cython.pointer[Covers], source: i64, target: i64, failed: i64) -> i64:
    """e(s,t,f) for an inner node f: the least of MTC and the bottleneck of f's stretch.

    Each side uses the highest centre between its end and f. That centre covers f, and being no
    nearer to f than the stretch's own centre, it gives a bound that is at least as good.
    """
    top, hops, stretch = cython.declare(i64[2]), cython.declare(i64[2]), cython.declare(i64[2])
    excess: i64 = INF
    for side in range(2):
        own = block_at(covers.sides[side], target if side else source)
        top[side], hops[side] = get(own, TOP_PRIORITY, failed), get(own, CENTRE_HOPS, failed)
        stretch[side] = 2 * get(own, CENTRE_COUNT, failed) - (0 if hops[side] else 1)  # counted from this end
        if hops[side]:
            centre = block_at(covers.sides[side], get(own, CENTRE, failed))
            row = get(centre, COVERED_ROW, source if side else target)
            excess = min(excess, get_length(centre, COVERED, row + hops[side] - 1))
    stretches = block_at(covers.stretches, source)
    if not hops[FORWARD] or (hops[REVERSE] and top[FORWARD] <= top[REVERSE]):
        cell = get(stretches, STRETCH_ROW, target) + stretch[FORWARD]
    else:
        cell = get(stretches, STRETCH_ROW, target + 1) - 1 - stretch[REVERSE]
    return min(excess, get_length(stretches, STRETCH, cell))


@cython.cclass
class StretchProfiles(Profiles):
    def __init__(self, table_sets: Mapping[str, Sequence[TableSet]], priorities: Ints, tree: Tree) -> None:
        Profiles.__init__(self, tree)
        self._table_sets, self._covers = table_sets, covers_of(table_sets)
        self._centres = Centres(tree, table_sets["covers"], priorities)

    def open(self) -> status:
        self._centres.open()
        self._viewed, self._known = 0, Detour(0, 0)

    def view(self) -> cython.pointer[RouteView]:
        """The route to the current target."""
        if self._viewed != self.target:
            self._viewed = self.target
            gaps = cython.address(self._gaps[0])
            cursor = self._centres.list_gaps(self.target, gaps) - 1
            root, target = self.tree.root, self.tree.node[self.target]
            if self.tree.side == FORWARD:
                stretches = block_at(self._covers.stretches, root)
                self._view = RouteView(gaps, cursor, stretches, get(stretches, STRETCH_ROW, target), 1)
            else:
                stretches = block_at(self._covers.stretches, target)
                self._view = RouteView(gaps, cursor, stretches, get(stretches, STRETCH_ROW, root + 1) - 1, -1)
        return cython.address(self._view)

    def excess(self, depth: i64) -> i64:
        return excess_at(self.view(), depth)

    def detour(self, depth: i64, found: cython.pointer[Detour]) -> status:
        """The shortest sub-route with the same excess. Excess is monotone, so binary searches find it."""
        known, excess = self._known, self.excess(depth)
        still_passes: cython.bint = known.leave < depth < known.rejoin <= self.hops
        if not (still_passes and self.path[known.rejoin] == self._known_entry and excess == self._known_excess):
            self._known_excess = excess
            leave, after, guess = cython.cast(i64, 0), depth, known.leave + 1
            while after - leave > 1:  # neighbouring detours often leave at the same node, so that is tried first
                probe = guess if leave < guess < after else (leave + after) // 2
                guess = known.leave
                if self._keeps_detour(probe, self.hops, depth):
                    leave = probe
                else:
                    after = probe
            before, rejoin = depth, self.hops
            while rejoin - before > 1:
                probe = (before + rejoin) // 2
                if self._keeps_detour(leave, probe, depth):
                    rejoin = probe
                else:
                    before = probe
            self._known, self._known_entry = Detour(leave, rejoin), self.path[rejoin]
        found[0] = self._known

    def _keeps_detour(self, first: i64, last: i64, depth: i64) -> cython.bint:
        node = self.tree.node
        source, target = node[self.path[first]], node[self.path[last]]
        if self.tree.side == REVERSE:
            source, target = target, source
        return (
            covered_excess(cython.address(self._covers), source, target, node[self.path[depth]]) == self._known_excess
        )

    def without_links(self, by_node: longs) -> status:
        stretches = block_at(self._covers.stretches, self.tree.root)
        for node in range(self.tree.network.node_count):
            by_node[node] = get(stretches, STRETCH_WITHOUT_LINK, node)
