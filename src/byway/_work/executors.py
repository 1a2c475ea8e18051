"""Running tasks on a Dask client or on any concurrent.futures executor.

Tasks keep no state, so a scheduler may run one again after a worker dies.
"""

import hashlib
import pickle
import tempfile
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from byway import __version__
from byway._errors import ArgumentTypeError, ClusterError, notify, require, show_type
from byway._graph.network import Network

_held: dict[str, Network] = {}  # in a worker: the last graphs that it was sent, by their digests
_KEPT_GRAPHS = 3


class _NotSentError(Exception):
    """This worker does not have the graph yet."""


def slot_count(executor: Any, default: int) -> int:
    """How many tasks the executor can run at once."""
    if not hasattr(executor, "submit"):
        raise ArgumentTypeError(
            f"executor is {show_type(executor)}; give a Dask client or a concurrent.futures executor."
        )
    if not _is_dask(executor):
        return max(getattr(executor, "_max_workers", None) or 0, default)
    slots: int = sum(executor.nthreads().values())
    if not slots:
        notify("the Dask cluster has no workers yet, so the work waits for one; start some with `dask worker`.")
    return slots or default


def on_executor(
    executor: Any, slots: int, network: Network, new_worker: Callable[[Network], Any], tasks: Iterable[Any]
) -> Generator[Any, None, None]:
    """The tasks' results, in order."""
    parcel = pickle.dumps(network)
    digest = hashlib.sha256(parcel).hexdigest()
    pending: deque[tuple[Any, Any]] = deque()

    def submit(task: Any, delivery: Any) -> Any:
        options = {"pure": False} if _is_dask(executor) else {}
        return executor.submit(_run, __version__, digest, delivery, _Sealed((new_worker, task)), **options)

    def collect() -> Any:
        task, future = pending.popleft()
        with suppress(_NotSentError):
            return future.result()
        if _is_dask(executor):  # a worker has joined, or was restarted
            _top_up(executor, digest, parcel)
            with suppress(_NotSentError):
                return submit(task, None).result()
        return submit(task, parcel).result()

    try:
        with _delivery(executor, digest, parcel) as delivery:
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
def _delivery(executor: Any, digest: str, parcel: bytes) -> Iterator[str | None]:
    """Gets the graph to each worker once, and gives what tasks carry in its place.

    Dask's workers are sent it directly: Dask would drop copies of scattered data and move them again.
    Other executors' tasks get the name of a file. A worker that has neither asks for the graph.
    """
    if _is_dask(executor):
        _top_up(executor, digest, parcel)
        yield None
        return
    with tempfile.TemporaryDirectory(prefix="byway-") as folder:
        path = Path(folder, "graph")
        path.write_bytes(parcel)
        yield str(path)


def _top_up(client: Any, digest: str, parcel: bytes) -> None:
    """Sends the graph to the Dask workers that lack it."""
    lacking = [worker for worker, has in client.run(_holds, digest, on_error="ignore").items() if not has]
    if lacking:
        client.run(_hold, digest, parcel, workers=lacking, on_error="ignore")


def _holds(digest: str) -> bool:
    return digest in _held


def _hold(digest: str, parcel: bytes) -> None:
    if hashlib.sha256(parcel).hexdigest() == digest:
        _held[digest] = pickle.loads(parcel)
        for older in list(_held)[:-_KEPT_GRAPHS]:
            _held.pop(older, None)


class _Sealed:
    """Hides a task's lists and tuples from Dask, which would search them for keys and calls."""

    def __init__(self, content: tuple[Callable[[Network], Any], Any]) -> None:
        self.content = content


def _run(version: str, digest: str, delivery: bytes | str | None, sealed: _Sealed) -> Any:
    if version != __version__:
        raise ClusterError(f"a worker has byway {__version__}, not {version}; install the same version everywhere.")
    if delivery is not None and not _holds(digest):
        with suppress(OSError):
            _hold(digest, Path(delivery).read_bytes() if isinstance(delivery, str) else delivery)
    network = _held.get(digest)
    if network is None:
        raise _NotSentError
    new_worker, task = sealed.content
    return new_worker(network)(task)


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
