"""A GeoPackage, made plain data before GDAL reads it.

SQLite runs what a file holds: views, triggers, generated columns and virtual tables. Under GDAL these could go on for
ever, or call its functions that open files. So they are run apart from it, in the process of `isolation`, and their
rows kept as tables.
"""

import re
import sqlite3
from contextlib import closing, suppress
from functools import partial
from pathlib import Path
from typing import NoReturn

from byway._core.errors import InputError, show
from byway._graph.geo.crs import check_definition
from byway._io.files.gis.gdal import gdal_layers
from byway._io.files.gis.offer import Offer
from byway._io.files.isolation import StoppedError, isolated
from byway._io.files.source import Source

_GENERATED = 2


def geopackage_layers(source: Source, folder: Path) -> list[Offer]:
    copy = folder / "layers.gpkg"
    size = copy.write_bytes(source.data)
    if (log := source.sibling(f"{source.plain_name.stem}.gpkg-wal")) is not None:
        size += (folder / "layers.gpkg-wal").write_bytes(log.data)
    try:
        is_geopackage, systems, faults = isolated("sqlite3", size, _make_plain, copy, folder=folder)
    except StoppedError:
        raise InputError(
            f"{source.name} has a view that yields far more than the file holds, or never ends; "
            "export the layer that is needed to a file of its own."
        ) from None
    except (RuntimeError, sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{source.name} is not a readable layer ({show(str(error))}); export it again.") from None
    for system in systems:
        check_definition(system, source.name)
    opened = f'GPKG:"{copy.as_posix()}"' if is_geopackage else f"SQLITE:{copy}"
    return [
        offer._replace(read=partial(_refuse_view, faults[offer.name])) if offer.name in faults else offer
        for offer in gdal_layers(source, opened, size, is_one=False)
    ]


def _refuse_view(cause: str, title: str) -> NoReturn:
    raise InputError(f"{title} is a view that byway cannot run ({show(cause)}); export it, or name another layer.")


def _make_plain(copy: Path) -> tuple[bool, list[str], dict[str, str]]:
    """Whether it is a GeoPackage, not SpatiaLite or plain SQLite; its coordinate systems; and why some views fail."""
    with closing(sqlite3.connect(copy, isolation_level=None)) as database:
        database.text_factory = lambda text: text.decode(errors="replace")
        for setting in (
            "journal_mode = OFF",
            "synchronous = OFF",
            "temp_store = MEMORY",
            "ignore_check_constraints = ON",
        ):
            database.execute(f"PRAGMA {setting}")
        _forget(database, "type = 'trigger' OR type = 'table' AND NOT ifnull(rootpage, 0)")
        faults = _tabulate_all(database)
        for (problem,) in database.execute("PRAGMA quick_check(1)"):
            if re.search(r"reference to page|[Pp]age [0-9]+.*:", problem):  # such as one page of rows in many places
                raise sqlite3.DatabaseError(problem.rpartition("\n")[2])
        systems: list[str] = []
        with suppress(sqlite3.OperationalError):
            systems += (" ".join(map(str, row)) for row in database.execute("SELECT * FROM gpkg_spatial_ref_sys"))
        with suppress(sqlite3.OperationalError):  # GDAL believes these counts, and reads no further
            database.execute("UPDATE gpkg_ogr_contents SET feature_count = NULL")
        return bool(_columns(database, "gpkg_contents")), systems, faults


def _tabulate_all(database: sqlite3.Connection) -> dict[str, str]:
    schema = database.execute("SELECT type, name FROM sqlite_master WHERE type IN ('table', 'view')").fetchall()
    computed = [own for kind, own in schema if kind == "view" or _has_formula(database, own)]
    drafts = {own: f"plain {number}" for number, own in enumerate(computed)}
    faults = {own: fault for own, draft in drafts.items() if (fault := _tabulate(database, own, draft))}
    for kind, own in schema:
        if own in drafts:
            database.execute(f"DROP {kind} {_quoted(own)}")
    for own, draft in drafts.items():
        database.execute(f"ALTER TABLE {_quoted(draft)} RENAME TO {_quoted(own)}")
    return faults


def _forget(database: sqlite3.Connection, condition: str) -> None:
    """DROP would need a virtual table's module."""
    database.execute("PRAGMA writable_schema = ON")
    database.execute(f"DELETE FROM sqlite_master WHERE {condition}")
    database.execute("PRAGMA writable_schema = RESET")


def _columns(database: sqlite3.Connection, table: str) -> list[tuple[int, str, str, int, str | None, int, int]]:
    return database.execute(f"PRAGMA table_xinfo({_quoted(table)})").fetchall()


def _has_formula(database: sqlite3.Connection, table: str) -> bool:
    return any(column[-1] == _GENERATED for column in _columns(database, table))


def _tabulate(database: sqlite3.Connection, own: str, draft: str) -> str:
    """Keeps the declared types, by which GDAL knows the columns. A view that fails is left empty, and says why."""
    try:
        columns = [f"{_quoted(column[1])} {_type_of(column[2])}" for column in _columns(database, own)]
        database.execute(f"CREATE TABLE {_quoted(draft)} ({', '.join(columns)})")
        database.execute(f"INSERT INTO {_quoted(draft)} SELECT * FROM {_quoted(own)}")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname != "SQLITE_ERROR":
            raise
        database.execute(f"CREATE TABLE IF NOT EXISTS {_quoted(draft)} (nothing_here)")
        return str(error)
    return ""


def _type_of(declared: str) -> str:
    return declared if re.fullmatch(r"[A-Za-z]+(?:\([0-9]+\))?", declared) else ""


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
