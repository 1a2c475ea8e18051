"""What an index would cost, from a sample of its sources.

Work is counted in steps of about a nanosecond, never timed, so one graph always gets the same builder.
The constants are fitted to the generated rings and grids of benchmarks/scaling.py.
"""

import time
from dataclasses import dataclass
from functools import cached_property
from statistics import median

import numpy as np

from byway._core.arrays import Longs
from byway._core.storage.table_set import COLUMN, MemoryStore, column_count
from byway._graph.data import GraphData
from byway._oracle.index.survey import survey
from byway._oracle.methods.catalogue import METHODS
from byway._oracle.methods.recipe import Cost, CostModel, Recipe
from byway._oracle.trees import forest
from byway._oracle.trees.sizes import PartSizes

_SAMPLED_NODES = 1_500_000


@dataclass(frozen=True)
class _Root:
    """One surveyed root, and what each kind of table would hold for it. Sizes are in bits."""

    hops: Longs
    fine_marks: Longs
    coarse_marks: Longs
    cells: int
    runs: float
    buckets: float
    listed_runs: float
    detoured: float
    """The share of failures on a route that do not cut it."""
    chained: float
    """The share that lie inside a chain, where the sweep takes over the runs of the next node."""
    largest_excess: int
    route_bits: int
    ancestor_bits: int
    nodes: int
    arcs: int
    sides: int
    sizes: PartSizes

    @cached_property
    def width(self) -> int:
        return (self.largest_excess + 1).bit_length()

    @cached_property
    def height(self) -> int:
        return int(self.hops.max(initial=0))

    @cached_property
    def log_hops(self) -> float:
        return float(np.log2(self.hops).sum())

    def size(self, method: str) -> float:
        links = self.nodes * self.width
        if method == "runs":
            return self.route_bits + links + self._runs()
        routes = self.route_bits + (self.sides - 1) * self.nodes * (self.height.bit_length() + 3)
        if method == "bernstein-karger":
            return routes + links + self._covers_and_stretches()
        if method == "duan-zhang":
            own = 2 * links + self.sides * (self._fine_level() + self._coarse_level())
        elif method == "loglog":
            own = self.sides * (self._sparse_table(self.sizes.coarse) + self._coarse_level())
        else:
            own = self.sides * self._sparse_table(self.height + 1)
        return routes + links + self.sides * self.ancestor_bits + own

    def scratch(self, method: str, builder: str) -> float:
        if builder == "sweep":
            return 0
        peaks = self.log_hops * self.height.bit_length()
        if method == "bernstein-karger":
            return peaks
        scales = float(np.maximum(np.log2(self.hops) - 2, 0).sum())
        anchors = scales * (2.5 * (self.width + self.height.bit_length()) + self.nodes.bit_length())
        return self._covers_and_stretches() + max(peaks, self.sides * anchors)

    def steps(self, method: str, builder: str) -> float:
        degree = self.arcs / self.nodes
        filling = 0 if method == "bernstein-karger" else 200 * len(self.hops)
        if builder == "sweep":
            searches = 27 * self.runs + (1 + degree) * float(self.hops.sum())
            sweep = (14 if method == "runs" else 8) * self.runs + (1 - self.chained) * searches
            return self.tree_steps() + sweep if method == "runs" else self.sides * (self.tree_steps() + filling + sweep)
        stretches = self.log_hops * (80 + 45 * degree)
        per_side = self.log_hops * (40 if method == "bernstein-karger" else 120)
        return stretches + self.sides * (1.5 * self.tree_steps() + filling + per_side)

    def tree_steps(self) -> float:
        return 30 * self.nodes + (60 + 20 * self.arcs / self.nodes) * len(self.hops)

    def _pool(self, values: float) -> float:
        """A pool of excesses, with a pointer into it for each node."""
        return values * self.width + self.nodes * int(values).bit_length()

    def _runs(self) -> float:
        """A run's start in its bucket takes about 0.7 of a position's bits, and a bucket's count of runs half."""
        short = 0.7 * len(self.hops).bit_length() * (self.listed_runs > 0.01 * self.buckets)
        wider = max(int(self.listed_runs).bit_length() - self.width, 0)  # a bucket holds an excess or a pointer
        listed = self.listed_runs * (self.width + short)
        return self._pool(self.buckets) + self.buckets * (wider + 0.7 * short) + listed + 4 * self.nodes

    def _coarse_level(self) -> float:
        near_ends = int(np.minimum(self.coarse_marks - 1, 4 * self.sizes.coarse).sum())
        return (near_ends + self.nodes) * self.width * (self.height > self.sizes.coarse)

    def _fine_level(self) -> float:
        short = self.fine_marks[self.fine_marks <= self.sizes.coarse]
        near_ends = int(np.minimum(short - 1, 2 * self.sizes.fine_reach).sum()) + 8 * (
            len(self.fine_marks) - len(short)
        )
        matrices = 0.3 * self.cells * (self.height.bit_length() + 3) + self.nodes * self.cells.bit_length()
        return self._pool(1.05 * near_ends) + matrices

    def _sparse_table(self, reach: int) -> float:
        """In a graph that is nearly a tree, whole columns hold only "cut off", which takes no bits."""
        columns = min(1 + 4 * self.detoured, 2)
        return self._pool(columns * float(np.floor(np.log2(np.minimum(self.hops, 2 * reach))).sum()))

    def _covers_and_stretches(self) -> float:
        centres = self.nodes * (self.nodes.bit_length() + self.height.bit_length() + 6)
        return self.sides * (centres + self._pool(0.8 * self.log_hops)) + self._pool(1.8 * self.log_hops)


class Estimator:
    def __init__(self, data: GraphData, recipe: Recipe) -> None:
        self._data, self._roots, self._seed = data, recipe.roots(data.node_count), recipe.seed
        self._surveys: dict[str, CostModel] = {}
        self._arcs = len(data.adjacency.sides[0].head)
        self._sizes = recipe.sizes
        self._seconds_per_step: list[float] = []

    def survey(self, method: str) -> CostModel | None:
        """The method's own, if it has one."""
        new_survey = METHODS[method].survey
        if new_survey is not None and method not in self._surveys:
            self._surveys[method] = new_survey(self._data.network, self._seed)
        return self._surveys.get(method)

    @cached_property
    def _sample(self) -> list[_Root]:
        data, network, sample = self._data, self._data.network, []
        packer = forest.TreePacker(network, self._sizes, 0)
        count = max(min(_SAMPLED_NODES // max(data.node_count + self._arcs // 2, 1), len(self._roots) // 32, 32), 4)
        for place in np.random.default_rng(0).permutation(len(self._roots))[:count].tolist():
            start = time.perf_counter()
            block = packer.pack(self._roots[place])
            seconds = time.perf_counter() - start
            tables = MemoryStore().add_blocks("", [block], column_count(forest.TABLES)).sizes(forest.TABLES)
            root = _Root(
                **survey(network, self._sizes, self._roots[place]),
                route_bits=8 * tables.pop("routes").bytes,
                ancestor_bits=8 * sum(size.bytes for size in tables.values()),
                nodes=data.node_count,
                arcs=self._arcs,
                sides=data.adjacency.side_count,
                sizes=self._sizes,
            )
            sample.append(root)
            self._seconds_per_step.append(seconds / root.tree_steps())
        return sample

    def cost(self, method: str, builder: str, threads: int) -> Cost:
        if (own := self.survey(method)) is not None:
            return own.cost(threads)
        if not self._sample:
            return Cost(0, 0, 0)
        roots = len(self._roots) if method == "runs" else self._data.node_count
        share = roots / len(self._sample)
        entries = sum(map(column_count, METHODS[method].table_sets.values()))
        entries *= 1 if method == "runs" else self._data.adjacency.side_count
        per_thread = 600 * self._data.node_count + 64 * self._arcs
        if builder == "sweep":
            per_thread += int(48 * max(root.runs for root in self._sample))
        return Cost(
            share * sum(root.size(method) for root in self._sample) / 8 + roots * entries * COLUMN.itemsize,
            share * sum(root.scratch(method, builder) for root in self._sample) / 8 + min(threads, roots) * per_thread,
            share * sum(root.steps(method, builder) for root in self._sample),
        )

    def seconds(self, method: str, cost: Cost, threads: int) -> float:
        """Scales steps by how fast this machine grew the sample's trees."""
        if (own := self.survey(method)) is not None:
            return own.groundwork_seconds + cost.steps * own.seconds_per_step / threads
        return cost.steps * median(self._seconds_per_step) / min(threads, len(self._roots)) if self._sample else 0.0
