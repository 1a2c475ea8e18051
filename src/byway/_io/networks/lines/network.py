"""From a layer of lines, or a table that has them, to a network."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import BywayError, InputError, MissingExtraError, notify, remark, show
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.geo.crs import LON_LAT
from byway._graph.geo.geography import Geography, Shapes, in_degrees
from byway._io.files.gis.condition import rows_where, table_where
from byway._io.files.gis.drivers import open_layer
from byway._io.files.gis.layer import (
    LINES,
    SHAPE_NAMES,
    Layer,
    is_wkt,
    report_other_parts,
    table_layer,
    take_features,
    with_column,
    without_columns,
)
from byway._io.files.gis.projection import Frame, network_frame
from byway._io.files.options import EVERY_MODE, Options, refuse_unused
from byway._io.files.osm.objects import CREDIT
from byway._io.files.source import Source
from byway._io.files.tables.headers import find_ends, key
from byway._io.files.tables.sheet import Sheet
from byway._io.networks.lines.end_ids import choose_ends, follow_drawing, place_by_lines
from byway._io.networks.lines.joining import Lines, join_at_vertices, join_by_ends, line_of_each_row, single_lines
from byway._io.networks.lines.noding import vertex_ids
from byway._io.networks.lines.osm_tags import osm_roads
from byway._io.networks.lines.overture import is_overture, overture_roads
from byway._io.networks.lines.roads import Roads, ways_of
from byway._io.networks.tables.meaning import Known, read_columns, without_ignored
from byway._io.networks.tables.roles import find_roles
from byway._io.networks.tables.uses import USES, mode_of
from byway._io.networks.tables.weighting import is_weight_name


def read_layer(source: Source) -> GraphBuilder:
    layer = open_layer(source, [LINES], source.options.layer, f"give {Option.layer}")
    return read_lines(_layer_where(layer, source.options.where), replace(source.options, where=None))


def _layer_where(layer: Layer, condition: str | None) -> Layer:
    if condition is None:
        return layer
    return take_features(layer, rows_where(layer.sheet, condition, len(layer.geometries), layer.fids))


def read_table_or_lines(
    sheet: Sheet, options: Options, origin: Any, read_plain: Callable[..., GraphBuilder]
) -> GraphBuilder:
    """A table from a file or a data frame, which is `origin`. One that is a network without its shapes stays that.

    `read_plain` takes a sheet and the keywords `options` and `known`.
    """
    refuse_unused(sheet.title, options, "layer")
    condition, options = options.where, replace(options, where=None)
    has_ends = options.source_column is not None or not sheet.has_header or find_ends(sheet.names, True) is not None
    if not sheet.has_header and any(
        is_wkt(text) for index in sheet.others(())[:2] for text in sheet.column(index).texts(slice(3))
    ):
        raise InputError(f'{sheet.title} has shapes, but no header that says so; head their column "wkt".')
    is_asked = options.crs is not None or options.snap not in (None, 0) or _needs_classes(sheet, options)
    is_asked |= options.weight == "length" and sheet.find("length") is None
    try:
        layer = table_layer(sheet, origin, by_name=has_ends and not is_asked)
    except BywayError as error:
        if is_asked or not has_ends:
            raise
        if not isinstance(error, MissingExtraError):
            notify(f"{error} The network was read without its shapes.")
        return read_plain(table_where(sheet, condition), options=options)
    if layer is None:
        if options.crs is not None and (named := [name for name in sheet.names if key(name) in SHAPE_NAMES]):
            raise InputError(f"{sheet.title}: column {show(named[0])} has no WKT or WKB to measure; check the export.")
        refuse_unused(sheet.title, options, "crs", "snap", *["mode"] * _needs_classes(sheet, options))
        return read_plain(table_where(sheet, condition), options=options)
    layer = _layer_where(layer, condition)
    if is_asked or not has_ends:
        return read_lines(layer, options)
    lines = single_lines(layer)
    if not len(lines.rows):
        return read_plain(layer.sheet, options=options)
    if layer.crs is not None and not _has_weight(without_ignored(layer.sheet, options), options):
        return read_lines(layer, options)
    shapes = line_of_each_row(layer, lines)
    if layer.crs is not None and choose_ends(layer.sheet, options, shapes) is None:
        return read_lines(layer, options, ends_are_out=True)
    known = Known(shapes=shapes)
    heeded = replace(layer, sheet=without_ignored(layer.sheet, options))
    if (roads := osm_roads(heeded, options)) is not None and roads.passages is not None:
        if (usable := roads.for_mode(options)) is not roads:
            layer = take_features(layer, np.flatnonzero(ways_of(roads.passages)))
            shapes = line_of_each_row(layer, single_lines(layer))
        known = Known(shapes=shapes, direction=usable.direction, ruled=usable.ruled)
    return _with_shapes(read_plain(layer.sheet, options=options, known=known), layer, shapes)


def _needs_classes(sheet: Sheet, options: Options) -> bool:
    return options.mode not in (None, EVERY_MODE) and sheet.find(USES) is None


def _has_weight(sheet: Sheet, options: Options) -> bool:
    if options.weight is not None or options.counts_hops:
        return True
    if options.speed_column is not None:
        return False
    return sheet.find("weight") is not None or sum(map(is_weight_name, sheet.names)) == 1


def _with_shapes(builder: GraphBuilder, layer: Layer, shapes: Shapes) -> GraphBuilder:
    """Here the shapes are only for drawing, so nothing about them is an error."""
    if len(builder.tail) != len(layer.geometries):
        return builder
    frame = Frame("")
    if layer.crs is not None:
        try:
            frame = network_frame(layer.sheet.title, layer.crs, None, shapes.points)
        except InputError:
            remark("shapes", "on a plane, as they do not fit their coordinate system")
    shapes, _ = place_by_lines(builder, Shapes(frame.placed(shapes.points), shapes.first))
    builder.geographic = frame.on_earth or (None if layer.crs is None and in_degrees(shapes.points).all() else False)
    builder.geography = Geography(shapes, frame.crs, _credit(layer))
    return builder


def read_lines(layer: Layer, options: Options, ends_are_out: bool = False) -> GraphBuilder:
    title = layer.sheet.title
    layer, options = replace(layer, sheet=without_ignored(layer.sheet, options)), replace(options, ignore_columns=None)
    lines = whole = single_lines(layer)
    if not len(lines.rows):
        kinds = {shape.geom_type for shape in layer.geometries if shape is not None and not shape.is_empty}
        found = f", but only shapes of the type {min(kinds)}" if kinds else ""
        raise InputError(f"{title} has no lines{found}; give a layer of lines.")
    report_other_parts(layer.geometries, LINES, layer.sheet.place, "only lines are measured and joined")
    has_segments = is_overture(layer.sheet)
    declared = LON_LAT if has_segments and layer.crs is None else layer.crs  # as Overture's schema says
    frame = network_frame(title, declared, options.crs, lines.shapes.points)
    every = _roads(layer, lines, frame, options, has_segments)
    roads = every.for_mode(options)
    if roads.layer is not layer:
        layer, lines = roads.layer, single_lines(roads.layer)
    by_row = line_of_each_row(layer, lines)
    ends = roads.ends if ends_are_out or roads.shares is not None else choose_ends(layer.sheet, options, by_row)
    sheet, roles = _with_fids(layer, ends)
    turned, rows = None, np.arange(len(layer.geometries))
    if ends is None:
        last = len(sheet.names)
        unused = np.zeros((0, 2))
        if roads is not every and every.passages is not None:
            drawn = whole if every.shares is None else single_lines(every.layer)
            unused = drawn.shapes.points[np.repeat(ways_of(every.passages)[drawn.rows] == 0, drawn.shapes.sizes)]
        builder, sheet, known = join_at_vertices(layer, with_column(sheet, "", rows), lines, frame, options, unused)
        sheet, rows = without_columns(sheet, last), np.asarray(sheet.column(last).raw())
        if roads is not every:
            _number_as_drawn(builder, frame.placed(whole.shapes.points))
    else:
        builder, turned, known = join_by_ends(replace(layer, sheet=sheet), ends, lines, by_row, frame, options)
    assert builder.geography is not None
    builder.geographic = frame.on_earth
    builder.geography = replace(builder.geography, crs=frame.crs, credit=_credit(layer))
    wants_time = options.weight == "time" and _lacks_own_time(sheet, options.mode)
    builder.turns = every.turns
    is_timed = options.speed_column is not None or (wants_time and roads.passages is not None)
    options = replace(options, weight=None) if wants_time and is_timed else options
    sheet, known = roads.describe(sheet, replace(known, roles=roles, shapes=builder.geography.shapes), rows, is_timed)
    builder = read_columns(builder, sheet, options, ends or (), _weighed(known, sheet, options, frame, is_timed))
    if turned is not None:
        follow_drawing(builder, turned)
    return builder


def _lacks_own_time(sheet: Sheet, mode: str | None) -> bool:
    """A road layer's own times are most likely a car's."""
    own = sheet.find("time")
    if own is not None and mode not in (None, "car", EVERY_MODE):
        name = show(sheet.names[own])
        raise InputError(
            f"{sheet.title} has a column {name} of its own, which may not be for the mode {mode}. For seconds at that "
            f"mode's speeds, add {Option.ignore_columns:{name}}; for the column, give {Option.weight:{own + 1}}."
        )
    return own is None


def _roads(layer: Layer, lines: Lines, frame: Frame, options: Options, has_segments: bool) -> Roads:
    mode_of(layer.sheet.title, options)
    if has_segments:
        return overture_roads(layer, line_of_each_row(layer, lines), frame, options)
    roads = osm_roads(layer, options)
    if roads is None and _needs_classes(layer.sheet, options):
        raise InputError(
            f'{layer.sheet.title}: {Option.mode} needs OpenStreetMap\'s classes, in a column such as "highway" or '
            f'"fclass", or Overture\'s. Leave it out, and choose the lines with {Option.where}.'
        )
    return roads or Roads(layer)


def _number_as_drawn(builder: GraphBuilder, points: Floats) -> None:
    """Nodes keep the order that they have among the `points` of all lines, whichever a mode has left out."""
    assert builder.coordinates is not None
    order = np.argsort(vertex_ids(np.concatenate([points, builder.coordinates]))[len(points) :], kind="stable")
    numbers = np.argsort(order).astype(np.int32)
    builder.tail, builder.head, builder.coordinates = (
        numbers[builder.tail],
        numbers[builder.head],
        builder.coordinates[order],
    )


def _with_fids(layer: Layer, ends: tuple[int, int] | None) -> tuple[Sheet, dict[str, str]]:
    """A result must lead back to its feature. Where no column does that, the feature's number does."""
    sheet = layer.sheet
    own = find_roles(sheet, ends or ()).get("id")
    roles = {} if own is None else {"id": sheet.names[own]}
    if sheet.find("fid") is not None or (layer.fids is None and (ends is not None or roles)):
        return sheet, roles
    return with_column(sheet, "fid", np.arange(len(layer.geometries)) if layer.fids is None else layer.fids), roles


def _weighed(known: Known, sheet: Sheet, options: Options, frame: Frame, is_timed: bool) -> Known:
    """Lines are measured. But asked for by name, a column "length" of the layer's own goes first."""
    assert known.lengths is not None
    if options.counts_hops or options.weight not in (None, "length") or options.weight in sheet.names:
        return replace(known, lengths=None)
    if (gaps := np.isnan(known.lengths)).any():
        problem = "this link has no line, so it cannot be measured"
        raise InputError(f"{sheet.place(int(gaps.argmax()))}: {problem}; draw it, or give {Option.weight} a column.")
    remark("lengths", f"in metres along the lines, on the {'ellipsoid' if frame.on_earth else 'plane'}")
    if is_timed and options.speed_column is None:
        remark("speeds", "by the speed limits, and else by the classes")
    return known


def _credit(layer: Layer) -> str:
    is_from_osm = any(key(name).startswith("osmid") for name in layer.sheet.names)
    return layer.credit or (CREDIT if is_from_osm else "")
