"""What the methods with one tree per source share: is the failure on the route, and how does a link become a node?"""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import (
    FORWARD,
    INF,
    REVERSE,
    i64,
    longs,
    plus,
    status,
    within,
)
from cython.cimports.byway._core.native.memory import append, extend, ints_of, vector
from cython.cimports.byway._core.storage.columns import block, block_at, blocks_of, expect, get, get_length
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.methods.engine import CLEAR, LINKS, NODES, NOTHING, Engine, Failing, Guide
from cython.cimports.byway._oracle.methods.tables.layout import WITHOUT_LINK
from cython.cimports.byway._oracle.methods.tree_engine import (
    GROUP,
    LEAD,
    RING,
    Cut,
    Query,
    Roots,
    block_number,
    expect_pair,
    find_roots,
    source_tree,
)
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE
from cython.cimports.byway._oracle.trees.tree import DISTANCE, HOPS, PREORDER, SIZE, VIA

from byway._oracle.methods.recipe import Recipe, TableSets

CUT_WORDS = cython.declare(i64, cython.sizeof(Cut) // 8)


@cython.cclass
class TreeEngine(Engine):
    """The first of `table sets` has the trees, the last the tables."""

    def __init__(self, network: Network, table_sets: TableSets, recipe: Recipe) -> None:
        roots = np.array(recipe.roots(network.node_count), np.int64)
        self.table_sets, self.block_of = table_sets, np.full(network.node_count, -1, np.int32)
        self.block_of[roots] = np.arange(len(roots))
        self._block_of = ints_of(self.block_of)
        Engine.__init__(self, network, self.block_of >= 0)
        trees, tables = next(iter(table_sets.values())), list(table_sets.values())[len(table_sets) - 1]
        self.trees[FORWARD], self.trees[REVERSE] = blocks_of(trees[0]), blocks_of(trees[len(trees) - 1])
        self.tables[FORWARD], self.tables[REVERSE] = blocks_of(tables[0]), blocks_of(tables[len(tables) - 1])
        self.link_column = WITHOUT_LINK  # methods with a layout of their own change this
        self.two_sided = True
        sizes = recipe.sizes
        self.limit[FINE], self.limit[COARSE] = sizes.fine, sizes.coarse
        self.reach[FINE], self.reach[COARSE] = sizes.fine_reach, 2 * sizes.coarse

    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        """Lowers each query's excess to e(s,t,f). Each method has its own."""
        with cython.gil:
            raise NotImplementedError

    def distance(self, source: i64, target: i64, kind: Failing, failure: i64) -> i64:
        query = cython.declare(Query)
        find_roots(self, cython.address(query.roots), source, target)
        self._expect_routes(query.roots.tree, target, kind, failure)
        if self.paired and failure != NOTHING:  # perhaps in vain, but the waits overlap
            expect_pair(cython.address(query), source, target)
        if self.pose(cython.address(query), source, target, kind, failure):
            self.solve(cython.address(query), 1)
        return plus(get_length(query.roots.tree, DISTANCE, target), query.excess)

    def distances(
        self, sources: longs, targets: longs, kind: Failing, failures: longs, out: longs, count: i64
    ) -> status:
        """Queries wait on memory, so each one prefetches for later ones, and they are solved in groups."""
        queries, slots = cython.declare(Query[GROUP]), cython.declare(i64[GROUP])
        roots = cython.declare(Roots[RING])
        posed: i64 = 0
        for latest in range(count + 2 * LEAD):
            if latest < count:
                find_roots(self, cython.address(roots[latest & (RING - 1)]), sources[latest], targets[latest])
            index: i64 = latest - LEAD
            if within(index, 0, count):
                self._expect_routes(roots[index & (RING - 1)].tree, targets[index], kind, failures[index])
            index -= LEAD
            if index < 0:
                continue
            source, target, query = sources[index], targets[index], cython.address(queries[posed])
            query.roots = roots[index & (RING - 1)]
            out[index] = get_length(query.roots.tree, DISTANCE, target)
            if self.pose(query, source, target, kind, failures[index]):
                if self.paired:
                    expect_pair(query, source, target)
                slots[posed] = index
                posed += 1
            else:
                out[index] = plus(out[index], query.excess)
            if posed == GROUP or index == count - 1:
                self.solve(queries, posed)
                for solved in range(posed):
                    out[slots[solved]] = plus(out[slots[solved]], queries[solved].excess)
                posed = 0

    def _expect_routes(self, tree: block, target: i64, kind: Failing, failure: i64) -> cython.void:
        """Starts to load what `pose` reads."""
        expect(tree, DISTANCE, target)
        if failure != NOTHING:
            if kind == LINKS:
                expect(tree, DISTANCE, self.network.tail[failure])
            expect(tree, DISTANCE, self.network.head[failure] if kind == LINKS else failure)

    def tree_arc(self, tree: block, node: i64) -> i64:
        """The last arc of the route to a node, among the reverse arcs; NOTHING when there is none."""
        first = self.network.arcs[REVERSE].first
        arc = first[node] + get(tree, VIA, node) - 1
        return arc if within(arc, first[node], first[node + 1]) else NOTHING

    def link_head(self, tree: block, link: i64) -> i64:
        """The node that the tree reaches by this link, in either direction, or NOTHING."""
        for end in range(2):
            node = self.network.tail[link] if end else self.network.head[link]
            arc = self.tree_arc(tree, node)
            if arc != NOTHING and self.network.arcs[REVERSE].link[arc] == link:
                return node
        return NOTHING

    def pose(self, query: cython.pointer[Query], source: i64, target: i64, kind: Failing, failure: i64) -> cython.bint:
        """Sets the excess when the source's tree alone decides it. Otherwise fills in the rest of a query for `solve`.

        The paper tests |sf| + |ft| = |st|, which ties break. Here f is on the route when it is an
        ancestor of t.
        """
        tree = query.roots.tree
        query.excess, query.trail = 0, 0
        if kind == NODES and (failure == source or failure == target):
            query.excess = INF
            return False
        failed = self.link_head(tree, failure) if kind == LINKS and failure != NOTHING else failure
        if failed == NOTHING:
            return False
        offset = get(tree, PREORDER, target) - get(tree, PREORDER, failed)
        if not within(offset, 0, get(tree, SIZE, failed)):
            return False
        if self.two_sided:
            depth = get(tree, HOPS, failed)
            query.route.depth[FORWARD], query.route.depth[REVERSE] = depth, get(tree, HOPS, target) - depth
        query.route.end[FORWARD], query.route.end[REVERSE] = source, target
        query.route.failed, query.offset, query.excess = failed, offset, INF
        if kind == LINKS:
            tables = block_at(self.tables[FORWARD], block_number(self, source))
            query.excess = get_length(tables, self.link_column, failed)
        return failed != target

    def guide(self) -> Guide:
        return TreeGuide(self)

    def trail(self, source: i64, target: i64, failed: i64) -> int:
        """The branches that one node failure takes, as bits. Tests use it to show that they reach all."""
        query = cython.declare(Query)
        find_roots(self, cython.address(query.roots), source, target)
        if self.pose(cython.address(query), source, target, NODES, failed):
            self.solve(cython.address(query), 1)
        trail: int = query.trail
        return trail


@cython.final
@cython.cclass
class TreeGuide(Guide):
    """A node's bound is its largest distance under any one failure. It is CLEAR when none is above it in the tree."""

    def __init__(self, engine: TreeEngine) -> None:
        Guide.__init__(self, engine.network)
        self._engine, self._cuts = engine, self.new_vectors(1)

    def start(self, source: i64) -> status:
        Guide.start(self, source)
        self._tree, self._cuts.size = source_tree(self._engine, source), 0

    def fail(self, kind: Failing, failure: i64) -> status:
        Guide.fail(self, kind, failure)
        top = self._engine.link_head(self._tree, failure) if kind == LINKS else failure
        if top != NOTHING:
            start = get(self._tree, PREORDER, top)
            cut = cython.cast(cython.pointer[Cut], extend(self._cuts, CUT_WORDS))
            cut[0] = Cut(start, start + get(self._tree, SIZE, top), failure, kind)

    def intact(self, node: i64) -> i64:
        return get_length(self._tree, DISTANCE, node)

    def bound(self, node: i64) -> i64:
        queries = cython.declare(Query[GROUP])
        cuts = cython.cast(cython.pointer[Cut], self._cuts.at)
        position = get(self._tree, PREORDER, node)
        count: i64 = 0
        excess: i64 = -1
        for index in range(self._cuts.size // CUT_WORDS):
            cut = cuts[index]
            if count < GROUP and within(position, cut.start, cut.stop):
                query = cython.address(queries[count])
                find_roots(self._engine, cython.address(query.roots), self.source, node)
                if self._engine.pose(query, self.source, node, cut.kind, cut.failure):
                    count += 1
                else:
                    excess = max(excess, query.excess)
        self._engine.solve(queries, count)
        for index in range(count):
            excess = max(excess, queries[index].excess)
        return CLEAR if excess < 0 else plus(self.intact(node), excess)

    def trace(self, node: i64, arcs: vector) -> status:
        while node != self.source:
            arc = self._engine.tree_arc(self._tree, node)
            if arc == NOTHING or arcs.size > self.network.node_count:
                with cython.gil:
                    raise LookupError("the tables hold no tree")
            append(arcs, arc)
            node = self.network.arcs[REVERSE].head[arc]
