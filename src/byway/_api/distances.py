"""Distances between many pairs, by their labels, on a graph that may have changed."""

from typing import Any

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError
from byway._core.work.threads import thread_count
from byway._core.work.workers import Workers
from byway._graph.labels import Labels
from byway._oracle.search.distances import lengths_between
from byway._scenario.changes.changes import Changes


def pair_numbers(labels: Labels, sources: Any, targets: Any) -> tuple[Longs, Longs]:
    """Two arrays of one shape."""
    if _is_plain(sources) and _is_plain(targets) and len(sources) == len(targets):
        starts, stops = labels.lookup.find_integers(sources), labels.lookup.find_integers(targets)
        if min([0, *starts.tolist(), *stops.tolist()]) == 0:
            return starts, stops
    start, stop = labels.lookup.find(sources), labels.lookup.find(targets)
    if min(start, stop) >= 0:
        return np.array(start, np.int64), np.array(stop, np.int64)
    ends = [labels.numbers(end.reshape(-1)).reshape(end.shape) for end in map(labels.as_array, (sources, targets))]
    try:
        starts, stops = ends if ends[0].shape == ends[1].shape else np.broadcast_arrays(*ends)
    except ValueError:
        raise InputError(
            f"the sources {ends[0].shape} and targets {ends[1].shape} do not broadcast; "
            "give them equal lengths, or give a single value."
        ) from None
    return starts, stops


def _is_plain(labels: Any) -> bool:
    """A few integers, which would take longer to check in the general way than to answer."""
    return type(labels) is np.ndarray and labels.ndim == 1 and labels.dtype == np.int64 and len(labels) < 32


def distances_between(changes: Changes, sources: Any, targets: Any, threads: int | None) -> Floats:
    starts, stops = pair_numbers(changes.base.labels, sources, targets)
    workers = Workers(thread_count(threads))
    lengths = lengths_between(changes, starts.ravel(), stops.ravel(), workers)
    return changes.base.scale.to_floats(lengths).reshape(starts.shape)
