"""OpenStreetMap cuts a road at 180 degrees, and gives each side a node of its own."""

import numpy as np

from byway._core.errors import counted, notify
from byway._graph.draft import Draft
from byway._graph.labels import Labels


def join_antimeridian(draft: Draft) -> None:
    """A node at -180 degrees becomes the one at 180 and the same latitude, which then answers to both ids."""
    assert draft.coordinates is not None
    longitudes, latitudes = draft.coordinates.T
    east = {latitudes[node]: node for node in np.flatnonzero(longitudes == 180).tolist()}
    west = np.flatnonzero(longitudes == -180).tolist()
    pairs = {node: east.pop(latitudes[node]) for node in west if latitudes[node] in east}
    if not pairs:
        return
    is_kept, aliases = np.ones(len(longitudes), np.bool_), np.array(draft.labels.values, object)
    is_kept[list(pairs)] = False
    aliases[list(pairs.values())] = draft.labels.pick(pairs)
    numbers = (np.cumsum(is_kept) - 1).astype(np.int32)
    numbers[list(pairs)] = numbers[list(pairs.values())]
    draft.labels = Labels(draft.labels.take(np.flatnonzero(is_kept)), aliases=aliases[is_kept].tolist())
    draft.tail, draft.head, draft.no_transit = numbers[draft.tail], numbers[draft.head], numbers[draft.no_transit]
    draft.coordinates = draft.coordinates[is_kept]
    notify(f"{draft.name}: joined {counted(len(pairs), 'pair')} of nodes across 180 degrees.")
