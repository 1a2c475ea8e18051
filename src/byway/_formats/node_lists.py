"""Files that name a graph's nodes and links: batches of questions, and lists of sources."""

from typing import NamedTuple

import numpy as np

from byway._arrays import Longs
from byway._errors import BywayError, InputError, UnknownError, show_all
from byway._formats.delimited import names_ends
from byway._formats.headers import key
from byway._formats.options import Options
from byway._formats.sheet import Sheet
from byway._formats.tables import read_table
from byway._formats.text.columns import Column
from byway._formats.text.source import Source
from byway._graph.data import GraphData
from byway._graph.labels import PLAIN_INTEGER, Labels
from byway._graph.weights import Place

NONE = -1
_NODE_COLUMNS = ("without_node", "failed_node", "node")
_LINK_COLUMNS = ("without_link", "failed_link", "link", "without_edge", "edge")


class Batch(NamedTuple):
    """Node and link numbers, with NONE for no failure. A column that the file lacks is None."""

    sources: Longs
    targets: Longs
    nodes: Longs | None
    links: Longs | None


def node_numbers(labels: Labels, column: Column, place: Place, optional: bool = False) -> Longs:
    """The nodes that a column names, whether the graph's labels are numbers or text."""
    integers = column.integers()
    if integers is not None and (found := labels.lookup.find_integers(integers)).min(initial=0) >= 0:
        return found
    texts = column.texts()
    numbers = {text: labels.lookup.find(labels.typed(text)) for text in dict.fromkeys(texts)}
    for text, number in numbers.items():
        if number < 0 and text:
            labels.refuse(text, place(texts.index(text)))
        if number < 0 and not optional:
            raise InputError(f"{place(texts.index(text))}: a node is missing; fill it in, or remove the row.")
    return np.maximum(np.array([numbers[text] for text in texts], np.int64), NONE)


def typed_link(data: GraphData, text: str) -> int:
    """A link's id, a file's own id that is not a number, or the two ends with a comma between them."""
    if PLAIN_INTEGER.fullmatch(text):
        return data.link_number(int(text))
    if data.link_names and data.link_names.count(text) == 1:
        return data.link_names.index(text)
    for at in (at for at, letter in enumerate(text) if letter == ","):
        ends = data.labels.typed(text[:at].strip()), data.labels.typed(text[at + 1 :].strip())
        if text.count(",") == 1 or all(data.labels.lookup.find(end) >= 0 for end in ends):
            return data.link_number(ends)
    return data.link_number(text)


def read_batch(data: GraphData, path: str, options: Options) -> Batch:
    """Columns source, target, and without_node or without_link. With no header, the third is a node."""
    sheet = read_table(Source.open(path, options), names_ends)
    ends = sheet.ends(options, flags=False)
    nodes, links = sheet.find(*_NODE_COLUMNS), sheet.find(*_LINK_COLUMNS)
    if not sheet.has_header and len(sheet.names) == 3:
        nodes = 2
    unread = [sheet.names[index] for index in sheet.others([*ends, nodes, links]) if sheet.names[index]]
    misspelt = [name for name in unread if any(word in key(name) for word in ("with", "fail"))]
    if misspelt or (unread and nodes is None and links is None):
        raise InputError(
            f"{path}: cannot tell what fails from {show_all(misspelt or unread)}; "
            'head the columns "source", "target", and "without_node" or "without_link".'
        )
    sources, targets = (node_numbers(data.labels, sheet.column(end), sheet.place) for end in ends)
    return Batch(
        sources,
        targets,
        None if nodes is None else node_numbers(data.labels, sheet.column(nodes), sheet.place, optional=True),
        None if links is None else _link_numbers(data, sheet, links),
    )


def _link_numbers(data: GraphData, sheet: Sheet, index: int) -> Longs:
    texts = sheet.column(index).texts()
    numbers = {"": NONE}
    for row, text in enumerate(texts):
        if text not in numbers:
            try:
                numbers[text] = typed_link(data, text)
            except BywayError as error:
                raise (UnknownError if isinstance(error, KeyError) else InputError)(
                    f"{sheet.place(row)}: {error}"
                ) from None
    return np.array([numbers[text] for text in texts], np.int64)
