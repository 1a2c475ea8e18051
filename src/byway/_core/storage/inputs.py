"""What no save may replace: the files that a graph or a result was read from, and files of another kind."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from byway._core.errors import InputError

_DATA_SUFFIXES = (".csv", ".json", ".parquet", ".geojson", ".gpkg", ".osm", ".pbf", ".shp", ".byway", ".html")
_runs: ContextVar[tuple[tuple[set[str], str | None], ...]] = ContextVar("runs", default=())


@contextmanager
def noting_inputs(output: str | None = None) -> Iterator[set[str]]:
    """Gathers the files that are read within it. Reading the `output` is refused there and then, before any work."""
    paths: set[str] = set()
    token = _runs.set((*_runs.get(), (paths, output)))
    try:
        yield paths
    finally:
        _runs.reset(token)


def note_input(path: str) -> None:
    for paths, output in _runs.get():
        paths.add(os.path.realpath(path))
        if output is not None:
            refuse_input(output, [path])


def inputs_so_far() -> frozenset[str]:
    return frozenset().union(*(paths for paths, _ in _runs.get()))


def refuse_input(output: str, inputs: Iterable[str]) -> None:
    """By whatever name or link the file is reached."""
    for path in inputs:
        with suppress(OSError):
            if os.path.samefile(path, output):  # noqa: PTH121
                raise InputError(f"{output} is also an input, and would be overwritten; choose another name.")


def refuse_other_kind(path: str, kind: str, suffix: str) -> None:
    """For a name that lacks the kind's own `suffix`, and is not that of such a file."""
    remedy = f"choose a name that ends in {suffix}"
    if path.lower().endswith(_DATA_SUFFIXES):
        raise InputError(f"{path} is named like another kind of file than {kind}; {remedy}.")
    with suppress(OSError):
        if Path(path).is_file() and Path(path).stat().st_size:
            raise InputError(f"{path} is another kind of file than {kind}, and would be overwritten; {remedy}.")
