"""A second process for GDAL, which a damaged file can crash, stall, or make fill the memory.

It starts on first use, serves one call at a time, and ends with this process.
"""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")

_FREE_SECONDS, _BYTES_PER_SECOND = 2, 500_000
_FREE_MEMORY, _MEMORY_PER_BYTE = 600_000_000, 100
_SLOW_IMPORTS = ("geopandas", "pandas", "pyarrow", "pyproj", "shapely")
"""pyogrio would import them only to learn their versions."""


class StoppedError(Exception):
    """The call crashed, or took more time or memory than its file can need."""


class _Process:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, request: tuple[Any, ...]) -> Any:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self.stop()
                code = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
                self._process = subprocess.Popen(
                    [sys.executable, "-c", code, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PROJ_NETWORK": "OFF"},
                )
            assert self._process.stdin and self._process.stdout
            try:
                pickle.dump(request, self._process.stdin)
                self._process.stdin.flush()
                return pickle.load(self._process.stdout)
            except BaseException as error:
                self.stop()
                if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                    raise StoppedError("it crashes or stalls GDAL") from None
                raise

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            with suppress(OSError), self._process:
                self._process = None


_processes: dict[int, _Process] = {}
"""By process id, since a forked process must not share its parent's."""


def isolated(module: str, size: int, function: Callable[..., Result], *arguments: Any) -> Result:
    """Calls a function that uses this module, within the time and memory that a file of `size` bytes can need."""
    if not Path(sys.executable or "").name.lower().startswith(("python", "pypy")):  # embedded, as in QGIS
        return function(*arguments)
    is_done, result = _processes.setdefault(os.getpid(), _Process()).call((module, size, function, arguments))
    if not is_done:
        raise result
    answer: Result = result
    return answer


@atexit.register
def _stop() -> None:
    if process := _processes.get(os.getpid()):
        process.stop()


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.modules |= dict.fromkeys(_SLOW_IMPORTS)  # type: ignore[arg-type]
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        pickle.dump(_answer(*pickle.load(sys.stdin.buffer)), answers)
        answers.flush()


def _answer(module: str, size: int, function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[bool, Any]:
    try:
        _limit(None)
        __import__(module)
        _limit(size)
        return True, function(*arguments)
    except MemoryError:
        return False, StoppedError("it takes far more memory than a file of its size should")
    except Exception as error:  # its own class might need the module, which the caller has not imported
        is_plain = type(error).__module__.partition(".")[0] in ("builtins", "byway")
        return False, error if is_plain else RuntimeError(str(error))


def _limit(size: int | None) -> None:
    """Processor time, not the clock's, so that a busy machine refuses nothing."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        signal.setitimer(signal.ITIMER_PROF, 0 if size is None else _FREE_SECONDS + size / _BYTES_PER_SECOND)
        with suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            ceiling = resource.getrlimit(resource.RLIMIT_AS)[1]
            most = ceiling if size is None else used + _FREE_MEMORY + _MEMORY_PER_BYTE * size
            resource.setrlimit(resource.RLIMIT_AS, (most, ceiling))
