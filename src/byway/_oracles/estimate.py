"""What an index would cost, from a sample of its sources.

Work is counted in steps of about a nanosecond, never timed, so the same graph always gets the same builder.
"""

import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from byway._arrays import Longs
from byway._graph.data import GraphData
from byway._graph.network import Network
from byway._oracles.index import Recipe
from byway._oracles.methods import METHODS
from byway._oracles.survey import survey
from byway._storage.shelf import COLUMN, MemoryStore, column_count
from byway._trees import forest
from byway._trees.sizes import PartSizes


class Cost(NamedTuple):
    index: float
    """Bytes."""
    scratch: float
    """Bytes of memory that the build needs besides the index, and frees again."""
    steps: float


@dataclass(frozen=True)
class _Root:
    """One surveyed root. Sizes are in bits."""

    hops: Longs
    fine_marks: Longs
    coarse_marks: Longs
    cells: int
    runs: float
    distinct_runs: float
    largest_excess: int
    route_bits: int
    ancestor_bits: int
    nodes: int
    sizes: PartSizes

    @property
    def width(self) -> int:
        return (self.largest_excess + 1).bit_length()

    @property
    def height(self) -> int:
        return int(self.hops.max(initial=0))

    def pool(self, values: float) -> float:
        """A pool of excesses, with a pointer into it for each node."""
        return values * self.width + self.nodes * int(values).bit_length()

    def coarse_level(self) -> float:
        near_ends = np.minimum(self.coarse_marks - 1, 4 * self.sizes.coarse).sum()
        return float(1.1 * near_ends + self.nodes) * self.width * (self.height > self.sizes.coarse)

    def duan_zhang(self) -> float:
        short = self.fine_marks[self.fine_marks <= self.sizes.coarse]
        near_ends = np.minimum(short - 1, 2 * self.sizes.fine_reach).sum() + 8 * (len(self.fine_marks) - len(short))
        matrices = 0.4 * self.cells * (self.height.bit_length() + 3) + self.nodes * (self.cells.bit_length() + 2)
        return self.pool(1.1 * float(near_ends)) + matrices + self.coarse_level()


class Estimator:
    def __init__(self, data: GraphData, recipe: Recipe) -> None:
        self._data, self._roots = data, recipe.roots(data)
        self._arcs = len(data.adjacency.sides[0].head)
        network = Network(data.adjacency)
        packer = forest.TreePacker(network, recipe.sizes, 0)
        count = min(max(2_000_000 // max(data.node_count, 1), 4), 32, len(self._roots))
        self._sample: list[_Root] = []
        self._tree_seconds = 0.0
        for place in np.random.default_rng(0).choice(len(self._roots), count, replace=False).tolist():
            root = self._roots[place]
            start = time.perf_counter()
            block = packer.pack(root)
            self._tree_seconds += (time.perf_counter() - start) / count
            tables = MemoryStore().shelve("", [block], column_count(forest.TABLES)).sizes(forest.TABLES)
            routes = 8 * tables.pop("routes").bytes
            self._sample.append(
                _Root(
                    **survey(network, recipe.sizes, root),
                    route_bits=routes,
                    ancestor_bits=8 * sum(size.bytes for size in tables.values()),
                    nodes=data.node_count,
                    sizes=recipe.sizes,
                )
            )

    def cost(self, method: str, builder: str, threads: int) -> Cost:
        if not self._sample:
            return Cost(0, 0, 0)
        index, scratch, steps = np.mean([self._per_root(root, method, builder) for root in self._sample], axis=0)
        entries = sum(map(column_count, METHODS[method].shelves.values())) * self._data.adjacency.side_count
        per_thread = 400 * self._data.node_count + 64 * self._arcs + 48 * max(root.runs for root in self._sample)
        roots = len(self._roots)
        return Cost(
            roots * (index / 8 + entries * COLUMN.itemsize),
            roots * scratch / 8 + threads * per_thread,
            roots * steps,
        )

    def seconds(self, cost: Cost, threads: int) -> float:
        """Scales steps by how fast this machine grew the sample's trees."""
        tree_steps = sum(map(self._tree_steps, self._sample))
        return cost.steps * self._tree_seconds * len(self._sample) / tree_steps / threads if tree_steps else 0.0

    def _tree_steps(self, root: _Root) -> float:
        return 40 * root.nodes + (60 + 12 * self._arcs / root.nodes) * len(root.hops)

    def _per_root(self, root: _Root, method: str, builder: str) -> Cost:
        sides = self._data.adjacency.side_count
        # The reverse side's routes are only hops and tree arcs.
        trees = root.route_bits + sides * root.ancestor_bits + (sides - 1) * root.nodes * (root.height.bit_length() + 3)
        index = trees + sides * root.duan_zhang() + 3 * root.nodes * root.width
        sweep = 25 * root.runs + (0.8 + 0.4 * self._arcs / root.nodes) * float(root.hops.sum())
        return Cost(index, 0, sides * (2.5 * self._tree_steps(root) + sweep))
