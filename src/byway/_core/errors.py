"""Errors and notices. A message names the place, the cause and the remedy."""

import importlib
import numbers
import os
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any

_remarks: ContextVar[dict[str, list[str]] | None] = ContextVar("remarks", default=None)


class BywayError(Exception):
    """Any error that a user can cause. Each one is also the built-in kind that fits, such as KeyError."""

    __module__ = "byway"


class BywayWarning(UserWarning):
    """A fact about an answer that its numbers do not show, such as rows that were left out."""

    __module__ = "byway"


class InputError(BywayError, ValueError):
    pass


class ArgumentTypeError(InputError, TypeError):
    pass


class UnknownError(BywayError, KeyError):
    def __str__(self) -> str:
        return str(self.args[0])  # KeyError would put the message in quotes


class NoSuchRowError(BywayError, IndexError):
    pass


class TooLargeError(BywayError, MemoryError):
    pass


class MissingExtraError(BywayError, ImportError):
    pass


class ClusterError(BywayError, RuntimeError):
    pass


class FileError(BywayError, OSError):
    pass


class MissingFileError(FileError, FileNotFoundError):
    pass


class ForbiddenFileError(FileError, PermissionError):
    pass


def notify(message: str) -> None:
    """Warns, pointing at the first caller outside byway. A notice is a fact, and excuses no guess."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in ("byway", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(BywayWarning(message), stacklevel=level)


@contextmanager
def gathering_remarks() -> Iterator[None]:
    """While a network is read."""
    token = _remarks.set({})
    try:
        yield
    finally:
        _remarks.reset(token)


def remark(title: str, text: str) -> None:
    """A line of `byway info`: how the network was read, where that is certain. It is saved, so it names no folder."""
    if (remarks := _remarks.get()) is not None and text not in remarks.setdefault(title, []):
        remarks[title].append(text)


def remarks_so_far() -> dict[str, list[str]]:
    return _remarks.get() or {}


def placed(error: BywayError, place: str, hint: str = "") -> BywayError:
    """The same complaint, about a place in the input."""
    return (UnknownError if isinstance(error, KeyError) else InputError)(f"{place}: {error}{hint}")


def show(value: object) -> str:
    """A user's value for a message: text in quotes, cut short, with no control characters."""
    text = printable(str(value))
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def show_type(value: object) -> str:
    """With its package, since many have a Graph or a Table."""
    package = type(value).__module__.partition(".")[0]
    return f"of type {'' if package == 'builtins' else package + '.'}{type(value).__name__}"


def printable(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def show_all(values: Iterable[object], limit: int = 12) -> str:
    items = list(values)
    rest = f" and {len(items) - limit:,} more" if len(items) > limit else ""
    return ", ".join(map(show, items[:limit])) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def show_bytes(count: float) -> str:
    for unit in ("bytes", "kB", "MB", "GB"):
        if count < 999.5:
            return f"{count:.3g} {unit}"
        count /= 1000
    return f"{count:,.1f} TB"


def show_duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{float(f'{seconds / size:.2g}'):,.0f} {unit}"
    return f"{max(seconds, 2):.0f} seconds"


def check_choice(name: str, value: object, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} {show(value)} is unknown; choose one of {show_all(choices, 30)}.")


def check_whole(name: str, value: object, least: int, most: int = sys.maxsize) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        span = f"of {least} or more" if most == sys.maxsize else f"from {least} to {most}"
        raise InputError(f"{name} is {show(value)}; give a whole number {span}.")
    return int(value)


def check_path(path: object) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ArgumentTypeError(f"the path is {show_type(path)}; name a file by text or a Path.")
    name: str = os.fsdecode(path)
    if not name or "\0" in name:
        raise InputError(f"{show(name)} cannot be the name of a file; check the path.")
    return os.path.expanduser(name)  # noqa: PTH111 (Path would also tidy the name that messages show)


@contextmanager
def file_errors(path: object, action: str, remedy: str = "check the path") -> Iterator[None]:
    """Turns the system's errors into byway's."""
    try:
        yield
    except (BywayError, BrokenPipeError):
        raise
    except OSError as error:
        kinds = {FileNotFoundError: MissingFileError, PermissionError: ForbiddenFileError}
        cause = (error.strerror or str(error)).lower()
        raised = kinds.get(type(error), FileError)(f"{path}: cannot {action} it ({cause}); {remedy}.")
        raised.errno = error.errno
        raise raised from error


def require(module: str, extra: str, purpose: str) -> Any:
    """Imports a module that comes with one of byway's extras."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise MissingExtraError(f'{purpose} needs the package {package}. Run: pip install "byway[{extra}]"') from error


def check_installed(package: str, extra: str, purpose: str) -> None:
    """The same error, for a package that only another process will import."""
    from importlib.util import find_spec

    if find_spec(package) is None:
        require(package, extra, purpose)
