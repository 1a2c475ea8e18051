"""The bottleneck of every stretch of every route from one source, by one search over (target, stretch).

FindBot names each stretch's worst node f. The best way to t without f arrives by some link y -> t,
and what it costs to reach y is either known from covered failures, or is the bottleneck of the
stretch that holds f on the route to y. Then e(s,t,f) = min(MTC, the stretch's bottleneck) for any f.
"""

from collections.abc import Sequence

import cython
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64, longs, plus, status, within
from cython.cimports.byway._core.native.heap import pop, push
from cython.cimports.byway._core.native.memory import Workspace, extend
from cython.cimports.byway._core.storage.columns import BlockWriter, block_at, blocks_of, stored
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.appendix.centres import (
    MAX_CENTRES,
    MAX_STRETCHES,
    STRETCH,
    STRETCH_ROW,
    STRETCH_WITHOUT_LINK,
    Centres,
    Gap,
    RouteView,
    stretch_at,
    through_centres,
)
from cython.cimports.byway._oracle.failures.appendix.covered import COVERED, COVERED_PEAK
from cython.cimports.byway._oracle.failures.appendix.findbot import AnchoredRow, Worst, find_bottleneck
from cython.cimports.byway._oracle.failures.appendix.stretches import Reliance
from cython.cimports.byway._oracle.trees.tree import Tree, passable
from cython.cimports.libc.string import memset

from byway._core.arrays import Ints
from byway._core.storage.table_set import TableSet

TABLES = {"stretch rows": (STRETCH_ROW,), "stretches": (STRETCH,), "link failures": (STRETCH_WITHOUT_LINK,)}
_GAP_WORDS = cython.declare(i64, cython.sizeof(Gap) // 8)
_RELIANCE_WORDS = cython.declare(i64, cython.sizeof(Reliance) // 8)


@cython.final
@cython.cclass
class StretchPacker(Workspace):
    """Called with a source, returns its packed block. A route's stretches are the same from both sides."""

    def __init__(
        self, network: Network, trees: TableSet, covers: Sequence[TableSet], peaks: TableSet, priorities: Ints
    ) -> None:
        self._tree = Tree(network)
        self._centres, self._writer = Centres(self._tree, covers, priorities), BlockWriter(TABLES)
        self._held, self._trees, self._peaks = (trees, peaks), blocks_of(trees), blocks_of(peaks)
        self._path, self._first_gap = self.new_ints(network.node_count), self.new_longs(network.node_count + 1)
        self._gaps, self._reliances = self.new_vectors(1), self.new_vectors(1)
        self._lists, self._heap = self.new_vectors(1), self.new_vectors(1)

    def __call__(self, root: i64) -> bytes:
        with cython.nogil:
            self._tree.recall(FORWARD, root, block_at(self._trees, root))
            self._list_stretches()
            self._reliances.size = 0
            for target in range(1, self._tree.count):
                self._path[self._tree.depth[target]] = target
                self._offer(target)
            self._relax()
            self._store_links()
            for stretch in range(self._writer.columns[STRETCH].size):
                self._values[stretch] = stored(self._values[stretch])
        packed: bytes = self._writer.pack()
        return packed

    def _list_stretches(self) -> status:
        n = self._tree.network.node_count
        self._centres.open()
        self._row, self._gaps.size = self._writer.rows(STRETCH_ROW, n + 1), 0
        for target in range(1, self._tree.count):
            gaps = cython.cast(cython.pointer[Gap], extend(self._gaps, MAX_CENTRES * _GAP_WORDS))
            count = self._centres.list_gaps(target, gaps)
            self._first_gap[target + 1] = self._first_gap[target] + count
            self._gaps.size = self._first_gap[target + 1] * _GAP_WORDS
            self._row[self._tree.node[target] + 1] = 2 * count - 1
        for node in range(n):
            self._row[node + 1] += self._row[node]
        self._values = self._writer.rows(STRETCH, self._row[n])

    def _view(self, target: i64) -> RouteView:
        return RouteView(
            cython.cast(cython.pointer[Gap], self._gaps.at) + self._first_gap[target], 0, cython.NULL, 0, 0
        )

    def _find_worst(self, target: i64, depths: longs) -> status:
        """Notes each stretch's worst depth, or 0 for an empty one, and starts its value at the MTC there."""
        view, values = self._view(target), self._values + self._row[self._tree.node[target]]
        for index in range(self._first_gap[target + 1] - self._first_gap[target]):
            gap = view.gaps + index
            if index:
                depths[2 * index - 1], values[2 * index - 1] = gap.first - 1, INF
            worst = Worst(-1, 0)
            if gap.first <= gap.last:
                peaks = block_at(self._peaks, self._tree.node[self._path[gap.first - 1]])
                row = AnchoredRow(gap.own, COVERED, peaks, COVERED_PEAK, gap.own_base + gap.first, gap.first - 1, 1)
                view.cursor = index
                find_bottleneck(
                    cython.address(row), 1, gap.last - gap.first + 1, cython.address(view), cython.address(worst)
                )
            depths[2 * index], values[2 * index] = worst.depth, worst.excess & INF

    def _offer(self, target: i64) -> status:
        """Lets every link into the target make its offer to every stretch."""
        depths = cython.declare(i64[MAX_STRETCHES])
        self._find_worst(target, depths)
        entering, node = self._tree.network.arcs[REVERSE], self._tree.node[target]
        first, values, distance = self._row[node], self._values, self._tree.distance
        for arc in range(entering.first[node], entering.first[node + 1]):
            other = entering.head[arc]
            tail = self._tree.position[other]
            if tail < 0 or not passable(self._tree, other):
                continue
            cost, view = distance[other] + entering.weight[arc] - distance[node], self._view(tail)
            for head in range(first, self._row[node + 1]):
                depth = depths[head - first]
                failed = self._path[depth]
                if not depth or failed == tail or cost >= values[head]:
                    continue
                if not within(tail, failed, self._tree.end[failed]):
                    values[head] = cost
                    continue
                stretch = stretch_at(cython.address(view), depth)
                values[head] = min(values[head], cost + through_centres(cython.address(view), stretch, depth))
                reliance = cython.cast(cython.pointer[Reliance], extend(self._reliances, _RELIANCE_WORDS))
                reliance[0] = Reliance(cost, self._row[other] + stretch, head)

    def _relax(self) -> status:
        """Dijkstra's algorithm, after one pass up the tree and one down, which leave it little to do."""
        reliances = cython.cast(cython.pointer[Reliance], self._reliances.at)
        count, values, heap = self._reliances.size // _RELIANCE_WORDS, self._values, self._heap
        for step in range(2 * count):
            reliance = reliances + (count - 1 - step if step < count else step - count)
            values[reliance.head] = min(values[reliance.head], values[reliance.tail] + reliance.cost)
        self._lists.size = heap.size = 0
        for number in range(count):
            reliance = reliances + number
            if values[reliance.tail] + reliance.cost < values[reliance.head]:
                values[reliance.head] = values[reliance.tail] + reliance.cost
                push(heap, values[reliance.head], reliance.head)
        if not heap.size:
            return 0
        # Lists of the reliances with the same tail: where each starts, and what follows each reliance.
        first = extend(self._lists, self._writer.columns[STRETCH].size + count)
        following = first + self._writer.columns[STRETCH].size
        memset(first, 255, self._writer.columns[STRETCH].size * 8)
        for number in range(count):
            following[number], first[reliances[number].tail] = first[reliances[number].tail], number
        while heap.size:
            least = pop(heap)
            number = first[least.item] if least.key == values[least.item] else -1
            while number >= 0:
                reliance = reliances + number
                if least.key + reliance.cost < values[reliance.head]:
                    values[reliance.head] = least.key + reliance.cost
                    push(heap, values[reliance.head], reliance.head)
                number = following[number]

    def _store_links(self) -> status:
        """Without its tree link, a node is reached by another link, from a node that is reached without it."""
        entering, distance = self._tree.network.arcs[REVERSE], self._tree.distance
        without_link = self._writer.rows(STRETCH_WITHOUT_LINK, self._tree.network.node_count)
        for target in range(1, self._tree.count):
            node, depth = self._tree.node[target], self._tree.depth[target]
            best: i64 = INF
            for arc in range(entering.first[node], entering.first[node + 1]):
                other = entering.head[arc]
                tail = self._tree.position[other]
                if arc == self._tree.via[node] or tail < 0 or not passable(self._tree, other):
                    continue
                excess: i64 = 0
                if within(tail, target, self._tree.end[target]):
                    view = self._view(tail)
                    stretch = stretch_at(cython.address(view), depth)
                    excess = through_centres(cython.address(view), stretch, depth)
                    excess = min(excess, self._values[self._row[other] + stretch])
                best = min(best, plus(excess, distance[other] + entering.weight[arc] - distance[node]))
            without_link[node] = stored(best)
