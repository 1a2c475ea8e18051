"""Which way links go: by the user's word, the file's, a column's, or else a guess that is reported."""

import re

import numpy as np

from byway._arrays import Flags, Longs
from byway._errors import InputError, counted, notify, show
from byway._graph.draft import Draft
from byway._reading.options import Options
from byway._reading.tables.direction_codes import (
    AGAINST,
    ALONG,
    BOTH,
    SHUT,
    DirectionColumn,
    Ways,
    direction_columns,
    read_direction_column,
)
from byway._reading.tables.sheet import Sheet

_SAYS_DIRECTED = re.compile(r"\bdirected (?:multi)?(?:graph|network)|\A% asym\b", re.IGNORECASE)
_SAYS_UNDIRECTED = re.compile(r"\bundirected (?:multi)?(?:graph|network)|\A% sym\b", re.IGNORECASE)
_CODES = "write yes, no or -1 (against the order of the ends) throughout"


def set_direction(draft: Draft, options: Options, stated: Flags | bool | None) -> None:
    """`stated` is the file's word on whether its links are directed."""
    directed = stated if options.directed is None else bool(options.directed)
    if directed is None:
        paired, links, ends = _count_paired(draft)
        directed = 2 * paired > links
        if len(draft.tail):
            kind, other, which = ("directed", "undirected", "their") if directed else ("undirected", "directed", "no")
            notify(f"{draft.name}: read as {kind}, as most links have {which} reverse listed. If not, give --{other}.")
        if paired and not directed:
            _note_unequal_reverses(draft, ends)
    elif not np.any(directed) and _mostly_listed_both_ways(draft):
        notify(
            f"{draft.name}: most links are listed in both directions. As undirected links these are parallel, "
            "and fail one at a time; --directed may be what you want."
        )
    draft.two_way = np.logical_not(directed)


def stated_in_remarks(sheet: Sheet) -> bool | None:
    """Whether links are directed, by a comment as SNAP and KONECT write it."""
    return False if _SAYS_UNDIRECTED.search(sheet.remarks) else True if _SAYS_DIRECTED.search(sheet.remarks) else None


def find_direction_column(sheet: Sheet, is_needed: bool) -> DirectionColumn | None:
    """The surest column of direction codes. Any other that says something else is named."""
    found = [column for index in direction_columns(sheet) if (column := read_direction_column(sheet, index))]
    best = next((column for column in found if column.ways is not None), None)
    for column in found:
        if (
            column.ways is None
            and is_needed
            and (column.kind == "directed" or (not best and column.kind != "direction"))
        ):
            codes = _CODES if column.kind == "oneway" else "write 1 or 0 throughout"
            raise InputError(
                f"{column.legend} does not say whether the link is directed; in {show(column.name)}, {codes}."
            )
        if column.ways is None:
            notify(
                f"{column.legend} is no known code of direction, so column {show(column.name)} was not read. "
                f'If it marks one-way links, name it "oneway", and {_CODES}.'
            )
        elif best and column.kind != "dir_flag" and not np.array_equal(column.ways, best.ways):  # type: ignore[arg-type]
            notify(
                f"{sheet.title}: column {show(column.name)} disagrees with {show(best.name)}, and was not read. "
                f"To follow it, remove {show(best.name)}."
            )
    return best


def follow_column(draft: Draft, column: DirectionColumn, ways: Ways, may_be_paired: bool) -> Ways:
    """Where two-way streets have a row for each direction, as in OSMnx, each of those rows is one-way."""
    two_way = ways == BOTH
    if column.kind == "directed":
        if two_way.all():
            set_direction(draft, Options(), False)
        return ways
    note = ""
    if may_be_paired and _mostly_listed_both_ways(draft, two_way):
        alone = two_way & (reverse_rows(draft) < 0) & (draft.tail != draft.head)
        ways = np.where(two_way & ~alone, ALONG, ways).astype(np.uint8)
        if column.kind == "oneway" and np.all(ways == ALONG):
            return ways
        note = " A two-way link that has a row for each direction is one-way in each."
    notify(f"{draft.name}: by column {show(column.name)}, {count_ways(ways)}: {column.legend}.{note}")
    return ways


def note_overruled(draft: Draft, column: DirectionColumn, ways: Ways, by: str) -> None:
    """For a column that the user's or the file's word has set aside, if that made a difference."""
    differs = ways != np.where(draft.two_way, BOTH, ALONG)
    if np.any(differs & (ways == BOTH)):
        differs &= (ways != BOTH) | ((reverse_rows(draft) < 0) & (draft.tail != draft.head))
    if differs.any():
        remedy = f"leave out {by}" if by.startswith("--") else "read the links as a table"
        notify(
            f"{draft.name}: {by} sets column {show(column.name)} aside, which gives another direction to "
            f"{counted(int(differs.sum()), 'link')} ({draft.place(int(differs.argmax()))}). To follow it, {remedy}."
        )


def set_ways(draft: Draft, ways: Ways) -> None:
    draft.two_way = ways != ALONG
    draft.closed = ((ways & ALONG) == 0, ways == SHUT)


def turned(ways: Ways) -> Ways:
    return np.array([SHUT, AGAINST, ALONG, BOTH], np.uint8)[ways]


def count_ways(ways: Ways) -> str:
    shut, both = int((ways == SHUT).sum()), int((ways == BOTH).sum())
    return f"{len(ways) - shut - both:,} of {len(ways):,} links are one-way" + (f" and {shut:,} closed" if shut else "")


def reverse_rows(draft: Draft, links: Longs | slice = slice(None)) -> Longs:
    """For each of these links, the place among them of one that is listed from its head to its tail, or -1."""
    tail, head = draft.tail[links].astype(np.int64), draft.head[links].astype(np.int64)
    keys, wanted = tail << 32 | head, head << 32 | tail
    order, asking = np.argsort(keys), np.argsort(wanted)
    rows = np.empty(len(keys), np.int64)
    rows[asking] = order[np.minimum(keys[order].searchsorted(wanted[asking]), len(keys) - 1)]
    return np.where((keys[rows] == wanted) & (tail != head), rows, -1)


def _note_unequal_reverses(draft: Draft, ends: Longs) -> None:
    """`ends` holds both ends of every pair of rows that are each other's reverse."""
    if not isinstance(draft.weights, np.ndarray):
        return
    is_end = np.zeros(len(draft.labels), np.bool_)
    is_end[ends] = True
    rows = np.flatnonzero(is_end[draft.tail] & is_end[draft.head])
    reverse, weights = reverse_rows(draft, rows), draft.weights[rows]
    unequal = np.flatnonzero((reverse >= 0) & (weights != weights[reverse]))
    if len(unequal):
        row, other = int(rows[unequal[0]]), int(rows[reverse[unequal[0]]])
        tail, head = map(show, draft.labels.pick([draft.tail[row], draft.head[row]]))
        notify(
            f"{draft.place(row)} has {tail} to {head} at {draft.weights[row]}, and {draft.place(other)} has the "
            f"reverse at {draft.weights[other]}. As two-way links, the lesser serves both ways. "
            f'If each holds for one direction, add a column "oneway" that says yes for them ({len(unequal):,} rows).'
        )


def _mostly_listed_both_ways(draft: Draft, links: Flags | slice = slice(None)) -> bool:
    paired, count, _ = _count_paired(draft, links)
    return 2 * paired > count


def _count_paired(draft: Draft, links: Flags | slice = slice(None)) -> tuple[int, int, Longs]:
    """How many links have their reverse listed, how many are not loops, and the ends of the former."""
    tail, head = draft.tail[links], draft.head[links]
    keys = np.minimum(tail, head).astype(np.int64)
    keys <<= 32
    keys += 2 * np.maximum(tail, head) + (tail < head)
    keys = keys[tail != head]
    keys.sort()
    turns = np.flatnonzero((keys[:-1] ^ keys[1:]) == 1)  # where one direction's links end and the other's begin
    paired = keys.searchsorted(keys[turns + 1], "right") - keys.searchsorted(keys[turns])
    return int(paired.sum()), len(keys), np.concatenate([keys[turns] >> 32, (keys[turns] & 0xFFFFFFFF) >> 1])
