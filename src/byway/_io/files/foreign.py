"""Kinds of file that byway does not read. Each is called by its name, with a way to one that it does."""

import re
from collections.abc import Collection

from byway._core.errors import InputError

_UNPACK = "unpack it first"
_AS_CSV = "export its table as CSV"
_AS_LAYER = "save it as a GeoPackage, in QGIS or with `ogr2ogr roads.gpkg FILE`"
_AS_RASTER = "for an area, save it as a GeoTIFF, in QGIS or with `gdal_translate FILE depth.tif`"
_ITS_LAYER = "give the file of the layer itself"
_NOT_DATA = "give the data that it shows"
_OMX = (
    "an OMX matrix file",
    "save one matrix as CSV, in Python with pandas.DataFrame(openmatrix.open_file(PATH)[MATRIX][:], ZONES, ZONES)"
    '.to_csv("demand.csv")',
)

_BY_START: dict[bytes | tuple[bytes, ...], tuple[str, str]] = {
    b"\x89HDF\r\n": ("an HDF5 file, as OMX and NetCDF are", f"{_AS_CSV}; or {_AS_RASTER}"),
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): ("a NetCDF file", _AS_RASTER),
    b"EHFA_HEADER_TAG": ("an Erdas Imagine raster", _AS_RASTER),
    b"7z\xbc\xaf\x27\x1c": ("a 7-Zip archive", _UNPACK),
    b"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    b"\x28\xb5\x2f\xfd": ("compressed with Zstandard", "unpack it first, with `zstd -d FILE`"),
    b"PK\x05\x06": ("an empty zip archive", "download or pack it again"),
    b"%PDF-": ("a PDF document", _NOT_DATA),
    b"\x89PNG\r\n": ("a PNG picture", _NOT_DATA),
    b"\xff\xd8\xff": ("a JPEG picture", _NOT_DATA),
    b"\xd0\xcf\x11\xe0": ("an old or password-protected Excel file", "save it as plain .xlsx or CSV"),
    (b"\0\x01\0\0Standard Jet", b"\0\x01\0\0Standard ACE"): (
        "an Access database or a personal geodatabase",
        f"{_AS_CSV}, or save it as a File Geodatabase",
    ),
    (b"ARROW1\0", b"FEA1\0"): ("an Arrow or Feather file", "save it as Parquet"),
    b"\x93NUMPY": ("a NumPy array", "save it with numpy.savetxt"),
    (b"\x80\x04\x95", b"\x80\x05\x95"): ("a Python pickle, which could run code", _AS_CSV),
    (b"MATLAB 5.0 MAT", b"MATLAB 7.3 MAT"): ("a MATLAB file", "save it as CSV, with writematrix"),
    (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"): ("an R data file", "save it as CSV, with write.csv"),
    b"\xff\xe0\x04o5": ("an o5m map", "convert it with `osmium cat FILE -o map.osm.pbf`"),
    b"PMTiles\x03": ("a set of map tiles", "get the roads from OpenStreetMap, or as a layer"),
    (b"!table\n", b"!table\r"): ("a MapInfo table", _AS_LAYER),
}
_BY_SUFFIX = {
    ".dwg": ("an AutoCAD drawing", "export its lines as a Shapefile"),
    ".dxf": ("an AutoCAD DXF drawing", _AS_LAYER),
    ".mif": ("a MapInfo interchange file", _AS_LAYER),
    ".mbtiles": ("a set of map tiles", "get the roads from OpenStreetMap, or as a layer"),
    ".gdbtablx": ("one part of a File Geodatabase", "name its .gdb folder"),
    ".lyrx": ("an ArcGIS layer style", _ITS_LAYER),
}
_OTHER_DUMP = (
    "dump the same database on a router of FRRouting, Cisco, Juniper or Arista, or list the links in a CSV file "
    "headed source,target,metric,reverse_metric"
)
_AS_DEMAND = "save it as CSV: a matrix with the zones as its first row and column, or rows of source,target,demand"
_EMME = rb"(?:c[^\r\n]*+\s*+)*+t[ \t]++%b(?:[ \t]++init)?[ \t]*+[\r\n]"
_BY_FIRST_LINE = {
    rb"(?:strict\s+)?(?:di)?graph\s*(?:\w+|\"[^\"]*\")?\s*\{": ("a Graphviz file", "export it as CSV or GraphML"),
    rb"<(?:!DOCTYPE )?html\b": ("a web page, perhaps from a failed download", "download the file itself"),
    rb"version https://git-lfs\.": ("a Git LFS pointer", "fetch its data with `git lfs pull`"),
    rb"\$VISION\b": (
        "a Visum file",
        "export the table that you need as a Shapefile, or copy it, from its line such as $LINK:NO;..., to a CSV file",
    ),
    rb"\$[VOES][MNR]{0,3}(?:;[ \t]*D[0-9]+)?[ \t]*[\r\n]": ("a Visum matrix", _AS_DEMAND),
    _EMME % rb"(?:nodes|links)": ("an Emme network", "export its links as a Shapefile, or as CSV"),
    _EMME % rb"matrices": ("an Emme matrix", _AS_DEMAND),
    rb'\{\s*"(?:routerId|areas|vrfs|default)"(?s:.*)"(?:lsaAge|lsps?)"\s*:': (
        "a link-state database in FRRouting's JSON",
        "run the same command without `json`",
    ),
}
_BY_ANY_LINE = {
    rb"Rtr \S+ ISIS Instance [0-9]+ Database|Displaying Level [12] database": ("a Nokia IS-IS dump", _OTHER_DUMP),
    rb"Rtr \S+ OSPFv[23] Instance [0-9]+ Link State Database": ("a Nokia OSPF dump", _OTHER_DUMP),
    rb"Database information for ISIS\(": ("a Huawei IS-IS dump", _OTHER_DUMP),
    rb"OSPF Process [0-9]+ with Router ID [0-9.]+\s": ("a Huawei OSPF dump", _OTHER_DUMP),
    rb"(?:[0-9]+ [ A-Z]{0,9})?instance=\S+ area=\S+ type=": ("a MikroTik OSPF dump", _OTHER_DUMP),
    rb"area [0-9.]+\s+router [0-9.]+\s+(?:distance [0-9]|unreachable)": ("a BIRD OSPF dump", _OTHER_DUMP),
}
_START_BYTES = 1 << 14
_BY_XML_ROOT = {
    "gpx": ("a GPX file", _AS_LAYER),
    "FeatureCollection": ("a GIS layer in Geography Markup Language", _AS_LAYER),
    "OGRVRTDataSource": ("a GDAL virtual layer, which only points to other files", _ITS_LAYER),
    "VRTDataset": ("a GDAL virtual raster, which only points to other files", _AS_RASTER),
    "qgis": ("a QGIS project", _ITS_LAYER),
    "osmChange": ("an OpenStreetMap change file", "apply it to its map with `osmium apply-changes`"),
    "network": ("a MATSim or SNDlib network in XML", "export its links as CSV, or get SNDlib's native format"),
    "net": ("a SUMO network", "export its edges as CSV or GeoJSON"),
}
_BY_MEMBER = {
    "content.xml": ("an OpenDocument file", "save it as .xlsx or CSV"),
    "xl/workbook.bin": ("a binary Excel workbook", "save it as .xlsx or CSV"),
    "word/document.xml": ("a Word document", _AS_CSV),
    "stop_times.txt": ("a GTFS timetable", "give a table of links between its stops"),
}


def refuse_foreign(name: str, suffix: str, data: bytes) -> None:
    found = next((known for magic, known in _BY_START.items() if data.startswith(magic)), _BY_SUFFIX.get(suffix))
    if data.startswith(b"\x89HDF") and (suffix == ".omx" or b"OMX_VERSION" in data[: 1 << 16]):
        found = _OMX
    elif data[257:263] in (b"ustar\0", b"ustar "):
        found = "a tar archive", _UNPACK
    elif data[:5].lower() == b"ncols" and re.search(rb"(?im)^\s*(?:cellsize|dx)\s", data[:300]):
        found = "an Esri ASCII grid", _AS_RASTER
    _refuse(name, found or _foreign_text(data[:_START_BYTES]))


def _foreign_text(start: bytes) -> tuple[str, str] | None:
    """By ASCII alone, so in any encoding."""
    start = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    start = re.sub(rb"\A\s*+(?:[#%][^\r\n]*+\s*+)*+", b"", start)
    found = [known for form, known in _BY_FIRST_LINE.items() if re.match(form, start, re.IGNORECASE)]
    lines = b"\n" + start.replace(b"\r", b"\n")
    found += [known for form, known in _BY_ANY_LINE.items() if re.search(rb"\n[ \t]*+(?:%b)" % form, lines)]
    return next(iter(found), None)


def refuse_foreign_xml(name: str, root: str) -> None:
    _refuse(name, _BY_XML_ROOT.get(root))


def refuse_foreign_archive(name: str, members: Collection[str]) -> None:
    _refuse(name, next((known for member, known in _BY_MEMBER.items() if member in members), None))


def _refuse(name: str, found: tuple[str, str] | None) -> None:
    if found is not None:
        raise InputError(f"{name} is {found[0]}, which byway does not read; {found[1]}.")
