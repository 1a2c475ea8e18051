"""Layers through pyogrio, which cannot tell GDAL what driver to use.

Left to itself, GDAL takes any file for whatever its first bytes suggest, and some formats only point to other files
and to addresses. So it is given a copy, in a way that admits one driver: after that driver's prefix, or as a folder
that holds only that driver's files, under names of byway's choice.
"""

import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import BywayError, InputError, check_installed, notify, show
from byway._core.options import Option
from byway._io.files.gis import ogr
from byway._io.files.gis.geometry import from_wkb
from byway._io.files.gis.layer import Layer
from byway._io.files.gis.offer import Offer
from byway._io.files.isolation import Result, isolated
from byway._io.files.limits import check_size
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn

_GEODATABASE_FILE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")


def gdal_layers(source: Source, copy: str, size: int, is_one: bool = True, **options: Any) -> list[Offer]:
    """`copy` is what GDAL opens, `size` is its bytes, and `options` are its driver's."""
    check_installed("pyogrio", "gis", source.name)
    return [
        Offer(None if is_one else name, kind, partial(_read, source, copy, size, {"layer": name} | options))
        for name, kind in _call(source, size, ogr.list_layers, copy)
    ]


def flatgeobuf_layers(source: Source, folder: Path) -> list[Offer]:
    (folder / "layer.fgb").write_bytes(source.data)
    return gdal_layers(source, str(folder), len(source.data))


def geodatabase_layers(source: Source, folder: Path) -> list[Offer]:
    """`source` is the catalogue of a File Geodatabase, beside its tables."""
    (copy := folder / "layers.gdb").mkdir()
    present, size = source.folder(), 0
    for name in filter(_GEODATABASE_FILE.fullmatch, present):
        file = present[name]()
        size += (copy / name).write_bytes(file.data)
        check_size(str(Path(source.name).parent), size, size)
        if name.endswith("e") and (index := file.sibling(f"{name[:-1]}x")) is not None:
            _check_rows(file, index.data)
    return gdal_layers(source, str(copy), size, is_one=False)


def _check_rows(table: Source, index: bytes) -> None:
    """An index could list one large row a million times."""
    blocks, width = (int.from_bytes(index[at : at + 4], "little") for at in (4, 12))
    if 4 <= width <= 6:
        count = min(1024 * blocks, max(len(index) - 16, 0) // width)
        starts = _numbers(index, 16 + width * np.arange(count), width)
        sizes = _numbers(table.data, starts[(starts > 0) & (starts <= len(table.data) - 4)], 4)
        if sizes[sizes < 2**31].sum() > len(table.data):
            raise InputError(f"{table.name} is damaged: its rows overlap. Export it again.")


def _numbers(data: bytes, starts: Longs, width: int) -> Longs:
    cells = np.frombuffer(data, np.uint8)
    found: Longs = np.sum([cells[starts + at].astype(np.int64) << 8 * at for at in range(width)], axis=0)
    return found


def _read(source: Source, copy: str, size: int, options: dict[str, Any], title: str) -> Layer:
    rows = _call(source, size, ogr.read_rows, copy, size, title, options)
    if rows.complaints:
        notify(f"{title}: GDAL says {show(_without_path(rows.complaints[0], copy))}.")

    def column(index: int) -> Column:
        return ValueColumn(rows.columns[index], source.options.decimal_mark)

    sheet = Sheet(title, rows.names, cache(column), lambda row: f"{title}, feature {rows.fids[row]}")
    geometries = np.full(len(rows.fids), None) if rows.shapes is None else from_wkb(rows.shapes, sheet.place)
    return Layer(sheet, geometries, rows.crs, rows.fids, rows.credit)


def _call(source: Source, size: int, function: Callable[..., Result], copy: str, *arguments: Any) -> Result:
    """GDAL raises errors of any class on a damaged file."""
    try:
        return isolated("pyogrio", size, function, copy, *arguments)
    except (BywayError, MemoryError):
        raise
    except UnicodeError:
        raise InputError(
            f"{source.name}: its text is not in the encoding that it declares; give {Option.encoding}."
        ) from None
    except Exception as error:
        cause = _without_path(str(error), copy).partition(";")[0]
        raise InputError(f"{source.name} is not a readable layer ({show(cause)}); export it again.") from error


def _without_path(message: str, copy: str) -> str:
    return re.sub(rf"\S*{re.escape(re.sub(r'^[A-Za-z]{2,}:', '', copy))}\S*", "the file", message)
