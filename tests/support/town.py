"""A made-up town on the equator, as OpenStreetMap XML, with a flood and some homes.

Six streets run east and six avenues north, 0.01 degrees apart. Each street ends in a lane to the west, and a crescent
bends out to the east. Node 100 * row + column + 1000 stands at each corner.
"""

import json
from types import SimpleNamespace
from xml.sax.saxutils import quoteattr

EVIL = "</script><img src=x onerror=alert(1)>"
STREETS = ["Ash Street", "Birch Street", "Triq Għajn Żejtuna", EVIL, "Elm Street", "Fir Street"]
STEP, WEST = 0.01, 30
FLOOD = [(1.5, 1.5), (3.5, 1.5), (3.5, 3.5), (1.5, 3.5)]
HOMES = {"Mill": (0.1, 0, 10), "Pond": (2.1, 2, 20), "Farm": (1, 2.1, 30), "Hill": (5, 5.1, 40)}


def corner(column, row):
    return 1000 + 100 * row + column


def place(column, row):
    return [WEST + STEP * column, STEP * row]


def write(folder):
    nodes = {corner(column, row): (column, row) for row in range(6) for column in range(-1, 6)}
    nodes |= {1: (6, 1), 2: (6, 4)}
    ways = [([corner(column, row) for column in range(6)], {"name": name}) for row, name in enumerate(STREETS)]
    ways += [([corner(column, row) for row in range(6)], {"name": f"Avenue {'ABCDEF'[column]}"}) for column in range(6)]
    ways += [([corner(-1, row), corner(0, row)], {}) for row in range(6)]
    ways.append(([corner(5, 1), 1, 2, corner(5, 4)], {"name": "The Crescent"}))
    ways[2][1]["bridge"] = "yes"
    tags = {corner(4, 2): {"amenity": "hospital", "name": "St Luke's"}}

    def tagged(pairs):
        return "".join(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in pairs.items())

    lines = [
        '<node id="{}" lon="{:.5f}" lat="{:.5f}">{}</node>'.format(node, *place(*at), tagged(tags.get(node, {})))
        for node, at in sorted(nodes.items())
    ]
    for way, (members, own) in enumerate(ways, 1):
        road = {"highway": "residential", "maxspeed": str(20 + 3 * way)} | own
        lines.append(f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in members) + f"{tagged(road)}</way>")
    files = SimpleNamespace(map=folder / "town.osm", flood=folder / "flood.geojson", homes=folder / "homes.csv")
    files.map.write_text('<?xml version="1.0"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n", "utf-8")
    files.flood.write_text(json.dumps({"type": "Polygon", "coordinates": [[place(*at) for at in [*FLOOD, FLOOD[0]]]]}))
    rows = ["{},{:.4f},{:.4f},{}".format(name, *place(x, y), people) for name, (x, y, people) in HOMES.items()]
    files.homes.write_text("\n".join(["name,lon,lat,population", *rows]))
    return files
