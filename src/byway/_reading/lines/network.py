"""Layers of lines. They are joined by their own columns of ends, or else at the vertices that they share."""

import numbers
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from byway._arrays import Flags, Floats, Longs
from byway._errors import BywayError, InputError, MissingExtraError, counted, notify, show
from byway._files.gis.drivers import open_layer
from byway._files.gis.layer import (
    LINES,
    SHAPE_NAMES,
    Layer,
    is_wkt,
    need_shapely,
    parts_of,
    report_other_parts,
    table_layer,
    take_rows,
    with_column,
)
from byway._files.gis.projection import Frame, network_frame
from byway._files.options import Options, refuse_unused
from byway._files.osm.objects import CREDIT
from byway._files.source import Source
from byway._files.tables.headers import find_ends, key
from byway._files.tables.sheet import Sheet
from byway._graph.draft import Draft
from byway._graph.geo.geography import Geography, Shapes, in_degrees
from byway._graph.geo.places import show_point
from byway._graph.labels import Labels
from byway._reading.lines.end_ids import choose_ends, draft_of_ends, follow_drawing, place_by_lines
from byway._reading.lines.near_misses import close_gaps, find_misses
from byway._reading.lines.noding import Pieces, cut_lines, vertex_ids
from byway._reading.tables.meaning import Known, read_columns
from byway._reading.tables.roles import find_roles
from byway._reading.tables.weighting import is_weight_name

NEAR_MISS = 1.0
"""Metres."""


class _Lines(NamedTuple):
    """A layer's single lines, in its own system."""

    shapes: Shapes
    rows: Longs


def read_layer(source: Source) -> Draft:
    return read_lines(open_layer(source, [LINES], source.options.layer, "give --layer"), source.options)


def read_table_or_lines(sheet: Sheet, options: Options, origin: Any, read_plain: Callable[[Sheet], Draft]) -> Draft:
    """A table from a file or a data frame, which is `origin`. One that is a network without its shapes stays that."""
    refuse_unused(sheet.title, options, "mode", "layer")
    has_ends = options.source_column is not None or not sheet.has_header or find_ends(sheet.names, True) is not None
    if not sheet.has_header and any(
        is_wkt(text) for index in sheet.others(())[:2] for text in sheet.column(index).texts(slice(3))
    ):
        raise InputError(f'{sheet.title} has shapes, but no header that says so; head their column "wkt".')
    is_asked = options.crs is not None or options.snap is not None
    is_asked |= options.weight == "length" and sheet.find("length") is None
    try:
        layer = table_layer(sheet, origin, by_name=has_ends and not is_asked)
    except BywayError as error:
        if is_asked or not has_ends:
            raise
        if not isinstance(error, MissingExtraError):
            notify(f"{error} For now, the shapes were left out.")
        return read_plain(sheet)
    if layer is None:
        if options.crs is not None and (named := [name for name in sheet.names if key(name) in SHAPE_NAMES]):
            raise InputError(f"{sheet.title}: column {show(named[0])} has no WKT or WKB to measure; check the export.")
        refuse_unused(sheet.title, options, "crs", "snap")
        return read_plain(sheet)
    if is_asked or not has_ends:
        return read_lines(layer, options)
    lines = _single_lines(layer)
    if layer.crs is not None and len(lines.rows):
        if not _has_weight(layer.sheet, options):
            return read_lines(layer, options)
        if choose_ends(layer.sheet, options, _by_row(layer, lines)) is None:
            return read_lines(layer, options, ends_are_out=True)
    return _with_shapes(read_plain(layer.sheet), layer, lines)


def _has_weight(sheet: Sheet, options: Options) -> bool:
    if options.weight is not None or options.counts_hops:
        return True
    return sheet.find("weight") is not None or sum(map(is_weight_name, sheet.names)) == 1


def _with_shapes(draft: Draft, layer: Layer, lines: _Lines) -> Draft:
    """Here the shapes are only for drawing, so nothing about them is an error."""
    if not len(lines.rows) or len(draft.tail) != len(layer.geometries):
        return draft
    shapes, frame = _by_row(layer, lines), Frame("")
    if layer.crs is not None:
        try:
            frame = network_frame(layer.sheet.title, layer.crs, None, shapes.points)
        except InputError as error:
            notify(f"{error} For now, the shapes are on a plane.")
    shapes, _ = place_by_lines(draft, Shapes(frame.placed(shapes.points), shapes.first))
    draft.geographic = frame.on_earth or (None if layer.crs is None and in_degrees(shapes.points).all() else False)
    draft.geography = Geography(shapes, frame.crs, _credit(layer))
    return draft


def read_lines(layer: Layer, options: Options, ends_are_out: bool = False) -> Draft:
    title = layer.sheet.title
    refuse_unused(title, options, "mode")
    lines = _single_lines(layer)
    if not len(lines.rows):
        kinds = {shape.geom_type for shape in layer.geometries if shape is not None and not shape.is_empty}
        found = f", but only shapes of the type {min(kinds)}" if kinds else ""
        raise InputError(f"{title} has no lines{found}; give a layer of lines.")
    report_other_parts(layer.geometries, LINES, layer.sheet.place, "only lines are measured and joined")
    frame = network_frame(title, layer.crs, options.crs, lines.shapes.points)
    by_row = _by_row(layer, lines)
    ends = None if ends_are_out else choose_ends(layer.sheet, options, by_row)
    sheet, roles = _with_fids(layer, ends)
    turned = None
    if ends is None:
        draft, sheet, known = _join_at_vertices(layer, sheet, lines, frame, options)
    else:
        draft, turned, known = _join_by_ends(replace(layer, sheet=sheet), ends, lines, by_row, frame, options)
    assert draft.geography is not None
    draft.geographic = frame.on_earth
    draft.geography = replace(draft.geography, crs=frame.crs, credit=_credit(layer))
    draft = read_columns(
        draft, sheet, options, ends or (), _weighed(replace(known, roles=roles), sheet, options, frame)
    )
    if turned is not None:
        follow_drawing(draft, turned)
    _report_islands(draft)
    return draft


def _single_lines(layer: Layer) -> _Lines:
    shapely = need_shapely(layer.sheet.title)
    parts, rows = parts_of(layer.geometries, LINES)
    shapes = Shapes.of_sizes(shapely.get_coordinates(parts), shapely.get_num_coordinates(parts))
    if not (sound := (np.abs(shapes.points) < 1e100).all(axis=1)).all():
        row = rows[shapes.owners[sound.argmin()]]
        raise InputError(f"{layer.sheet.place(row)}: a coordinate is no number; correct the line, or remove it.")
    return _Lines(shapes, rows)


def _by_row(layer: Layer, lines: _Lines) -> Shapes:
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
        shapes, rows = _single_lines(replace(layer, geometries=geometries))
    return Shapes.of_sizes(shapes.points, np.bincount(rows, shapes.sizes, len(layer.geometries)).astype(np.int64))


def _lengths(shapes: Shapes, frame: Frame) -> Floats:
    """In metres, from lines in the layer's own system."""
    points = frame.placed(shapes.points)
    return shapes.lengths(frame.metres(points[:-1], points[1:]))


def _rounded(metres: NDArray[Any]) -> Floats:
    """To the millimetre, unless it is a drawing with no scale."""
    return metres.round(3 if np.median(metres) >= 1 else 9)


def _with_fids(layer: Layer, ends: tuple[int, int] | None) -> tuple[Sheet, dict[str, str]]:
    """A result must lead back to its feature. Where no column does that, the feature's number does."""
    sheet = layer.sheet
    own = find_roles(sheet, ends or ()).get("id")
    roles = {} if own is None else {"id": sheet.names[own]}
    if sheet.find("fid") is not None or (layer.fids is None and (ends is not None or roles)):
        return sheet, roles
    return with_column(sheet, "fid", np.arange(len(layer.geometries)) if layer.fids is None else layer.fids), roles


def _join_by_ends(
    layer: Layer, ends: tuple[int, int], lines: _Lines, by_row: Shapes, frame: Frame, options: Options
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


def _join_at_vertices(
    layer: Layer, sheet: Sheet, lines: _Lines, frame: Frame, options: Options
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


def _weighed(known: Known, sheet: Sheet, options: Options, frame: Frame) -> Known:
    """Lines are measured. But asked for by name, a column "length" of the layer's own goes first."""
    assert known.lengths is not None
    if options.counts_hops or options.weight not in (None, "length") or options.weight in sheet.names:
        return replace(known, lengths=None)
    if (gaps := np.isnan(known.lengths)).any():
        problem = "this link has no line, so it cannot be measured"
        raise InputError(f"{sheet.place(int(gaps.argmax()))}: {problem}; draw it, or give --weight a column.")
    own = [name for name in sheet.names if is_weight_name(name) and sheet.column(sheet.names.index(name)).is_numeric()]
    own.sort(key=lambda name: key(name) not in ("weight", "cost", "length"))
    if options.weight is None or own:
        hint = f", such as --weight {show(own[0])}" if own else ""
        where = "on the ellipsoid" if frame.on_earth else "on the plane"
        notify(f"{sheet.title}: the weight is the lines' length in metres, {where}. For a column, give --weight{hint}.")
    return known


def _credit(layer: Layer) -> str:
    is_from_osm = any(key(name).startswith("osmid") for name in layer.sheet.names)
    return layer.credit or (CREDIT if is_from_osm else "")


def _report_islands(draft: Draft) -> None:
    sizes = np.bincount(replace(draft, weights=None, reverse_weights=None, closed=(False, False)).finish().islands)
    if len(sizes) > 1:
        notify(
            f"{draft.name}: the lines form {len(sizes):,} islands with no link between them. The largest has "
            f"{sizes.max():,} of the {sizes.sum():,} nodes."
        )
