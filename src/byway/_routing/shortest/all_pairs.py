"""All pairs before and after, source by source, without holding them."""

import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from byway._core.arrays import Flags, Ints, Longs
from byway._core.errors import notify, show_duration
from byway._core.work.workers import Workers
from byway._graph.adjacency import Adjacency
from byway._graph.network import Network
from byway._oracle.hierarchy.comparison import Batches, Comparison
from byway._oracle.hierarchy.metric import Metric, TooLongError
from byway._oracle.hierarchy.shortcuts import Shortcuts
from byway._oracle.search.distances import Hierarchy
from byway._oracle.search.plain import PlainSearch
from byway._routing.shortest.differences import CUT_OFF, add_up, excesses
from byway._routing.shortest.harm import WORDS
from byway._scenario.changes.changes import Changes

_BATCH = 64
_ROWS_AT_ONCE = 1_000_000
SECONDS_PER_STEP, SECONDS_PER_ARC = 6e-8, 1.5e-10  # for one source, by searches and by the hierarchy
_LONG_SECONDS = 1800

Compare = Callable[[Longs, int], tuple[Longs, Longs]]
"""As `Batches.compare`."""


@dataclass(eq=False)
class AllPairs:
    """All that a thread, or another machine, needs. It makes the rest on first use."""

    tail: Ints
    head: Ints
    transit: Flags
    weights: tuple[tuple[Longs, Longs], ...]
    """Before and after, each way."""
    is_end: Flags
    order: Ints | None
    """None to use searches."""
    _made: dict[Any, Any] = field(default_factory=dict)
    _lock: Any = field(default_factory=threading.RLock)

    @classmethod
    def of(cls, before: Changes, after: Changes, is_end: Flags) -> "AllPairs":
        data, versions = after.routed.base, (before.aligned_with(after).routed.apply(), after.routed.apply())
        is_end = np.pad(is_end, (0, data.node_count - len(is_end)))
        hierarchy, weights = Hierarchy.of(data), tuple((own.weight, own.reverse_weight) for own in versions)
        shortcuts = hierarchy.shortcuts(data) if hierarchy.pays(data, 0, 2 * data.node_count) else None
        return cls(
            data.tail,
            data.head,
            data.transit,
            weights,
            is_end,
            None if shortcuts is None else shortcuts.order,
            {"shortcuts": shortcuts},
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return AllPairs, (self.tail, self.head, self.transit, self.weights, self.is_end, self.order)

    @property
    def node_count(self) -> int:
        return len(self.transit)

    def fork(self) -> "AllPairs":
        return self

    def cancel(self) -> None:
        """Each task is short."""

    def reversed(self) -> "AllPairs":
        """From after to before, so that gains are losses."""
        return replace(self, weights=self.weights[::-1], _made={"shortcuts": self._made["shortcuts"]})

    def totals(self, workers: Workers) -> Longs:
        """By node: a tally's row of the losses of its pairs, and one of their gains."""
        sources, totals = np.flatnonzero(self.is_end), np.zeros((self.node_count, 2, WORDS), np.int64)
        self._warn_if_long(workers)
        for own, (sums, _) in self._share(sources, 0, "comparing", workers):
            totals[own, :, : sums.shape[2]] = sums
        return totals

    def worst(self, losses: Longs, top: int, workers: Workers) -> Longs:
        """Rows of source, target, length before and length after, among which are the `top` worst pairs."""
        counts, keys = losses[:, 0] + losses[:, 1], np.where(losses[:, 0], CUT_OFF, losses[:, 4])
        found = np.empty((0, 4), np.int64)
        if top >= counts.sum():
            parts = self._share(np.flatnonzero(counts), 1, "finding pairs", workers)
            return np.concatenate([found, *(rows for _, (_, rows) in parts)])
        # A source has at least so many pairs with its worst excess, so only the first sources can have any of the top.
        sources = np.argsort(-keys, kind="stable")[: np.count_nonzero(counts) if top else 0]
        enough = int(np.cumsum(np.maximum(losses[sources, 0], 1)).searchsorted(top))
        bar = int(keys[sources[enough]]) if enough < len(sources) else 1
        sources, step, compare = sources[: enough + 1], 1, self.new_compare()
        while len(sources) and keys[sources[0]] >= bar:
            rows, sources = compare(sources[:step].copy(), bar)[1], sources[step:]
            step = min(2 * step, _BATCH) if len(rows) < _ROWS_AT_ONCE else step
            found = np.concatenate([found, rows])
            if len(found) >= 2 * top or bar == 1 <= top <= len(found):
                excess = excesses(found[:, 2], found[:, 3])
                kept = np.lexsort((found[:, 1], found[:, 0], -excess))[:top]
                found, bar = found[kept], int(excess[kept[-1]])
        return found

    def _share(
        self, sources: Longs, bar: int, name: str, workers: Workers
    ) -> Iterator[tuple[Longs, tuple[Longs, Longs]]]:
        if self.order is not None:
            sources = sources[np.argsort(self._shortcuts().vertices[0, sources])]
        size = 1 if self.order is None else _BATCH
        batches = [sources[start : start + size] for start in range(0, len(sources), size)]
        return workers.share(self, name, partial(_new_worker, bar), batches)

    def _warn_if_long(self, workers: Workers) -> None:
        steps = SECONDS_PER_STEP * (self.node_count + len(self.tail))
        each = steps if self.order is None else SECONDS_PER_ARC * self._shortcuts().arc_count
        if workers.executor is None and (seconds := each * self.node_count / workers.threads) >= _LONG_SECONDS:
            remedy = "facilities, or a demand with fewer, would be quick"
            notify(
                f"the exact answer from {self.node_count:,} sources will take about {show_duration(seconds)}; {remedy}."
            )

    def _once(self, name: object, make: Callable[[], Any]) -> Any:
        with self._lock:
            if self._made.get(name) is None:
                self._made[name] = make()
            return self._made[name]

    def _shortcuts(self) -> Shortcuts:
        assert self.order is not None
        found: Shortcuts = self._once("shortcuts", partial(Shortcuts, self.tail, self.head, self.transit, self.order))
        return found

    def _batches(self, cell_bytes: int) -> Batches:
        def both() -> Comparison:
            before, after = (Metric(self._shortcuts(), *own, cell_bytes) for own in self.weights)
            return Comparison(before, after, self.is_end)

        return Batches(self._once(cell_bytes, both))

    def new_compare(self) -> Compare:
        """For one thread."""
        if self.order is None:
            networks = self._once("networks", lambda: [self._network(*own) for own in self.weights])
            return partial(_by_searches, [PlainSearch(network) for network in networks], np.flatnonzero(self.is_end))
        own: list[Batches] = []

        def compare(sources: Longs, bar: int) -> tuple[Longs, Longs]:
            try:
                own[:] = own or [self._batches(8 if 8 in self._made else 4)]
                found: tuple[Longs, Longs] = own[0].compare(sources, bar)
            except TooLongError:
                own[:] = [self._batches(8)]
                found = own[0].compare(sources, bar)
            return found

        return compare

    def _network(self, weight: Longs, back: Longs) -> Network:
        return Network(Adjacency.of(self.tail, self.head, weight, back >= 0, self.transit, back))


def _new_worker(bar: int, pairs: AllPairs) -> Callable[[list[Longs]], tuple[Longs, tuple[Longs, Longs]]]:
    compare = pairs.new_compare()
    return lambda batches: (sources := np.concatenate(batches), compare(sources, bar))


def _by_searches(searches: list[PlainSearch], targets: Longs, sources: Longs, bar: int) -> tuple[Longs, Longs]:
    totals, rows = [], [np.empty((0, 4), np.int64)]
    for source in sources.tolist():
        before, after = (search.spread(0, source, targets) for search in searches)
        totals.append(add_up(before, after, np.ones_like(targets), np.array([0, len(targets)])))
        if bar:
            kept = np.flatnonzero(excesses(before, after) >= bar)
            rows.append(np.column_stack([np.full(len(kept), source), targets[kept], before[kept], after[kept]]))
    return np.concatenate(totals), np.concatenate(rows)
