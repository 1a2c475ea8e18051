"""Many pairs of nodes, by their labels."""

import math
from typing import Any

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError, TooLargeError, show_bytes
from byway._core.work import resources
from byway._graph.labels import Labels

_BYTES_PER_PAIR = 32
_SURELY_FITS = 10**8


def check_room(shape: tuple[int, ...], bytes_each: int) -> None:
    needed = math.prod(shape) * bytes_each
    if needed > _SURELY_FITS and needed > (free := resources.free_memory()):
        raise TooLargeError(
            f"{math.prod(shape):,} distances would take {show_bytes(needed)} of memory, and {show_bytes(free)} are "
            "free; ask for fewer at a time."
        )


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
    check_room(starts.shape, _BYTES_PER_PAIR)
    return starts, stops


def _is_plain(labels: Any) -> bool:
    """A few integers, which would take longer to check in the general way than to answer."""
    return type(labels) is np.ndarray and labels.ndim == 1 and labels.dtype == np.int64 and len(labels) < 32
