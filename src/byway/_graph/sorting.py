"""Grouping by node, in linear time."""

import numpy as np
from cython.cimports.byway._core.native.core import i64
from cython.cimports.byway._core.native.memory import ints_of

from byway._core.arrays import Ints


def group_by(keys: Ints, count: int) -> tuple[Ints, Ints]:
    """A stable order of keys from 0 to `count` - 1, and where each key's group starts in it, and the last ends."""
    keys = np.ascontiguousarray(keys, np.int32)
    first, order = np.zeros(count + 2, np.int32), np.empty(len(keys), np.int32)
    np.cumsum(np.bincount(keys, minlength=count), out=first[2:])
    given, places = ints_of(keys), ints_of(order)
    free = ints_of(first) + 1
    index: i64
    for index in range(len(keys)):
        places[free[given[index]]] = index
        free[given[index]] += 1
    return order, first[: count + 1]
