"""What all methods share in a query: is the failure on the route, and how does a link become a node?

Nodes and links are numbers here, and lengths are exact integers. Callers check the numbers' range.
An engine never changes, so any number of threads may use it.
"""

from collections.abc import Mapping, Sequence

import cython
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import (
    FORWARD,
    INF,
    REVERSE,
    i64,
    ints,
    longs,
    plus,
    prefetch,
    status,
    within,
)
from cython.cimports.byway._native.memory import address_of
from cython.cimports.byway._methods.tree_engine import (
    GROUP,
    LINKS,
    NODES,
    NOTHING,
    Failing,
    Query,
    block_number,
    source_tree,
)
from cython.cimports.byway._methods.tables.layout import WITHOUT_LINK
from cython.cimports.byway._storage.columns import block, block_at, blocks_of, expect, get, get_length
from cython.cimports.byway._trees.partition import COARSE, FINE
from cython.cimports.byway._trees.tree import DISTANCE, HOPS, PREORDER, SIZE, VIA

from byway._arrays import Ints
from byway._storage.shelf import Shelf
from byway._trees.sizes import PartSizes


@cython.cclass
class Engine:
    """The first of `shelves` has the trees, the last the tables. `block_of` gives each source's block."""

    def __init__(
        self, network: Network, shelves: Mapping[str, Sequence[Shelf]], sizes: PartSizes, block_of: Ints
    ) -> None:
        self.network, self.shelves, self.block_of = network, shelves, block_of
        self._block_of = cython.cast(ints, address_of(block_of))
        trees, tables = next(iter(shelves.values())), list(shelves.values())[len(shelves) - 1]
        self.trees[FORWARD], self.trees[REVERSE] = blocks_of(trees[0]), blocks_of(trees[len(trees) - 1])
        self.tables[FORWARD], self.tables[REVERSE] = blocks_of(tables[0]), blocks_of(tables[len(tables) - 1])
        self.link_column = WITHOUT_LINK  # methods with a layout of their own change this
        self.two_sided = True
        self.limit[FINE], self.limit[COARSE] = sizes.fine, sizes.coarse
        self.reach[FINE], self.reach[COARSE] = sizes.fine_reach, 2 * sizes.coarse

    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        """Lowers each query's excess to e(s,t,f). Each method has its own."""
        with cython.gil:
            raise NotImplementedError

    def distance(self, source: i64, target: i64, kind: Failing, failure: i64) -> i64:
        query = cython.declare(Query)
        if failure != NOTHING:  # asks early for the rows that most methods read first, so the waits overlap
            expect(source_tree(self, source), DISTANCE, target)
            expect(source_tree(self, source), PREORDER, failure if kind == NODES else target)
            if self.two_sided:
                expect(block_at(self.tables[FORWARD], source), 0, target)
                expect(block_at(self.tables[REVERSE], target), 0, source)
        if self.pose(cython.address(query), source, target, kind, failure):
            self.solve(cython.address(query), 1)
        return plus(get_length(source_tree(self, source), DISTANCE, target), query.excess)

    def distances(
        self, sources: longs, targets: longs, kind: Failing, failures: longs, out: longs, count: i64
    ) -> status:
        """Queries wait on memory, so each step runs over a whole group and prefetches for the next step."""
        queries, slots = cython.declare(Query[GROUP]), cython.declare(i64[GROUP])
        for group in range((count + GROUP - 1) // GROUP):
            first = group * GROUP
            stop = min(first + GROUP, count)
            for index in range(first, stop):
                if index + GROUP < count:
                    prefetch(source_tree(self, sources[index + GROUP]))
                tree = source_tree(self, sources[index])
                expect(tree, DISTANCE, targets[index])
                failure = max(failures[index], 0)
                if kind == LINKS and failures[index] != NOTHING:
                    expect(tree, PREORDER, self.network.tail[failure])
                    failure = self.network.head[failure]
                expect(tree, PREORDER, failure)
            posed: i64 = 0
            for index in range(first, stop):
                query = cython.address(queries[posed])
                out[index] = get_length(source_tree(self, sources[index]), DISTANCE, targets[index])
                if self.pose(query, sources[index], targets[index], kind, failures[index]):
                    if self.two_sided:
                        prefetch(block_at(self.tables[FORWARD], sources[index]))
                        prefetch(block_at(self.tables[REVERSE], targets[index]))
                    slots[posed] = index
                    posed += 1
                else:
                    out[index] = plus(out[index], query.excess)
            self.solve(queries, posed)
            for index in range(posed):
                out[slots[index]] = plus(out[slots[index]], queries[index].excess)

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
        """Sets the excess when the trees alone decide it. Otherwise fills in a query for `solve`.

        The paper tests |sf| + |ft| = |st|, which ties break. Here f is on the route when it is an
        ancestor of t.
        """
        tree = source_tree(self, source)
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
        query.excess = INF
        if kind == LINKS:
            tables = block_at(self.tables[FORWARD], block_number(self, source))
            query.excess = get_length(tables, self.link_column, failed)
        if self.two_sided:
            depth = get(tree, HOPS, failed)
            query.route.depth[FORWARD], query.route.depth[REVERSE] = depth, get(tree, HOPS, target) - depth
        query.route.end[FORWARD], query.route.end[REVERSE] = source, target
        query.route.failed, query.offset = failed, offset
        return failed != target

    def look_up(self, source: i64, target: i64, failure: i64, is_link: bool) -> int | None:
        """`distance` for Python, with None for "cut off"."""
        length = self.distance(source, target, LINKS if is_link else NODES, failure)
        return length if length < INF else None

    def trail(self, source: i64, target: i64, failed: i64) -> int:
        """The branches that one node failure takes, as bits. Tests use it to show that they reach all."""
        query = cython.declare(Query)
        if self.pose(cython.address(query), source, target, NODES, failed):
            self.solve(cython.address(query), 1)
        trail: int = query.trail
        return trail
