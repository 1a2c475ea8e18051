"""Small made-up maps: OpenStreetMap XML, and layers written by GDAL."""

import itertools
import math
import warnings
from contextlib import contextmanager
from xml.sax.saxutils import quoteattr

import byway

STEP = 6_371_008.8 * math.radians(0.001)
"""Metres between neighbours in `osm_xml`'s default row of nodes, along the equator."""
UTM = "EPSG:32633"
EAST, NORTH = 500_000, 4_000_000
"""On the central meridian, where a metre on the ground is 0.9996 in UTM."""


def tag_xml(tags):
    pairs = tags.items() if isinstance(tags, dict) else (tag.split("=", 1) for tag in tags.split())
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in pairs)


def osm_xml(ways, nodes=None, node_tags=None, extra="", ways_first=False):
    """`ways` are (nodes, tags), with ids from 100. Node k lies at longitude k / 1000, unless `nodes` places them."""
    nodes = {node: (abs(node) / 1000, 0) for refs, _ in ways for node in refs} if nodes is None else nodes
    points = [
        f'<node id="{node}" lon="{x:.7f}" lat="{y:.7f}">{tag_xml((node_tags or {}).get(node, ""))}</node>'
        for node, (x, y) in sorted(nodes.items())
    ]
    lines = [
        f'<way id="{own}">' + "".join(f'<nd ref="{node}"/>' for node in refs) + f"{tag_xml(tags)}</way>"
        for own, (refs, tags) in enumerate(ways, 100)
    ]
    body = "\n".join(lines + points if ways_first else points + lines)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n{body}\n{extra}</osm>\n'


def frame(shapes, crs=UTM, **columns):
    """A GeoDataFrame from WKT or lists of points. In UTM, they count from EAST and NORTH."""
    import geopandas
    import shapely

    drawn = [shapely.LineString(shape) if isinstance(shape, list) else shapely.from_wkt(shape) for shape in shapes]
    series = geopandas.GeoSeries(drawn, crs=crs)
    return geopandas.GeoDataFrame(columns, geometry=series.translate(EAST, NORTH) if crs == UTM else series)


def node_at(graph, x, y):
    """The node at a point of a `frame` in UTM."""
    import pyproj

    with warnings.catch_warnings(action="error"):  # it must not have to move
        return graph.nearest(*pyproj.Transformer.from_crs(UTM, 4326, always_xy=True).transform(EAST + x, NORTH + y))


def utm_distance(graph, start, stop):
    """Between two such points, in the units of the drawing."""
    return byway.build(graph).distance(node_at(graph, *start), node_at(graph, *stop)) * 0.9996


@contextmanager
def notices():
    """Gives a function that returns all notices so far, as one text."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield lambda: "\n".join(str(item.message) for item in caught)


def overlaps_shared(lines):
    """Segments of lines on whole coordinates, each with the ends of all those that run along it, by brute force."""
    segments = [sorted(pair) for line in lines for pair in itertools.pairwise(line) if pair[0] != pair[1]]

    def runs_along(a, b, c, d):
        in_line = all((b[0] - a[0]) * (y - a[1]) == (b[1] - a[1]) * (x - a[0]) for x, y in (c, d))
        return in_line and max(a, c) < min(b, d)

    return [
        sorted({end for other in segments if runs_along(a, b, *other) for end in other if a <= end <= b})
        for a, b in segments
    ]
