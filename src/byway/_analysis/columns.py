"""Columns that several result tables share."""

from collections.abc import Sequence

import numpy as np

from byway._api.table import Cells
from byway._graph.data import GraphData


def link_columns(data: GraphData, links: Sequence[int]) -> dict[str, Cells]:
    numbers = np.array(links, np.int64)
    return {
        "link": numbers,
        "tail": data.labels.pick(data.tail[numbers].tolist()),
        "head": data.labels.pick(data.head[numbers].tolist()),
    }


def own_ids(data: GraphData, links: Sequence[int]) -> dict[str, Cells]:
    """The file's own link ids, if it has them. A negative number stands for no link."""
    names = data.link_names
    return {"link_id": [names[link] if link >= 0 else None for link in links]} if names else {}
