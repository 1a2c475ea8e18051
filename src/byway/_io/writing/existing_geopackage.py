"""A GeoPackage that a result is added to.

It is a user's file, so GDAL gets only a copy, and only its plain tables: views and triggers are programs.
"""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from byway._core.errors import FileError, show, show_bytes

_SQLITE = b"SQLite format 3\0"
_APPLICATION_IDS = [int.from_bytes(name) for name in (b"GPKG", b"GP10", b"GP11")]


class _Entry(NamedTuple):
    """A row of SQLite's schema."""

    kind: str
    name: str
    table: str
    sql: str


@contextmanager
def adding_layer(path: str, draft: Path, layer: str) -> Iterator[str]:
    """Starts the draft as a copy of any GeoPackage at `path`.

    Yields the layer's name, spelled as that of the one which it replaces.
    """
    if not _copy(path, draft):
        yield layer
        _check_indexed(path, draft, layer)
        return
    with _opened(path, draft) as database:
        programs = _take_programs(database)
        layers = [str(name) for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
        if layer not in layers:
            layer = next((name for name in layers if name.casefold() == layer.casefold()), layer)
        tables = {entry.name for entry in _schema(database) if entry.name in layers and entry.name != layer}
    yield layer
    _check_indexed(path, draft, layer)
    with _opened(path, draft) as database:
        present = {entry.name for entry in _schema(database)}
        if not tables <= present:  # pyogrio starts afresh when it cannot open a file
            raise sqlite3.DatabaseError("its other layers would be lost")
        for entry in programs:
            if entry.name not in present and entry.table.lower() != layer.lower():
                database.execute(entry.sql)


def unfinished(path: str, draft: Path, cause: str) -> FileError:
    """GDAL does not say when a disk is full, and may have freed some of it since."""
    folder = draft.parents[1]
    return FileError(
        f"{path}: GDAL could not finish it in {folder} ({show(cause)}), and nothing was changed. That disk has "
        f"{show_bytes(shutil.disk_usage(folder).free)} of free space; make room there, or set TMPDIR to another."
    )


def _check_indexed(path: str, draft: Path, layer: str) -> None:
    """GDAL adds the spatial index as it closes the file, and keeps quiet if it cannot."""
    with _opened(path, draft) as database:
        triggers = [entry for entry in _schema(database) if entry.kind == "trigger" and entry.table == layer]
    if not any(entry.name.startswith("rtree_") for entry in triggers):
        raise unfinished(path, draft, "its spatial index is missing")


def _copy(path: str, draft: Path) -> bool:
    """Whether there is a GeoPackage to keep. Any other file is replaced."""
    if not Path(path).is_file():
        return False
    with Path(path).open("rb") as file:
        if file.read(len(_SQLITE)) != _SQLITE:
            return False
    with suppress(FileNotFoundError):
        if Path(f"{Path(path).resolve()}-wal").stat().st_size:
            raise FileError(
                f"{path} is open in another program, with unsaved changes; close it, or choose another name."
            )
    shutil.copyfile(path, draft)
    with _opened(path, draft) as database:
        is_package = any(entry.name.lower() == "gpkg_contents" for entry in _schema(database))
        if database.execute("PRAGMA application_id").fetchone()[0] not in _APPLICATION_IDS:
            database.execute(f"PRAGMA application_id = {_APPLICATION_IDS[0]}")  # so that no other driver claims it
    if not is_package:
        draft.unlink()
    return is_package


@contextmanager
def _opened(path: str, draft: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(draft, isolation_level=None)) as database:
            database.execute("PRAGMA synchronous = OFF")
            yield database
    except (sqlite3.Error, UnicodeError) as error:
        if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
            raise unfinished(path, draft, str(error)) from None
        problem = f"no layer can be added to this GeoPackage ({show(str(error))})"
        raise FileError(f"{path}: {problem}; choose another name, or remove the file.") from None


def _schema(database: sqlite3.Connection) -> list[_Entry]:
    rows = database.execute("SELECT lower(type), name, tbl_name, sql FROM sqlite_master")
    return [_Entry(*map(str, row)) for row in rows]


def _take_programs(database: sqlite3.Connection) -> list[_Entry]:
    """Drops the views and triggers, and returns them in an order in which they can be made again."""
    schema = _schema(database)
    programs = [entry for kind in ("view", "trigger") for entry in schema if entry.kind == kind]
    for entry in reversed(programs):
        quoted = entry.name.replace('"', '""')
        database.execute(f'DROP {entry.kind} "{quoted}"')
    for entry in (entry for entry in schema if entry.kind == "table"):
        # This fails for a virtual table that needs one of GDAL's modules, which read other files.
        hidden = database.execute("SELECT max(hidden) FROM pragma_table_xinfo(?)", [entry.name]).fetchone()[0]
        if hidden and entry.name.lower().startswith("gpkg"):
            raise sqlite3.DatabaseError(f"{entry.name} is not a plain table")
    return programs
