"""Nodes and links as users type them: in a column, or on a command line."""

from typing import TYPE_CHECKING

import numpy as np

from byway._core.arrays import Longs
from byway._core.errors import InputError
from byway._core.options import Typed
from byway._graph.data import GraphData
from byway._graph.labels import Labels, typed_integer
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


def node_number(data: GraphData, node: object) -> int:
    """From its label; from how that is typed; or from a place, written @LON,LAT."""
    if (number := data.labels.lookup.find(node)) >= 0:
        return number
    if not isinstance(node, str) or not node.startswith("@"):
        return data.labels.number(data.labels.typed(str(node)) if isinstance(node, Typed) else node)
    from byway._scenario.points.coordinates import typed_node

    return typed_node(data, str(node))


def typed_id(data: GraphData, text: str) -> str:
    """The file's own id, if that is what the text names a link by. Otherwise it is empty."""
    if typed_integer(text) is None and data.own_id_owners(text):
        return text
    return text.removeprefix("id:").strip() if text.startswith("id:") else ""


def street_links(data: GraphData, text: str) -> list[int]:
    """Those of the street with this name, unless a link has it as its id."""
    if "name" not in data.columns.roles or data.own_id_owners(text):
        return []
    from byway._scenario.streets import links_of_street

    return links_of_street(data, text)


def typed_links(data: GraphData, text: str, for_id: str | None = "") -> list[int]:
    """By a position, an own id that is no number or follows "id:", a street's name, or two ends and a comma.

    A number that is one link's position and another's id is refused, unless "position:" precedes it. `for_id` adds a
    way to say that ids are meant; with None, a number is surely a position.
    """
    own = typed_id(data, text)
    if own and (own != text or data.link_names or "," not in text):
        return data.links_with_id(own)
    if (whole := typed_integer(text.removeprefix("position:").strip())) is not None:
        link, owners = data.link_number(whole), data.own_id_owners(text.strip()) if for_id is not None else []
        if others := [owner for owner in owners if owner != link]:
            raise InputError(
                f"{text} is the position of {data.describe_link(link)}, counted from 0, and also the file's own id of "
                f"{data.describe_link(others[0])}. Write position:{whole} for the first, or id:{whole} for the "
                f"second{for_id}."
            )
        return [link]
    if links := street_links(data, text):
        return links
    for at in (at for at, letter in enumerate(text) if letter == ","):
        ends = data.labels.typed(text[:at].strip()), data.labels.typed(text[at + 1 :].strip())
        if all(data.labels.lookup.find(end) >= 0 for end in ends) or (text.count(",") == 1 and not own):
            return [data.link_number(ends)]
    if data.names_link(keyed := tuple(data.labels.typed(part.strip()) for part in text.split(","))):
        return [data.link_number(keyed)]
    return data.link_numbers([text])
