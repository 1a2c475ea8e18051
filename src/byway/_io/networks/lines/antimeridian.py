"""OpenStreetMap cuts a road at 180 degrees, and gives each side a node of its own."""

import numpy as np

from byway._core.errors import counted, remark
from byway._graph.builder import GraphBuilder
from byway._graph.labels import Labels


def join_antimeridian(builder: GraphBuilder) -> None:
    """A node at -180 degrees becomes the one at 180 and the same latitude, which then answers to both ids."""
    assert builder.coordinates is not None
    longitudes, latitudes = builder.coordinates.T
    east = {latitudes[node]: node for node in np.flatnonzero(longitudes == 180).tolist()}
    west = np.flatnonzero(longitudes == -180).tolist()
    pairs = {node: east.pop(latitudes[node]) for node in west if latitudes[node] in east}
    if not pairs:
        return
    is_kept, aliases = np.ones(len(longitudes), np.bool_), np.array(builder.labels.values, object)
    is_kept[list(pairs)] = False
    aliases[list(pairs.values())] = builder.labels.pick(pairs)
    numbers = (np.cumsum(is_kept) - 1).astype(np.int32)
    numbers[list(pairs)] = numbers[list(pairs.values())]
    builder.labels = Labels(builder.labels.take(np.flatnonzero(is_kept)), aliases=aliases[is_kept].tolist())
    builder.tail, builder.head, builder.no_transit = (
        numbers[builder.tail],
        numbers[builder.head],
        numbers[builder.no_transit],
    )
    builder.coordinates = builder.coordinates[is_kept]
    remark("joined", f"{counted(len(pairs), 'pair')} of nodes across 180 degrees")
