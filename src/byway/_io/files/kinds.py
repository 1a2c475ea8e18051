"""What kind of file some bytes are. Each kind has one driver, and the content counts for more than the name."""

import re

from byway._core.errors import InputError
from byway._io.files.foreign import refuse_foreign, refuse_foreign_xml
from byway._io.files.unpacking import ZIP

TEXT, OSM, PARQUET, WORKBOOK, RASTER = "text", "osm", "parquet", "xlsx", "geotiff"
GEOPACKAGE, SHAPEFILE, GEOJSON, FLATGEOBUF, KML = "gpkg", "shapefile", "geojson", "flatgeobuf", "kml"
GEODATABASE = "filegdb"
LAYERS = (GEOPACKAGE, SHAPEFILE, GEOJSON, FLATGEOBUF, KML, GEODATABASE)
TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
GEODATABASE_CATALOGUE = "a00000001.gdbtable"

_START_BYTES = 1 << 16
_MAGIC = {
    b"SQLite format 3\0": GEOPACKAGE,
    b"\0\0\x27\x0a": SHAPEFILE,
    b"fgb\x03": FLATGEOBUF,
    b"PAR1": PARQUET,
    ZIP: WORKBOOK,  # any other archive has been unpacked by now
    **dict.fromkeys(TIFF, RASTER),
}
_XML_ROOT = re.compile(
    rb"\s*+(?:<\?[^>]*+>\s*+|<!--.*?-->\s*+|<!DOCTYPE[^[>]*+(?:\[[^]]*+\])?\s*+>\s*+)*+<(?:\w+:)?(\w+)[\s>/]", re.DOTALL
)
_XML = {b"osm": OSM, b"kml": KML}
_GEOJSON = re.compile(
    rb'"type"\s*:\s*"(?:Feature|FeatureCollection|Topology)"|"features"\s*:\s*\[\s*\{'
    rb'|\A\s*\{\s*"type"\s*:\s*"(?:GeometryCollection|\w*(?:Polygon|LineString|Point))"',
    re.IGNORECASE,
)
_OVERPASS = re.compile(rb'"osm3s"\s*:|"elements"\s*:\s*\[\s*(?:\]|\{(?!\s*"(?:data|group)"))')
_JSON = {
    GEOJSON: _GEOJSON,
    OSM: _OVERPASS,
    TEXT: re.compile(rb'"(?:nodes|links|edges)"\s*:(?!\s*\[\s*\{\s*"(?:href|rel|type)")'),
}
"""The kind whose key comes first wins. A web service's GeoJSON may begin with "links" to its other pages."""


def kind_of(name: str, suffix: str, data: bytes) -> str:
    if is_pbf(data):
        return OSM
    if suffix in (".dbf", ".shx", ".prj", ".cpg"):
        raise InputError(f"{name} is one part of a Shapefile; name the .shp file beside it.")
    if suffix == ".gdbtable" and data[1:4] == b"\0\0\0":
        return GEODATABASE
    if kind := next((kind for magic, kind in _MAGIC.items() if data.startswith(magic)), None):
        return kind
    refuse_foreign(name, suffix, data)
    if suffix in (".pbf", ".gpkg", ".shp", ".fgb", ".kmz", ".tif", ".tiff"):
        raise InputError(f"{name} does not begin as a {suffix} file does; download or export it again.")
    start = data[:_START_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe\x1e")  # in UTF-16 too
    if root := _XML_ROOT.match(start):
        refuse_foreign_xml(name, root[1].decode())
        return _XML.get(root[1], KML if suffix == ".kml" and root[1].lower() != b"html" else TEXT)
    if not start.lstrip().startswith(b"{"):  # if a remark comes first, the JSON parser gives the clearer error
        return GEOJSON if suffix in (".geojson", ".json") and _GEOJSON.search(start) else TEXT
    found = [(hit.start(), kind) for kind, keys in _JSON.items() if (hit := keys.search(start))]
    kind = min(found)[1] if found else TEXT
    return GEOJSON if suffix.startswith(".geojson") and kind != OSM else kind


def is_pbf(data: bytes) -> bool:
    return data[4:15] == b"\n\tOSMHeader"
