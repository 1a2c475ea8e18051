"""Joining a layer's lines: by their own columns of ends, or else at the vertices that they share."""

import numbers
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, counted, remark, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.geography import Geography, Shapes
from byway._graph.labels import Labels
from byway._io.files.gis.layer import (
    LINES,
    Layer,
    need_shapely,
    parts_of,
    take_rows,
)
from byway._io.files.gis.projection import Frame
from byway._io.files.options import Options, refuse_unused
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.lines.drawing import Drawing
from byway._io.networks.lines.end_ids import builder_of_ends, place_by_lines
from byway._io.networks.lines.levels import find_levels, part_levels
from byway._io.networks.lines.near_misses import Misses, close_gaps, find_misses
from byway._io.networks.lines.overlaps import find_overlaps, suspect_segments
from byway._io.networks.lines.vertices import MILLIMETRE, close_ids, tolerance
from byway._io.networks.tables.meaning import Known

NEAR_MISS = 1.0
"""Metres."""
_OVERLAP_ROUNDS = 8


class Lines(NamedTuple):
    """A layer's single lines, in its own system."""

    shapes: Shapes
    rows: Longs
    heights: Floats | None = None
    """By point."""


def single_lines(layer: Layer) -> Lines:
    shapely = need_shapely(layer.sheet.title)
    parts, rows = parts_of(layer.geometries, LINES)
    shapes = Shapes.of_sizes(shapely.get_coordinates(parts), shapely.get_num_coordinates(parts))
    if not (sound := (np.abs(shapes.points) < 1e100).all(axis=1)).all():
        row = rows[shapes.owners[sound.argmin()]]
        raise InputError(f"{layer.sheet.place(row)}: a coordinate is no number; correct the line, or remove it.")
    heights = shapely.get_coordinates(parts, include_z=True)[:, 2] if shapely.has_z(parts).any() else None
    return Lines(shapes, rows, heights)


def line_of_each_row(layer: Layer, lines: Lines) -> Shapes:
    """One line for each feature, through all of its parts. They are put in order first, where they touch."""
    shapely, shapes, rows = need_shapely(layer.sheet.title), lines.shapes, lines.rows
    several = np.bincount(rows, minlength=len(layer.geometries)) > 1
    if several.any():
        geometries = layer.geometries.copy()
        for directed in (True, False):
            merged = shapely.line_merge(geometries[several], directed=directed)
            is_whole = shapely.get_num_geometries(merged) == 1
            geometries[several] = np.where(is_whole, merged, geometries[several])
            several[several] = ~is_whole
        shapes, rows, _ = single_lines(replace(layer, geometries=geometries))
    return Shapes.of_sizes(shapes.points, np.bincount(rows, shapes.sizes, len(layer.geometries)).astype(np.int64))


def _lengths(placed: Shapes, frame: Frame) -> Floats:
    """In metres."""
    stops, lasts = placed.points[1:].copy(), placed.first[1:-1] - 1
    stops[lasts] = placed.points[lasts]  # the leap to the next line is not wanted, and is slow to measure
    return placed.lengths(frame.metres(placed.points[:-1], stops))


def _placed(shapes: Shapes, frame: Frame) -> Shapes:
    return Shapes(frame.placed(shapes.points), shapes.first)


def _rounded(metres: NDArray[Any]) -> Floats:
    """To the millimetre, unless it is a drawing with no scale."""
    return metres.round(3 if np.median(metres) >= 1 else 9)


def join_by_ends(
    layer: Layer, ends: tuple[int, int], lines: Lines, by_row: Shapes, frame: Frame, options: Options
) -> tuple[GraphBuilder, Flags, Known]:
    sheet = layer.sheet
    refuse_unused(f"{sheet.title}, whose columns name the ends", options, "snap")
    remark("joined", f"by the ids in {' and '.join(show(sheet.names[end]) for end in ends)}")
    builder = builder_of_ends(sheet, ends, layer.in_memory)
    placed, turned = place_by_lines(builder, _placed(by_row, frame))
    builder.geography = Geography(placed)
    if len(lines.rows) == len(by_row) == len(np.unique(lines.rows)):
        levels = [own.values for own in find_levels(sheet, lines.shapes, lines.rows, lines.heights)]
        builder.levels = _middle_levels(lines.shapes, np.reshape(levels, (-1, len(lines.shapes.points))).T)
    lengths = _rounded(np.bincount(lines.rows, _lengths(_placed(lines.shapes, frame), frame), len(by_row)))
    return builder, turned, Known(lengths=np.where(by_row.sizes > 0, lengths, np.nan))


class _Links:
    """Lines, cut at the vertices that they share."""

    def __init__(self, lines: Drawing, frame: Frame) -> None:
        self.pieces, self.drawing = lines.cut()
        self.placed, self.frame = Shapes(self.drawing.placed, self.drawing.shapes.first), frame

    @cached_property
    def lengths(self) -> Floats:
        return _lengths(self.placed, self.frame)

    @cached_property
    def near_misses(self) -> Misses:
        return self.misses(NEAR_MISS)

    def misses(self, reach: float) -> Misses:
        return find_misses(self.pieces, self.drawing.levels, self.lengths, self.frame, reach)


def _middle_levels(shapes: Shapes, levels: Floats) -> Floats:
    """By line, halfway between its lowest and its highest point."""
    low, high = (extreme.reduceat(levels, shapes.first[:-1]) for extreme in (np.minimum, np.maximum))
    middle: Floats = (low + high) / 2
    return middle


def _find_vertices(sheet: Sheet, lines: Lines, placed: Floats, frame: Frame, reach: float) -> Drawing:
    """The lines with the ids of their vertices."""
    vertices = close_ids(placed, frame.on_earth, reach)
    found = find_levels(sheet, lines.shapes, lines.rows, lines.heights)
    for levels in found:
        parted = part_levels(lines.shapes, vertices, levels)
        if len(moved := np.flatnonzero(parted != vertices)):
            points = counted(len(np.unique(vertices[moved])), "point")
            remark("levels", f"lines pass each other at {points}, by {levels.source}")
        vertices = parted
    by_point = np.reshape([levels.values for levels in found], (-1, len(vertices))).T
    return Drawing(lines.shapes, placed, lines.rows, vertices, by_point)


def _share_vertices(links: _Links, reach: float) -> _Links:
    """Cuts lines that overlap at each other's vertices, which may bring more overlaps to light."""
    for _ in range(_OVERLAP_ROUNDS):
        drawing, frame = links.drawing, links.frame
        added = find_overlaps(drawing, suspect_segments(drawing, frame, reach), frame, reach)
        if added is None:
            added = find_overlaps(drawing, links.near_misses.starts[links.near_misses.metres <= reach], frame, reach)
        if added is None:
            break
        links = _Links(drawing.with_points(added, frame), frame)
    return links


def join_at_vertices(
    layer: Layer, sheet: Sheet, lines: Lines, frame: Frame, options: Options, left_out: Floats
) -> tuple[GraphBuilder, Sheet, Known]:
    """`left_out` are the points of the lines that the mode may not use."""
    placed = _placed(lines.shapes, frame)
    reach = MILLIMETRE if frame.on_earth else tolerance(_lengths(placed, frame), False)
    in_units = reach if frame.on_earth else reach / float(frame.scales(placed.points[:1])[0, 0])
    links = _Links(_find_vertices(sheet, lines, placed.points, frame, in_units), frame)
    if not len(links.placed):
        raise InputError(f"{sheet.title}: none of its lines has any length; check the export.")
    if unused := np.setdiff1d(np.arange(len(layer.geometries)), links.drawing.rows).tolist():
        remark("left out", f"{counted(len(unused), 'feature')} with no line of any length")
    links = _share_vertices(links, reach)
    if gap := _reach(options.snap, has_scale=reach == MILLIMETRE):
        links = _close_gaps(links, gap, left_out)
    pieces, rows = links.pieces, links.drawing.rows
    sheet = take_rows(sheet, rows)
    builder = GraphBuilder(Labels(range(len(pieces.vertices))), pieces.tail, pieces.head, sheet.place)
    builder.coordinates = frame.placed(pieces.coordinates)
    builder.geography = Geography(links.placed)
    builder.levels = _middle_levels(links.placed, links.drawing.levels)
    lengths = _rounded(links.lengths)
    whole = np.bincount(rows, lengths)[rows]
    shares = np.divide(lengths, whole, out=1 / np.bincount(rows)[rows], where=whole > 0)
    return builder, sheet, Known(lengths=lengths, shares=None if np.all(shares == 1) else shares)


def _close_gaps(links: _Links, gap: float, left_out: Floats) -> _Links:
    """A road that goes on as a path is meant to end there."""
    misses = links.near_misses if gap == NEAR_MISS else links.misses(gap)
    ends = links.pieces.coordinates[misses.nodes]
    is_loose = ~np.isin(ends[:, 0] + 1j * ends[:, 1], left_out[:, 0] + 1j * left_out[:, 1])
    if not is_loose.any():
        return links
    misses = Misses._make(field[is_loose] for field in misses)
    drawing, count = close_gaps(links.pieces, links.drawing, misses, links.frame, gap)
    remark("snapped", f"{counted(count, 'dead end')} joined to a line within {gap:g} m")
    return _Links(drawing, links.frame)


def _reach(snap: object, has_scale: bool) -> float:
    if snap is None:
        return NEAR_MISS if has_scale else 0
    if isinstance(snap, bool) or not isinstance(snap, numbers.Real) or not 0 <= float(snap) <= 10_000:
        raise InputError(f"{Option.snap} is {show(snap)}; give the width of the gaps in metres, from 0 to 10,000.")
    return float(snap)
