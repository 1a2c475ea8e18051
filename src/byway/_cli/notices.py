"""Notices on standard error."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from byway._core.errors import BywayWarning, printable


@contextmanager
def showing_notices() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("always", BywayWarning)
        warnings.showwarning = lambda message, *_, **__: _show(f"note: {printable(str(message))}")
        yield


def _show(notice: str) -> None:
    with suppress(OSError):  # the work goes on, even if nobody listens
        if not sys.stderr.isatty():
            return print(notice, file=sys.stderr)
        from tqdm import tqdm

        from byway._io.writing.fitting import terminal_width, wrapped

        tqdm.write(wrapped(notice, terminal_width(sys.stderr), " " * len("note: ")), sys.stderr)  # above any bar
