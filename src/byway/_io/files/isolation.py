"""A second process for GDAL, libosmium, Arrow and SQLite, which a damaged file can crash, stall, or make fill up.

It starts on first use and serves one call at a time, while a thread here watches what the call takes.
"""

import atexit
import faulthandler
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from byway._core.errors import file_errors, show_bytes, show_duration
from byway._core.options import Option, on_command_line
from byway._io.files.limits import FREE_BYTES, MAX_RATIO

Result = TypeVar("Result")

_LOOK_SECONDS = 0.02
_SLOW_IMPORTS = ("geopandas", "pandas", "pyarrow", "pyproj", "shapely")
"""pyogrio would import them only to learn their versions."""
_SETTINGS = {"OPENBLAS_NUM_THREADS": "1", "PROJ_NETWORK": "OFF", "OGR_ARC_STEPSIZE": "1"}


class StoppedError(Exception):
    """The call crashed, or took more than its file can need."""


class _Budget(NamedTuple):
    seconds: float
    """Of the processor, not the clock, so that a busy machine refuses nothing."""
    memory: int
    output: int
    """For its temporary files, and again for its answer."""

    @classmethod
    def of(cls, size: int) -> "_Budget":
        return cls(1.5 + size / 500_000, 600_000_000 + 100 * size, FREE_BYTES + MAX_RATIO * size)

    def check(self, seconds: float = 0, memory: int = 0, output: int = 0) -> None:
        if seconds > self.seconds:
            raise StoppedError(f"it takes over {show_duration(self.seconds)}, too long for its size")
        if memory > self.memory:
            raise StoppedError(f"it takes over {show_bytes(self.memory)} of memory, too much for its size")
        if output > self.output:
            raise StoppedError(f"it unpacks to more than {MAX_RATIO} times its size")


@contextmanager
def _watching(pid: int, budget: _Budget, folder: Path | None) -> Iterator[None]:
    """Kills the process as soon as it is beyond the budget."""
    import psutil

    process, is_done, stops = psutil.Process(pid), threading.Event(), list[StoppedError]()

    def taken() -> tuple[float, int, int]:
        files = (file.stat().st_size for file in folder.iterdir()) if folder else ()
        return sum(process.cpu_times()[:2]), process.memory_info().rss, sum(files)

    def watch(seconds: float, memory: int, output: int) -> None:
        is_last = False
        while not is_last:
            is_last = is_done.wait(_LOOK_SECONDS)
            with suppress(psutil.Error, OSError):  # it has crashed, or has just removed a file
                now = taken()
                try:
                    budget.check(now[0] - seconds, now[1] - memory, now[2] - output)
                except StoppedError as stop:
                    stops.append(stop)
                    return process.kill()

    watcher = threading.Thread(target=watch, args=taken(), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        is_done.set()
        watcher.join()
        if stops:
            raise stops[0] from None


class _Process:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None

    def call(self, python: str, request: tuple[Any, ...], budget: _Budget, folder: Path | None) -> Any:
        with self._lock:
            if self._process is None or self._process.poll() is not None:
                self.stop()
                code = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
                self._process = subprocess.Popen(
                    [python, "-c", code, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | _SETTINGS,
                )
            try:
                # Imports are not the file's doing. On Windows, the process that was started may be only a launcher.
                with _watching(self._ask(request), budget, folder):
                    answer = self._ask(budget)
            except BaseException as error:
                self.stop()
                if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                    raise StoppedError("it crashes the library that reads it") from None
                raise
        return pickle.loads(answer)

    def _ask(self, message: Any) -> Any:
        assert self._process and self._process.stdin and self._process.stdout
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()
        return pickle.load(self._process.stdout)

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            with suppress(OSError), self._process:
                self._process = None


_processes: dict[int, _Process] = {}
"""By process id, since a forked process must not share its parent's."""


def isolated(
    module: str, size: int, function: Callable[..., Result], *arguments: Any, folder: Path | None = None
) -> Result:
    """Calls a function that uses this module and writes in this folder, within what a file of `size` bytes can need."""
    if (python := _python()) is None:
        return function(*arguments)
    request = module, f"{Option.weight}".startswith("-"), function, arguments
    is_done, result = _processes.setdefault(os.getpid(), _Process()).call(python, request, _Budget.of(size), folder)
    if not is_done:
        raise result
    answer: Result = result
    return answer


def _python() -> str | None:
    """Where Python is embedded, as in QGIS, its executable is the host's."""
    if Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
        return sys.executable
    name = "python.exe" if sys.platform == "win32" else "bin/python{}.{}".format(*sys.version_info)
    return shutil.which(str(Path(sys.exec_prefix, name)))


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with (
        file_errors(tempfile.gettempdir(), "write to", "free some space, or set TMPDIR to another folder"),
        tempfile.TemporaryDirectory() as folder,
    ):
        yield Path(folder)


@atexit.register
def _stop() -> None:
    if process := _processes.get(os.getpid()):
        process.stop()


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def send(message: Any) -> None:
        pickle.dump(message, answers)
        answers.flush()

    while requests.peek(1):  # type: ignore[union-attr]
        module, names_flags, function, arguments = pickle.load(requests)
        _import(module)
        send(os.getpid())
        budget = pickle.load(requests)
        faulthandler.dump_traceback_later(100 * budget.seconds, exit=True)  # if the watcher is killed, or nothing moves
        with on_command_line() if names_flags else nullcontext():
            send(_answer(budget, function, arguments))
        faulthandler.cancel_dump_traceback_later()
        del arguments


def _import(module: str) -> None:
    """If that fails, the function's own import will say why."""
    hidden = [name for name in _SLOW_IMPORTS if module == "pyogrio" and name not in sys.modules]
    sys.modules |= dict.fromkeys(hidden)  # type: ignore[arg-type]
    with suppress(Exception):
        __import__(module)
    for name in hidden:
        del sys.modules[name]


def _answer(budget: _Budget, function: Callable[..., Any], arguments: tuple[Any, ...]) -> bytes:
    try:
        answer = pickle.dumps((True, function(*arguments)))
        budget.check(output=len(answer))
        return answer
    except MemoryError:
        return pickle.dumps((False, StoppedError("it takes more memory than there is")))
    except Exception as error:  # its own class might need the module, which the caller has not imported
        is_plain = type(error).__module__.partition(".")[0] in ("builtins", "byway")
        return pickle.dumps((False, error if is_plain else RuntimeError(str(error))))
