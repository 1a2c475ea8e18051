"""What a hub index would cost. The order gives the number of cells exactly, and a sample of hubs the bytes of each."""

import time

import numpy as np

from byway._core.storage.table_set import ARRAY_PADDING, COLUMN, column_count
from byway._graph.network import Network
from byway._oracle.methods.hubs.blocks import TABLES, BlockPacker
from byway._oracle.methods.hubs.core import Core
from byway._oracle.methods.hubs.folding import stored_bytes
from byway._oracle.methods.hubs.labels import cell_bytes
from byway._oracle.methods.recipe import Cost

_SAMPLED_HUBS = 24
_SAMPLED_NODES = 1_500_000
_BLOCK_BYTES = column_count(TABLES) * COLUMN.itemsize + 8


class HubCostModel:
    """`groundwork` is the ordered core, which a build then need not find again. One thread finds it."""

    def __init__(self, network: Network, seed: int) -> None:
        started = time.perf_counter()
        self.groundwork = core = Core.of(network, seed)
        self.groundwork_seconds = time.perf_counter() - started
        self._cells, hubs, sides = int(core.sizes.sum(dtype=np.int64)), len(core.sizes), core.adjacency.side_count
        self._arcs, self._network = len(core.adjacency.tail), network
        self._size = self._steps = self._largest = self.seconds_per_step = 0.0
        if not hubs:
            return
        packer, by_size = BlockPacker(Network(core.adjacency), 0), np.argsort(core.sizes, kind="stable")
        count = max(min(_SAMPLED_HUBS, 3 * _SAMPLED_NODES // (hubs + self._arcs // 2)), 6)
        cells = (np.arange(count) + 0.5) * self._cells / count  # evenly spread, so hubs count by their regions
        sample = by_size[np.cumsum(core.sizes[by_size], dtype=np.int64).searchsorted(cells)]
        sizes = core.sizes[sample]
        surveys = [packer.survey(hub, size) for hub, size in zip(sample.tolist(), sizes.tolist(), strict=True)]
        block_bytes, runs, longest, seconds = np.array(surveys, np.float64).T
        self._label_bytes = cell_bytes(int(longest.max()) + core.longest_offset)
        per_cell, degree = (block_bytes - _BLOCK_BYTES) / sizes, self._arcs / hubs
        self._size = sides * (self._cells * (per_cell.mean() + self._label_bytes) + hubs * _BLOCK_BYTES) + 8 * hubs
        self._size += (1 + sides) * (COLUMN.itemsize + 4 * ARRAY_PADDING) + stored_bytes(core)
        self._steps = sides * self._cells * (150 + 40 * degree + (40 + 10 * degree) * float((runs / sizes).mean()))
        self._largest = float(per_cell.max()) * int(core.sizes.max())
        tree_steps = sizes * np.log2(sizes + 1) * (7.5 + 2.5 * degree) + 1000
        self.seconds_per_step = float(np.median(seconds / tree_steps))

    def cost(self, threads: int) -> Cost:
        if not self._cells:
            return Cost(0, 0, 0)
        hubs, sides = len(self.groundwork.sizes), self.groundwork.adjacency.side_count
        shared = 250 * self._network.node_count + 60 * self._network.link_count + 400 * hubs * sides
        per_thread = 250 * hubs + 100 * self._arcs + 5 * self._largest
        return Cost(self._size, shared + threads * per_thread + sides * self._cells * self._label_bytes, self._steps)
