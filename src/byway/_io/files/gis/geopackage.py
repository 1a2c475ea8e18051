"""A GeoPackage, made plain data before GDAL reads it.

SQLite runs what a file holds: views, triggers, generated columns and virtual tables. Under GDAL these could go on for
ever, or call its functions that open files. So they are run here, within limits, and their rows kept as tables.
"""

import re
import sqlite3
import time
from contextlib import closing, suppress
from pathlib import Path

from byway._core.errors import InputError, notify, show
from byway._graph.geo.crs import check_definition
from byway._io.files.gis.gdal import gdal_layers
from byway._io.files.gis.offer import Offer
from byway._io.files.limits import FREE_BYTES, check_size
from byway._io.files.source import Source

_FREE_SECONDS = 1.0
_BYTES_PER_SECOND = 10_000_000
_MAX_GROWTH = 4
"""Beyond FREE_BYTES, views may yield this many times the file's size."""
_GENERATED = 2


def geopackage_layers(source: Source, folder: Path) -> list[Offer]:
    copy = folder / "layers.gpkg"
    size = copy.write_bytes(source.data)
    if (log := source.sibling(f"{source.plain_name.stem}.gpkg-wal")) is not None:
        size += (folder / "layers.gpkg-wal").write_bytes(log.data)
    is_geopackage = make_plain(source.name, copy)
    opened = f'GPKG:"{copy.as_posix()}"' if is_geopackage else f"SQLITE:{copy}"
    return gdal_layers(source, opened, max(size, copy.stat().st_size), is_one=False)


def make_plain(name: str, copy: Path) -> bool:
    """Changes the copy. Says whether it is a GeoPackage, and not SpatiaLite or plain SQLite."""
    size = sum(file.stat().st_size for file in copy.parent.iterdir())
    deadline = time.thread_time() + _FREE_SECONDS + size / _BYTES_PER_SECOND
    try:
        with closing(sqlite3.connect(copy, isolation_level=None)) as database:
            database.text_factory = lambda text: text.decode(errors="replace")
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, min(size + (1 << 20), 10**9))
            database.set_progress_handler(lambda: time.thread_time() > deadline, 100)
            for setting in ("journal_mode = OFF", "synchronous = OFF", "ignore_check_constraints = ON"):
                database.execute(f"PRAGMA {setting}")
            pages = (FREE_BYTES + _MAX_GROWTH * size) // database.execute("PRAGMA page_size").fetchone()[0]
            database.execute(f"PRAGMA max_page_count = {pages}")
            return _make_plain(name, database, size)
    except (sqlite3.Error, UnicodeError) as error:
        if getattr(error, "sqlite_errorname", "") in ("SQLITE_INTERRUPT", "SQLITE_FULL", "SQLITE_TOOBIG"):
            raise InputError(
                f"{name} has a view that yields far more than the file holds, or never ends; "
                "export the layer that is needed to a file of its own."
            ) from None
        raise InputError(f"{name} is not a readable layer ({show(str(error))}); export it again.") from None


def _make_plain(name: str, database: sqlite3.Connection, size: int) -> bool:
    _forget(database, "type = 'trigger' OR type = 'table' AND NOT ifnull(rootpage, 0)")
    schema = database.execute("SELECT type, name FROM sqlite_master WHERE type IN ('table', 'view')").fetchall()
    computed = [own for kind, own in schema if kind == "view" or _has_formula(database, own)]
    drafts = {own: f"plain {number}" for number, own in enumerate(computed)}
    for own, builder in drafts.items():
        _tabulate(name, database, own, builder)
    for kind, own in schema:
        if own in drafts:
            database.execute(f"DROP {kind} {_quoted(own)}")
    for own, builder in drafts.items():
        database.execute(f"ALTER TABLE {_quoted(builder)} RENAME TO {_quoted(own)}")
    for (problem,) in database.execute("PRAGMA quick_check(1)"):
        if re.search(r"reference to page|[Pp]age [0-9]+.*:", problem):  # such as one page of rows in many places
            raise sqlite3.DatabaseError(problem.rpartition("\n")[2])
    for _, own in schema:  # a default stands in every row that lacks the column, and takes no room there
        defaults = sum(len(column[4] or "") for column in _columns(database, own))
        if defaults > 100:
            check_size(name, defaults * database.execute(f"SELECT count(*) FROM {_quoted(own)}").fetchone()[0], size)
    with suppress(sqlite3.OperationalError):
        for system in database.execute("SELECT * FROM gpkg_spatial_ref_sys").fetchall():
            check_definition(" ".join(map(str, system)), name)
    with suppress(sqlite3.OperationalError):  # GDAL believes these counts, and reads no further
        database.execute("UPDATE gpkg_ogr_contents SET feature_count = NULL")
    return any(own.lower() == "gpkg_contents" for _, own in schema)


def _forget(database: sqlite3.Connection, condition: str) -> None:
    """DROP would need a virtual table's module."""
    database.execute("PRAGMA writable_schema = ON")
    database.execute(f"DELETE FROM sqlite_master WHERE {condition}")
    database.execute("PRAGMA writable_schema = RESET")


def _columns(database: sqlite3.Connection, table: str) -> list[tuple[int, str, str, int, str | None, int, int]]:
    return database.execute(f"PRAGMA table_xinfo({_quoted(table)})").fetchall()


def _has_formula(database: sqlite3.Connection, table: str) -> bool:
    return any(column[-1] == _GENERATED for column in _columns(database, table))


def _tabulate(name: str, database: sqlite3.Connection, own: str, builder: str) -> None:
    """Keeps the declared types, by which GDAL knows the columns. A view that cannot run here is left empty."""
    try:
        columns = [f"{_quoted(column[1])} {_type_of(column[2])}" for column in _columns(database, own)]
        database.execute(f"CREATE TABLE {_quoted(builder)} ({', '.join(columns)})")
        database.execute(f"INSERT INTO {_quoted(builder)} SELECT * FROM {_quoted(own)}")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_ERROR":
            raise
        database.execute(f"CREATE TABLE IF NOT EXISTS {_quoted(builder)} (nothing_here)")
        with suppress(sqlite3.OperationalError):
            if database.execute("DELETE FROM gpkg_contents WHERE table_name = ?", [own]).rowcount:
                notify(f"{name}: the view {show(own)} was left out ({show(str(error))}). To read it, export it.")


def _type_of(declared: str) -> str:
    return declared if re.fullmatch(r"[A-Za-z]+(?:\([0-9]+\))?", declared) else ""


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
