"""Work on all cores. Kernels release the GIL, so plain threads do, and Ctrl-C still reaches the caller."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from byway._core.errors import check_whole
from byway._core.work.resources import room_for_threads

Task = TypeVar("Task")
Result = TypeVar("Result")
_MAX_THREADS = 4096


def thread_count(threads: int | None) -> int:
    """None means every core that this process may use."""
    if threads is not None:
        return check_whole("threads", threads, 1, _MAX_THREADS)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def result_of(future: "Future[Result]") -> Result:
    """Waits in short steps, because not every system lets Ctrl-C interrupt an endless wait."""
    while not wait([future], timeout=0.2).done:
        pass
    return future.result()


def in_order(
    new_worker: Callable[[], Callable[[Task], Result]],
    tasks: Iterable[Task],
    threads: int,
    cancel: Callable[[], Any] = lambda: None,
) -> Generator[Result, None, None]:
    """The tasks' results in the tasks' order, whatever the number of threads. Each thread has its own worker.

    Only a few results wait at a time. If the caller stops early, `cancel` cuts the running tasks short.
    Where the system refuses a thread, the work goes on with those that it has.
    """
    own = threading.local()

    def run(unclaimed: list[Task], future: "Future[Result]") -> None:
        try:
            task = unclaimed.pop()
        except IndexError:
            return
        try:
            if not hasattr(own, "worker"):
                own.worker = new_worker()
            future.set_result(own.worker(task))
        except BaseException as error:
            future.set_exception(error)
            if not isinstance(error, Exception):  # Ctrl-C, on the caller's own thread
                raise

    pending: deque[Future[Result]] = deque()
    threads = min(threads, room_for_threads())
    pool = ThreadPoolExecutor(threads, "byway")
    try:
        for task in tasks:
            unclaimed = [task]
            pending.append(Future())
            try:
                pool.submit(run, unclaimed, pending[-1])
            except RuntimeError:  # no new thread, but the task is queued, so an older one may claim it first
                run(unclaimed, pending[-1])
            if len(pending) > 2 * threads:
                yield result_of(pending.popleft())
        while pending:
            yield result_of(pending.popleft())
    except BaseException:
        cancel()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def in_background(task: Callable[[], Result], cancel: Callable[[], Any]) -> Result:
    """Runs one long kernel call on another thread, so that Ctrl-C can cancel it."""
    (result,) = in_order(lambda: lambda call: call(), [task], 1, cancel)
    return result
