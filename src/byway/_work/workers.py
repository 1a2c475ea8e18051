"""Sharing tasks among this machine's threads, or among the workers of an executor."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TypeVar

from byway._graph.network import Network
from byway._work.progress import Progress, stage
from byway._work.threads import in_order

Item = TypeVar("Item")
Result = TypeVar("Result")
NewWorker = Callable[[Network], Callable[[list[Item]], Result]]
"""Makes what one thread uses for task after task. For an executor it must pickle."""

_NODES_PER_TASK = 50_000  # enough work to hide the cost of handing a task to a thread
_MAX_ITEMS_PER_TASK = 16


@dataclass(frozen=True)
class Workers:
    threads: int
    progress: Progress = None

    def share(
        self, network: Network, name: str, new_worker: NewWorker[Item, Result], items: Sequence[Item]
    ) -> Generator[Result, None, None]:
        """Cuts the items, each about one search's worth of work, into tasks, and gives the results in order."""
        step = min(_NODES_PER_TASK // max(network.node_count, 1) + 1, _MAX_ITEMS_PER_TASK)
        starts = range(0, len(items), step)
        tasks = (list(items[start : start + step]) for start in starts)
        results = in_order(lambda: new_worker(network), tasks, self.threads, network.cancel)
        with stage(self.progress, name, len(items)) as advance, closing(results):
            for result, start in zip(results, starts, strict=True):
                yield result
                advance(min(step, len(items) - start))
