"""The run-length index: one independent block per source.

For one source and failure, the excess is constant over long runs of targets in preorder, and only
the runs are stored. On roads that is a handful of values a pair, but there is no bound: on a ring,
every target is a run of its own.

A failure's targets are also cut into equal buckets, no more than it has runs, and each bucket names the
run it starts in. A query is a binary search among one bucket's runs: at most four, on average.
"""

from typing import Any

import cython
from cython.cimports.byway._failures.sweep import Sweep
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, i64, status
from cython.cimports.byway._native.memory import Workspace
from cython.cimports.byway._oracles.engine import GROUP, Engine, Query, source_tree
from cython.cimports.byway._oracles.runs import (
    FIRST_RUN,
    RUN_AT_BUCKET,
    RUN_COUNT,
    RUN_EXCESS,
    RUN_START,
    RUNS_WITHOUT_LINK,
    RunSearch,
    bucket_shift,
)
from cython.cimports.byway._storage.columns import (
    BlockWriter,
    add,
    add_length,
    expect,
    expect_directory,
    get,
    get_length,
    next_row,
    put,
    stored,
)
from cython.cimports.byway._trees.tree import SIZE, Tree

from byway._trees import tree

TABLES = {
    "routes": (*tree.TABLES["routes"], FIRST_RUN, RUN_COUNT),
    "runs": (RUN_AT_BUCKET, RUN_START, RUN_EXCESS),
    "link failures": (RUNS_WITHOUT_LINK,),
}


@cython.final
@cython.cclass
class RunsPacker(Workspace):
    """Called with a source, returns its packed block."""

    def __init__(self, network: Network) -> None:
        self._tree = Tree(network)
        self._sweep, self._writer = Sweep(self._tree), BlockWriter(TABLES)
        self._run_at = self.new_ints(network.node_count)

    def __call__(self, root: i64) -> bytes:
        n = self._tree.network.node_count
        with cython.nogil:
            self._tree.grow(FORWARD, root)
            self._tree.store(self._writer)
            self._writer.rows(FIRST_RUN, n)
            self._writer.rows(RUN_COUNT, n)
            self._writer.rows(RUNS_WITHOUT_LINK, n)
            self._sweep.prepare()
            for failed in range(self._tree.count - 1, 0, -1):
                self._sweep.fail_next(failed, True)
                self._store(failed)
        packed: bytes = self._writer.pack()
        return packed

    def _store(self, failed: i64) -> status:
        """Puts the last failure's runs in order, and joins neighbours with equal excess."""
        runs, node, first = self._sweep.runs, self._tree.node[failed], next_row(self._writer, RUN_START)
        for index in range(self._sweep.run_count):
            self._run_at[runs[index].start] = index
        position = failed + 1
        previous: i64 = -1
        while position < self._tree.end[failed]:
            run = runs + self._run_at[position]
            if run.excess != previous:
                add(self._writer, RUN_START, position - failed)
                add_length(self._writer, RUN_EXCESS, run.excess)
            position, previous = run.stop, run.excess
        count, starts = next_row(self._writer, RUN_START) - first, self._writer.columns[RUN_START].at + first
        shift = bucket_shift(self._tree.end[failed] - failed, count)
        covering: i64 = 0
        for bucket in range(count):
            while covering + 1 < count and starts[covering + 1] <= bucket << shift:
                covering += 1
            add(self._writer, RUN_AT_BUCKET, covering)
        put(self._writer, FIRST_RUN, node, first)
        put(self._writer, RUN_COUNT, node, count)
        put(self._writer, RUNS_WITHOUT_LINK, node, stored(self._sweep.without_link))


@cython.final
@cython.cclass
class RunsEngine(Engine):
    def __init__(self, *arguments: Any) -> None:
        Engine.__init__(self, *arguments)
        self.link_column = RUNS_WITHOUT_LINK

    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        """Each loop makes one read for every query, and prefetches the next."""
        searches = cython.declare(RunSearch[GROUP])
        for index in range(count):
            searches[index].runs = source_tree(self, queries[index].route.end[FORWARD])
            expect_directory(searches[index].runs, FIRST_RUN, RUN_AT_BUCKET)
        for index in range(count):
            search, failed = cython.address(searches[index]), queries[index].route.failed
            search.first, search.count = get(search.runs, FIRST_RUN, failed), get(search.runs, RUN_COUNT, failed)
            search.bucket = queries[index].offset >> bucket_shift(get(search.runs, SIZE, failed), search.count)
            expect(search.runs, RUN_AT_BUCKET, search.first + search.bucket)
        for index in range(count):
            search = cython.address(searches[index])
            low, high = get(search.runs, RUN_AT_BUCKET, search.first + search.bucket), search.count - 1
            if search.bucket < high:
                high = get(search.runs, RUN_AT_BUCKET, search.first + search.bucket + 1)
            search.first, search.count = search.first + low, high - low + 1
            expect(search.runs, RUN_START, search.first)
            if search.count > 2:
                for quarter in range(1, 4):
                    expect(search.runs, RUN_START, search.first + (search.count * quarter >> 2))
        for index in range(count):
            runs, first, left = searches[index].runs, searches[index].first, searches[index].count
            while left > 1:
                half = left >> 1
                first = first + half if get(runs, RUN_START, first + half) <= queries[index].offset else first
                left -= half
            queries[index].excess = min(queries[index].excess, get_length(runs, RUN_EXCESS, first))
