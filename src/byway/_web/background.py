"""Working out a topic while the live page is already in use."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any

from byway._core.errors import BywayError
from byway._core.work.workers import Workers
from byway._web.packing import to_page_json

Work = Callable[[Workers], Iterable[dict[str, Any]]]
"""Gives a topic's figures once or more, each time in place of the last."""


class Background:
    def __init__(self, work: Work, threads: int) -> None:
        self._status: dict[str, Any] = {"progress": 0}
        self._latest, self._stopped = (0, ""), False
        self._thread = threading.Thread(target=self._run, args=(work, Workers(threads, self._report)))
        self._thread.start()

    def state(self, seen: str) -> str:
        """As JSON: the latest figures as `result`, unless they are the `edition` that the page has `seen`.

        It has `progress` until the work ends, and then any `error`.
        """
        status = self._status  # read first: once it says that the work has ended, the figures are the last
        edition, figures = self._latest
        text = to_page_json(status | {"edition": edition})
        return f'{text[:-1]},"result":{figures}}}' if figures and seen != str(edition) else text

    def close(self) -> None:
        self._stopped = True
        self._thread.join()

    def _run(self, work: Work, workers: Workers) -> None:
        try:
            with suppress(CancelledError):
                for edition, figures in enumerate(work(workers), 1):
                    self._latest, self._status = (edition, to_page_json(figures)), {"progress": 0}
            self._status = {}
        except (BywayError, MemoryError) as error:
            self._status = {"error": str(error) or "There is not enough memory for this network."}

    def _report(self, stage: str, done: int, total: int) -> None:
        if self._stopped:
            raise CancelledError
        self._status = {"progress": done / total, "stage": stage}
