"""Counts, for one root, the things that decide an index's size and its build time."""

from typing import Any

import cython
import numpy as np
from cython.cimports.byway._failures.sweep import Sweep
from cython.cimports.byway._graph.network import Network
from cython.cimports.byway._native.core import FORWARD, INF, i64
from cython.cimports.byway._trees.partition import COARSE, FINE, Partition, is_mark, mark_depth
from cython.cimports.byway._trees.tree import Tree

from byway._trees.sizes import PartSizes

_SWEPT_FAILURES = cython.declare(i64, 96)
_SWEPT_NODES = cython.declare(i64, 10_000_000)


def survey(network: Network, sizes: PartSizes, root: i64) -> dict[str, Any]:
    """Sweeps only a few failures, picked in proportion to the routes through them, so it is quick on any graph."""
    tree = Tree(network)
    partition, sweep = Partition(tree, sizes.fine, sizes.coarse), Sweep(tree)
    tree.grow(FORWARD, root)
    partition.split()
    sweep.prepare()
    fine, coarse = [], []
    cells: i64 = 0
    routes: i64 = 0
    for position in range(1, tree.count):
        depth = tree.depth[position]
        routes += depth - 1
        cells += max(depth - 1 - mark_depth(partition, partition.nearest[FINE][position]), 0)
        if is_mark(partition, FINE, position):
            fine.append(depth)
        if is_mark(partition, COARSE, position):
            coarse.append(depth)

    step = routes // min(_SWEPT_FAILURES, _SWEPT_NODES // tree.count + 8) + 1
    passed: i64 = step // 2
    largest: i64 = 0
    runs, distinct = 0.0, 0.0
    for failed in range(1, tree.count):
        below = tree.end[failed] - failed - 1
        passed += below
        if passed >= step:
            sweep.fail(failed)
            share = cython.cast(cython.double, passed - passed % step) / below
            passed %= step
            for index in range(sweep.run_count):
                largest = max(largest, sweep.runs[index].excess if sweep.runs[index].excess < INF else 0)
            seen: i64 = min(sweep.run_count, 1000)
            runs += share * sweep.run_count
            distinct += share * sweep.run_count * len({sweep.runs[index].excess for index in range(seen)}) / seen
    return {
        "hops": np.array([tree.depth[position] for position in range(1, tree.count)], np.int64),
        "fine_marks": np.array(fine, np.int64),
        "coarse_marks": np.array(coarse, np.int64),
        "cells": cells,
        "runs": runs,
        "distinct_runs": distinct,
        "largest_excess": largest,
    }
