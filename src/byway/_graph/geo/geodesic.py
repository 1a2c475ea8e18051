"""Link lengths from the coordinates of their ends."""

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder

_EARTH_RADIUS_KM = 6371.0088  # the mean radius


def geodesic_lengths(builder: GraphBuilder) -> Floats:
    """Great-circle kilometres, by the haversine formula."""
    if builder.coordinates is None or builder.geographic is False:
        cause = "no coordinates" if builder.coordinates is None else "coordinates that are not longitude and latitude"
        raise InputError(f"{builder.name} has {cause}, so links cannot be measured; choose another {Option.weight}.")
    start, stop = np.radians(builder.coordinates[builder.tail]), np.radians(builder.coordinates[builder.head])
    unplaced = np.flatnonzero(np.isnan(start[:, 0] + stop[:, 0]))
    if len(unplaced):
        link = unplaced[0]
        node = builder.labels.values[builder.tail[link] if np.isnan(start[link, 0]) else builder.head[link]]
        problem = f"node {show(node)} has no coordinates, so this link cannot be measured"
        raise InputError(f"{builder.place(link)}: {problem}; add them, or give {Option.weight:hops}.")
    across = np.sin((stop - start) / 2) ** 2
    haversine = across[:, 1] + np.cos(start[:, 1]) * np.cos(stop[:, 1]) * across[:, 0]
    lengths: Floats = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return lengths
