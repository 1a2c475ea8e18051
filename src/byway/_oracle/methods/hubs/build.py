"""Filling the table sets. Blocks are independent, so threads and clusters share them out as they do sources."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial

import numpy as np

from byway._core.arrays import Ints, Longs
from byway._core.storage.table_set import ARRAY_PADDING, Store, TableSet, column_count
from byway._graph.network import Network
from byway._oracle.methods.hubs import blocks
from byway._oracle.methods.hubs.core import Core
from byway._oracle.methods.hubs.folding import Folding, stored_bytes
from byway._oracle.methods.hubs.labels import LabelWriter
from byway._oracle.methods.job import Job, table_set_name
from byway._oracle.methods.recipe import Recipe, TableSets

SHELVES = {"order": {"order": (0,)}, "fold": {"fold": (0,)}, "blocks": blocks.TABLES, "labels": {"labels": (0,)}}
_CELLS_PER_BATCH = 50_000

Batch = tuple[int, Ints]
"""The first of some consecutive hubs, and the sizes of their regions."""


def fill(job: Job, store: Store, recipe: Recipe) -> TableSets:
    core = recipe.groundwork or Core.of(job.network, recipe.seed)
    order = TableSet.of_array(np.concatenate([core.nodes, core.depths, np.zeros(ARRAY_PADDING, np.int32)]))
    store.add_table_set("order", order)
    network = Network(core.adjacency, (recipe.seed, 0))
    sides = [_fill_side(job, store, core, network, side) for side in range(core.adjacency.side_count)]
    widest = max(writer.cell_bytes for _, writer in sides)
    labels = [writer.table_set(widest) for _, writer in sides]
    for side, table_set in enumerate(labels):
        store.add_table_set(table_set_name("labels", side), table_set)
    fold = [Folding.of(core).table_set()] if stored_bytes(core) else []
    for table_set in fold:
        store.add_table_set("fold", table_set)
    return {"order": [order], "fold": fold, "blocks": [table_set for table_set, _ in sides], "labels": labels}


def _fill_side(job: Job, store: Store, core: Core, network: Network, side: int) -> tuple[TableSet, LabelWriter]:
    before = np.cumsum(core.sizes, dtype=np.int64) - core.sizes
    starts = np.flatnonzero(np.diff(before // min(_CELLS_PER_BATCH, len(before) + 1), prepend=-1))
    batches = list(zip(starts.tolist(), np.split(core.sizes, starts)[1:], strict=True))
    name, writer = table_set_name("blocks", side), LabelWriter(core.forest, core.longest_offset)

    def packed() -> Iterator[bytes]:
        with closing(job.workers.share(network, name, partial(_packing, side), batches)) as tasks:
            for task in tasks:
                for first, (own, distances) in task:
                    writer.add(first, distances)
                    yield from own

    return store.add_blocks(name, packed(), column_count(blocks.TABLES)), writer


def _packing(side: int, network: Network) -> Callable[[list[Batch]], list[tuple[int, tuple[list[bytes], Longs]]]]:
    packer = blocks.BlockPacker(network, side)
    return lambda batches: [(first, packer.pack(first, sizes)) for first, sizes in batches]
