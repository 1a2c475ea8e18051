"""Distances between many pairs, by their labels, on a graph that may have changed."""

from typing import Any

import numpy as np

from byway._arrays import Floats, Longs
from byway._errors import InputError
from byway._graph.changes import Changes
from byway._graph.labels import Labels
from byway._search.pairs import search_pairs
from byway._work.threads import thread_count
from byway._work.workers import Workers


def pair_numbers(labels: Labels, sources: Any, targets: Any) -> tuple[Longs, Longs]:
    """Two arrays of one shape."""
    ends = [labels.numbers(end.reshape(-1)).reshape(end.shape) for end in map(labels.as_array, (sources, targets))]
    try:
        starts, stops = np.broadcast_arrays(*ends)
    except ValueError:
        raise InputError(
            f"the sources {ends[0].shape} and targets {ends[1].shape} do not broadcast; "
            "give them equal lengths, or give a single value."
        ) from None
    return starts, stops


def distances_between(changes: Changes, sources: Any, targets: Any, threads: int | None) -> Floats:
    starts, stops = pair_numbers(changes.base.labels, sources, targets)
    workers = Workers(thread_count(threads))
    return search_pairs(changes.apply(), starts.ravel(), stops.ravel(), workers).reshape(starts.shape)
