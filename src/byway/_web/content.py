"""The network as the page draws it. Nodes go by number and labels are text, since JavaScript would round large ids."""

from pathlib import PurePath
from typing import Any

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import counted
from byway._graph.data import HOPS, GraphData
from byway._graph.geo.geography import Shapes, spans
from byway._graph.geo.places import credit_of
from byway._graph.geo.points import Points
from byway._graph.weights import CLOSED
from byway._io.writing.streets import name_in
from byway._scenario.areas import Area, outline
from byway._scenario.changes.directions import reverse_links
from byway._scenario.scenario import describe
from byway._web.layout import Layout, has_places, lay_out
from byway._web.study import Study


def page_content(study: Study) -> dict[str, Any]:
    """All that is known before any analysis."""
    data, access = study.data, study.trips.access
    layout = lay_out(data)
    reverse = reverse_links(study.scenario.before, study.two_way)
    network = _network(data, layout) | {"reverse": reverse if (reverse >= 0).any() else None}
    content = {"network": network, "trips": _trips(study), "hasLoad": study.traffic is not None}
    if access is not None:
        content["facilities"] = _points(data, layout, access.facilities)
        content["origins"] = _points(data, layout, access.origins) | {"weights": access.origins.weights}
    if (scenario := study.scenario).has_failures:
        areas = scenario.areas
        content["given"] = {
            "title": ", ".join(map(_title, areas)) or describe(data, scenario.nodes, scenario.links),
            "outlines": [_outline(data, layout, area) for area in areas if has_places(data)],
        }
    if (spare := study.asked.get("spare_bridges")) is None:
        spare = network["hasBridges"] and any(area.has_depths for area in scenario.areas)
    return content | {"spareBridges": spare}


def _network(data: GraphData, layout: Layout) -> dict[str, Any]:
    shapes = data.geography.shapes if data.geography and has_places(data) else None
    frame = {"origin": layout.origin.tolist(), "unit": layout.unit.tolist(), "geographic": data.geographic}
    closed = _closed_by_changes(data)
    return {
        "title": data.name or "network",
        "size": _size(data, len(closed)),
        "closed": closed,
        "credit": credit_of(data),
        "weight": data.weight_name,
        "countsHops": data.weight_name == HOPS,
        "unit": data.weight_unit,
        "decimals": data.scale.decimals,
        "frame": frame if has_places(data) else None,
        "labels": [str(label) for label in data.labels.values],
        "names": None if data.labels.names is None else list(data.labels.names),
        "isLan": ~data.is_end if data.lans else None,
        "noTransit": None if data.transit.all() else ~data.transit,
        **_xy(layout.points),
        "tail": data.tail,
        "head": data.head,
        "twoWay": data.two_way,
        "backward": data.backward,
        "bends": None if shapes is None else _bends(shapes, layout),
        "linkIds": None if data.link_names is None else list(data.link_names),
        "streets": _words(data, "name"),
        "classes": _words(data, "class"),
        "hasBridges": data.columns.role("bridge") is not None,
    }


def _closed_by_changes(data: GraphData) -> Longs:
    read = data.as_read
    is_closed = np.maximum(data.weight, data.reverse_weight) == CLOSED
    is_closed[: read.link_count] &= np.maximum(read.weight, read.reverse_weight) != CLOSED
    return np.flatnonzero(is_closed)


def _size(data: GraphData, closed: int) -> str:
    read = data.as_read
    lans = len(data.lans)
    parts = [counted(data.node_count - lans, "router" if lans else "node"), *[counted(lans, "LAN")] * bool(lans)]
    parts.append(counted(data.link_count, "link"))
    if read is not data:
        new = data.link_count - read.link_count
        counts = [f"{new:,} new"] * bool(new) + [f"{closed:,} closed (dark red)"] * bool(closed)
        parts.append(f"with changes: {', '.join(counts)}" if counts else "with changes")
    return " · ".join(parts)


def _trips(study: Study) -> dict[str, Any]:
    """What shares and means are taken of."""
    trips, nodes = study.trips, int(study.data.is_end.sum())
    weighted = trips.access or trips.demand
    if weighted is None:
        return {"kind": "pairs", "total": nodes * (nodes - 1)}
    amounts = weighted.amounts if weighted.scale is None else weighted.scale.to_floats(weighted.amounts)
    kind = "demand" if trips.access is None else "origins" if trips.scale is None else "weight"
    return {"kind": kind, "total": min(float(amounts.sum()), 1e308)}


def _xy(points: Floats) -> dict[str, Floats]:
    return {"x": points[:, 0], "y": points[:, 1]}


def _bends(shapes: Shapes, layout: Layout) -> dict[str, Any]:
    """The points of each link between its ends."""
    sizes = np.maximum(shapes.sizes - 2, 0)
    inner = Shapes.of_sizes(shapes.points[spans(shapes.first[:-1] + 1, sizes)], sizes)
    return {"first": inner.first, **_xy(layout.place(inner.points))}


def _words(data: GraphData, role: str) -> dict[str, Any] | None:
    """A link column as its different texts, and each link's place among them. Place 0 is the empty text."""
    values = data.columns.role(role)
    if values is None:
        return None
    cells, places = values.tolist(), {"": 0}
    place_of = {cell: places.setdefault(name_in(cell), len(places)) for cell in dict.fromkeys(cells)}
    return {"texts": list(places), "of": np.array([place_of[cell] for cell in cells])} if len(places) > 1 else None


def _points(data: GraphData, layout: Layout, points: Points) -> dict[str, Any]:
    """Those with no place of their own are drawn at their nodes."""
    names = None if points.names is None else [name_in(name) for name in points.names]
    own = {} if points.coordinates is None or not has_places(data) else _xy(layout.place(points.coordinates))
    return {"nodes": points.nodes, "names": names, **own}


def _title(area: Area) -> str:
    return PurePath(area.title).name + ("" if area.threshold is None else f" above {area.threshold:g}")


def _outline(data: GraphData, layout: Layout, area: Area) -> dict[str, Any]:
    rings = outline(data, area)
    return {"first": rings.first, **_xy(layout.place_rings(rings))}
