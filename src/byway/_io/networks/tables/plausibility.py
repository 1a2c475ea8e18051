"""Slips that leave a file readable, but make it mean something else than its author did."""

import re
import unicodedata
from typing import Any

import numpy as np

from byway._core.errors import InputError, remark, show, show_all
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._io.files.tables.sheet import Sheet

_ARROW = re.compile(r"<?[-=]{1,3}>?|[\u2192\u2194]")
_ROUNDED_ID = re.compile(r"E\+[0-9]{2}\0")
_MANTISSA = re.compile(r"-?[0-9](?:[.,][0-9]+)?E\+[0-9]{2}")
_POINT = re.compile(r"\.0?\0")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]| (?= )")


def check_ids(builder: GraphBuilder) -> None:
    """Ids are never changed, so a slip of spelling splits a node in two, and rounding joins two."""
    labels: tuple[Any, ...] = builder.labels.values
    try:
        text, mixed = "\0".join(labels) + "\0", False
    except TypeError:
        if str not in map(type, labels):
            return
        text, mixed = "\0".join(map(str, labels)) + "\0", True
    if _ROUNDED_ID.search(text) and (rounded := next(filter(_MANTISSA.fullmatch, text.split("\0")), None)):
        raise InputError(
            f"{_first_place(builder, rounded)}: node {show(rounded)} is a long id that a spreadsheet has rounded, "
            "which can join different nodes. Format the ids as text there, and save it again from the original."
        )
    plain = text if text.isascii() and "  " not in text else _INVISIBLE.sub("", unicodedata.normalize("NFKC", text))
    folded = _POINT.sub("\0", plain.casefold())
    if (folded == text and not mixed) or len(set(keys := folded.split("\0"))) > len(labels):
        return
    seen: dict[str, object] = {}
    pairs = [
        (seen[key], label) for label, key in zip(labels, keys, strict=False) if seen.setdefault(key, label) != label
    ]
    for first, second in pairs[:1]:
        if all(_is_slip(str(one), str(other)) for one, other in pairs):
            raise InputError(
                f"{_first_place(builder, second)}: {show(second)} is all but the same as the node {show(first)}. "
                "If they are one, spell them alike; if they are two, rename one."
            )
        remark("ids", f"case counts, so {show(first)} and {show(second)} are two nodes")


def _is_slip(one: str, other: str) -> bool:
    """Short codes, and those in mixed case such as "aBx", may differ by their case alone."""
    if one == other or one.casefold() != other.casefold():
        return True
    return len(one) > 2 and {one, other} <= {one.lower(), one.upper(), one.title(), one.capitalize()}


def _first_place(builder: GraphBuilder, label: object) -> str:
    node = builder.labels.values.index(label)
    return builder.place(int(((builder.tail == node) | (builder.head == node)).argmax()))


def check_rows(builder: GraphBuilder, sheet: Sheet, ends: tuple[int, int], are_named: bool) -> None:
    """Looks for rows that are not links, and, unless the user has named the ends, for cells that are not nodes."""
    labels = builder.labels.values
    if not labels:
        return
    if not sheet.has_header:
        if not are_named:
            _check_split_names(builder, sheet)
        _check_first_row(builder, sheet)
    elif isinstance(labels[0], str) and sheet.names[ends[0]] in labels:
        _check_second_header(builder, sheet, labels.index(sheet.names[ends[0]]))


def _check_first_row(builder: GraphBuilder, sheet: Sheet) -> None:
    """Words are doubted only where theirs is the one link that meets no other."""
    ends, rest = [int(builder.tail[0]), int(builder.head[0])], (builder.tail[1:], builder.head[1:])
    (first, second), others = builder.labels.pick(ends), len(builder.tail) - 1
    are_numbers = (str(first), str(second)) == ("0", "1")
    if second == others > 2 and first - builder.labels.values[np.max(rest)] in (0, 1):
        what = "counts the nodes and links"
    elif others > 1 and (are_numbers or (isinstance(first, str) and len(sheet.names) == 2)) and _is_the_stray(builder):
        what = "numbers the columns" if are_numbers else "names the columns"
    else:
        return
    raise InputError(
        f"{sheet.place(0)}: cannot tell whether {show_all([first, second])} are a link. If the row {what}, remove it; "
        'if it is a link, head the ends\' columns "source" and "target".'
    )


def _is_the_stray(builder: GraphBuilder) -> bool:
    is_met = np.bincount(np.concatenate([builder.tail, builder.head])) > 1
    return np.array_equal(np.flatnonzero(~is_met[builder.tail] & ~is_met[builder.head]), [0])


def _check_split_names(builder: GraphBuilder, sheet: Sheet) -> None:
    (second,) = builder.labels.pick([builder.head[0]])
    if not isinstance(second, str) or len(sheet.names) < 3:
        return
    if _ARROW.fullmatch(second) and np.all(builder.head == builder.head[0]):
        raise InputError(f"{sheet.place(0)}: {show(second)} is no node; give {Option.target_column:3}.")
    if len(sheet.names) > 3 and sheet.column(2).delimiter in (None, " ") and not sheet.column(2).is_numeric():
        raise InputError(
            f"{sheet.place(0)}: column 3 holds words. If they are the rest of a name, put names in quotes; if not, "
            f"give {Option.target_column:2}."
        )


def _check_second_header(builder: GraphBuilder, sheet: Sheet, node: int) -> None:
    for row in np.flatnonzero(builder.tail == node)[:10].tolist():
        if all(sheet.column(index).texts(slice(row, row + 1)) == [name] for index, name in enumerate(sheet.names)):
            raise InputError(f"{sheet.place(row)}: this repeats the header, as when files are joined; remove it.")
