"""Columns that several result tables share."""

from collections.abc import Sequence

import numpy as np

from byway._api.table import Cells
from byway._graph.columns import is_missing
from byway._graph.data import GraphData


def link_columns(data: GraphData, links: Sequence[int]) -> dict[str, Cells]:
    numbers = np.array(links, np.int64)
    return {
        "link": numbers,
        "tail": data.labels.pick(data.tail[numbers].tolist()),
        "head": data.labels.pick(data.head[numbers].tolist()),
    }


def own_ids(data: GraphData, links: Sequence[int]) -> dict[str, Cells]:
    """What joins a result to the user's table: own ids, keys and names. A negative number stands for no link."""
    ids = data.link_names
    columns: dict[str, Cells] = {"link_id": [ids[link] if link >= 0 else None for link in links]} if ids else {}
    for role in ("key", "name"):
        values = data.columns.role(role)
        if values is not None:
            found = values[np.array(links, np.int64)].tolist()
            columns[role] = [
                None if link < 0 or is_missing(value) else value for link, value in zip(links, found, strict=True)
            ]
    return columns
