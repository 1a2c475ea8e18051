"""Covered failures. A root *covers* f when no node on the route to f, f included, outranks it.

For each covered f and each t under it, e(root,t,f) is stored. A root of priority k covers to a depth
of about 2^k and there are about n / 2^k of them, so all this takes O(n² log n) space, and the sweep
over covered failures takes near-O(mn) time.
"""

from collections.abc import Sequence

import cython
import numpy as np
from cython.cimports.byway._core.native.core import i64, status
from cython.cimports.byway._core.native.memory import Workspace, extend, ints_of, vector
from cython.cimports.byway._core.storage.columns import Blocks, BlockWriter, block_at, blocks_of, get, stored
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.appendix.covered import (
    CENTRE,
    CENTRE_COUNT,
    CENTRE_HOPS,
    COVERED,
    COVERED_PEAK,
    COVERED_ROW,
    TOP_PRIORITY,
)
from cython.cimports.byway._oracle.failures.sweep import Sweep
from cython.cimports.byway._oracle.trees.maxima import find_peaks
from cython.cimports.byway._oracle.trees.tree import Tree

from byway._core.arrays import Ints
from byway._core.storage.table_set import TableSet

TABLES = {
    "centres": (CENTRE, CENTRE_HOPS, CENTRE_COUNT, TOP_PRIORITY),
    "covered rows": (COVERED_ROW,),
    "covered failures": (COVERED,),
}
PEAK_TABLES = {"peaks": (COVERED_PEAK,)}


@cython.final
@cython.cclass
class CoverPacker(Workspace):
    """Called with a root, returns its packed block."""

    def __init__(self, network: Network, trees: Sequence[TableSet], priorities: Ints, side: int) -> None:
        self._tree = Tree(network)
        self._sweep, self._writer = Sweep(self._tree), BlockWriter(TABLES)
        self._held = trees, priorities
        self._trees, self._side = blocks_of(trees[side]), side
        self._priority = ints_of(priorities)
        self._covered = self.new_ints(network.node_count)  # by position: how deep the root covers its route

    def __call__(self, root: i64) -> bytes:
        with cython.nogil:
            self._tree.recall(self._side, root, block_at(self._trees, root))
            self._store_centres()
            self._store_failures()
        packed: bytes = self._writer.pack()
        return packed

    def _store_centres(self) -> status:
        n, root = self._tree.network.node_count, self._tree.root
        centre, hops = self._writer.rows(CENTRE, n), self._writer.rows(CENTRE_HOPS, n)
        count, top = self._writer.rows(CENTRE_COUNT, n), self._writer.rows(TOP_PRIORITY, n)
        row = self._writer.rows(COVERED_ROW, n + 1)
        centre[root], top[root] = root, self._priority[root]
        for position in range(1, self._tree.count):
            parent = self._tree.parent[position]
            node, above = self._tree.node[position], self._tree.node[parent]
            if self._priority[node] > top[above]:
                centre[node], count[node], top[node] = node, count[above] + 1, self._priority[node]
            else:
                centre[node], count[node], top[node] = centre[above], count[above], top[above]
                hops[node] = hops[above] + 1
            self._covered[position] = hops[node] if centre[node] == root else self._covered[parent]
            row[node + 1] = self._covered[parent]
        for index in range(n):
            row[index + 1] += row[index]

    def _store_failures(self) -> status:
        row, node = self._writer.columns[COVERED_ROW].at, self._tree.node
        values = self._writer.rows(COVERED, row[self._tree.network.node_count])
        self._sweep.prepare()
        for failed in range(1, self._tree.count):
            depth = self._tree.depth[failed]
            if self._covered[failed] < depth:
                continue
            self._sweep.fail(failed)
            for index in range(self._sweep.run_count):
                run = self._sweep.runs[index]
                for target in range(run.start, run.stop):
                    values[row[node[target]] + depth - 1] = stored(run.excess)


@cython.final
@cython.cclass
class PeakPacker(Workspace):
    """Called with a root, returns the range maxima of its covered rows. Only the build needs them."""

    _table_set: object
    _covers: Blocks
    _writer: BlockWriter
    _values: vector

    def __init__(self, covers: TableSet) -> None:
        self._table_set, self._covers = covers, blocks_of(covers)
        self._writer, self._values = BlockWriter(PEAK_TABLES), self.new_vectors(1)

    def __call__(self, root: i64) -> bytes:
        with cython.nogil:
            cover = block_at(self._covers, root)
            for node in range(self._covers.count):
                start = get(cover, COVERED_ROW, node)
                length = get(cover, COVERED_ROW, node + 1) - start
                self._values.size = 0
                values = extend(self._values, length)
                for index in range(length):
                    values[index] = get(cover, COVERED, start + index)
                find_peaks(values, self._writer.rows(COVERED_PEAK, length), length)
        packed: bytes = self._writer.pack()
        return packed


@cython.final
@cython.cclass
class RouteLister:
    """Called with a root and a number of hops, returns all its routes of that many hops, less the root."""

    _table_set: object
    _trees: Blocks
    _tree: Tree
    _side: i64

    def __init__(self, network: Network, trees: TableSet, side: int) -> None:
        self._table_set, self._trees, self._tree, self._side = trees, blocks_of(trees), Tree(network), side

    def __call__(self, root: i64, hops: i64) -> Ints:
        tree = self._tree
        tree.recall(self._side, root, block_at(self._trees, root))
        count: i64 = 0
        for position in range(tree.count):
            count += tree.depth[position] == hops
        routes = np.empty((count, hops), np.int32)
        nodes = ints_of(routes)
        for position in range(tree.count):
            step = position if tree.depth[position] == hops else 0
            while step:
                nodes[0], step = tree.node[step], tree.parent[step]
                nodes += 1
        return routes
