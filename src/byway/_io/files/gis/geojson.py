"""GeoJSON, also one feature a line, through Python's own parser.

GDAL's would fetch a coordinate system that is given as a link, take ids for dates, and skip what it does not know.
Esri's JSON and TopoJSON do go to GDAL.
"""

import json
import re
import struct
from array import array
from collections.abc import Iterator
from functools import cache, partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError, show, show_all
from byway._graph.geo.crs import LON_LAT
from byway._io.files.gis.gdal import gdal_layers
from byway._io.files.gis.geometry import from_own_wkb
from byway._io.files.gis.layer import Layer
from byway._io.files.gis.offer import Offer
from byway._io.files.source import Source, parsing_json
from byway._io.files.tables.sheet import MAX_ATTRIBUTES, Sheet
from byway._io.files.text.columns import Column, ValueColumn

_TYPES = ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")
_CODES = {name.lower(): code for code, name in enumerate(_TYPES, 1)}
POINT, LINE, POLYGON, _COLLECTION = 1, 2, 3, 7
_WITH_HEIGHTS = 1000
_GAP = re.compile(r"[\s\x1e]*")
_HEADER, _COUNT = struct.Struct("<BI").pack, struct.Struct("<I").pack

Feature = dict[str, Any]


def geojson_layers(source: Source, folder: Path) -> list[Offer]:
    with parsing_json(source):
        documents = list(_documents(source.utf8.decode()))
    first = documents[0] if documents and isinstance(documents[0], dict) else {}
    if any(_is_cut_short(about) for about in (first, first.get("properties"))):
        raise InputError(f"{source.name} is one page of a server's answer (exceededTransferLimit); download it whole.")
    if first.get("type") == "Topology":
        return _through_gdal(source, folder, "TopoJSON", {key: first[key] for key in first if key != "crs"})
    if "geometryType" in first and "type" not in first:
        return _through_gdal(source, folder, "ESRIJSON", first)
    features = [feature for document in documents for feature in _features(source, document)]
    if type(matched := first.get("numberMatched")) is int and matched > len(features):
        problem = f"is one page of a server's answer, with {len(features):,} of {matched:,} features"
        raise InputError(f'{source.name} {problem}; download it whole, or delete its "numberMatched".')
    systems = {_crs(own) for own in (first, *features) if own.get("crs")} or {LON_LAT}
    if len(systems) > 1:
        raise InputError(f"{source.name} mixes the systems {show_all(sorted(systems))}; transform its shapes to one.")
    codes = {own[1:5] for feature in features if isinstance(own := feature.get("geometry"), bytes)}
    types = {_TYPES[int.from_bytes(code, "little") % _WITH_HEIGHTS - 1] for code in codes}
    return [Offer(None, types.pop() if len(types) == 1 else "Unknown", partial(_layer, source, features, *systems))]


def _documents(text: str) -> Iterator[Any]:
    decoder, at = json.JSONDecoder(object_hook=_packed, strict=False), 0
    while (gap := _GAP.match(text, at)) and gap.end() < len(text):
        document, at = decoder.raw_decode(text, gap.end())
        yield document


def _is_cut_short(about: Any) -> bool:
    return isinstance(about, dict) and about.get("exceededTransferLimit") is True


def _through_gdal(source: Source, folder: Path, driver: str, document: dict[str, Any]) -> list[Offer]:
    size = (folder / "layer.json").write_text(json.dumps(document, default=bytes.hex))
    return gdal_layers(source, f"{driver}:{folder / 'layer.json'}", size, is_one=driver != "TopoJSON")


def _type_of(item: Any) -> str:
    return str(item.get("type")).lower() if isinstance(item, dict) else ""


def _features(source: Source, document: Any) -> list[Feature]:
    if _type_of(document) in _CODES:
        return [_packed({"geometry": document})]
    found = document.get("features", [document]) if isinstance(document, dict) else None
    if not isinstance(found, list) or (found == [document] and "geometry" not in document):
        raise InputError(f'{source.name} is not GeoJSON: it has no list of "features". Export it again.')
    for number, item in enumerate(found):
        if _type_of(item) in _CODES:
            found[number] = _packed({"geometry": item})
        elif not isinstance(item, dict) or not (_type_of(item) == "feature" or "geometry" in item):
            raise InputError(f"{source.name}, feature {number}: {show(item)} is no feature; remove it.")
    return found


def _packed(item: dict[str, Any]) -> dict[str, Any]:
    """Packs each geometry as soon as it is parsed, since its lists take ten times the memory."""
    geometry = item.get("geometry")
    if isinstance(geometry, dict) and "type" in geometry:
        if "crs" in geometry:  # as from PostGIS
            item["crs"] = geometry["crs"]
        try:
            item["geometry"] = to_wkb(
                _CODES[_type_of(geometry)], geometry.get("coordinates", geometry.get("geometries"))
            )
        except (LookupError, TypeError, ValueError, OverflowError):
            return item
    return item


def to_wkb(code: int, content: Any) -> bytes:
    """From a type's code in WKB, and coordinates that are nested as in GeoJSON."""
    if code > POLYGON:
        if code == _COLLECTION:
            parts = [to_wkb(_CODES[_type_of(own)], own.get("coordinates", own.get("geometries"))) for own in content]
        else:
            parts = [to_wkb(code - POLYGON, own) for own in content]
        return b"".join([_HEADER(1, code), _COUNT(len(parts)), *parts])
    if code == POLYGON:  # GEOS wants a ring closed, and a line of two points at least
        lines = [ring + ring[:1] * max(ring[0] != ring[-1], 4 - len(ring)) for ring in content if ring]
    else:
        lines = [[content or [np.nan] * 2] if code == POINT else content * 2 if len(content) == 1 else content]
    widths = set(map(len, chain.from_iterable(lines))) or {2}
    width = min(*widths, 3)
    if width < 2:
        raise ValueError("a position needs two numbers")
    pieces = [_HEADER(1, code + _WITH_HEIGHTS * (width == 3)), _COUNT(len(lines)) * (code == POLYGON)]
    for line in lines:
        points = line if widths == {width} else [point[:width] for point in line]
        pieces += _COUNT(len(line)) * (code != POINT), _doubles(points)
    return b"".join(pieces)


def _doubles(points: list[Any]) -> bytes:
    try:
        return array("d", chain.from_iterable(points)).tobytes()
    except TypeError:  # a script that copies from a table leaves its numbers as text
        if not all(isinstance(point, list) for point in points):
            raise
        return array("d", map(float, chain.from_iterable(points))).tobytes()


def _crs(document: dict[str, Any]) -> str:
    """One that is given as a link is never fetched, and counts as undeclared."""
    about = document["crs"].get("properties") if isinstance(document.get("crs"), dict) else None
    if not isinstance(about, dict):
        return LON_LAT
    name = about.get("name") or about.get("urn") or about.get("code") or LON_LAT
    return f"EPSG:{name}" if "code" in about and name == about["code"] else str(name)


def _layer(source: Source, features: list[Feature], crs: str, title: str) -> Layer:
    records = [own if isinstance(own := feature.get("properties"), dict) else {} for feature in features]
    ids = [feature.get("id") for feature in features]
    fids = _numbers(ids)
    names = list(dict.fromkeys(chain.from_iterable(records)))
    if len(names) > MAX_ATTRIBUTES:
        raise InputError(f"{title} has over {MAX_ATTRIBUTES:,} kinds of attribute; drop those that are not needed.")
    has_own_ids = fids is None and "id" not in names and any(own is not None for own in ids)
    if fids is None and "id" in names:
        fids = _numbers([record.get("id") for record in records])
    numbers = np.arange(len(features)) if fids is None else fids
    names = ["id"] * has_own_ids + names

    def column(index: int) -> Column:
        cells = ids if has_own_ids and not index else [record.get(names[index]) for record in records]
        return ValueColumn(_cells(cells), source.options.decimal_mark)

    sheet = Sheet(title, names, cache(column), lambda row: f"{title}, feature {numbers[row]}")
    shapes = np.fromiter((feature.get("geometry") or None for feature in features), object)
    for row, shape in enumerate(shapes):
        if shape is not None and not isinstance(shape, bytes):
            raise InputError(f"{sheet.place(row)}: {show(shape)} is not a shape that can be read; correct it.")
    return Layer(sheet, from_own_wkb(shapes, sheet.place), crs, numbers)


def _numbers(ids: list[Any]) -> Longs | None:
    """Ids that can be the features' numbers."""
    is_fit = all(type(own) is int and 0 <= own < 2**63 for own in ids) and len(set(ids)) == len(ids)
    return np.array(ids, np.int64) if is_fit else None


def _cells(cells: list[Any]) -> Any:
    kinds = set(map(type, cells))
    if kinds in ({float}, {bool}) or (kinds == {int} and max(map(abs, cells)) < 2**63):
        return np.array(cells)
    return np.fromiter(map(_flat, cells) if kinds & {list, dict} else cells, object, len(cells))


def _flat(cell: Any) -> Any:
    if isinstance(cell, list) and not any(isinstance(part, list | dict) for part in cell):
        return "; ".join(map(str, cell))
    return json.dumps(cell, ensure_ascii=False, default=bytes.hex) if isinstance(cell, list | dict) else cell
