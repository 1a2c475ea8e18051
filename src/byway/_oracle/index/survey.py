"""Counts, for one root, the things that decide an index's size and its build time."""

from typing import Any

import cython
import numpy as np
from cython.cimports.byway._core.native.core import INF, i64
from cython.cimports.byway._core.storage.columns import next_row
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._oracle.methods.runs import BUCKET_RUNS, BUCKET_VALUE, RUN_EXCESS, RUN_START, RunsPacker
from cython.cimports.byway._oracle.trees.partition import COARSE, FINE, Partition, is_mark, mark_depth

from byway._oracle.trees.sizes import PartSizes

_SWEPT_FAILURES = cython.declare(i64, 96)
_SWEPT_NODES = cython.declare(i64, 10_000_000)


def survey(network: Network, sizes: PartSizes, root: i64) -> dict[str, Any]:
    """Sweeps only a few failures, picked in proportion to the routes through them, so it is quick on any graph."""
    packer = RunsPacker(network)
    tree, sweep, writer = packer.tree, packer.sweep, packer.writer
    partition = Partition(tree, sizes.fine, sizes.coarse)
    packer.begin(root)
    partition.split()
    fine, coarse = [], []
    cells: i64 = 0
    routes: i64 = 0
    chained: i64 = 0
    first_arc = network.arcs[0].first
    for position in range(1, tree.count):
        depth = tree.depth[position]
        routes += depth - 1
        node, stop = tree.node[position], tree.end[position]
        if stop > position + 1 and tree.end[position + 1] == stop and first_arc[node + 1] - first_arc[node] <= 2:
            chained += stop - position - 1
        cells += max(depth - 1 - mark_depth(partition, partition.nearest[FINE][position]), 0)
        if is_mark(partition, FINE, position):
            fine.append(depth)
        if is_mark(partition, COARSE, position):
            coarse.append(depth)

    step = routes // min(_SWEPT_FAILURES, _SWEPT_NODES // tree.count + 8) + 1
    passed: i64 = step // 2
    largest: i64 = 0
    runs, buckets, listed, detoured = 0.0, 0.0, 0.0, 0.0
    for failed in range(1, tree.count):
        below = tree.end[failed] - failed - 1
        passed += below
        if passed >= step:
            sweep.fail(failed)
            share = cython.cast(cython.double, passed - passed % step) / below
            passed %= step
            for index in range(sweep.run_count):
                run = sweep.runs[index]
                if run.excess < INF:
                    largest = max(largest, run.excess)
                    detoured += share * (run.stop - run.start)
            writer.columns[BUCKET_RUNS].size = writer.columns[BUCKET_VALUE].size = 0
            writer.columns[RUN_START].size = writer.columns[RUN_EXCESS].size = 0
            packer.store(failed)
            runs += share * sweep.run_count
            buckets += share * next_row(writer, BUCKET_RUNS)
            listed += share * next_row(writer, RUN_START)
    return {
        "hops": np.array([tree.depth[position] for position in range(1, tree.count)], np.int64),
        "fine_marks": np.array(fine, np.int64),
        "coarse_marks": np.array(coarse, np.int64),
        "cells": cells,
        "runs": runs,
        "buckets": buckets,
        "listed_runs": listed,
        "detoured": detoured / max(routes, 1),
        "chained": chained / cython.cast(cython.double, max(routes, 1)),
        "largest_excess": largest,
    }
