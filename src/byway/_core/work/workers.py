"""Sharing tasks among this machine's threads, or among the workers of an executor."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from byway._core.work.progress import Progress, stage
from byway._core.work.threads import in_order

if TYPE_CHECKING:
    from byway._core.work.executors import Remote


class _Shareable(Protocol):
    """What all the tasks of a job work on, such as a `Network`. An executor's workers are sent it once."""

    @property
    def node_count(self) -> int: ...
    def fork(self) -> Any: ...


Shared = TypeVar("Shared", bound=_Shareable)
Item = TypeVar("Item")
Result = TypeVar("Result")
NewWorker = Callable[[Any], Callable[[list[Item]], Result]]
"""Makes what one thread uses for task after task. For an executor it must pickle."""

# Enough work to hide the cost of handing a task over, counted in nodes searched.
_NODES_PER_LOCAL_TASK = 50_000
_NODES_PER_REMOTE_TASK = 1_000_000
_MAX_ITEMS_PER_LOCAL_TASK = 16
_TASKS_PER_SLOT = 8


@dataclass(frozen=True)
class Workers:
    threads: int
    progress: Progress = None
    executor: Any = None

    def share(
        self,
        network: Shared,
        name: str,
        new_worker: Callable[[Shared], Callable[[list[Item]], Result]],
        items: Sequence[Item],
        summed: bool = False,
        together: int = 1,
    ) -> Generator[Result, None, None]:
        """Cuts the items, each one source's work, into tasks, and gives the results in order.

        A `summed` result does not grow with its task, so fewer, larger tasks send less back. Where an item
        is quicker after the one before it, a task takes that many `together`, if enough tasks are left.
        """
        from byway._core.work.executors import remote_of

        nodes = max(network.node_count, 1)
        remote = None if self.executor is None else remote_of(self.executor, self.threads)
        if remote is None:
            step = min(_NODES_PER_LOCAL_TASK // nodes + 1, _MAX_ITEMS_PER_LOCAL_TASK)
            step = max(step, min(together, len(items) // (_TASKS_PER_SLOT * self.threads)))
        else:
            step = _remote_step(remote, len(items), nodes, summed)
        starts = range(0, len(items), step)
        tasks = (list(items[start : start + step]) for start in starts)
        if remote is None:
            own = network.fork()
            results = in_order(lambda: new_worker(own), tasks, self.threads, own.cancel)
        else:
            results = remote.in_order(network, new_worker, tasks)
        with stage(self.progress, name, len(items)) as advance, closing(results):
            for result, start in zip(results, starts, strict=True):
                yield result
                advance(min(step, len(items) - start))


def _remote_step(remote: "Remote", count: int, nodes: int, summed: bool) -> int:
    """Leaves tasks for workers that may join later, as long as each is worth sending."""
    for_present = count // (_TASKS_PER_SLOT * remote.slots)
    for_later = max(count // (_TASKS_PER_SLOT * remote.expected_slots), _NODES_PER_LOCAL_TASK // nodes)
    return min(for_present, for_later, _NODES_PER_REMOTE_TASK * (100 if summed else 1) // nodes) + 1
