"""Lines that share a vertex on the map, but pass each other on different levels."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import show
from byway._graph.geo.geography import Shapes
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.lines.vertices import least_of

CLEARANCE = 2.0
"""Heights that differ by less are one level, as surveyed twice."""

_SURE = "layer zlevel zlev zlvl gradeseparation gradesep possol positionparrapportausol".split()
_AMBIGUOUS = "level lvl grade gradelevel niveau nivel ebene stufe".split()  # also of classes and of slopes
_AT_ENDS = [
    tuple(pattern.format(stem) for pattern in patterns)
    for stem in (*_SURE, *_AMBIGUOUS, "lev", "elev", "elevation", "elevlevel", "z")
    for start, stop in (("f", "t"), ("from", "to"), ("start", "end"), ("begin", "end"), ("source", "target"))
    for patterns in ((start + "{}", stop + "{}"), ("{}" + start, "{}" + stop))
] + [("nodelevelf", "nodelevelt"), ("refzlevel", "nrefzlevel")]
_NO = {"", "f", "false", "no", "0", "nan", "none", "null"}
_MOST_LEVELS = 20
_TALLEST_BRIDGE = 30.0


class Kind(Enum):
    OF_LINES = auto()
    AT_ENDS = auto()
    HEIGHTS = auto()


class Levels(NamedTuple):
    kind: Kind
    values: Floats
    """By point, and NaN where unknown. A difference of 1 is another level."""
    source: str


def find_levels(sheet: Sheet, shapes: Shapes, rows: Longs, heights: Floats | None) -> list[Levels]:
    """All that the layer says of levels, for lines that come from these rows."""
    columns = {key(name): index for index, name in enumerate(sheet.names)}
    found = [_at_ends(sheet, columns, shapes, rows) or _of_lines(sheet, columns, shapes, rows)]
    return [levels for levels in (*found, _of_heights(shapes, heights)) if levels is not None]


def _whole_levels(sheet: Sheet, index: int) -> Floats | None:
    """A blank is the ground."""
    values = np.nan_to_num(sheet.column(index).loose_numbers().astype(np.float64))
    return values if np.all((np.abs(values) <= _MOST_LEVELS) & (values % 1 == 0)) else None


def _of_lines(sheet: Sheet, columns: dict[str, int], shapes: Shapes, rows: Longs) -> Levels | None:
    for name in (name for name in (*_SURE, *_AMBIGUOUS) if name in columns):
        values = _whole_levels(sheet, columns[name])
        if values is not None and np.ptp(values) and (name in _SURE or 3 * np.sum(values == 0) >= len(values)):
            if "osmid" in columns:
                values = np.where(_are_unbuilt(sheet, columns), 0, values)
            source = f"column {show(sheet.names[columns[name]])}"
            return Levels(Kind.OF_LINES, np.repeat(values[rows], shapes.sizes), source)
    return None


def _are_unbuilt(sheet: Sheet, columns: dict[str, int]) -> Flags | bool:
    """OpenStreetMap also gives a layer to ways that are neither bridge nor tunnel. Those are on the ground."""
    flags = [sheet.column(columns[name]).coded() for name in ("bridge", "tunnel") if name in columns]
    if not flags:
        return False
    return np.asarray(
        np.all([np.array([text.lower() in _NO for text in texts])[rows] for texts, rows in flags], axis=0)
    )


def _at_ends(sheet: Sheet, columns: dict[str, int], shapes: Shapes, rows: Longs) -> Levels | None:
    for pair in ([columns[name] for name in pair] for pair in _AT_ENDS if set(pair) <= columns.keys()):
        start, stop = (_whole_levels(sheet, index) for index in pair)
        if start is not None and stop is not None and np.ptp([start, stop]):
            of_points = np.repeat(rows, shapes.sizes)
            values = (start + stop)[of_points] / 2
            firsts = np.flatnonzero(np.diff(of_points, prepend=-1))
            lasts = np.append(firsts[1:], len(values)) - 1
            values[firsts], values[lasts] = start[of_points[firsts]], stop[of_points[lasts]]
            return Levels(Kind.AT_ENDS, values, "columns " + " and ".join(show(sheet.names[index]) for index in pair))
    return None


def _of_heights(shapes: Shapes, heights: Floats | None) -> Levels | None:
    """Exports write 0, or something like -9999, for a height that they lack. High above the sea, 0 is that."""
    if heights is None:
        return None
    heights = np.where(np.abs(heights) < 9000, heights, np.nan)
    measured = heights[np.abs(heights) > 0]
    if not len(measured):
        return None
    if np.median(measured) > _TALLEST_BRIDGE:
        heights[heights == 0] = np.nan
    return Levels(Kind.HEIGHTS, heights / CLEARANCE, "their heights")


def part_levels(shapes: Shapes, vertices: Longs, levels: Levels) -> Longs:
    """New ids for the vertices, each the position of its first point, so that lines which pass each other share none.

    The lines of one level at one vertex are a deck. A deck that only ends there joins the nearest that goes on.
    """
    points = np.flatnonzero((np.bincount(vertices)[vertices] > 1) & ~np.isnan(levels.values))
    points = points[np.lexsort((levels.values[points], vertices[points]))]
    rise = np.diff(levels.values[points], prepend=0)
    is_first = np.diff(vertices[points], prepend=-1) != 0
    is_first |= rise >= 1 if levels.kind is Kind.HEIGHTS else rise > 0
    decks, firsts = np.cumsum(is_first) - 1, points[is_first]
    goes_on = _goes_on(shapes, points, decks, firsts)
    if levels.kind is Kind.AT_ENDS:
        goes_on |= np.bincount(decks) > 1
    if not goes_on.any():
        return vertices
    joined = _joined_decks(vertices[firsts], levels.values[firsts], goes_on, levels.kind)
    # The lowest deck keeps the vertex, and with it the lines of no known level.
    is_raised = joined != least_of(vertices[firsts], joined)
    parted = vertices.copy()
    parted[points] = np.where(is_raised[decks], len(vertices) + joined[decks], vertices[points])
    return least_of(parted, np.arange(len(parted)))


def _goes_on(shapes: Shapes, points: Longs, decks: Longs, firsts: Longs) -> Flags:
    """Whether a deck has a line that passes through, or two that continue each other. A fork does neither."""
    inward = np.zeros(len(shapes.points), np.int64)
    inward[shapes.first[:-1]], inward[shapes.first[1:] - 1] = 1, -1
    arms, others = (shapes.points[own + inward[own]] - shapes.points[own] for own in (points, firsts[decks]))
    is_wide = (arms * others).sum(axis=1) < 0
    found: Flags = np.bincount(decks, (inward[points] == 0) | is_wide, len(firsts)) > 0
    return found


def _joined_decks(vertices: Longs, values: Floats, goes_on: Flags, kind: Kind) -> Longs:
    """The deck that each joins, which may be itself. Decks are in order of vertex, and then of level."""
    own, through = np.arange(len(vertices)), np.flatnonzero(goes_on)
    sides = through[np.clip(through.searchsorted(own) - np.array([[1], [0]]), 0, len(through) - 1)]
    gaps = np.where(vertices[sides] == vertices, np.abs(values[sides] - values), np.inf)
    nearest, gap = sides[gaps.argmin(axis=0), own], gaps.min(axis=0)
    stays = {Kind.OF_LINES: False, Kind.AT_ENDS: gap >= 1, Kind.HEIGHTS: nearest > own}[kind]
    return np.where(np.isinf(gap), vertices.searchsorted(vertices), np.where(stays, own, nearest))


def are_apart(levels: Floats, others: Floats) -> Flags:
    """From rows of levels, with one column for each source."""
    return np.asarray((np.abs(levels - others) >= 1).any(axis=1))
