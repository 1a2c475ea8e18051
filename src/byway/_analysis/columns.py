"""Columns that several result tables share."""

from collections.abc import Sequence

import numpy as np

from byway._core.arrays import Longs
from byway._graph.data import GraphData
from byway._io.writing.tables import Cells

_TAKEN = ("link_id", "link", "key", "name")


def link_columns(data: GraphData, links: Sequence[int] | Longs) -> dict[str, Cells]:
    numbers = np.asarray(links, np.int64)
    return {
        "link": numbers,
        "tail": data.labels.take(data.tail[numbers]),
        "head": data.labels.take(data.head[numbers]),
    }


def own_ids(data: GraphData, links: Sequence[int] | Longs) -> dict[str, Cells]:
    """What joins a result to the user's table: own ids, keys and names. A negative number stands for no link.

    `link_id` is text, as that is how an own id names a link. Integer ids also come back as they were, in their column.
    Where twins were merged, `twin_ids` holds a link's further ids.
    """
    numbers = np.asarray(links, np.int64)
    ids = data.link_names
    columns: dict[str, Cells] = {}
    if ids:
        columns["link_id"] = [ids[link] if link >= 0 else None for link in numbers.tolist()]
    own = data.columns.roles.get("id", "link_id")
    for role, name in (("key", "key"), ("name", "name"), ("id", own)):
        values = data.columns.role(role)
        if (
            values is not None
            and len(values)
            and (role != "id" or (values.dtype.kind == "i" and own.lower() not in _TAKEN))
        ):
            found = values[numbers].astype(object)
            found[(numbers < 0) | (found != found)] = None
            columns[name] = found.tolist()
    if data.twin_ids:
        columns["twin_ids"] = ["; ".join(data.twin_ids.get(link, ())) or None for link in numbers.tolist()]
    return columns
