"""Which links stay open above an area."""

import re

import numpy as np

from byway._core.arrays import Flags
from byway._core.errors import InputError, show_all
from byway._core.options import Option
from byway._graph.data import GraphData
from byway._io.files.text.columns import NO_VALUE, as_text
from byway._io.files.text.marks import BRIDGES, NO

_KNOWN = BRIDGES | NO | {"low_water_crossing", "boardwalk"}
_WAY_COLUMNS = ("osmid", "osm_id")
_ITEM = re.compile(r"[^\s\[\](){},;'\"]+")


def bridges(data: GraphData, among: Flags) -> tuple[Flags, Flags]:
    """Which of these links are marked as bridges, and which of those may be one only in part.

    OSMnx merges ways into one link, lists their ids, and marks the link if any of them is a bridge.
    """
    values = data.columns.role("bridge")
    texts = [""] * data.link_count if values is None else [as_text(cell).lower() for cell in values.tolist()]
    items = {text: set(_items(text)) for text in set(texts)}
    words = set().union(*items.values()) - NO_VALUE
    if len(words) > 1 and words.isdisjoint(_KNOWN) and any(items[texts[link]] & words for link in among.nonzero()[0]):
        raise InputError(
            f"{data.name or 'the graph'}: cannot tell which of {show_all(sorted(words))} marks a bridge; write yes and "
            f"no in that column, or close bridges too, with {Option.spare_bridges:False}."
        )
    marked = among & np.array([not items[text].isdisjoint(BRIDGES) for text in texts], np.bool_)
    doubtful = marked & np.array([not items[text] <= BRIDGES for text in texts], np.bool_)
    for name in _WAY_COLUMNS:
        if data.columns.find(name) is not None:
            doubtful[marked] |= np.array([len(_items(as_text(way))) > 1 for way in data.column(name)[marked]], np.bool_)
    return marked, doubtful


def _items(text: str) -> list[str]:
    return _ITEM.findall(text) if text.startswith("[") or ";" in text else [text]
