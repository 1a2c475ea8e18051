"""Joining a layer's lines: by their own columns of ends, or else at the vertices that they share."""

import numbers
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._arrays import Flags, Floats, Longs
from byway._errors import InputError, counted, notify, show
from byway._files.gis.layer import (
    LINES,
    Layer,
    need_shapely,
    parts_of,
    take_rows,
)
from byway._files.gis.projection import Frame
from byway._files.options import Options, refuse_unused
from byway._files.tables.sheet import Sheet
from byway._graph.draft import Draft
from byway._graph.geo.geography import Geography, Shapes
from byway._graph.geo.places import show_point
from byway._graph.labels import Labels
from byway._reading.lines.end_ids import draft_of_ends, place_by_lines
from byway._reading.lines.near_misses import close_gaps, find_misses
from byway._reading.lines.noding import Pieces, cut_lines, vertex_ids
from byway._reading.tables.meaning import Known

NEAR_MISS = 1.0
"""Metres."""


class Lines(NamedTuple):
    """A layer's single lines, in its own system."""

    shapes: Shapes
    rows: Longs


def single_lines(layer: Layer) -> Lines:
    shapely = need_shapely(layer.sheet.title)
    parts, rows = parts_of(layer.geometries, LINES)
    shapes = Shapes.of_sizes(shapely.get_coordinates(parts), shapely.get_num_coordinates(parts))
    if not (sound := (np.abs(shapes.points) < 1e100).all(axis=1)).all():
        row = rows[shapes.owners[sound.argmin()]]
        raise InputError(f"{layer.sheet.place(row)}: a coordinate is no number; correct the line, or remove it.")
    return Lines(shapes, rows)


def line_of_each_row(layer: Layer, lines: Lines) -> Shapes:
    """One line for each feature, through all of its parts. They are put in order first, where they touch."""
    shapely, shapes, rows = need_shapely(layer.sheet.title), *lines
    several = np.bincount(rows, minlength=len(layer.geometries)) > 1
    if several.any():
        geometries = layer.geometries.copy()
        for directed in (True, False):
            merged = shapely.line_merge(geometries[several], directed=directed)
            is_whole = shapely.get_num_geometries(merged) == 1
            geometries[several] = np.where(is_whole, merged, geometries[several])
            several[several] = ~is_whole
        shapes, rows = single_lines(replace(layer, geometries=geometries))
    return Shapes.of_sizes(shapes.points, np.bincount(rows, shapes.sizes, len(layer.geometries)).astype(np.int64))


def _lengths(shapes: Shapes, frame: Frame) -> Floats:
    """In metres, from lines in the layer's own system."""
    points = frame.placed(shapes.points)
    return shapes.lengths(frame.metres(points[:-1], points[1:]))


def _rounded(metres: NDArray[Any]) -> Floats:
    """To the millimetre, unless it is a drawing with no scale."""
    return metres.round(3 if np.median(metres) >= 1 else 9)


def join_by_ends(
    layer: Layer, ends: tuple[int, int], lines: Lines, by_row: Shapes, frame: Frame, options: Options
) -> tuple[Draft, Flags, Known]:
    sheet = layer.sheet
    refuse_unused(f"{sheet.title}, whose columns name the ends", options, "snap")
    if options.source_column is None:
        notify(f"{sheet.title}: lines are joined by the ids in {' and '.join(show(sheet.names[end]) for end in ends)}.")
    draft = draft_of_ends(sheet, ends, layer.in_memory)
    placed, turned = place_by_lines(draft, Shapes(frame.placed(by_row.points), by_row.first))
    draft.geography = Geography(placed)
    lengths = _rounded(np.bincount(lines.rows, _lengths(lines.shapes, frame), len(by_row)))
    return draft, turned, Known(lengths=np.where(by_row.sizes > 0, lengths, np.nan))


def join_at_vertices(
    layer: Layer, sheet: Sheet, lines: Lines, frame: Frame, options: Options
) -> tuple[Draft, Sheet, Known]:
    pieces = cut_lines(lines.shapes, vertex_ids(lines.shapes.points))
    if not len(pieces.lines):
        raise InputError(f"{sheet.title}: none of its lines has any length; check the export.")
    rows, facts = lines.rows[pieces.lines], {}
    if unused := np.setdiff1d(np.arange(len(layer.geometries)), rows).tolist():
        notify(f"{sheet.place(unused[0])} has no line of any length, and was left out ({len(unused):,} in all).")
    lengths = _lengths(pieces.shapes, frame)
    if reach := _reach(options.snap):
        shapes, count = close_gaps(pieces, find_misses(pieces, lengths, frame, reach), reach)
        pieces = cut_lines(shapes, vertex_ids(shapes.points))
        rows, lengths = rows[pieces.lines], _lengths(pieces.shapes, frame)
        facts["snapped"] = f"{counted(count, 'dead end')} joined to a line within {reach:g} m"
        notify(f"{sheet.title}: {facts['snapped']}.")
    sheet = take_rows(sheet, rows)
    facts |= _report_misses(sheet, pieces, lengths, frame)
    draft = Draft(Labels(range(len(pieces.vertices))), pieces.tail, pieces.head, sheet.place)
    draft.coordinates = frame.placed(pieces.coordinates)
    draft.geography = Geography(Shapes(frame.placed(pieces.shapes.points), pieces.shapes.first), facts=facts)
    lengths = _rounded(lengths)
    whole = np.bincount(rows, lengths)[rows]
    shares = np.divide(lengths, whole, out=1 / np.bincount(rows)[rows], where=whole > 0)
    return draft, sheet, Known(lengths=lengths, shares=None if np.all(shares == 1) else shares)


def _reach(snap: object) -> float:
    if snap is None:
        return 0
    if isinstance(snap, bool) or not isinstance(snap, numbers.Real) or not 0 <= float(snap) <= 10_000:
        raise InputError(f"--snap is {show(snap)}; give the width of the gaps in metres, from 0 to 10,000.")
    return float(snap)


def _report_misses(sheet: Sheet, pieces: Pieces, lengths: Floats, frame: Frame) -> dict[str, str]:
    misses = find_misses(pieces, lengths, frame, NEAR_MISS)
    if not len(misses.nodes):
        return {}
    count, node = len(np.unique(misses.nodes)), misses.nodes[0]
    link = int(np.argmax((pieces.tail == node) | (pieces.head == node)))
    found = f"{counted(count, 'dead end')} within {NEAR_MISS:g} m of another line"
    notify(
        f"{sheet.title}: near misses, which were not joined: {found}, such as that of "
        f"{sheet.place(link).removeprefix(sheet.title + ', ')} at {show_point(pieces.coordinates[node])}. "
        f"To join them, give --snap {NEAR_MISS:g}."
    )
    return {"near misses": found}
