"""Running tasks on a Dask client or on any concurrent.futures executor.

Tasks keep no state, so a scheduler may run one again after a worker dies.
"""

import hashlib
import pickle
import tempfile
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from byway import __version__
from byway._errors import ArgumentTypeError, ClusterError, notify, require
from byway._graph.adjacency import Adjacency
from byway._graph.network import Network

_held: dict[str, Adjacency] = {}  # in a worker: the last graph that it was sent, by its digest


class _NotSentError(Exception):
    """This worker does not have the graph yet."""


def slot_count(executor: Any, default: int) -> int:
    """How many tasks the executor can run at once."""
    if not hasattr(executor, "submit"):
        raise ArgumentTypeError(
            f"executor is a {type(executor).__name__}; give a Dask client or a concurrent.futures executor."
        )
    if not _is_dask(executor):
        return max(getattr(executor, "_max_workers", None) or 0, default)
    slots: int = sum(executor.nthreads().values())
    if not slots:
        notify("the Dask cluster has no workers yet, so the work waits for one; start some with `dask worker`.")
    return slots or default


def on_executor(
    executor: Any, slots: int, adjacency: Adjacency, new_worker: Callable[[Network], Any], tasks: Iterable[Any]
) -> Generator[Any, None, None]:
    """The tasks' results, in order."""
    parcel = pickle.dumps(adjacency)
    digest = hashlib.sha256(parcel).hexdigest()
    pending: deque[tuple[Any, Any]] = deque()

    def submit(task: Any, delivery: Any) -> Any:
        options = {"pure": False} if _is_dask(executor) else {}
        return executor.submit(_run, __version__, digest, delivery, _Sealed((new_worker, task)), **options)

    def collect() -> Any:
        task, future = pending.popleft()
        try:
            return future.result()
        except _NotSentError:
            return submit(task, parcel).result()

    try:
        with _delivery(executor, parcel) as delivery:
            for task in tasks:
                pending.append((task, submit(task, delivery)))
                if len(pending) > 2 * slots:
                    yield collect()
            while pending:
                yield collect()
    except Exception as error:
        if isinstance(error, BrokenExecutor | CancelledError) or type(error).__module__.startswith("distributed"):
            raise ClusterError(
                f"the workers were lost ({error}); check their logs and memory, then run it again."
            ) from error
        raise
    finally:
        for _, future in pending:
            with suppress(Exception):
                future.cancel()


@contextmanager
def _delivery(executor: Any, parcel: bytes) -> Iterator[Any]:
    """What tasks carry in place of the graph, so that each worker gets it once.

    In Dask that is the result of a task, which outlives any worker, unlike scattered data. Other
    executors get the name of a file. A worker on another machine cannot read it, and asks for the graph.
    """
    if _is_dask(executor):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            future = executor.submit(bytes, parcel, pure=False)
        yield future
        return
    with tempfile.TemporaryDirectory(prefix="byway-") as folder:
        path = Path(folder, "graph")
        path.write_bytes(parcel)
        yield str(path)


class _Sealed:
    """Hides a task's lists and tuples from Dask, which would search them for keys and calls."""

    def __init__(self, content: tuple[Callable[[Network], Any], Any]) -> None:
        self.content = content


def _run(version: str, digest: str, delivery: bytes | str, sealed: _Sealed) -> Any:
    if version != __version__:
        raise ClusterError(f"a worker has byway {__version__}, not {version}; install the same version everywhere.")
    adjacency = _held.get(digest)
    if adjacency is None:
        try:
            parcel = Path(delivery).read_bytes() if isinstance(delivery, str) else delivery
        except OSError:
            raise _NotSentError from None
        if hashlib.sha256(parcel).hexdigest() != digest:
            raise _NotSentError
        _held.clear()
        adjacency = _held[digest] = pickle.loads(parcel)
    new_worker, task = sealed.content
    return new_worker(Network(adjacency))(task)


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "scatter") and hasattr(executor, "nthreads")


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the Dask scheduler at this address, or None for no address."""
    if address is None:
        yield None
        return
    distributed = require("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClusterError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`."
        ) from None
    with client:
        yield client
