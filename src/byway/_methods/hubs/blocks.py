"""One hub's block: what each failure in its region costs each node there, as runs of targets in preorder.

A failure's record is as narrow as its own numbers allow. Its targets are cut into equal buckets of several
runs each. After a head of three widths, it has, for each bucket, how many runs but the first start
in it or before it. Then come the first run's excess, and each other run's place in its bucket and excess.
A record of one run holds for any targets, so failures with the same excess share it.
"""

import cython
import numpy as np
from cython.cimports.byway._failures.joined import JoinedRuns
from cython.cimports.byway._failures.sweep import Sweep
from cython.cimports.byway._graph.network import Arcs, Network
from cython.cimports.byway._methods.hubs.blocks import (
    HEAD_BITS,
    PREORDER,
    RECORD,
    RUNS,
    SIZE,
    VIA,
    WITHOUT_LINK,
    Shared,
)
from cython.cimports.byway._methods.hubs.siblings import SiblingOrder
from cython.cimports.byway._native.core import floor_log2, i64, longs, power, status, u64
from cython.cimports.byway._native.memory import Workspace, address_of
from cython.cimports.byway._storage.columns import BlockWriter, add_bits, end_stream, put, stored, stream_size
from cython.cimports.byway._trees.tree import Tree
from cython.cimports.libc.string import memcpy, memset

from byway._arrays import Ints, Longs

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
        for own in range(2):
            self._region.arcs[own] = Arcs(self.new_ints(n + 1), self.new_ints(m), self.new_ints(m), self.new_longs(m))

    def pack(self, first: i64, sizes: Ints) -> tuple[list[bytes], Longs]:
        """The blocks of consecutive hubs, given their regions' sizes, and their intact distances, back to back."""
        blocks, distances = [], np.empty(sizes.sum(dtype=np.int64), np.int64)
        filled = cython.cast(longs, address_of(distances))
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

    def survey(self, hub: i64, size: i64) -> tuple[float, float, int]:
        """Estimates a block's bytes and runs, and finds its longest distance.

        It sweeps a few failures, picked in proportion to the square root of their targets, as their runs grow.
        """
        self._begin(hub, size)
        tree = self._tree
        ends = np.array([tree.end[position] for position in range(tree.count)])
        weights = np.sqrt(ends - np.arange(tree.count) - 1)[1:]
        longest = max([tree.distance[tree.node[position]] for position in range(tree.count)])
        step = max(weights.sum() / SWEPT_FAILURES, 1)
        picks = np.diff(np.cumsum(weights) // step, prepend=0)
        bits = runs = 0.0
        for index in np.flatnonzero(picks).tolist():
            before, share = stream_size(self._writer, RUNS, self._spare), picks[index] * step / weights[index]
            self._sweep.fail(index + 1)
            self._store(index + 1)
            bits += share * (stream_size(self._writer, RUNS, self._spare) - before)
            runs += share * self._sweep.run_count
        self._writer.columns[RUNS].size = 0
        put(self._writer, RECORD, 0, int(bits))  # so that the column gets its true width
        return len(self._writer.pack()) + bits / 8 + 10 * (bits > 0), runs, longest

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
        self._writer.rows(RECORD, size)
        self._writer.rows(WITHOUT_LINK, size)
        preorder, below = self._writer.rows(PREORDER, size), self._writer.rows(SIZE, size)
        via, first = self._writer.rows(VIA, size), self._region.arcs[1 - self._side].first
        for position in range(1, self._tree.count):
            node = self._tree.node[position]
            preorder[node], below[node] = position, self._tree.end[position] - position
            via[node] = self._tree.via[node] - first[node] + 1

    def _store(self, failed: i64) -> status:
        """Writes the failure that was swept last."""
        node, count = self._tree.node[failed], self._joined.join(failed)
        put(self._writer, WITHOUT_LINK, node, stored(self._sweep.without_link))
        if not count:
            return 0
        bit = stream_size(self._writer, RUNS, self._spare)
        record = self._shared_record(self._joined.excess[0], bit) if count == 1 else bit
        put(self._writer, RECORD, node, record)
        if record == bit:
            self._add_record(count)

    def _shared_record(self, excess: i64, bit: i64) -> i64:
        """An earlier record of one run with this excess, if one is remembered, or else the new one at `bit`."""
        slot = self._shared + (cython.cast(u64, excess) * _SCATTER >> (64 - self._slot_bits))
        if slot.excess != excess:
            slot[0] = Shared(excess, bit)
        return slot.bit

    def _add_record(self, count: i64) -> status:
        start, excess = self._joined.start, self._joined.excess
        seen: i64 = 0
        for run in range(count):
            seen |= stored(excess[run])
        excess_width, count_width = _width(seen), _width(count - 1)
        place_width = _place_width(start[count] - 1, count - 1)
        self._add(excess_width | count_width << 6 | place_width << 11, HEAD_BITS)
        passed: i64 = 0
        for bucket in range(((start[count] - 1) >> place_width) + 1):
            while passed + 1 < count and start[passed + 1] >> place_width == bucket:
                passed += 1
            self._add(passed, count_width)
        self._add(stored(excess[0]), excess_width)
        for run in range(1, count):
            self._add(start[run] & (power(place_width) - 1), place_width)
            self._add(stored(excess[run]), excess_width)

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
