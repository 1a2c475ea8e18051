"""GeoPackage, Shapefile, GeoJSON and FlatGeobuf, zipped or not, through pyogrio.

GDAL reads a copy under a name of byway's choice, since it takes some names for addresses and archives.
"""

import io
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from byway._errors import BywayError, InputError, file_errors, notify, require, show, show_all
from byway._files.gis.layer import LINES, POINTS, POLYGONS, Layer, need_shapely, without_null_words
from byway._files.kinds import LAYER_SUFFIXES, ZIP, map_format, zipped_layers
from byway._files.source import Source, check_size
from byway._files.tables.headers import words
from byway._files.tables.sheet import Sheet
from byway._files.text.columns import Column, ValueColumn

_BESIDE = {"shapefile": (".shx", ".dbf", ".prj", ".cpg"), "gpkg": (".gpkg-wal",)}
_TYPES = {POINTS: "Point", LINES: "LineString|Curve", POLYGONS: "Polygon|Surface"}
_NOUNS = {POINTS: "points", LINES: "lines", POLYGONS: "polygons"}
_NETWORKS = {"roads", "road", "edges", "links", "streets"}
_LINKED_CRS = re.compile(rb'"crs"(?=\s*:\s*\{(?:[^{}]|\{[^{}]*\})*?"type"\s*:\s*"(?:link|url))', re.IGNORECASE)


def open_layer(source: Source, dimensions: Sequence[int], wanted: str | None, remedy: str) -> Layer:
    """The layer named `wanted`, or else the one with shapes of these dimensions. `remedy` says how to name one."""
    pyogrio = require("pyogrio", "gis", source.name)
    with tempfile.TemporaryDirectory() as folder, _reading(source, folder) as complaints:
        layers = {}
        files = list(_unpacked(source, Path(folder)))
        for stem, path in files:
            for name, kind in pyogrio.list_layers(path).tolist():
                own = stem if path.suffix != ".gpkg" else name if len(files) == 1 else f"{stem}/{name}"
                layers[own] = (path, name, kind)
        chosen = _choose(source.name, {own: kind for own, (*_, kind) in layers.items()}, dimensions, wanted, remedy)
        path, name, _ = layers[chosen]
        encoding = source.options.encoding or _undeclared_utf8(path) if path.suffix == ".shp" else None
        about, fids, shapes, columns = pyogrio.raw.read(
            path, layer=name, encoding=encoding, return_fids=True, datetime_as_string=True
        )
        credit = pyogrio.read_info(path, layer=name)["layer_metadata"] if path.suffix == ".gpkg" else None
        lacks_columns = path.suffix == ".shp" and not path.with_suffix(".dbf").exists()
        geometries = need_shapely(source.name).from_wkb(shapes, on_invalid="ignore")
    title = source.name if len(layers) == 1 else f"{source.name}, layer {show(chosen)}"
    if len(layers) > 1 and wanted is None:
        notify(f"{source.name}: read the layer {show(chosen)}, of {show_all(layers)}. To choose another, {remedy}.")
    if lacks_columns:
        notify(f"{title}: its .dbf file is missing, so it has no columns, and no one-way streets.")
    if doubts := [str(item.message) for item in complaints if item.category is RuntimeWarning]:
        notify(f"{title}: GDAL says {show(doubts[0].replace(folder, ''))}.")

    def column(index: int) -> Column:
        values = columns[index]
        if str(about["dtypes"][index]).startswith("list"):
            values = np.array([None if cell is None else "; ".join(map(str, cell)) for cell in values], object)
        return ValueColumn(without_null_words(values), source.options.decimal_mark)

    sheet = Sheet(title, about["fields"].tolist(), cache(column), lambda row: f"{title}, feature {fids[row]}")
    return Layer(sheet, np.asarray(geometries, object), about["crs"], fids, (credit or {}).get("attribution", ""))


def _undeclared_utf8(path: Path) -> str | None:
    """Without a .cpg file GDAL assumes Latin-1, though text that is valid UTF-8 hardly ever is."""
    if path.with_suffix(".cpg").exists() or not path.with_suffix(".dbf").exists():
        return None
    table = path.with_suffix(".dbf").read_bytes()
    try:
        return None if table[int.from_bytes(table[8:10], "little") :].decode().isascii() else "utf-8"
    except UnicodeError:
        return None


@contextmanager
def _reading(source: Source, folder: str) -> Iterator[list[warnings.WarningMessage]]:
    """GDAL and zipfile raise errors of any class on a damaged file."""
    try:
        with warnings.catch_warnings(record=True, action="always") as complaints:
            yield complaints
    except (BywayError, MemoryError):
        raise
    except UnicodeError:
        raise InputError(f"{source.name}: its text is not in the encoding that it declares; give --encoding.") from None
    except Exception as error:
        cause = re.sub(rf"'?{re.escape(folder)}\S*", "the file", str(error)).partition(";")[0]
        raise InputError(f"{source.name} is not a readable layer ({show(cause)}); export it again.") from error


def _unpacked(source: Source, folder: Path) -> Iterator[tuple[str, Path]]:
    """Each data set's own name, and its copy."""
    for number, (main, beside) in enumerate(_data_sets(source)):
        kind = map_format(main)
        suffix = next((suffix for suffix, name in LAYER_SUFFIXES.items() if name == kind), None)
        if suffix is None or main.data.startswith(ZIP):
            raise InputError(f"{main.name} is no GeoPackage, Shapefile, GeoJSON or FlatGeobuf file; check --format.")
        if kind == "shapefile" and ".shx" not in beside:
            raise InputError(f"{main.name}: its .shx file is missing; keep the .shp, .shx, .dbf and .prj together.")
        # GDAL would download a coordinate system that is given as a link. Unnamed, it counts as undeclared.
        data = _LINKED_CRS.sub(b'"unused"', main.utf8) if kind == "geojson" else main.data
        with file_errors(folder, "write to", "free some space, or set TMPDIR to another folder"):
            for ending, content in (beside | {suffix: data}).items():
                (folder / f"layer{number}{ending}").write_bytes(content)
        yield main.plain_name.stem, folder / f"layer{number}{suffix}"


def _data_sets(source: Source) -> Iterator[tuple[Source, dict[str, bytes]]]:
    if not source.data.startswith(ZIP):
        endings = _BESIDE.get(map_format(source) or "", ())
        found = {ending: source.sibling(source.plain_name.stem + ending) for ending in endings}
        yield source, {ending: file.data for ending, file in found.items() if file is not None}
        return
    archive = zipfile.ZipFile(io.BytesIO(source.data))
    check_size(source.name, sum(member.file_size for member in archive.infolist()), len(source.data))
    names = {name.lower().removeprefix("./"): name for name in archive.namelist()}
    for member in zipped_layers(source.data):
        endings = _BESIDE.get(LAYER_SUFFIXES[member.suffix.lower()], ())
        there = {ending: names.get(str(member.with_suffix(ending)).lower()) for ending in endings}
        main = Source(f"{source.name}/{member}", archive.read(names[str(member).lower()]), source.options)
        yield main, {ending: archive.read(name) for ending, name in there.items() if name}


def _choose(name: str, kinds: dict[str, Any], dimensions: Sequence[int], wanted: str | None, remedy: str) -> str:
    drawn = [layer for layer, kind in kinds.items() if kind is not None]
    if not drawn:
        raise InputError(f"{name} has no layer of shapes; export the layer again.")
    if wanted is not None:
        found = next((layer for layer in drawn if layer.casefold() == str(wanted).casefold()), None)
        if found is None:
            raise InputError(f"{name} has no layer {show(wanted)}; {remedy}, one of {show_all(drawn)}.")
        return found
    for pattern in (*(_TYPES[dimension] for dimension in dimensions), "Unknown|Collection"):
        fitting = [layer for layer in drawn if re.search(pattern, kinds[layer])]
        roads = [layer for layer in fitting if LINES in dimensions and _NETWORKS.intersection(words(layer))]
        if len(fitting) == 1 or len(roads) == 1:
            return (roads or fitting)[0]
        if fitting:
            raise InputError(f"{name} has several layers that could be meant: {show_all(fitting)}; {remedy}.")
    nouns = " or ".join(_NOUNS[dimension] for dimension in dimensions)
    there = ", ".join(f"{show(layer)} is of the type {kinds[layer]}" for layer in drawn[:5])
    raise InputError(f"{name} has no layer of {nouns}: {there}. Check that it is the right file.")
