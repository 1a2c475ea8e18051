"""The query in the core: examine the common hubs in the order of their intact lengths, until none can win.

Most queries examine one or two. A failure that cuts the target off would make it examine them all, so
when the first few give no route, it asks the top hub's block for a proof of that.
"""

from collections.abc import Callable
from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import (
    FORWARD,
    INF,
    REVERSE,
    i64,
    ints,
    longs,
    plus,
    prefetch,
    status,
    u8,
    within,
)
from cython.cimports.byway._core.native.memory import address_of, flags_of
from cython.cimports.byway._core.storage.columns import block, block_at, blocks_of, get, get_length, stream_of
from cython.cimports.byway._graph.fold import NONE
from cython.cimports.byway._oracle.hierarchy.forest import Forest, ancestor, meeting
from cython.cimports.byway._oracle.methods.engine import NODES, NOTHING, Engine, Failing, Guide
from cython.cimports.byway._oracle.methods.hubs.blocks import (
    RECORD,
    RUNS,
    VIA,
    WITHOUT_LINK,
    Subtree,
    expect_record,
    expect_row,
    find_bucket,
    find_excess,
    rows_of,
    subtree_at,
)
from cython.cimports.byway._oracle.methods.hubs.labels import Choice, Ways, far_of, scan_for
from cython.cimports.byway._oracle.methods.hubs.query import GROUP, READS, Entrance, Read
from cython.cimports.byway._oracle.methods.hubs.reduction import Query, Reduction

from byway._core.storage.table_set import ARRAY_BLOCK_BITS
from byway._graph.data import GraphData
from byway._graph.fold import Fold
from byway._oracle.methods.hubs.core import Core
from byway._oracle.methods.hubs.folding import Folding
from byway._oracle.methods.recipe import Recipe, TableSets

WIDEST_VECTOR = 64
PATIENCE = cython.declare(i64, 3)
LABEL_BLOCK_BITS = cython.declare(i64, ARRAY_BLOCK_BITS)


@cython.final
@cython.cclass
class HubEngine(Engine):
    def __init__(
        self, new_guide: Callable[[Any], Guide], data: GraphData, table_sets: TableSets, recipe: Recipe
    ) -> None:
        """It has no `network`: with a stored fold, only a guide needs the graph's arcs."""
        Engine.__init__(self, None, np.ones(data.node_count, np.bool_))
        self._new_guide, self.data, self._from_end = new_guide, data, recipe.layout >= 3
        nodes, depths = table_sets["order"][0].array().astype(np.int32).reshape(2, -1)
        if table_sets["fold"]:
            folding = Folding.of_words(table_sets["fold"][0].array(), data.node_count, data.link_count)
        else:
            folding = Folding.of(Core(data.network, Fold(data.network), nodes, depths))
        transit = data.transit[nodes]
        self._kept, self.reduction, self._forest = (table_sets, transit), Reduction(folding, len(nodes)), Forest(depths)
        self._entrances = cython.cast(cython.pointer[Entrance], address_of(folding.entrances))
        self._transit = flags_of(transit)
        self._cell_bytes = table_sets["labels"][0].array().itemsize
        self._scan = scan_for(self._cell_bytes, WIDEST_VECTOR)
        for side in range(2):
            blocks, labels = (table_sets[name][side if folding.side_count != 1 else 0] for name in ("blocks", "labels"))
            cells = labels.array()
            if (
                len(blocks.directory) != len(nodes)
                or cells.nbytes != self._forest.nodes[len(nodes)].label * self._cell_bytes
            ):
                raise ValueError("the table_sets do not match the order")
            self._blocks[side], self._label_blocks[side] = blocks_of(blocks), blocks_of(labels)
            self._labels[side] = cython.cast(cython.pointer[u8], address_of(labels.slabs[0]))

    def guide(self) -> Guide:
        return self._new_guide(self)

    def distance(self, source: i64, target: i64, kind: Failing, failure: i64) -> i64:
        query = cython.declare(Query)
        if self.reduction.reduce(cython.address(query), source, target, kind, failure):
            self._expect_nodes(cython.address(query))
            self.solve(cython.address(query))
        return query.best

    def solve(self, query: cython.pointer[Query]) -> cython.void:
        reads = cython.declare(Read[4])
        self.aim(query)
        while self.advance(query):
            _read_all(reads, self.list_reads(query, reads))
            if self._is_settled(query):
                return

    def distances(
        self, sources: longs, targets: longs, kind: Failing, failures: longs, out: longs, count: i64
    ) -> status:
        """Each loop takes one step for all queries in flight, and prefetches for the next. New ones fill the gaps."""
        queries, reads = cython.declare(Query[GROUP]), cython.declare(Read[READS])
        flight = cython.declare(cython.pointer[Query][GROUP])
        for index in range(GROUP):
            flight[index] = cython.address(queries[index])
        flying: i64 = 0
        taken: i64 = 0
        while flying or taken < count:
            before = flying
            while flying < GROUP and taken < count:
                ahead = min(taken + GROUP, count - 1)
                prefetch(self.reduction.places + sources[ahead])
                prefetch(self.reduction.places + targets[ahead])
                if failures[ahead] != NOTHING and kind == NODES:
                    prefetch(self.reduction.places + failures[ahead])
                elif failures[ahead] != NOTHING:
                    prefetch(self.reduction.gaps + failures[ahead])
                query = flight[flying]
                query.slot = taken
                if self.reduction.reduce(query, sources[taken], targets[taken], kind, failures[taken]):
                    self._expect_nodes(query)
                    flying += 1
                out[taken] = query.best
                taken += 1
            for index in range(before, flying):
                self.aim(flight[index])
            kept: i64 = 0
            for index in range(flying):
                query = flight[index]
                flight[index], flight[kept] = flight[kept], query
                kept += self.advance(query)
                out[query.slot] = query.best
            listed: i64 = 0
            for index in range(kept):
                listed += self.list_reads(flight[index], reads + listed)
            _read_all(reads, listed)
            flying = 0
            for index in range(kept):
                query = flight[index]
                flight[index], flight[flying] = flight[flying], query
                flying += not self._is_settled(query)
                out[query.slot] = query.best

    def _expect_nodes(self, query: cython.pointer[Query]) -> cython.void:
        for which in range(2):
            for side in range(2):
                node = self._forest.nodes + max(query.ways[side].node[which], 0)
                prefetch(node)
                prefetch(cython.address(node.depth))
            if not query.node_fails:
                prefetch(self._entrances + max(query.failed[which], 0))

    def aim(self, query: cython.pointer[Query]) -> cython.void:
        """Finds the common hubs, and the labels that list them."""
        shared = meeting(self._forest, query.ways[FORWARD].node[0], query.ways[REVERSE].node[0])
        query.common, query.lowest, query.choice = shared >> 32, shared & 0x7FFFFFFF, Choice(0, -1, 0)
        query.examined = 0
        for side in range(2):
            ways = cython.address(query.ways[side])
            for way in range(2):
                absent: cython.bint = ways.node[way] == NONE
                node = self._forest.nodes + ways.node[0 if absent else way]
                ways.label[way] = self._labels[side] + node.label * self._cell_bytes
                ways.count[way] = 0 if absent else min(node.depth + 1, query.common)
                if self._label_blocks[side].used:
                    for part in range(
                        node.label >> LABEL_BLOCK_BITS, ((node.label + node.depth) >> LABEL_BLOCK_BITS) + 1
                    ):
                        block_at(self._label_blocks[side], part)
        size = query.common * self._cell_bytes
        for line in range((size + 127) >> 6):
            for side in range(2):
                prefetch(query.ways[side].label[0] + min(64 * line, size))
                prefetch(query.ways[side].label[1] + min(64 * line, size))

    def advance(self, query: cython.pointer[Query]) -> cython.bint:
        """Goes on to the next hub that may win. False when `best` is the answer, with no need of a block."""
        while True:
            self._scan(query.ways, query.common, cython.address(query.choice))
            if query.choice.depth < 0 or query.choice.length >= query.best:
                return False
            hub = query.hub = ancestor(self._forest, query.lowest, query.choice.depth)
            if not (self._transit[hub] or hub == query.ways[FORWARD].node[0] or hub == query.ways[REVERSE].node[0]):
                continue
            if not self.fails_in_region(query):
                query.best = query.choice.length
                return False
            if not query.node_fails or hub != query.failed[0]:
                self._expect_rows(query)
                return True

    def fails_in_region(self, query: cython.pointer[Query]) -> cython.bint:
        """The two arcs of a failure have the same ends, and the earlier end is a hub of the later."""
        node: i64 = query.failed[0]
        if node != NONE and not query.node_fails:
            node = min(self._entrances[node].node[FORWARD], self._entrances[node].node[REVERSE])
        return within(node, query.hub, self._forest.nodes[query.hub].stop)

    def failed_row(self, query: cython.pointer[Query], side: i64, which: i64) -> i64:
        failed = query.failed[which]
        return (failed if query.node_fails else self._entrances[failed].node[side]) - query.hub

    def _expect_rows(self, query: cython.pointer[Query]) -> cython.void:
        for side in range(2):
            region, ways = block_at(self._blocks[side], query.hub), cython.address(query.ways[side])
            rows = rows_of(region)
            expect_row(rows, self.failed_row(query, side, 0))
            expect_row(rows, ways.node[0] - query.hub)
            expect_row(rows, ways.node[query.choice.depth < ways.count[1]] - query.hub)
            if query.failed[1] != NONE:
                expect_row(rows, self.failed_row(query, side, 1))

    def _intact_length(self, ways: cython.pointer[Ways], way: i64, depth: i64) -> i64:
        label = ways.label[way]
        cell = cython.cast(ints, label)[depth] if self._cell_bytes == 4 else cython.cast(longs, label)[depth]
        return cell + ways.offset[way] if within(cell, 0, far_of(self._cell_bytes)) else INF

    def list_reads(self, query: cython.pointer[Query], reads: cython.pointer[Read]) -> i64:
        """Sets the intact length of each way, lists a read for those that the failure is on, and counts them."""
        hub, depth = query.hub, query.choice.depth
        read = reads
        for side in range(2):
            region, ways = block_at(self._blocks[side], hub), cython.address(query.ways[side])
            rows = rows_of(region)
            row: i64 = query.failed[0] - hub if query.node_fails else self._entered_row(query, side, region)
            failed = subtree_at(rows, row) if row != NONE else Subtree(0, 0)
            query.length[side][1] = INF
            for way in range(2 if depth < ways.count[1] else 1):
                length = query.length[side][way] = self._intact_length(ways, way, depth)
                below = subtree_at(rows, ways.node[way] - hub).start - failed.start
                if within(below, 0, failed.size) and length != INF:
                    read.length = cython.address(query.length[side][way])
                    read.ceiling = INF if query.node_fails else get_length(region, WITHOUT_LINK, row)
                    read.search.runs, read.search.bit = stream_of(region, RUNS), get(region, RECORD, row)
                    read.search.target, read.search.targets = below - 1, failed.size - 1
                    read.search.from_end = self._from_end
                    expect_record(cython.address(read.search))
                    read += 1
        return read - reads

    def _entered_row(self, query: cython.pointer[Query], side: i64, region: block) -> i64:
        """The node that the hub's tree enters by a failed arc, or NONE. A tree has at most one of the two arcs."""
        for which in range(1 if query.failed[1] == NONE else 2):
            row = self.failed_row(query, side, which)
            if get(region, VIA, row) == self._entrances[query.failed[which]].via[side]:
                return row
        return NONE

    def _is_settled(self, query: cython.pointer[Query]) -> cython.bint:
        """Takes the length through the hub. No later hub can be shorter than the next one is intact."""
        length = plus(min(query.length[0][0], query.length[0][1]), min(query.length[1][0], query.length[1][1]))
        query.best = min(query.best, length)
        query.intact = query.intact if query.examined else query.choice.length
        query.examined += 1
        if query.examined == PATIENCE and query.best == INF and self._is_cut_off(query[0]):
            return True
        return query.best <= query.choice.next

    def _is_cut_off(self, query: Query) -> cython.bint:
        """The top hub's region is the whole component. If it reaches s but not t, then s cannot reach t either.

        So too if t reaches it but s does not. Both arguments pass through an end, which must allow that.
        """
        query.hub, query.choice.depth = ancestor(self._forest, query.lowest, 0), 0
        if query.node_fails and query.failed[0] == query.hub:
            return False
        if not self.fails_in_region(cython.address(query)):
            return False
        reads = cython.declare(Read[4])
        _read_all(reads, self.list_reads(cython.address(query), reads))
        turned = query
        turned.ways[FORWARD], turned.ways[REVERSE] = query.ways[REVERSE], query.ways[FORWARD]
        self.aim(cython.address(turned))
        turned.choice.depth = 0
        _read_all(reads, self.list_reads(cython.address(turned), reads))
        for side in range(2):
            ways = cython.address(turned.ways[side])
            lost: cython.bint = min(query.length[side][0], query.length[side][1]) == INF
            kept: cython.bint = max(turned.length[side][0], turned.length[side][ways.node[1] != NONE]) < INF
            if lost and kept and self._transit[ways.node[0]]:
                return True
        return False


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _read_all(reads: cython.pointer[Read], count: i64) -> cython.void:
    """A target of -1 is the failed node itself, or the head of the failed arc."""
    for index in range(count):
        if reads[index].search.target >= 0:
            find_bucket(cython.address(reads[index].search))
    for index in range(count):
        read = reads + index
        excess = find_excess(cython.address(read.search)) if read.search.target >= 0 else INF
        read.length[0] = plus(read.length[0], min(excess, read.ceiling))
