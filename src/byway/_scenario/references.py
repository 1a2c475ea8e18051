"""Nodes and links as users type them: in a column, or on a command line."""

from typing import TYPE_CHECKING

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError, notify
from byway._graph.data import GraphData
from byway._graph.labels import PLAIN_INTEGER, Labels, typed_integer
from byway._graph.weights import Place

if TYPE_CHECKING:
    from byway._io.files.text.columns import Column

NONE = -1


def node_numbers(labels: Labels, column: "Column", place: Place, optional: bool = False) -> Longs:
    """The nodes that a column names, whether the graph's labels are numbers or text."""
    from byway._io.files.text.columns import NO_VALUE

    integers = column.integers()
    if integers is not None and (found := labels.lookup.find_integers(integers)).min(initial=0) >= 0:
        return found
    texts = column.texts()
    numbers = {text: labels.lookup.find(labels.typed(text)) for text in dict.fromkeys(texts)}
    for text, number in numbers.items():
        if number < 0 and text and not (optional and text.lower() in NO_VALUE):
            labels.refuse(text, place(texts.index(text)))
        if number < 0 and not optional:
            raise InputError(f"{place(texts.index(text))}: a node is missing; fill it in, or remove the row.")
    return np.maximum(np.array([numbers[text] for text in texts], np.int64), NONE)


def typed_link(data: GraphData, text: str) -> int:
    """A link's id, a file's own id that is not a number, or the two ends with a comma between them."""
    owners = [] if PLAIN_INTEGER.fullmatch(text) else data.own_id_owners(text)
    if len(owners) == 1 and data.link_names and text in (data.link_names[owners[0]], *data.twin_ids.get(owners[0], ())):
        return owners[0]
    if (whole := typed_integer(text)) is not None:
        return data.link_number(whole)
    for at in (at for at, letter in enumerate(text) if letter == ","):
        ends = data.labels.typed(text[:at].strip()), data.labels.typed(text[at + 1 :].strip())
        if text.count(",") == 1 or all(data.labels.lookup.find(end) >= 0 for end in ends):
            return data.link_number(ends)
    if data.names_link(keyed := tuple(data.labels.typed(part.strip()) for part in text.split(","))):
        return data.link_number(keyed)
    return data.link_number(text)


def note_position(data: GraphData, text: str, remedy: str) -> bool:
    """Says so if a number that was taken for a link's position is another link's own id."""
    position = typed_integer(text)
    owners = data.own_id_owners(text)
    if position is None or not owners or owners == [position]:
        return False
    notify(
        f"{text} was taken for a position, counted from 0: {data.describe_link(position)}. It is also the file's "
        f"own id for {data.describe_link(owners[0])}; for that one, {remedy}."
    )
    return True
