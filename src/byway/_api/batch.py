"""Batch queries: broadcasting, and cutting the work into pieces that stay in cache."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._api.categorical import categorical
from byway._api.distances import check_room
from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError
from byway._core.work.threads import in_order
from byway._graph.columns import is_missing
from byway._graph.data import GraphData
from byway._graph.labels import Labels
from byway._graph.lookup import MISSING
from byway._graph.naming import link_array

Kernel = Callable[[Longs, Longs, Longs, bool], Floats]
_PIECE = 1 << 15
_NO_FAILURE = -1


def answer_batch(
    data: GraphData, kernel: Kernel, ends: tuple[Any, Any], failures: Any, of_links: bool, threads: int
) -> Floats:
    starts, stops = _nodes(data.labels, ends[0]), _nodes(data.labels, ends[1])
    dimensions = max(starts.values.ndim, stops.values.ndim)
    columns = [
        starts,
        stops,
        _Column(link_array(data, failures, dimensions), lambda links: _link_numbers(data, links))
        if of_links
        else _nodes(data.labels, failures, optional=True),
    ]
    try:
        shape = np.broadcast_shapes(*(column.values.shape for column in columns))
    except ValueError:
        sources, targets, failed = (column.values.shape for column in columns)
        raise InputError(
            f"the sources {sources}, targets {targets} and failures {failed} do not broadcast; "
            "give them equal lengths, or give a single value."
        ) from None
    check_room(shape, 8)
    for column in columns:
        column.spread(shape)
    answers = np.empty(math.prod(shape))

    pieces = math.ceil(len(answers) / _PIECE / threads) * threads  # an equal share for each thread
    step = max(math.ceil(len(answers) / max(pieces, 1)), _PIECE // 8)

    def answer(start: int) -> None:
        piece = slice(start, start + step)
        sources, targets, failed = (column.numbers(piece) for column in columns)
        answers[piece] = kernel(sources, targets, failed, of_links)

    firsts = range(0, len(answers), step)
    for _ in map(answer, firsts) if min(threads, len(firsts)) <= 1 else in_order(lambda: answer, firsts, threads):
        pass
    return answers.reshape(shape)


class _Column:
    """One argument. If it repeats, it is looked up once; otherwise piece by piece, on the threads."""

    def __init__(self, values: NDArray[Any], look_up: Callable[[NDArray[Any]], Longs]) -> None:
        self.values, self._look_up = values, look_up
        self._repeats = False

    def spread(self, shape: tuple[int, ...]) -> None:
        self._repeats = self.values.size != math.prod(shape)
        flat = self.values.reshape(-1)
        self.values = np.broadcast_to(self._look_up(flat).reshape(self.values.shape), shape) if self._repeats else flat

    def numbers(self, piece: slice) -> Longs:
        if not self._repeats:
            return self._look_up(self.values[piece])
        return self.values[piece].copy() if self.values.ndim == 1 else self.values.flat[piece]


def _nodes(labels: Labels, given: Any, optional: bool = False) -> _Column:
    """A column that comes as codes has each of its values looked up once. Only those that rows hold must be nodes."""
    column = categorical(given)
    if column is None or len(column.values) > len(column.codes):
        return _Column(labels.as_array(given), lambda nodes: labels.numbers(nodes, optional))
    values = np.append(column.values.astype(object), np.array([None]))
    numbers = labels.lookup.find_array(values)

    def look_up(codes: NDArray[Any]) -> Longs:
        found: Longs = numbers.take(codes)
        return (
            found if found.min(initial=0) >= (MISSING if optional else 0) else labels.numbers(values[codes], optional)
        )

    return _Column(column.codes, look_up)


def _link_numbers(data: GraphData, links: NDArray[Any]) -> Longs:
    if links.dtype.kind in "iu" and (not len(links) or (links.min() >= 0 and links.max() < data.link_count)):
        return links.astype(np.int64)
    return np.array([_link_number(data, link) for link in links.tolist()], np.int64)


def _link_number(data: GraphData, link: object) -> int:
    if is_missing(link):
        return _NO_FAILURE
    return data.link_number(int(link) if isinstance(link, float) and link.is_integer() else link)
