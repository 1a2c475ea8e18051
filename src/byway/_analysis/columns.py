"""Columns that several result tables share."""

from collections.abc import Sequence

import numpy as np

from byway._api.table import Cells
from byway._arrays import Longs
from byway._graph.data import GraphData


def link_columns(data: GraphData, links: Sequence[int] | Longs) -> dict[str, Cells]:
    numbers = np.asarray(links, np.int64)
    return {
        "link": numbers,
        "tail": data.labels.take(data.tail[numbers]),
        "head": data.labels.take(data.head[numbers]),
    }


def own_ids(data: GraphData, links: Sequence[int] | Longs) -> dict[str, Cells]:
    """What joins a result to the user's table: own ids, keys and names. A negative number stands for no link."""
    numbers = np.asarray(links, np.int64)
    ids = data.link_names
    columns: dict[str, Cells] = {}
    if ids:
        columns["link_id"] = [ids[link] if link >= 0 else None for link in numbers.tolist()]
    for role in ("key", "name"):
        values = data.columns.role(role)
        if values is not None and len(values):
            found = values[numbers].astype(object)
            found[(numbers < 0) | (found != found)] = None
            columns[role] = found.tolist()
    return columns
