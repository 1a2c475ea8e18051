"""Which links stay open above an area."""

import re

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError
from byway._graph.data import GraphData
from byway._io.files.text.columns import NO_VALUE, as_text

_NO_BRIDGE = NO_VALUE | {"no", "n", "f", "false", "0"}
_WAY_COLUMNS = ("osmid", "osm_id")
_ITEM = re.compile(r"[^\s\[\](){},;'\"]+")


def bridges(data: GraphData) -> tuple[Flags, Flags]:
    """The links that are marked as bridges, and those of them that may be one only in part.

    OSMnx merges ways into one link, lists their ids, and marks the link if any of them is a bridge.
    """
    values = data.columns.role("bridge")
    if values is None and data.columns.find("bridge") is None:
        raise InputError(f'{data.name or "the graph"} has no column "bridge", so none can be spared; add one.')
    texts = [""] * data.link_count if values is None else [as_text(cell).lower() for cell in values.tolist()]
    marks = {text: {item not in _NO_BRIDGE for item in _items(text)} for text in set(texts)}
    marked = np.array([True in marks[text] for text in texts], np.bool_)
    doubtful = marked & np.array([False in marks[text] for text in texts], np.bool_)
    for name in _WAY_COLUMNS:
        if data.columns.find(name) is not None:
            doubtful[marked] |= np.array([len(_items(as_text(way))) > 1 for way in data.column(name)[marked]], np.bool_)
    return marked, doubtful


def _items(text: str) -> list[str]:
    return _ITEM.findall(text) if text.startswith("[") or ";" in text else [text]
