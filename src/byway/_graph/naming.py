"""Many links, as users write them. The same two numbers can be two positions, or one link's ends."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from byway._graph.columns import plain_array
from byway._graph.data import GraphData


def link_array(data: GraphData, links: Any, ends_ndim: int) -> NDArray[Any]:
    """One link or many, for broadcasting against sources and targets with `ends_ndim` dimensions.

    A tuple that names one link is that link. So is each row of a table, if every row names one.
    """
    if hasattr(links, "__array__"):
        array = plain_array(links)
    elif isinstance(links, str) or not isinstance(links, Iterable) or _is_one_link(data, links):
        return np.fromiter([links], object).reshape(())
    else:
        items = list(links)
        if set(map(type, items)) == {int} and max(map(abs, items)) < 2**63:
            return np.array(items, np.int64)
        array = np.array(items, object) if items and isinstance(items[0], list) else np.fromiter(items, object)
    if array.ndim != 2 or array.shape[1] not in (2, 3) or not len(array):
        return array
    are_positions = all(map(data.is_position, array.flat))
    if are_positions and ends_ndim > 1:
        return array
    rows = list(map(tuple, array.tolist()))
    if not all(map(data.names_link, rows)) and (are_positions or not data.names_link(rows[0])):
        return array
    return np.fromiter(rows, object)


def _is_one_link(data: GraphData, links: Any) -> bool:
    if not isinstance(links, tuple) or len(links) not in (2, 3):
        return False
    return len(links) == 2 or data.names_link(links)
