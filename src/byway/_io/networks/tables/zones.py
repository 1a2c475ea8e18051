"""Zones: the places where trips start and end, and the centroids that stand for them."""

import numpy as np

from byway._core.errors import remark
from byway._graph.builder import GraphBuilder
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NO_VALUE


def set_zones(builder: GraphBuilder, nodes: Sheet) -> None:
    """From a table with a row for each node. A zone goes to its centroids, or its namesake, or else all its nodes."""
    columns = {key(name): index for index, name in enumerate(nodes.names)}
    is_centroid = np.zeros(len(builder.labels), np.bool_)
    for name, marks in (("nodetype", {"centroid"}), ("iscentroid", {"1", "true", "yes"})):
        if name in columns:
            is_centroid |= [text.lower() in marks for text in nodes.column(columns[name]).texts()]
    if is_centroid.any():
        builder.no_transit = np.flatnonzero(is_centroid).tolist()
    if "zoneid" not in columns:
        return
    members: dict[str, list[int]] = {}
    for node, zone in enumerate(nodes.column(columns["zoneid"]).texts()):
        if zone.lower() not in NO_VALUE:
            members.setdefault(zone.removesuffix(".0"), []).append(node)
    labels = builder.labels.values
    builder.zones = {
        zone: [node for node in own if is_centroid[node]] or [node for node in own if str(labels[node]) == zone] or own
        for zone, own in members.items()
    }
    if set(members) - {"0", "-1"} and not is_centroid.any():
        remark("centroids", "none, so routes may pass through every node")
