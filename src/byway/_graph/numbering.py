"""Numbering the nodes of a new graph."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from byway._core.arrays import Ints, Longs
from byway._core.errors import ArgumentTypeError, InputError, show
from byway._graph.columns import plain_array
from byway._graph.lookup import Lookup
from byway._graph.weights import Place


def flat_labels(labels: Any, what: str) -> Longs | list[Any]:
    """An array when the labels are an integer array, and otherwise a list of plain Python values."""
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        raise ArgumentTypeError(f"{what} is {show(labels)}; give a list of nodes.")
    if hasattr(labels, "__array__"):
        array = plain_array(labels)
        if array.ndim != 1:
            raise InputError(f"{what} has {array.ndim} dimensions; give a flat list of nodes.")
        if array.dtype.kind in "iu" and np.can_cast(array.dtype, np.int64):
            return array.astype(np.int64, copy=False)
        labels = array.tolist()
    items = list(labels)
    if any(issubclass(kind, np.generic) for kind in set(map(type, items))):
        return [plain_array(item).item() if isinstance(item, np.generic) else item for item in items]
    return items


def number_nodes(tails: Longs | list[Any], heads: Longs | list[Any], place: Place) -> tuple[list[Any], Ints, Ints]:
    """The labels of the links' ends, and the ends as numbers."""
    ends: Any
    if isinstance(tails, np.ndarray) and isinstance(heads, np.ndarray):
        ends = np.stack([tails, heads], axis=1).reshape(-1)
    else:
        ends = [None] * (2 * len(tails))
        ends[0::2], ends[1::2] = (end.tolist() if isinstance(end, np.ndarray) else end for end in (tails, heads))
    labels, numbers = number_labels(ends, lambda index: place(index // 2))
    return labels, numbers[0::2], numbers[1::2]


def number_labels(labels: Longs | list[Any], place: Place) -> tuple[list[Any], Ints]:
    """The distinct labels, and each label's number. Integers ascend; others keep their order."""
    if isinstance(labels, np.ndarray):
        integers, numbers = _number_integers(labels)
        return integers.tolist(), numbers
    distinct = distinct_labels(labels, place)
    if all(type(label) is int for label in distinct):
        distinct.sort()
    elif len(distinct) == len(labels):
        return distinct, np.arange(len(labels), dtype=np.int32)
    return distinct, Lookup(distinct).find_objects(labels).astype(np.int32)


def distinct_labels(labels: list[Any], place: Place) -> list[Any]:
    try:
        distinct = list(dict.fromkeys(labels))
        if set(map(type, distinct)) <= {int, str} or all(map(_can_label, distinct)):
            return distinct
    except TypeError:
        pass
    index = next(index for index, label in enumerate(labels) if not _can_label(label))
    raise InputError(f"{place(index)}: {show(labels[index])} cannot be a node; give a number, text or a tuple.")


def _can_label(label: object) -> bool:
    try:
        hash(label)
        return label is not None and bool(label == label)
    except TypeError:
        return False


def _number_integers(ends: Longs) -> tuple[Longs, Ints]:
    if len(ends) and int(ends.max()) - int(ends.min()) < 8 * len(ends):  # no need to sort
        offsets = ends - ends.min()
        present = np.zeros(offsets.max() + 1, np.bool_)
        present[offsets] = True
        return np.flatnonzero(present) + ends.min(), (np.cumsum(present, dtype=np.int32) - 1)[offsets]
    labels, numbers = np.unique(ends, return_inverse=True)
    return labels, numbers.astype(np.int32)
