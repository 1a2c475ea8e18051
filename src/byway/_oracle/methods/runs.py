"""The run-length index: one independent block per source.

For one source and failure, the excess is constant over long runs of targets in preorder, and only
the runs are stored. On roads that is a handful of values a pair, but there is no bound: on a ring,
every target is a run of its own.

A failure's targets are cut into equal buckets, about as many as it has runs. Most buckets lie inside one
run, and hold its excess. The others list their runs, for a binary search.
"""

from typing import Any

import cython
from cython.cimports.byway._core.native.core import FORWARD, floor_log2, i64, power, status
from cython.cimports.byway._core.native.memory import Workspace
from cython.cimports.byway._core.storage.columns import (
    BlockWriter,
    add,
    add_length,
    expect,
    get,
    get_length,
    length_of,
    next_row,
    put,
    stored,
)
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.failures.joined import JoinedRuns
from cython.cimports.byway._oracle.failures.sweep import Sweep
from cython.cimports.byway._oracle.methods.runs import (
    BUCKET_BITS,
    BUCKET_RUNS,
    BUCKET_VALUE,
    FIRST_BUCKET,
    RUN_EXCESS,
    RUN_START,
    RUNS_WITHOUT_LINK,
    RunSearch,
)
from cython.cimports.byway._oracle.methods.tree_engine import GROUP, Query, TreeEngine, source_tree
from cython.cimports.byway._oracle.trees.tree import Tree

from byway._oracle.trees import tree

TABLES = {
    "routes": (*tree.TABLES["routes"], FIRST_BUCKET, BUCKET_BITS),
    "buckets": (BUCKET_RUNS, BUCKET_VALUE),
    "runs": (RUN_START, RUN_EXCESS),
    "link failures": (RUNS_WITHOUT_LINK,),
}


@cython.final
@cython.cclass
class RunsPacker(Workspace):
    """Called with a source, returns its packed block."""

    def __init__(self, network: Network) -> None:
        self.tree = Tree(network)
        self.sweep, self.writer = Sweep(self.tree), BlockWriter(TABLES)
        self._joined = JoinedRuns(self.sweep)

    def __call__(self, root: i64) -> bytes:
        with cython.nogil:
            self.begin(root)
            for failed in range(self.tree.count - 1, 0, -1):
                self.sweep.fail_next(failed, True)
                self.store(failed)
        packed: bytes = self.writer.pack()
        return packed

    def begin(self, root: i64) -> status:
        n = self.tree.network.node_count
        self.tree.grow(FORWARD, root)
        self.tree.store(self.writer)
        self.writer.rows(FIRST_BUCKET, n)
        self.writer.rows(BUCKET_BITS, n)
        self.writer.rows(RUNS_WITHOUT_LINK, n)
        self.sweep.prepare()

    def store(self, failed: i64) -> status:
        """Writes the failure that was swept last."""
        count, node, start = self._joined.join(failed), self.tree.node[failed], self._joined.start
        targets = start[count]
        bits: i64 = floor_log2(targets // max(count, 1)) + 1 if targets > 2 * count else 0
        put(self.writer, RUNS_WITHOUT_LINK, node, stored(self.sweep.without_link))
        put(self.writer, FIRST_BUCKET, node, next_row(self.writer, BUCKET_RUNS))
        put(self.writer, BUCKET_BITS, node, bits)
        last: i64 = 0
        for bucket in range((targets + power(bits) - 1) >> bits):
            first: i64 = last + (start[last + 1] == bucket << bits)
            last = first
            while start[last + 1] < min((bucket + 1) << bits, targets):
                last += 1
            if first == last:
                add(self.writer, BUCKET_RUNS, 0)
                add_length(self.writer, BUCKET_VALUE, self._joined.excess[first])
                continue
            add(self.writer, BUCKET_RUNS, last - first + 1)
            add(self.writer, BUCKET_VALUE, next_row(self.writer, RUN_START))
            for run in range(first, last + 1):
                add(self.writer, RUN_START, max(start[run] - (bucket << bits), 0))
                add_length(self.writer, RUN_EXCESS, self._joined.excess[run])


@cython.final
@cython.cclass
class RunsEngine(TreeEngine):
    def __init__(self, *arguments: Any) -> None:
        TreeEngine.__init__(self, *arguments)
        self.link_column, self.two_sided = RUNS_WITHOUT_LINK, False

    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        """Each loop makes one read for every query that is left, and prefetches the next."""
        searches = cython.declare(RunSearch[GROUP])
        for index in range(count):
            query = queries + index
            runs, failed = source_tree(self, query.route.end[FORWARD]), query.route.failed
            bits = get(runs, BUCKET_BITS, failed) & 31
            row = get(runs, FIRST_BUCKET, failed) + ((query.offset - 1) >> bits)
            query.offset = (query.offset - 1) & (power(bits) - 1)
            searches[index] = RunSearch(query, runs, row, 0)
            expect(runs, BUCKET_RUNS, row)
        left: i64 = 0
        for index in range(count):
            query, runs, row = searches[index].query, searches[index].runs, searches[index].row
            stored_runs, value = get(runs, BUCKET_RUNS, row), get(runs, BUCKET_VALUE, row)
            searches[left] = RunSearch(query, runs, value, stored_runs)
            mixed: i64 = stored_runs != 0
            # Without a branch: a mixed bucket counts as "cut off" until it is searched.
            query.excess = min(query.excess, length_of(value & (mixed - 1)))
            left += mixed
        for index in range(left):
            expect(searches[index].runs, RUN_START, searches[index].row)
        for index in range(left):
            _search(cython.address(searches[index]))


@cython.cfunc
@cython.inline
@cython.nogil
def _search(search: cython.pointer[RunSearch]) -> status:
    first, count, query = search.row, search.count, search.query
    while count > 1:
        half = count >> 1
        first = first + half if get(search.runs, RUN_START, first + half) <= query.offset else first
        count -= half
    query.excess = min(query.excess, get_length(search.runs, RUN_EXCESS, first))
