"""Which way links go."""

import re

import numpy as np

from byway._arrays import Flags
from byway._errors import InputError, notify, show
from byway._graph.draft import Draft
from byway._reading.options import Options
from byway._reading.tables.headers import words
from byway._reading.tables.sheet import Sheet

_DIRECTED = {"1": True, "true": True, "yes": True, "directed": True, "t": True, "y": True}
_DIRECTED |= {"0": False, "false": False, "no": False, "undirected": False, "f": False, "n": False}
_SAYS_DIRECTED = re.compile(r"\bdirected (?:multi)?(?:graph|network)|\A% asym\b", re.IGNORECASE)
_SAYS_UNDIRECTED = re.compile(r"\bundirected (?:multi)?(?:graph|network)|\A% sym\b", re.IGNORECASE)


def set_direction(draft: Draft, options: Options, stated: Flags | bool | None) -> None:
    """`stated` is the file's word on whether its links are directed."""
    directed = stated if options.directed is None else bool(options.directed)
    if directed is None:
        directed = _mostly_listed_both_ways(draft)
        if len(draft.tail):
            kind, other, which = ("directed", "undirected", "their") if directed else ("undirected", "directed", "no")
            notify(f"{draft.name}: read as {kind}, as most links have {which} reverse listed. If not, give --{other}.")
    elif not np.any(directed) and _mostly_listed_both_ways(draft):
        notify(
            f"{draft.name}: most links are listed in both directions. As undirected links these are parallel, "
            "and fail one at a time; --directed may be what you want."
        )
    draft.two_way = np.logical_not(directed)


def set_table_direction(draft: Draft, sheet: Sheet, options: Options) -> None:
    stated = None if options.directed is not None else _stated_in_table(draft, sheet)
    set_direction(draft, options, stated)
    unread = [name for name in sheet.names if {"reverse", "backward", "direction", "dir"}.intersection(words(name))]
    if unread and stated is None and np.any(draft.two_way):
        notify(
            f"{sheet.title}: column {show(unread[0])} was not read, so every link is alike in both directions. "
            "If they differ, give each direction a row of its own, and --directed."
        )


def _stated_in_table(draft: Draft, sheet: Sheet) -> Flags | bool | None:
    """From a "directed" column, Gephi's "Type", a road's "oneway", or a comment as SNAP and KONECT write it."""
    column, kinds = sheet.named("directed"), sheet.named("type")
    if column is None and kinds is not None and {kind.lower() for kind in kinds.sample()} <= {"directed", "undirected"}:
        column = kinds
    if column is not None and any(texts := column.texts()):
        return _flags(texts, sheet)
    for name, means_directed in (("oneway", True), ("two_way", False), ("bidirectional", False)):
        column = sheet.named(name)
        if column is not None and any(texts := column.texts()):
            one_way: Flags = _flags([text or "no" for text in texts], sheet) == means_directed
            if _mostly_listed_both_ways(draft, ~one_way):  # as in OSMnx, where each direction has its row already
                return True
            counts = f"{one_way.sum():,} of {len(one_way):,}"
            notify(f'{sheet.title}: by column "{name}", {counts} links are one-way. If not, give --directed.')
            return one_way
    return False if _SAYS_UNDIRECTED.search(sheet.remarks) else True if _SAYS_DIRECTED.search(sheet.remarks) else None


def _flags(texts: list[str], sheet: Sheet) -> Flags:
    for row, text in enumerate(texts):
        if text.lower() not in _DIRECTED:
            problem = f"{show(text)} does not say whether the link is directed"
            raise InputError(f"{sheet.place(row)}: {problem}; write 1 or 0, or give --directed or --undirected.")
    return np.array([_DIRECTED[text.lower()] for text in texts])


def _mostly_listed_both_ways(draft: Draft, links: Flags | slice = slice(None)) -> bool:
    tail, head = draft.tail[links], draft.head[links]
    keys = np.minimum(tail, head).astype(np.int64)
    keys <<= 32
    keys += 2 * np.maximum(tail, head) + (tail < head)
    keys = keys[tail != head]
    keys.sort()
    turns = np.flatnonzero((keys[:-1] ^ keys[1:]) == 1)  # where one direction's links end and the other's begin
    paired = keys.searchsorted(keys[turns + 1], "right") - keys.searchsorted(keys[turns])
    return bool(2 * paired.sum() > len(keys))
