"""Notices on standard error. For a street map on a terminal, the routine ones are folded into one line."""

import sys
import threading
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from byway._core.errors import BywayWarning, counted, is_routine, printable

if TYPE_CHECKING:
    from byway._graph.data import GraphData

_PATIENCE = 2.0  # seconds for which a routine notice waits for the answer, or for notices that should come first


def is_for_people(options: Namespace) -> bool:
    return sys.stdout.isatty() and not getattr(options, "json", False)


class Notices:
    """Holds routine notices back. Until the network is read, and so known to have names, their order is kept."""

    def __init__(self, options: Namespace) -> None:
        self._is_terminal = is_for_people(options) and sys.stderr.isatty()
        self._holds = self._is_terminal and not getattr(options, "notes", True)
        self._network = getattr(options, "network", "")
        self._is_street_map = False
        self._held: list[object] = []
        self._lock = threading.RLock()
        self._timer: threading.Timer | None = None

    def show(self, notice: object) -> None:
        with self._lock:
            if self._holds and (is_routine(notice) or (self._held and not self._is_street_map)):
                self._held.append(notice)
                self._set_timer()
            else:
                self._print(str(notice))

    def know(self, data: "GraphData") -> None:
        if not self._is_terminal:
            return
        from byway._io.writing.streets import is_street_map

        with self._lock:
            self._is_street_map = is_street_map(data)
            self._holds &= self._is_street_map
            for notice in self._take():
                self.show(notice)

    def release(self, whole: bool = False) -> None:
        """Shows what is held. Call it before the answer."""
        with self._lock:
            held = list(map(str, self._take()))
            if whole or not self._is_street_map:
                for notice in held:
                    self._print(notice)
            elif held:
                self._print(self._folded(held))

    def _take(self) -> list[object]:
        if self._timer is not None:
            self._timer.cancel()
        held, self._held, self._timer = self._held, [], None
        return held

    def _set_timer(self) -> None:
        if self._is_street_map and self._timer is None:
            self._timer = threading.Timer(_PATIENCE, self.release)
            self._timer.daemon = True
            self._timer.start()

    def _folded(self, notices: list[str]) -> str:
        """As much of the first as fits."""
        from byway._io.writing.fitting import cut, terminal_width, width_of

        first = printable(notices[0].removeprefix(f"{self._network}: "))
        room = terminal_width(sys.stderr) - len("note: ")
        if len(notices) == 1 and width_of(first) <= room:
            return first
        rest = f" (--notes shows {counted(len(notices), 'note')})"
        return cut(first, room - len(rest)) + rest

    def _print(self, notice: str) -> None:
        if not self._is_street_map:
            with suppress(OSError):  # the work goes on, even if nobody listens
                print(f"note: {notice}", file=sys.stderr)
            return
        from tqdm import tqdm

        from byway._io.writing.fitting import terminal_width, wrapped

        text = wrapped(f"note: {printable(notice)}", terminal_width(sys.stderr), " " * len("note: "))
        tqdm.write(text, sys.stderr)  # above any progress bar


@contextmanager
def showing_notices(options: Namespace) -> Iterator[None]:
    """Gives a command `options.notices`. Before an error, which they may explain, those still held are shown whole."""
    options.notices = notices = Notices(options)
    with warnings.catch_warnings():
        warnings.simplefilter("always", BywayWarning)
        warnings.showwarning = lambda message, *_, **__: notices.show(message)
        try:
            yield
            notices.release()
        finally:
            notices.release(whole=True)
