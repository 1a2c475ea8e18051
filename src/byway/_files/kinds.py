"""Telling a map from other files, by its content."""

import io
import re
import zipfile
from pathlib import PurePosixPath

from byway._errors import InputError
from byway._files.options import Options
from byway._files.source import Source

OSM = "osm"
LAYER_SUFFIXES = {".gpkg": "gpkg", ".shp": "shapefile", ".geojson": "geojson", ".fgb": "flatgeobuf"}
LAYERS = tuple(LAYER_SUFFIXES.values())
ZIP = b"PK\x03\x04"

_START_BYTES = 1 << 16
_MAGIC = {b"SQLite format 3\0": "gpkg", b"\0\0\x27\x0a": "shapefile", b"fgb\x03": "flatgeobuf"}
_OSM_XML = re.compile(rb"\s*+(?:<\?xml[^>]*+>\s*+|<!--.*?-->\s*+)*+<osm[\s>]", re.DOTALL)
_GEOJSON = re.compile(
    rb'"type"\s*:\s*"FeatureCollection"|"features"\s*:\s*\[\s*\{|\A\s*\{\s*"type"\s*:\s*"(?:Feature|\w*(?:Polygon|LineString))"'
)


def map_format(source: Source) -> str | None:
    """None if the file is no map. Tables with a column of shapes are told later, by their columns."""
    data, suffix = source.data, source.plain_name.suffix.lower()
    if is_pbf(data):
        return OSM
    if suffix in (".dbf", ".shx", ".prj"):
        raise InputError(f"{source.name} is one part of a Shapefile; name the .shp file beside it.")
    if data.startswith(ZIP):
        return next((LAYER_SUFFIXES[member.suffix.lower()] for member in zipped_layers(data)), None)
    if kind := next((kind for magic, kind in _MAGIC.items() if data.startswith(magic)), None):
        return kind
    if suffix in (".pbf", ".gpkg", ".shp", ".fgb"):
        raise InputError(f"{source.name} does not begin as a {suffix} file does; download or export it again.")
    start = data[:_START_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")  # in UTF-16 too
    if _OSM_XML.match(start):
        return OSM
    if start.lstrip().startswith(b"{"):
        found = _GEOJSON.search(start)
        if suffix == ".geojson" or (found and not re.search(rb'"(?:nodes|links|edges)"\s*:', start[: found.start()])):
            return "geojson"
    return None


def is_pbf(data: bytes) -> bool:
    return data[4:15] == b"\n\tOSMHeader"


def zipped_layers(data: bytes) -> list[PurePosixPath]:
    try:
        members = map(PurePosixPath, zipfile.ZipFile(io.BytesIO(data)).namelist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return []
    return [member for member in members if member.suffix.lower() in LAYER_SUFFIXES and not member.name.startswith(".")]


def refuse_unused(name: str, options: Options, *unused: str) -> None:
    """An option that cannot apply to a file would otherwise seem to have been honoured."""
    for option in unused:
        if getattr(options, option) is not None:
            applies = {"mode": "OpenStreetMap files", "snap": "lines that are joined at their vertices"}
            what = applies.get(option, "layers" if option in ("layer", "crs") else "tables")
            raise InputError(f"{name}: --{option.replace('_', '-')} is only for {what}; leave it out.")
