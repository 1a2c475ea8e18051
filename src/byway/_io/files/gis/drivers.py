"""Each kind of layer's one driver, and the choice among a file's layers."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from byway._core.errors import InputError, remark, show, show_all
from byway._core.options import Option
from byway._io.files import kinds
from byway._io.files.gis import gdal
from byway._io.files.gis.geojson import geojson_layers
from byway._io.files.gis.geopackage import geopackage_layers
from byway._io.files.gis.kml import kml_layers
from byway._io.files.gis.layer import LINES, POINTS, POLYGONS, Layer
from byway._io.files.gis.offer import Offer
from byway._io.files.gis.shapefile import shapefile_layers
from byway._io.files.isolation import scratch_folder
from byway._io.files.source import Source
from byway._io.files.tables.headers import words

_DRIVERS: dict[str, Callable[[Source, Path], list[Offer]]] = {
    kinds.GEOPACKAGE: geopackage_layers,
    kinds.SHAPEFILE: shapefile_layers,
    kinds.GEOJSON: geojson_layers,
    kinds.FLATGEOBUF: gdal.flatgeobuf_layers,
    kinds.KML: kml_layers,
    kinds.GEODATABASE: gdal.geodatabase_layers,
}
_TYPES = {POINTS: "Point", LINES: "LineString|Curve", POLYGONS: "Polygon|Surface"}
_NOUNS = {POINTS: "points", LINES: "lines", POLYGONS: "polygons"}
_NETWORKS = {"roads", "road", "edges", "links", "streets"}


def open_layer(source: Source, dimensions: Sequence[int], wanted: str | None, remedy: str) -> Layer:
    """The layer named `wanted`, or else the one with shapes of these dimensions. With none, any table will do.

    `remedy` says how to name one.
    """
    with scratch_folder() as folder:
        offers = _offers(source, folder)
        chosen = _choose(source.name, offers, dimensions, wanted, remedy)
        layer = offers[chosen].read(source.name if len(offers) == 1 else f"{source.name}, layer {show(chosen)}")
    if len(offers) > 1:
        remark("layer", f"{show(chosen)}, of {show_all(offers)}")
    return layer


def _offers(source: Source, folder: Path) -> dict[str, Offer]:
    parts, offers = source.parts or [source], {}
    for number, part in enumerate(parts):
        if part.kind not in _DRIVERS or part.parts:
            raise InputError(
                f"{part.name} is not a layer of any kind that byway reads; check the file, and {Option.format}."
            )
        (own := folder / str(number)).mkdir()
        stem = Path(part.name).parent.stem if part.kind == kinds.GEODATABASE else part.plain_name.stem
        for offer in _DRIVERS[part.kind](part, own):
            name = stem if offer.name is None else offer.name if len(parts) == 1 else f"{stem}/{offer.name}"
            offers[part.name.removeprefix(f"{source.name}/") if name in offers else name] = offer
    return offers


def _choose(name: str, offers: dict[str, Offer], dimensions: Sequence[int], wanted: str | None, remedy: str) -> str:
    types = {layer: offer.shape_type for layer, offer in offers.items()}
    drawn = [layer for layer, kind in types.items() if kind is not None or not dimensions]
    if not drawn:
        raise InputError(f"{name} has no layer of shapes; export the layer again.")
    if wanted is not None:
        found = next((layer for layer in drawn if layer.casefold() == str(wanted).casefold()), None)
        if found is None:
            raise InputError(f"{name} has no layer {show(wanted)}; {remedy}, one of {show_all(drawn)}.")
        return found
    for pattern in (*map(_TYPES.__getitem__, dimensions), "Unknown|Collection") if dimensions else ("^$", "."):
        fitting = [layer for layer in drawn if re.search(pattern, types[layer] or "")]
        roads = [layer for layer in fitting if LINES in dimensions[:1] and _NETWORKS.intersection(words(layer))]
        fitting = [layer for layer in fitting if not offers[layer].is_part]
        if len(fitting) == 1 or len(roads) == 1:
            return (roads if len(roads) == 1 else fitting)[0]
        if fitting:
            raise InputError(f"{name} has several layers that could be meant: {show_all(fitting)}; {remedy}.")
    nouns = " or ".join(_NOUNS[dimension] for dimension in dimensions)
    there = ", ".join(f"{show(layer)} is of the type {types[layer]}" for layer in drawn[:5])
    raise InputError(f"{name} has no layer of {nouns}: {there}. Check that it is the right file.")
