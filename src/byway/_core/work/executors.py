"""Running tasks on a Dask client or on any concurrent.futures executor.

Tasks keep no state, so a scheduler may run one again after a worker dies. They travel as bytes, which a
worker opens only once its version of byway is known to be ours, and which a scheduler never opens.
"""

import hashlib
import logging
import pickle
import tempfile
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

from byway import __version__
from byway._core.errors import ArgumentTypeError, BywayError, ClusterError, notify, require, show_type
from byway._core.options import Option

_held: dict[str, Any] = {}  # in a worker: the last graphs that it was sent, by their digests
_KEPT_GRAPHS = 3
_PATIENCE = 0.25  # seconds between looks at a cluster's workers, and at Ctrl-C
_GROWN_SLOTS = 32
_CONNECT_SECONDS = 10


class _NotSentError(Exception):
    """This worker does not have the graph yet."""


@dataclass
class _Sent:
    sealed: bytes
    future: Any
    misses: int = 0
    """How often it has met a worker without the graph."""


class Remote:
    """One job on a concurrent.futures executor. Tasks name a file with the graph, and carry it if that is unseen."""

    def __init__(self, executor: Any, default_slots: int) -> None:
        self._executor = executor
        self.slots = self.expected_slots = max(getattr(executor, "_max_workers", None) or 0, default_slots)
        """How many tasks run at once, now and perhaps later."""
        self._parcel, self._digest, self._path = b"", "", ""

    def in_order(self, network: object, new_worker: Any, tasks: Iterable[Any]) -> Generator[Any, None, None]:
        """The tasks' results."""
        self._parcel = pickle.dumps(network)
        self._digest = hashlib.sha256(self._parcel).hexdigest()
        pending: deque[_Sent] = deque()
        waiting = (pickle.dumps((new_worker, task)) for task in tasks)
        try:
            with self._delivering(), _explaining_losses():
                while True:
                    self._look()
                    for sealed in islice(waiting, max(2 * self.slots + 1 - len(pending), 0)):
                        pending.append(_Sent(sealed, self._submit(sealed, 0)))
                    if not pending:
                        return
                    try:
                        error = pending[0].future.exception(_PATIENCE)
                    except TimeoutError:
                        continue
                    if isinstance(error, _NotSentError):
                        self._send_again(pending)
                    else:
                        yield pending.popleft().future.result()
        finally:
            for sent in pending:
                with suppress(Exception):
                    sent.future.cancel()

    def _send_again(self, pending: Iterable[_Sent]) -> None:
        self._look(now=True)
        for sent in pending:
            if sent.future.done() and isinstance(sent.future.exception(), _NotSentError):
                sent.misses += 1
                sent.future = self._submit(sent.sealed, sent.misses)

    @contextmanager
    def _delivering(self) -> Iterator[None]:
        with tempfile.TemporaryDirectory(prefix="byway-") as folder:
            self._path = str(Path(folder, "graph"))
            Path(self._path).write_bytes(self._parcel)
            yield

    def _look(self, now: bool = False) -> None:
        """Catches up with workers that have come or gone."""

    def _submit(self, sealed: bytes, misses: int) -> Any:
        with _asking():
            return self._executor.submit(
                _run, __version__, self._digest, self._parcel if misses else self._path, sealed
            )


class _Cluster(Remote):
    """One job on a Dask client. Workers are sent the graph directly: Dask would drop scattered copies."""

    def __init__(self, client: Any, default_slots: int) -> None:
        if client.asynchronous:
            raise ArgumentTypeError("the Dask client is asynchronous; give one made with asynchronous=False.")
        super().__init__(client, default_slots)
        self._workers: dict[str, int] | None = None
        self._looked = -_PATIENCE
        self._probe, self._gate = _by_value()
        with _asking():
            self.slots = sum(client.nthreads().values()) or default_slots
        self.expected_slots = max(self.slots, _GROWN_SLOTS)

    @contextmanager
    def _delivering(self) -> Iterator[None]:
        self._look(now=True)
        yield

    def _look(self, now: bool = False) -> None:
        if not now and time.monotonic() < self._looked + _PATIENCE:
            return
        with _asking():
            workers = self._executor.nthreads()
            if workers and (now or workers.keys() - (self._workers or {}).keys()):
                self._equip(list(workers))
        if not workers and self._workers is None:
            notify("the Dask cluster has no workers yet, so the work waits for one; start some with `dask worker`.")
        elif not workers and self._workers:
            notify("the Dask cluster has lost all its workers, so the work waits for one; check their logs.")
        self._workers, self._looked = workers, time.monotonic()
        self.slots = sum(workers.values()) or self.slots

    def _equip(self, workers: list[str]) -> None:
        """Checks the workers' versions, and sends the graph to those that lack it."""

        def ask(function: Any, *arguments: Any, workers: list[str]) -> dict[str, Any]:
            with suppress(KeyError):  # a worker has just left; a task that misses the graph brings us back
                return dict(self._executor.run(function, *arguments, workers=workers, on_error="ignore"))
            return {}

        for worker, problem in ask(self._probe, __version__, workers=workers).items():
            if problem:
                raise _misfit(f"the Dask worker at {worker} {problem}")
        lacking = [worker for worker, has in ask(_holds, self._digest, workers=workers).items() if not has]
        if lacking:
            ask(_hold, self._digest, self._parcel, workers=lacking)

    def _submit(self, sealed: bytes, misses: int) -> Any:
        delivery = self._parcel if misses > 1 else None
        with _asking():
            return self._executor.submit(self._gate, __version__, self._digest, delivery, sealed, pure=False)


def remote_of(executor: Any, default_slots: int) -> Remote:
    if not hasattr(executor, "submit") or isinstance(executor, type):
        raise ArgumentTypeError(
            f"executor is {show_type(executor)}; give a Dask client or a concurrent.futures executor."
        )
    is_dask = hasattr(executor, "scatter") and hasattr(executor, "nthreads")
    return (_Cluster if is_dask else Remote)(executor, default_slots)


def _by_value() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Dask sends nested functions whole, so these two arrive where byway is missing. They may use no global name.

    A function that is sent by its name would kill such a worker, and the scheduler would wait for another.
    """

    def probe(version: str) -> str | None:
        try:
            import byway
        except Exception as error:
            return f"cannot import byway ({error})"
        found = getattr(byway, "__version__", "of no version")
        return None if found == version else f"has byway {found}"

    def byway_task(version: str, *arguments: Any) -> Any:
        import importlib
        import platform

        if problem := probe(version):
            raise ImportError(f"a Dask worker on {platform.node()} {problem}")
        return importlib.import_module("byway._core.work.executors")._run(version, *arguments)

    return probe, byway_task


def _gist(error: Exception) -> str:
    """On one line; Dask's messages can have several, or none."""
    return " ".join(str(error).split()).rstrip(".") or type(error).__name__


def _misfit(problem: str) -> ClusterError:
    return ClusterError(f"{problem}; install byway {__version__} for every worker, and restart them.")


@contextmanager
def _asking() -> Iterator[None]:
    """Around calls to the executor itself. Each kind has its own way to say that it is closed."""
    try:
        yield
    except (BywayError, BrokenExecutor, MemoryError):
        raise
    except Exception as error:
        raise ClusterError(
            f"the executor takes no work ({_gist(error)}); "
            "it may be closed or shut down, or have lost its scheduler. Give one that is running."
        ) from error


@contextmanager
def _explaining_losses() -> Iterator[None]:
    try:
        yield
    except BywayError:
        raise
    except ImportError as error:
        raise _misfit(_gist(error)) from error
    except Exception as error:
        if isinstance(error, BrokenExecutor | CancelledError) or type(error).__module__.startswith("distributed"):
            raise ClusterError(
                f"the workers were lost ({_gist(error)}); check their logs and memory, then run it again."
            ) from error
        raise


def _holds(digest: str) -> bool:
    return digest in _held


def _hold(digest: str, parcel: bytes) -> None:
    if hashlib.sha256(parcel).hexdigest() == digest:
        _held[digest] = pickle.loads(parcel)
        for older in list(_held)[:-_KEPT_GRAPHS]:
            _held.pop(older, None)


def _run(version: str, digest: str, delivery: bytes | str | None, sealed: bytes) -> Any:
    """Every version of byway has this name and these arguments, so that any two can tell that they differ."""
    if version != __version__:
        raise ClusterError(f"a worker has byway {__version__}, not {version}; install the same version everywhere.")
    if delivery is not None and not _holds(digest):
        with suppress(OSError):
            _hold(digest, Path(delivery).read_bytes() if isinstance(delivery, str) else delivery)
    network = _held.get(digest)
    if network is None:
        raise _NotSentError
    new_worker, task = pickle.loads(sealed)
    return new_worker(network)(task)


@contextmanager
def connected(address: str | None) -> Iterator[Any]:
    """A client of the Dask scheduler at this address, or None for no address."""
    if address is None:
        yield None
        return
    distributed = require("distributed", "dask", f"{Option.scheduler}")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ClusterError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`."
        ) from None
    # When the scheduler dies, Dask says so in a line, and then logs tracebacks of its own closing.
    log = logging.getLogger("distributed.client")
    log.addFilter(_has_no_traceback)
    try:
        with client:
            yield client
    finally:
        log.removeFilter(_has_no_traceback)


def _has_no_traceback(record: logging.LogRecord) -> bool:
    return not record.exc_info
