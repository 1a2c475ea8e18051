"""Slips that leave a file readable, but make it mean something else than its author did."""

import re
import unicodedata
from typing import Any

import numpy as np

from byway._core.errors import InputError, notify, show, show_all
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._io.files.tables.sheet import Sheet

_ARROW = re.compile(r"<?[-=]{1,3}>?|[\u2192\u2194]")
_ROUNDED_ID = re.compile(r"E\+[0-9]{2}\0")
_POINT = re.compile(r"\.0?\0")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]| (?= )")


def check_ids(builder: GraphBuilder) -> None:
    """Ids are never changed, so a slip of spelling splits a node in two, and rounding joins two. That is said."""
    labels: tuple[Any, ...] = builder.labels.values
    try:
        text, mixed = "\0".join(labels) + "\0", False
    except TypeError:
        if str not in map(type, labels):
            return
        text, mixed = "\0".join(map(str, labels)) + "\0", True
    if rounded := _ROUNDED_ID.search(text):
        first = text[text.rfind("\0", 0, rounded.start()) + 1 : rounded.end() - 1]
        notify(
            f"{builder.name}: node {show(first)} looks like a long id that a spreadsheet has rounded, which can "
            "join different nodes. Format the ids as text there, and save it again."
        )
    folded = text if text.isascii() and "  " not in text else _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    folded = _POINT.sub("\0", folded.casefold())
    if (folded == text and not mixed) or len(set(keys := folded.split("\0"))) > len(labels):
        return
    seen: dict[str, object] = {}
    for label, key in zip(labels, keys, strict=False):
        if seen.setdefault(key, label) != label:
            notify(
                f"{builder.name}: {show(seen[key])} and {show(label)} are two nodes. If they are one, spell them alike."
            )
            return


def check_rows(builder: GraphBuilder, sheet: Sheet, ends: tuple[int, int]) -> None:
    """Looks for rows of an edge table that are not links, and for cells that are not nodes."""
    labels = builder.labels.values
    if not labels:
        return
    if not sheet.has_header:
        _check_first_row(builder, sheet)
        if ends == (0, 1):
            _check_split_names(builder, sheet)
    elif isinstance(labels[0], str) and sheet.names[ends[0]] in labels:
        _check_second_header(builder, sheet, labels.index(sheet.names[ends[0]]))


def _check_first_row(builder: GraphBuilder, sheet: Sheet) -> None:
    ends, rest = [int(builder.tail[0]), int(builder.head[0])], (builder.tail[1:], builder.head[1:])
    (first, second), others = builder.labels.pick(ends), len(builder.tail) - 1
    if (str(first), str(second)) == ("0", "1") and others > 1 and not np.isin(rest, ends).any():
        what = "numbers the columns"
    elif second == others > 2 and first - builder.labels.values[np.max(rest)] in (0, 1):
        what = "counts the nodes and links"
    elif isinstance(first, str) and len(sheet.names) == 2:
        what = "names the columns"
    else:
        return
    notify(f"{sheet.place(0)}: {show_all([first, second])} were read as a link. If the row {what}, put # before it.")


def _check_split_names(builder: GraphBuilder, sheet: Sheet) -> None:
    (second,) = builder.labels.pick([builder.head[0]])
    if not isinstance(second, str) or len(sheet.names) < 3:
        return
    if _ARROW.fullmatch(second) and np.all(builder.head == builder.head[0]):
        raise InputError(f"{sheet.place(0)}: {show(second)} is no node; give {Option.target_column:3}.")
    if not sheet.column(2).is_numeric():
        notify(f"{sheet.place(0)}: column 3 holds no numbers. If it is the rest of a name, put names in quotes.")


def _check_second_header(builder: GraphBuilder, sheet: Sheet, node: int) -> None:
    for row in np.flatnonzero(builder.tail == node)[:10].tolist():
        if all(sheet.column(index).texts(slice(row, row + 1)) == [name] for index, name in enumerate(sheet.names)):
            raise InputError(f"{sheet.place(row)}: this repeats the header, as when files are joined; remove it.")
