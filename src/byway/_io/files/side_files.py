"""Opening a layer or a table that goes with a network: an area, or a set of points."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from byway._core.errors import InputError
from byway._io.files.gis.drivers import open_layer
from byway._io.files.gis.layer import SHAPE_NAMES, Layer, table_layer
from byway._io.files.kinds import LAYERS, OSM, WORKBOOK
from byway._io.files.open import open_file, split_part
from byway._io.files.options import Options
from byway._io.files.source import Source
from byway._io.files.tables.delimited import IsHeader
from byway._io.files.tables.headers import key
from byway._io.files.tables.opening import frame_sheet, read_table
from byway._io.files.tables.sheet import Sheet


def names_shapes(cells: Sequence[str]) -> bool:
    return not SHAPE_NAMES.isdisjoint(map(key, cells))


def open_side_file(
    given: str | os.PathLike[str],
    dimensions: Sequence[int],
    options: Options | None,
    is_header: IsHeader = names_shapes,
) -> tuple[Sheet, Layer | None]:
    """The columns, and the layer if the file has shapes."""
    name, part = split_part(given)
    return open_side_source(open_file(name, options or Options()), part, dimensions, is_header)


def open_side_source(
    source: Source, part: str | None, dimensions: Sequence[int], is_header: IsHeader
) -> tuple[Sheet, Layer | None]:
    if source.kind == OSM:
        raise InputError(f"{source.name} is a whole map; for points, add a tag, as in {source.name}:amenity=hospital.")
    if source.kind in LAYERS:
        layer = open_layer(source, dimensions, part, f"write {Path(source.name).name}:LAYER")
        return layer.sheet, layer
    if part is not None and source.kind == WORKBOOK:
        source.options = replace(source.options, sheet=part)
    elif part is not None:
        raise InputError(f"{source.name} has no layers; leave out :{part}.")
    sheet = read_table(source, is_header)
    found = table_layer(sheet, source)
    return (sheet, None) if found is None else (found.sheet, found)


def open_side_table(table: Any, title: str) -> tuple[Sheet, Layer | None]:
    sheet = frame_sheet(table, title)
    layer = table_layer(sheet, table)
    return (sheet, None) if layer is None else (layer.sheet, layer)
