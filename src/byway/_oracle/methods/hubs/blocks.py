"""One hub's block: what each failure in its region costs each node there, as runs of targets in preorder.

A failure's record is as narrow as its own numbers allow. It counts targets from the last one, and cuts them into
equal buckets of several runs each. Its head has three widths. Before the head, going backwards, it has for each
bucket how many runs but the first start in it or before it. After the head come the first run's excess, and each
other run's place in its bucket and excess.

So nothing in a record depends on where its targets end. A last child's targets are the first of its parent's, and
where one detour avoids both nodes, it shares the parent's record. Records of one run are shared by their excess.
"""

import time

import cython
import numpy as np
from cython.cimports.byway._core.native.core import floor_log2, i64, power, status, u64
from cython.cimports.byway._core.native.memory import Workspace, longs_of
from cython.cimports.byway._core.storage.columns import BlockWriter, add_bits, end_stream, put, stored, stream_size
from cython.cimports.byway._graph.network import Arcs, Network
from cython.cimports.byway._oracle.failures.joined import JoinedRuns
from cython.cimports.byway._oracle.failures.sweep import Sweep
from cython.cimports.byway._oracle.methods.hubs.blocks import (
    HEAD_BITS,
    PREORDER,
    RECORD,
    RUNS,
    SIZE,
    VIA,
    WITHOUT_LINK,
    Shared,
)
from cython.cimports.byway._oracle.methods.hubs.siblings import SiblingOrder
from cython.cimports.byway._oracle.trees.tree import Tree
from cython.cimports.libc.string import memcpy, memset

from byway._core.arrays import Ints, Longs

TABLES = {"regions": (PREORDER, SIZE, RECORD, VIA, WITHOUT_LINK), "runs": (RUNS,)}
SWEPT_FAILURES = cython.declare(i64, 48)
_MOST_SLOT_BITS = cython.declare(i64, 15)
_SCATTER = cython.declare(u64, 0x9E3779B97F4A7C15)


@cython.final
@cython.cclass
class BlockPacker(Workspace):
    def __init__(self, core: Network, side: i64) -> None:
        self._core, self._region, self._side = core, core.fork(), side
        self._tree = Tree(self._region)
        self._sweep, self._writer = Sweep(self._tree), BlockWriter(TABLES)
        self._joined, self._siblings = JoinedRuns(self._sweep), SiblingOrder(self._tree)
        n, m = core.node_count, core.link_count
        slots = power(min(_width(n), _MOST_SLOT_BITS))
        self._shared = cython.cast(cython.pointer[Shared], self.take(slots, cython.sizeof(Shared)))
        self._start, self._excess = self.new_ints(n), self.new_longs(n)
        self._count, self._sharer = self.new_ints(n), self.new_ints(n)
        for own in range(2):
            self._region.arcs[own] = Arcs(self.new_ints(n + 1), self.new_ints(m), self.new_ints(m), self.new_longs(m))

    def pack(self, first: i64, sizes: Ints) -> tuple[list[bytes], Longs]:
        """The blocks of consecutive hubs, given their regions' sizes, and their intact distances, back to back."""
        blocks, distances = [], np.empty(sizes.sum(dtype=np.int64), np.int64)
        filled = longs_of(distances)
        size: i64
        for size in sizes.tolist():
            with cython.nogil:
                self._begin(first, size)
                memcpy(filled, self._tree.distance, 8 * size)
                for failed in range(self._tree.count - 1, 0, -1):
                    self._core.check()
                    self._sweep.fail_next(failed, True)
                    self._store(failed)
                end_stream(self._writer, RUNS)
            blocks.append(self._writer.pack())
            first, filled = first + 1, filled + size
        return blocks, distances

    def survey(self, hub: i64, size: i64) -> tuple[float, float, int, float]:
        """Estimates a block's bytes and runs, finds its longest distance, and times the growth of its tree.

        It sweeps a few failures, picked in proportion to the square root of their targets, as their runs grow.
        """
        started = time.perf_counter()
        self._begin(hub, size)
        tree, seconds = self._tree, time.perf_counter() - started
        ends = np.array([tree.end[position] for position in range(tree.count)])
        weights = np.sqrt(ends - np.arange(tree.count) - 1)[1:]
        longest = max([tree.distance[tree.node[position]] for position in range(tree.count)])
        step = max(weights.sum() / SWEPT_FAILURES, 1)
        picks = np.diff(np.cumsum(weights) // step, prepend=0)
        bits = runs = 0.0
        for index in np.flatnonzero(picks).tolist():
            before, share = stream_size(self._writer, RUNS, self._spare), picks[index] * step / weights[index]
            runs += share * self._sample(index + 1)
            bits += share * (stream_size(self._writer, RUNS, self._spare) - before)
        self._writer.columns[RUNS].size = 0
        put(self._writer, RECORD, 0, int(bits))  # so that the column gets its true width
        return len(self._writer.pack()) + bits / 8 + 10 * (bits > 0), runs, longest, seconds

    def _sample(self, failed: i64) -> int:
        """Sweeps one failure, writes its record unless it would share its parent's, and counts the sweep's runs."""
        self._sweep.fail(failed)
        runs: int = self._sweep.run_count
        parent = self._tree.parent[failed]
        self._sharer[failed] = 0
        put(self._writer, WITHOUT_LINK, self._tree.node[failed], stored(self._sweep.without_link))
        self._hold(failed, self._joined.join(failed))
        if self._may_share(failed):
            self._sweep.fail(parent)
            if self._repeats(failed, parent, self._joined.join(parent)):
                return runs
        self._release(failed)
        return runs

    def _enclose(self, hub: i64, size: i64) -> status:
        """Makes `_region` the network inside a hub's region, numbered from the hub."""
        self._region.node_count, self._region.transit = size, self._core.transit + hub
        for side in range(2):
            whole, part = self._core.arcs[side], self._region.arcs[side]
            count: i64 = 0
            for node in range(size):
                for arc in range(whole.first[hub + node], whole.first[hub + node + 1]):
                    part.head[count], part.link[count] = whole.head[arc] - hub, whole.link[arc]
                    part.weight[count] = whole.weight[arc]
                    count += whole.head[arc] >= hub
                part.first[node + 1] = count

    def _begin(self, hub: i64, size: i64) -> status:
        self._enclose(hub, size)
        self._tree.grow(self._side, 0)
        self._siblings.arrange()
        self._sweep.prepare()
        self._spare, self._slot_bits = 0, min(_width(size), _MOST_SLOT_BITS)
        memset(self._shared, 255, cython.sizeof(Shared) << self._slot_bits)  # no excess is -1
        memset(self._sharer, 0, 4 * size)
        self._writer.rows(RECORD, size)
        self._writer.rows(WITHOUT_LINK, size)
        preorder, below = self._writer.rows(PREORDER, size), self._writer.rows(SIZE, size)
        via, first = self._writer.rows(VIA, size), self._region.arcs[1 - self._side].first
        for position in range(1, self._tree.count):
            node = self._tree.node[position]
            preorder[node], below[node] = position, self._tree.end[position] - position
            via[node] = self._tree.via[node] - first[node] + 1

    def _store(self, failed: i64) -> status:
        """Takes the failure that was swept last. Those under it have been taken."""
        count, child = self._joined.join(failed), self._sharer[failed]
        put(self._writer, WITHOUT_LINK, self._tree.node[failed], stored(self._sweep.without_link))
        if not count:
            return 0
        if child and not self._repeats(child, failed, count):
            self._release(child)
            self._sharer[failed] = 0
        self._hold(failed, count)
        if self._may_share(failed):
            self._sharer[self._tree.parent[failed]] = failed
        else:
            self._release(failed)

    def _may_share(self, failed: i64) -> cython.bint:
        parent = self._tree.parent[failed]
        return parent != 0 and self._tree.end[parent] == self._tree.end[failed]

    def _repeats(self, child: i64, failed: i64, count: i64) -> cython.bint:
        """Whether the runs that were joined last give the child's targets what its own do."""
        start, own = self._joined.start, self._count[child]
        if own > count or start[count - own] > child - failed:
            return False
        for run in range(own):
            if self._excess[child + run] != self._joined.excess[count - 1 - run]:
                return False
            if self._start[child + run] != start[count] - start[count - run]:
                return False
        return True

    def _hold(self, failed: i64, count: i64) -> cython.void:
        """Turns the joined runs round. They fit the failed node's subtree, in which nothing else waits."""
        start, self._count[failed] = self._joined.start, count
        for run in range(count):
            self._start[failed + run] = start[count] - start[count - run]
            self._excess[failed + run] = self._joined.excess[count - 1 - run]

    def _release(self, failed: i64) -> status:
        """Writes the runs that wait, for this failure and all that share them."""
        record = end = stream_size(self._writer, RUNS, self._spare)
        if self._count[failed] == 1:
            record = self._shared_record(self._excess[failed], end)
        if record == end:
            record = self._add_record(failed)
        while failed:
            put(self._writer, RECORD, self._tree.node[failed], record)
            failed = self._sharer[failed]

    def _shared_record(self, excess: i64, bit: i64) -> i64:
        """An earlier record of one run with this excess, if one is remembered, or else the new one at `bit`."""
        slot = self._shared + (cython.cast(u64, excess) * _SCATTER >> (64 - self._slot_bits))
        if slot.excess != excess:
            slot[0] = Shared(excess, bit)
        return slot.bit

    def _add_record(self, failed: i64) -> i64:
        """Gives the bit of its head."""
        start, excess, count = self._start + failed, self._excess + failed, self._count[failed]
        last_target: i64 = self._tree.end[failed] - failed - 2
        seen: i64 = 0
        for run in range(count):
            seen |= stored(excess[run])
        excess_width, count_width = _width(seen), _width(count - 1)
        place_width = _place_width(last_target, count - 1)
        passed: i64 = count - 1
        for bucket in range(last_target >> place_width, -1, -1):
            while start[passed] >> place_width > bucket:
                passed -= 1
            self._add(passed, count_width)
        head = stream_size(self._writer, RUNS, self._spare)
        self._add(excess_width | count_width << 6 | place_width << 11, HEAD_BITS)
        self._add(stored(excess[0]), excess_width)
        for run in range(1, count):
            self._add(start[run] & (power(place_width) - 1), place_width)
            self._add(stored(excess[run]), excess_width)
        return head

    def _add(self, value: i64, width: i64) -> status:
        return add_bits(self._writer, RUNS, cython.address(self._spare), value, width)


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _width(value: i64) -> i64:
    return floor_log2(value) + 1 if value else 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _place_width(last_target: i64, places: i64) -> i64:
    """Halving the buckets saves a bit of each place, and costs a count for each new bucket. This stops at the best."""
    width = _width(last_target)
    while width and places > ((last_target >> (width - 1)) - (last_target >> width)) * _width(places):
        width -= 1
    return width
