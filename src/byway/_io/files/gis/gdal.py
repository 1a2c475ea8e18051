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

from byway._core.errors import BywayError, InputError, check_installed, remark, show
from byway._core.options import Option
from byway._io.files.gis import ogr
from byway._io.files.gis.geometry import from_own_wkb
from byway._io.files.gis.layer import Layer
from byway._io.files.gis.offer import Offer
from byway._io.files.isolation import Result, isolated
from byway._io.files.limits import check_size
from byway._io.files.osm.overpass import in_whole_words
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import Column, ValueColumn

_GEODATABASE_FILE = re.compile(r"a[0-9a-f]{8}\.gdbtabl[ex]")
_LOSS = re.compile(r"incompletely|converted correctly|recode|truncat|overflow|corrupt", re.IGNORECASE)
"""In a warning of GDAL's that a value was not read as it is written."""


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
        size += (copy / name).write_bytes(present[name]().data)
        check_size(str(Path(source.name).parent), size, size)
    return gdal_layers(source, str(copy), size, is_one=False)


def _read(source: Source, copy: str, size: int, options: dict[str, Any], title: str) -> Layer:
    rows = _call(source, size, ogr.read_rows, copy, size, title, options)
    if loss := next(filter(_LOSS.search, rows.complaints), None):
        remedy = f"give {Option.encoding}" if "UTF-8" in loss else "correct that, or export it again"
        raise InputError(f'{title}: GDAL says "{in_whole_words(_without_path(loss, copy))}"; {remedy}.')
    if rows.complaints:
        remark("GDAL says", in_whole_words(_without_path(rows.complaints[0], copy)))

    def column(index: int) -> Column:
        return ValueColumn(rows.columns[index], source.options.decimal_mark)

    sheet = Sheet(title, rows.names, cache(column), lambda row: f"{title}, feature {rows.fids[row]}")
    geometries = np.full(len(rows.fids), None) if rows.shapes is None else from_own_wkb(rows.shapes, sheet.place)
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
