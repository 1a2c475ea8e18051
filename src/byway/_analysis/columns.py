"""Columns that several result tables share."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from byway._api.table import Table, on_map
from byway._core.arrays import Longs
from byway._graph.data import GraphData
from byway._io.writing.tables import Cells, as_list

if TYPE_CHECKING:
    from byway._scenario.contingencies.link_pairs import LinkPairs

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


def pair_columns(data: GraphData, pairs: "LinkPairs", order: Longs) -> dict[str, Cells]:
    """The columns `link` and `other_link`, and then their ends."""
    columns = _of_both(pairs, link_columns(data, pairs.links), order)
    return {"link": columns["link"], "other_link": columns["other_link"]} | columns


def pair_table(data: GraphData, pairs: "LinkPairs", columns: dict[str, Cells], order: Longs, summary: str) -> Table:
    """Adds the links' reverses and own ids. On a map, a row is its two lines."""
    more = own_ids(data, pairs.links)
    if (pairs.reverse >= 0).any():
        more["reverse_link"] = or_none(pairs.reverse)
        summary += "\nA link and its reverse fail together, and count as one."
    lines: Any = np.column_stack([columns["link"], columns["other_link"]])
    return on_map(Table(columns | _of_both(pairs, more, order), summary), data, groups=lines)


def _of_both(pairs: "LinkPairs", columns: dict[str, Cells], order: Longs) -> dict[str, Cells]:
    sides = zip(("", "other_"), (places[order] for places in pairs.places), strict=True)
    return {prefix + name: take(cells, rows) for prefix, rows in sides for name, cells in columns.items()}


def or_none(numbers: Longs) -> Cells:
    return [None if number < 0 else number for number in numbers.tolist()]


def take(cells: Cells, rows: Longs) -> Cells:
    """Spreads a short column over many rows."""
    return cells[rows] if isinstance(cells, np.ndarray) else as_list(np.fromiter(cells, object, len(cells))[rows])
