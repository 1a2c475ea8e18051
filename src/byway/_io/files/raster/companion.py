"""What GDAL, QGIS and ArcGIS keep about a GeoTIFF in an .aux.xml file beside it. It holds over the file's own tags."""

from xml.etree import ElementTree

import numpy as np

from byway._io.files.raster.windows import Header
from byway._io.files.source import Source, parsing


def with_companion(header: Header, source: Source) -> Header:
    """It is read here, since GDAL would open the other files that it may name."""
    if (companion := source.sibling(f"{source.plain_name}.aux.xml")) is None or not companion.data.strip():
        return header
    with parsing(companion, "description of a raster"):
        if "<!DOCTYPE" in (text := companion.utf8.decode()):
            raise ValueError("it declares a document type")
        root, scales, gaps = ElementTree.fromstring(text), list(header.scales), list(header.gaps)
        for band in root.iterfind("PAMRasterBand"):
            if 0 <= (index := int(band.get("band", 0)) - 1) < len(scales):
                scale, offset = scales[index]
                scales[index] = float(band.findtext("Scale") or scale), float(band.findtext("Offset") or offset)
                gaps[index] = float(gap) if (gap := band.findtext("NoDataValue")) else gaps[index]
        if grid := root.findtext("GeoTransform"):
            header = header._replace(to_map=np.array(grid.split(","), np.float64).reshape(2, 3)[:, [1, 2, 0]])
    return header._replace(scales=scales, gaps=gaps, crs=(root.findtext("SRS") or "").strip() or header.crs)
