"""Which way links go: by the user's word, the file's, a column's, or else a guess that is reported."""

import re
from collections.abc import Collection

import numpy as np

from byway._core.arrays import Flags, Ints
from byway._core.errors import InputError, counted, notify, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._io.files.options import Options
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.tables.direction_codes import (
    AGAINST,
    ALONG,
    BOTH,
    SHUT,
    DirectionColumn,
    Ways,
    direction_columns,
    possible_direction_columns,
    read_direction_column,
)
from byway._io.networks.tables.reverses import reverse_rows

_SAYS_DIRECTED = re.compile(r"\bdirected (?:multi)?(?:graph|network)|\A% asym\b", re.IGNORECASE)
_SAYS_UNDIRECTED = re.compile(r"\bundirected (?:multi)?(?:graph|network)|\A% sym\b", re.IGNORECASE)
_LISTED = 12
_CODES = "write yes, no or -1 (against the order of the ends) throughout, or closed"


def set_direction(builder: GraphBuilder, options: Options, stated: Flags | bool | None) -> None:
    """`stated` is the file's word on whether its links are directed."""
    directed = stated if options.directed is None else bool(options.directed)
    if directed is None:
        reverses = _reverses(builder)
        directed = _are_mostly_paired(builder, reverses)
        if len(builder.tail):
            kind, which = ("directed", "their") if directed else ("undirected", "no")
            other = f"{Option.directed:{not directed}}"
            notify(f"{builder.name}: read as {kind}, as most links have {which} reverse listed. If not, give {other}.")
        if not directed:
            _note_unequal_reverses(builder, reverses)
    elif not np.any(directed) and _are_mostly_paired(builder, _reverses(builder)):
        notify(
            f"{builder.name}: most links are listed in both directions. As undirected links these are parallel, "
            f"and fail one at a time; {Option.directed} may be what you want."
        )
    builder.two_way = np.logical_not(directed)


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
                f"{column.legend} does not say whether the link is directed; in {show(column.name)}, {codes}. "
                f"Or name your own codes, with {Option.direction_codes}."
            )
        if column.ways is None:
            notify(
                f"{column.legend} is no known code of direction, so column {show(column.name)} was not read. If it "
                f"marks one-way links, give {Option.direction_column:{show(column.name)}} and "
                f"{Option.direction_codes}."
            )
        elif best and column.kind != "dir_flag" and not np.array_equal(column.ways, best.ways):  # type: ignore[arg-type]
            notify(
                f"{sheet.title}: column {show(column.name)} disagrees with {show(best.name)}, and was not read. "
                f"To follow it, give {Option.direction_column:{show(column.name)}}."
            )
    return best


def follow_column(builder: GraphBuilder, column: DirectionColumn, ways: Ways, may_be_paired: bool) -> Ways:
    """Where two-way streets have a row for each direction, as in OSMnx, each of those rows is one-way."""
    two_way = ways == BOTH
    if column.kind == "directed":
        if two_way.all():
            set_direction(builder, Options(), False)
        return ways
    note = ""
    # In a timetable, "direction" is 0 on the way out and 1 on the way back.
    rows = ways != SHUT if column.kind == "direction" and not np.any(ways == AGAINST) else two_way
    if may_be_paired and _are_mostly_paired(builder, reverses := _reverses(builder, rows), rows):
        ways = ways.copy()
        ways[rows] = np.where((reverses < 0) & (builder.tail != builder.head)[rows], ways[rows], ALONG)
        if column.kind == "oneway" and np.all(ways == ALONG):
            return ways
        note = " A two-way link that has a row for each direction is one-way in each."
    notify(
        f"{builder.name}: by column {show(column.name)}, {count_ways(ways)}: {column.legend}.{note}", routine=not note
    )
    return ways


def note_overruled(builder: GraphBuilder, column: DirectionColumn, ways: Ways, by: str) -> None:
    """For a column that the user's or the file's word has set aside, if that made a difference."""
    differs = ways != np.where(builder.two_way, BOTH, ALONG)
    if np.any(differs & (ways == BOTH)):
        differs &= (ways != BOTH) | ((_reverses(builder) < 0) & (builder.tail != builder.head))
    if differs.any():
        remedy = f"leave out {by}" if by.startswith("--") else "read the links as a table"
        notify(
            f"{builder.name}: {by} sets column {show(column.name)} aside, which gives another direction to "
            f"{counted(int(differs.sum()), 'link')} ({builder.place(int(differs.argmax()))}). To follow it, {remedy}."
        )


def note_no_direction(sheet: Sheet, taken: Collection[int], is_assumed: bool) -> None:
    """For a layer. Unless two-way lines are assumed here, another notice has said how they were read."""
    possible = possible_direction_columns(sheet, taken)
    said = f"{sheet.title}: found no column of directions{', so every line is two-way' * is_assumed}."
    if possible:
        listed = ", ".join(possible[:_LISTED]) + f" and {len(possible) - _LISTED:,} more" * (len(possible) > _LISTED)
        notify(
            f"{said} These could hold one: {listed}. To use one, give {Option.direction_column} and "
            f"{Option.direction_codes}."
        )
    elif is_assumed:
        notify(said)


def set_ways(builder: GraphBuilder, ways: Ways) -> None:
    builder.two_way = ways != ALONG
    builder.closed = ((ways & ALONG) == 0, ways == SHUT)


def turned(ways: Ways) -> Ways:
    return np.array([SHUT, AGAINST, ALONG, BOTH], np.uint8)[ways]


def count_ways(ways: Ways) -> str:
    shut, both = int((ways == SHUT).sum()), int((ways == BOTH).sum())
    return f"{len(ways) - shut - both:,} of {len(ways):,} links are one-way" + (f" and {shut:,} closed" if shut else "")


def _reverses(builder: GraphBuilder, links: Flags | slice = slice(None)) -> Ints:
    """Where each row has a circuit of its own, and over a tenth have no reverse, the rest are mere parallels."""
    reverses = reverse_rows(builder.tail[links], builder.head[links], len(builder.labels))
    circuits = builder.columns.role("circuit")
    if circuits is not None and len(set(circuits[links].tolist())) == len(reverses):
        is_single = (reverses < 0) & (builder.tail != builder.head)[links]
        if 10 * np.count_nonzero(is_single) > len(reverses):
            reverses[:] = -1
    return reverses


def _are_mostly_paired(builder: GraphBuilder, reverses: Ints, links: Flags | slice = slice(None)) -> bool:
    return bool(2 * np.count_nonzero(reverses >= 0) > np.count_nonzero((builder.tail != builder.head)[links]))


def _note_unequal_reverses(builder: GraphBuilder, reverses: Ints) -> None:
    if not isinstance(builder.weights, np.ndarray):
        return
    rows = np.flatnonzero(reverses >= 0)
    unequal = rows[builder.weights[rows] != builder.weights[reverses[rows]]]
    if len(unequal):
        row, other = int(unequal[0]), int(reverses[unequal[0]])
        tail, head = map(show, builder.labels.pick([builder.tail[row], builder.head[row]]))
        notify(
            f"{builder.place(row)} has {tail} to {head} at {builder.weights[row]}, and {builder.place(other)} has the "
            f"reverse at {builder.weights[other]}. As two-way links, the lesser serves both ways. "
            f'If each holds for one direction, add a column "oneway" that says yes for them ({len(unequal):,} rows).'
        )
