"""KML, streamed through expat.

GDAL cannot be held to its driver for KML, which only some builds have, and which reads a mistyped coordinate as 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NoReturn
from xml.parsers import expat

import numpy as np

from byway._core.errors import show
from byway._graph.geo.crs import LON_LAT
from byway._io.files.gis.geojson import LINE, POINT, POLYGON, to_wkb
from byway._io.files.gis.geometry import from_own_wkb
from byway._io.files.gis.layer import Layer
from byway._io.files.gis.offer import Offer
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet

_MAX_DEPTH = 100
_SHAPES = {"Point": POINT, "LineString": LINE, "LinearRing": LINE, "Track": LINE, "Polygon": POLYGON}
_TYPES = {POINT: ("points", "MultiPoint"), LINE: ("lines", "MultiLineString"), POLYGON: ("polygons", "MultiPolygon")}


@dataclass
class _Placemark:
    line: int
    folder: str
    cells: dict[str, str] = field(default_factory=dict)
    shapes: list[tuple[int, list[Any]]] = field(default_factory=list)
    """Each one's type, and its lines of points."""


def kml_layers(source: Source, _: Path) -> list[Offer]:
    """A layer for each folder and type of shape. If several folders hold one type, another has them all."""
    reader, offers = _Reader(source), []
    groups: dict[int, dict[str, list[_Placemark]]] = {}
    for placemark in reader.placemarks:
        for code in dict.fromkeys(code for code, _ in placemark.shapes):
            groups.setdefault(code, {}).setdefault(placemark.folder, []).append(placemark)
    for code, folders in groups.items():
        noun, kind = _TYPES[code]
        for name, placemarks in folders.items():
            is_shared = not name or any(name in groups[other] for other in groups if other != code)
            own = f"{name} ({noun})".strip() if is_shared else name
            offers.append(Offer(own, kind, partial(_layer, source, code, placemarks), is_part=len(folders) > 1))
        if len(folders) > 1:
            every = [placemark for placemarks in folders.values() for placemark in placemarks]
            offers.append(Offer(f"all {noun}", kind, partial(_layer, source, code, every)))
    return offers


def _layer(source: Source, code: int, placemarks: Sequence[_Placemark], title: str) -> Layer:
    def packed(placemark: _Placemark) -> bytes:
        parts = [lines if code == POLYGON else lines[0] for own, lines in placemark.shapes if own == code]
        parts = [point for part in parts for point in part] if code == POINT else parts
        return to_wkb(code, parts[0]) if len(parts) == 1 else to_wkb(code + POLYGON, parts)

    has_folders = len({placemark.folder for placemark in placemarks}) > 1
    records = [({"folder": own.folder} if has_folders else {}) | own.cells for own in placemarks]
    sheet = Sheet.of_records(title, records, lambda row: source.at(placemarks[row].line), source.options)
    geometries = from_own_wkb(np.fromiter(map(packed, placemarks), object), sheet.place)
    return Layer(sheet, geometries, LON_LAT, np.arange(1, len(placemarks) + 1))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.placemarks: list[_Placemark] = []
        self._source, self._field = source, ""
        self._path: list[str] = []
        self._folders: list[str] = [""]
        self._text: list[str] = []
        parser = self._parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.AttlistDeclHandler = self._refuse_declaration
        try:
            parser.Parse(source.utf8.replace(b"<?xml ", b"<?xmI ", 1), True)  # decoded already; may be indented
        except expat.ExpatError as error:
            self._refuse(f"this is not well-formed XML ({expat.ErrorString(error.code)})")

    def _refuse(self, problem: str, remedy: str = "export it again") -> NoReturn:
        raise self._source.error(self._parser.CurrentLineNumber, f"{problem}; {remedy}")

    def _refuse_declaration(self, *_: object) -> None:
        self._refuse("it declares XML entities or defaults")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, path = tag.rpartition(":")[2], self._path
        if len(path) == _MAX_DEPTH:
            self._refuse(f"it is nested more than {_MAX_DEPTH} deep")
        self._text.clear()
        if tag == "NetworkLink":
            remedy = "in Google Earth, save the linked places themselves, or delete the link"
            self._refuse("this NetworkLink names another file, which byway does not open", remedy)
        if tag in ("Folder", "Document"):
            self._folders.append("")
        elif tag == "Placemark":
            self.placemarks.append(_Placemark(self._parser.CurrentLineNumber, self._folders[-1]))
            self.placemarks[-1].cells |= {"id": attributes["id"]} if "id" in attributes else {}
        elif tag in ("Data", "SimpleData"):
            self._field = attributes.get("name", "")
        elif tag in _SHAPES and "Placemark" in path and "Polygon" not in path:
            self.placemarks[-1].shapes.append((_SHAPES[tag], [] if tag == "Polygon" else [[]]))
        path.append(tag)

    def _end(self, _: str) -> None:
        tag, text = self._path.pop(), "".join(self._text).strip()
        parent = self._path[-1] if self._path else ""
        if tag in ("Folder", "Document"):
            self._folders.pop()
        elif tag == "name" and parent in ("Folder", "Document"):
            self._folders[-1] = text
        elif "Placemark" not in self._path:
            return
        elif tag in ("name", "description") and parent == "Placemark":
            self.placemarks[-1].cells[tag] = text
        elif tag == "SimpleData" or (tag, parent) == ("value", "Data"):
            self.placemarks[-1].cells[self._field] = text
        elif tag in ("coordinates", "coord") and parent in _SHAPES and self.placemarks[-1].shapes:
            code, lines = self.placemarks[-1].shapes[-1]
            points = self._points(",".join(text.split()) if tag == "coord" else text)
            if code == POLYGON:
                lines.insert(0 if "outerBoundaryIs" in self._path else len(lines), points)
            else:
                lines[0] += points

    def _points(self, text: str) -> list[list[float]]:
        if ", " in text or " ," in text:
            text = ",".join(part.strip() for part in text.split(","))
        try:
            points = [list(map(float, point.split(","))) for point in text.split()]
        except ValueError:
            points = [[]]
        if not set(map(len, points)) <= {2, 3}:
            self._refuse(f"{show(text)} is not a list of longitude,latitude")
        return points
