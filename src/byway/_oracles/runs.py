"""The run-length index: one independent block per source.

For one source and failure, the excess is constant over long runs of targets in preorder, and only
the runs are stored. A query is a binary search among one failure's runs. On roads that is a handful
of values a pair, but there is no bound: on a ring, every target is a run of its own.
"""

from typing import Any

import cython
from cython.cimports.byway._failures.sweep import Sweep
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, i64, status
from cython.cimports.byway._native.memory import Workspace
from cython.cimports.byway._oracles.engine import GROUP, Engine, Query, source_tree
from cython.cimports.byway._oracles.runs import FIRST_RUN, RUN_COUNT, RUN_EXCESS, RUN_START, RUNS_WITHOUT_LINK
from cython.cimports.byway._storage.columns import (
    BlockWriter,
    add,
    add_length,
    block,
    expect,
    expect_directory,
    get,
    get_length,
    next_row,
    put,
    stored,
)
from cython.cimports.byway._trees.tree import Tree

from byway._trees import tree

TABLES = {
    "routes": (*tree.TABLES["routes"], FIRST_RUN, RUN_COUNT),
    "runs": (RUN_START, RUN_EXCESS),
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
        put(self._writer, FIRST_RUN, node, first)
        put(self._writer, RUN_COUNT, node, next_row(self._writer, RUN_START) - first)
        put(self._writer, RUNS_WITHOUT_LINK, node, stored(self._sweep.without_link))


@cython.final
@cython.cclass
class RunsEngine(Engine):
    def __init__(self, *arguments: Any) -> None:
        Engine.__init__(self, *arguments)
        self.link_column = RUNS_WITHOUT_LINK

    def solve(self, queries: cython.pointer[Query], count: i64) -> status:
        """All searches of a group take their steps together, so none waits for memory or a mispredicted branch."""
        blocks, firsts, sizes = cython.declare(block[GROUP]), cython.declare(i64[GROUP]), cython.declare(i64[GROUP])
        searching = cython.declare(i64[GROUP])
        for index in range(count):
            blocks[index] = source_tree(self, queries[index].route.end[FORWARD])
            expect_directory(blocks[index], FIRST_RUN, RUN_EXCESS)
        left: i64 = 0
        for index in range(count):
            failed = queries[index].route.failed
            firsts[index], sizes[index] = get(blocks[index], FIRST_RUN, failed), get(blocks[index], RUN_COUNT, failed)
            expect(blocks[index], RUN_START, firsts[index] + sizes[index] // 2)
            searching[left] = index
            left += 1 if sizes[index] > 1 else 0
        while left:
            pending, left = left, 0
            for place in range(pending):
                index = searching[place]
                half = sizes[index] >> 1
                reached: i64 = get(blocks[index], RUN_START, firsts[index] + half) <= queries[index].offset
                firsts[index] += half & -reached
                sizes[index] -= half
                expect(blocks[index], RUN_START, firsts[index] + (sizes[index] >> 1))
                searching[left] = index
                left += 1 if sizes[index] > 1 else 0
        for index in range(count):
            queries[index].excess = min(queries[index].excess, get_length(blocks[index], RUN_EXCESS, firsts[index]))
