"""Which way links go: by the user's word, the file's, a column's, or else by whether they have their reverses."""

import re
from collections.abc import Collection

import numpy as np

from byway._core.arrays import Flags, Ints
from byway._core.errors import InputError, remark, show, show_all
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Shapes
from byway._io.files.options import Options
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.tables.direction_codes import (
    AGAINST,
    ALONG,
    BOTH,
    SHUT,
    SPECIFIED,
    DirectionColumn,
    Ways,
    direction_columns,
    may_hold_directions,
    read_direction_column,
)
from byway._io.networks.tables.reverses import reverse_rows

_SAYS_DIRECTED = re.compile(r"\bdirected (?:multi)?(?:graph|network)|\A% asym\b", re.IGNORECASE)
_SAYS_UNDIRECTED = re.compile(r"\bundirected (?:multi)?(?:graph|network)|\A% sym\b", re.IGNORECASE)
_CODES = "write yes, no or -1 (against the order of the ends) throughout, or closed"


def set_direction(builder: GraphBuilder, options: Options, stated: Flags | bool | None) -> Ints | None:
    """`stated` is the file's word. If links are two-way only for want of one, gives each one's reverse."""
    directed, reverses = stated if options.directed is None else bool(options.directed), None
    if directed is None:
        directed = _are_mostly_paired(builder, reverses := _reverses(builder))
        kind, which = ("one-way", "their") if directed else ("two-way", "no")
        remark("direction", f"{kind}, as most links have {which} reverse listed")
    elif not np.any(directed) and _are_mostly_paired(builder, _reverses(builder)):
        remark("direction", "two-way, so a link and its listed reverse are parallel, and fail one at a time")
    builder.two_way = np.logical_not(directed)
    return None if np.any(directed) else reverses


def stated_in_remarks(sheet: Sheet) -> bool | None:
    """Whether links are directed, by a comment as SNAP and KONECT write it."""
    return False if _SAYS_UNDIRECTED.search(sheet.remarks) else True if _SAYS_DIRECTED.search(sheet.remarks) else None


def find_direction_column(sheet: Sheet, is_needed: bool) -> DirectionColumn | None:
    """The surest column of direction codes."""
    found = [column for index in direction_columns(sheet) if (column := read_direction_column(sheet, index))]
    best = next((column for column in found if column.ways is not None), None)
    for column in found if is_needed else ():
        if column.ways is None and (column.kind == "directed" or (not best and column.kind != "direction")):
            codes = _CODES if column.kind == "oneway" else "write 1 or 0 throughout"
            raise InputError(
                f"{column.legend} does not say whether the link is directed; in {show(column.name)}, {codes}. "
                f"Or name your own codes, with {Option.direction_codes}."
            )
    return best


def refuse_disagreement(sheet: Sheet, best: DirectionColumn) -> None:
    for index in direction_columns(sheet):
        column = None if sheet.names[index] == best.name else read_direction_column(sheet, index)
        if column is not None and column.ways is not None and column.kind != "dir_flag":
            # Beside "directed", a two-way street may have an arc each way.
            differs = (column.ways != best.ways) & ((column.ways != BOTH) | (best.kind != "directed"))
            differs[sheet.column(index).gaps()] = False
            if differs.any():
                raise InputError(
                    f"{sheet.place(int(differs.argmax()))}: columns {show(best.name)} and {show(column.name)} give "
                    f"different directions; choose one with {Option.direction_column}."
                )


def refuse_unread_codes(sheet: Sheet, taken: Collection[int]) -> None:
    """For links that are about to be two-way, as no column was understood to say otherwise."""
    for index in (index for index in sheet.others(taken) if may_hold_directions(sheet, index)):
        name, codes = show(sheet.names[index]), show_all(sorted(filter(None, sheet.column(index).coded()[0])))
        known = read_direction_column(sheet, index, "oneway")
        more = f" and {Option.direction_codes}" * (known is None or known.ways is None)
        raise InputError(
            f"{sheet.title}: column {name} ({codes}) may mark one-way links. If it does, give "
            f"{Option.direction_column:{name}}{more}; if not, give {Option.ignore_columns:{name}}."
        )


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
    if (
        may_be_paired
        and column.kind != SPECIFIED
        and _are_mostly_paired(builder, reverses := _reverses(builder, rows), rows)
    ):
        ways = ways.copy()
        ways[rows] = np.where((reverses < 0) & (builder.tail != builder.head)[rows], ways[rows], ALONG)
        note = "; a two-way link that has a row for each direction is one-way in each"
    remark("direction", f"by column {show(column.name)}: {column.legend}{note}")
    return ways


def set_ways(builder: GraphBuilder, ways: Ways) -> None:
    builder.two_way = ways != ALONG
    builder.closed = ((ways & ALONG) == 0, ways == SHUT)


def turned(ways: Ways) -> Ways:
    return np.array([SHUT, AGAINST, ALONG, BOTH], np.uint8)[ways]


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


def refuse_unequal_reverses(builder: GraphBuilder, reverses: Ints, shapes: Shapes | None) -> None:
    """As two-way links, the lesser would serve both ways. Lines of different lengths are plainly two roads."""
    if not isinstance(builder.weights, np.ndarray):
        return
    is_open = ~(np.isnan(builder.weights) | builder.closed[0])
    rows = np.flatnonzero((reverses >= 0) & is_open & is_open[reverses])
    rows = rows[builder.weights[rows] != builder.weights[reverses[rows]]]
    if len(rows) and shapes is not None and len(shapes) == len(reverses):
        lengths = shapes.lengths(np.hypot(*np.diff(shapes.points, axis=0).T))
        rows = rows[np.isclose(lengths[rows], lengths[reverses[rows]], rtol=1e-4, atol=0)]
    if len(rows):
        row, other = int(rows[0]), int(reverses[rows[0]])
        tail, head = map(show, builder.labels.pick([builder.tail[row], builder.head[row]]))
        raise InputError(
            f"{builder.place(row)} has {tail} to {head} at {builder.weights[row]:.15g}, and "
            f"{builder.place(other).removeprefix(builder.name + ', ')} has the reverse at "
            f"{builder.weights[other]:.15g}, but most links have no reverse. Give {Option.directed} if every link is "
            f"one-way, or {Option.directed:False} if these are parallel two-way links; or add a column "
            f'"oneway" that says yes for such rows ({len(rows):,} in all).'
        )
