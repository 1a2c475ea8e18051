"""Reading facilities, origins and sources: nodes, or points that are tied to the network."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import ArgumentTypeError, InputError, counted, notify, show, show_all, show_type
from byway._graph.columns import is_missing
from byway._graph.data import GraphData
from byway._graph.geo.crs import LON_LAT, transform
from byway._graph.geo.places import Snap, Snapped, check_points, node_coordinates, node_crs
from byway._graph.geo.points import Points
from byway._graph.numbering import flat_labels
from byway._graph.weights import Place
from byway._io.files.gis.layer import POINTS, POLYGONS, Layer, need_shapely
from byway._io.files.gis.projection import side_crs
from byway._io.files.kinds import LAYERS, OSM, TEXT
from byway._io.files.open import open_file, split_part
from byway._io.files.options import Options
from byway._io.files.side_files import names_shapes, open_side_source, open_side_table
from byway._io.files.source import Source
from byway._io.files.tables.headers import find_ends, key, words
from byway._io.files.tables.margins import without_margins
from byway._io.files.tables.opening import read_table
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn
from byway._scenario.amounts import WEIGHTS, likely_weight, names_weight, read_weights, weight_column
from byway._scenario.points.coordinates import (
    are_own_nodes,
    column_points,
    is_place,
    locate,
    point_columns,
    typed_places,
)
from byway._scenario.points.osm_features import TAG, find_features
from byway._scenario.points.roadside import as_origins, to_node
from byway._scenario.trips.zones import zone_members

_NODES = "node node_id nodes source sources origin origins facility facilities zone zone_id zones".split()
_ZONES = ("zone", "zoneid", "zones")
_NAMES = ("name", "label", "id")


def read_points(
    data: GraphData,
    given: Any,
    options: Options | None = None,
    *,
    noun: str = "origin",
    weighted: bool = False,
    weight: str | None = None,
    snap: Snap = as_origins,
) -> Points:
    """From nodes, a dict of nodes to weights, a file, a table, a layer, or a tag such as amenity=hospital.

    With `weighted`, a column such as "population" gives weights; `weight` names another, or is "none".
    """
    if isinstance(given, Points):
        return given
    title = f"the {noun.removesuffix('y')}{'ies' if noun.endswith('y') else 's'}"
    if isinstance(given, str | os.PathLike) and not is_place(data, given):
        sheet, points = _from_file(data, given, options or Options(), snap)
    elif hasattr(given, "columns") or hasattr(given, "geom_type") or _is_table(given):
        table = {"geometry": [given]} if isinstance(getattr(given, "geom_type", None), str) else given
        table = table.to_frame("geometry") if hasattr(type(table), "crs") and hasattr(table, "to_frame") else table
        sheet, points = _from_table(data, *open_side_table(table, title), snap)
    elif weighted and _may_hold_weights(given):
        raise InputError(f"{title} are a Series, of nodes or of their weights; give its .tolist() or its .to_dict().")
    else:
        sheet, points = _from_memory(data, [given] if isinstance(given, str) else given, title, noun, snap)
    if not len(points):
        raise InputError(f"{sheet.title}: there is no {noun}; give at least one.")
    index = weight_column(sheet, weight)
    if points.coordinates is None and sheet.has_header:
        _check_ids(data, sheet, index)
        if not weighted and sheet.find(*_NODES) in (ends := find_ends(sheet.names, loosely=False) or ()):
            raise InputError(
                f"{sheet.title} lists links or trips, by {show_all(sheet.names[end] for end in ends)}; for {title}, "
                'give a list of nodes or points, or head their column "node".'
            )
    if weight is None and not weighted:
        return replace(points, weights=None)
    if (
        weight is None
        and index is None
        and not (isinstance(given, str) and TAG.fullmatch(split_part(given)[1] or given))
    ):
        index = likely_weight(sheet, [*(point_columns(sheet.names) or ()), sheet.find(*_NODES)])
    weights, shares = None if index is None else read_weights(sheet, index), points.weights
    return replace(points, weights=weights if shares is None else shares * (1 if weights is None else weights))


def placed_sources(data: GraphData, path: str, options: Options) -> list[Any] | None:
    """The nodes nearest to the points of a file. None if it is a plain list of nodes."""
    name, part = split_part(path)
    if data.coordinates is None:
        return None
    source = open_file(name, options)
    if part is None and source.kind not in (OSM, *LAYERS):
        if lines := _node_lines(data, source):
            if not any(is_place(data, text) for _, text in lines):
                return None
        elif not _has_places(data, read_table(source, _is_header)):
            return None
    nodes = read_points(data, path, options, noun="source", snap=to_node).nodes
    return data.labels.pick(dict.fromkeys(nodes.tolist()))


def _has_places(data: GraphData, sheet: Sheet) -> bool:
    index = sheet.find(*_NODES, *_NAMES) if sheet.has_header else 0
    texts = [] if index is None else sheet.column(index).texts()
    if point_columns(sheet.names) is None and not names_shapes(sheet.names):
        return any(is_place(data, text) for text in texts)
    return not texts or not are_own_nodes(data, texts)


def _may_hold_weights(given: Any) -> bool:
    """Whether this is a pandas Series whose index may be the nodes."""
    if not hasattr(given, "to_dict") or not hasattr(given, "index"):
        return False
    return key(given.name) in WEIGHTS or list(given.index) != list(range(len(given)))


def _is_table(given: Any) -> bool:
    return isinstance(given, Mapping) and bool(given) and all(np.ndim(cells) == 1 for cells in given.values())


def _from_memory(data: GraphData, given: Any, title: str, noun: str, snap: Snap) -> tuple[Sheet, Points]:
    if not isinstance(given, Iterable):
        raise ArgumentTypeError(f"{title} are {show_type(given)}; give a list of nodes, a table or a file.")
    labels = flat_labels(given, title)
    items = labels.tolist() if isinstance(labels, np.ndarray) else [_as_place(data, label) for label in labels]
    if items and all(hasattr(item, "geom_type") for item in items):
        return _from_table(data, *open_side_table({"geometry": items}, title), snap)
    columns = [list(given.values())] if isinstance(given, Mapping) else []
    sheet = Sheet(
        title, ["weight"] * len(columns), lambda _: ValueColumn(columns[0]), lambda row: f"{noun} {show(items[row])}"
    )
    return sheet, _from_labels(data, items, title, sheet.place, snap, typed=False)


def _as_place(data: GraphData, item: Any) -> Any:
    """A pair of floats that is no node is a longitude and a latitude."""
    is_pair = isinstance(item, tuple | list) and len(item) == 2 and all(isinstance(part, float) for part in item)
    return f"@{float(item[0])},{float(item[1])}" if is_pair and data.labels.lookup.find(item) < 0 else item


def _from_labels(data: GraphData, labels: list[Any], title: str, place: Place, snap: Snap, typed: bool) -> Points:
    """Nodes, among which may be places written @LON,LAT. `typed` labels are text, from a file."""
    find = data.labels.lookup.find
    nodes = np.array([find(data.labels.typed(label) if typed else label) for label in labels], np.int64)
    rows = np.flatnonzero(nodes < 0).tolist()
    for row in rows:
        if is_missing(labels[row]) or labels[row] == "":
            raise InputError(f"{place(row)}: a node is missing; fill it in, or remove the row.")
        if not is_place(data, labels[row]):
            data.labels.refuse(labels[row], place(row) if typed else title)
    if not rows:
        return Points(nodes, place)
    snapped = typed_places(data, [labels[row] for row in rows], title, lambda index: place(rows[index]), snap)
    nodes[rows] = snapped.nodes
    coordinates, moved = node_coordinates(data, "")[nodes], np.zeros(len(nodes))
    coordinates[rows], moved[rows] = snapped.points, snapped.moved
    links, along = np.full(len(nodes), -1), np.zeros(len(nodes))
    if snapped.links is not None:
        links[rows], along[rows] = snapped.links, snapped.along
    return Points.of(Snapped(nodes, coordinates, moved, links, along), place)


def _from_file(data: GraphData, given: str | os.PathLike[str], options: Options, snap: Snap) -> tuple[Sheet, Points]:
    name, part = split_part(given)
    if part is None and TAG.fullmatch(name) and not os.path.exists(name):  # noqa: PTH110
        name, part = data.geography.osm_file if data.geography else "", name
        if not name:
            raise InputError(
                f"{part} is a tag, but the network was not read from OpenStreetMap just now; "
                f"name the map too, as in map.osm.pbf:{part}."
            )
    source = open_file(name, options)
    if source.kind == OSM and part is not None:
        sheet, degrees = find_features(source, part)
        return sheet, _snapped(data, sheet, transform(degrees, LON_LAT, node_crs(data) or LON_LAT), snap, check=False)
    if part is None and (lines := _node_lines(data, source)):
        sheet = Sheet(name, [], lambda _: ValueColumn([]), lambda row: source.at(lines[row][0]))
        return sheet, _from_labels(data, [text for _, text in lines], name, sheet.place, snap, typed=True)
    return _from_table(data, *open_side_source(source, part, [POINTS, POLYGONS], _is_header), snap)


def _is_node(data: GraphData, text: str) -> bool:
    return data.labels.lookup.find(data.labels.typed(text)) >= 0 or is_place(data, text)


def _node_lines(data: GraphData, source: Source) -> list[tuple[int, str]]:
    """The lines of a file that has one node or place a line, whatever blanks and commas they hold."""
    if source.kind != TEXT:
        return []
    is_node = partial(_is_node, data)
    lines = [(number, line.decode().strip()) for number, line in enumerate(source.utf8.splitlines(), 1)]
    lines = [(number, text if is_node(text) else text.strip('"')) for number, text in lines]
    lines = [(number, text) for number, text in lines if is_node(text) or text.strip(",;")[:1] not in "#"]
    if lines and data.zones and key(lines[0][1]) in _ZONES:
        return []
    if lines and not is_node(lines[0][1]) and key(lines[0][1]) in map(key, (*_NODES, *_NAMES)):
        lines = lines[1:]
    return lines if lines and is_node(lines[0][1]) else []


def _is_header(cells: Sequence[str]) -> bool:
    known = set(map(key, (*_NODES, *_NAMES, *WEIGHTS)))
    return names_shapes(cells) or point_columns(cells) is not None or not known.isdisjoint(map(key, cells))


def _from_table(data: GraphData, sheet: Sheet, layer: Layer | None, snap: Snap) -> tuple[Sheet, Points]:
    """Shapes count most. A column of nodes goes before coordinates, unless it names something else."""
    axes = point_columns(sheet.names) if sheet.has_header else None
    index = sheet.find(*_NODES, *reversed(_NAMES)) if sheet.has_header else 0
    if layer is not None and (data.coordinates is not None or index is None):
        return _from_layer(data, layer, snap)
    is_sure = index is not None and key(sheet.names[index]).startswith("node")
    if axes is not None and (index is None or (data.coordinates is not None and not is_sure)):
        sheet = without_margins(sheet, axes)
        sheet = _without_unplaced(sheet, np.intersect1d(sheet.column(axes[0]).gaps(), sheet.column(axes[1]).gaps()))
        snapped = locate(data, column_points(sheet, axes), sheet.title, sheet.place, snap)
        return sheet, _described(Points.of(snapped, sheet.place), sheet)
    if index is None and len(sheet.names) > 1:
        raise InputError(
            f"{sheet.title}: cannot tell where its rows lie, from {show_all(sheet.names)}; "
            'head a column "node", or two "lon" and "lat".'
        )
    sheet = without_margins(sheet, [index or 0], lambda text: text in data.zones or _is_node(data, text))
    if index is not None and data.zones and sheet.has_header and key(sheet.names[index]) in _ZONES:
        return _from_zones(data, sheet, index)
    column = sheet.column(index or 0)
    values = column.raw()
    labels = values.tolist() if isinstance(values, np.ndarray) else list(values)
    is_given = isinstance(column, ValueColumn) and data.labels.lookup.find_objects(labels).min(initial=0) >= 0
    points = _from_labels(data, labels if is_given else column.texts(), sheet.title, sheet.place, snap, not is_given)
    return sheet, _described(points, sheet, index or 0)


def _from_zones(data: GraphData, zones: Sheet, index: int) -> tuple[Sheet, Points]:
    """A row for each node of each zone. Where a zone has several, the weights are their even shares of it."""
    nodes = zone_members(data, zones, index)
    sizes = np.array(list(map(len, nodes)), np.int64)
    rows = np.repeat(np.arange(len(nodes)), sizes)
    sheet = replace(
        zones, column=lambda own: zones.column(own).take(rows), place=lambda row: zones.place(int(rows[row]))
    )
    points = Points(np.array([node for own in nodes for node in own], np.int64), sheet.place)
    return sheet, replace(_described(points, sheet, index), weights=1 / sizes[rows] if np.any(sizes > 1) else None)


def _from_layer(data: GraphData, layer: Layer, snap: Snap) -> tuple[Sheet, Points]:
    """A polygon or a line stands for its centre."""
    shapely, sheet = need_shapely(layer.sheet.title), layer.sheet
    node_coordinates(data, "a layer of points")
    rows = np.flatnonzero(shapely.get_num_coordinates(layer.geometries))
    sheet = _without_unplaced(sheet, np.setdiff1d(np.arange(len(layer.geometries)), rows))
    with np.errstate(all="ignore"):
        centres = shapely.bounds(shapely.centroid(layer.geometries[rows]))[:, :2]
    crs = side_crs(data, sheet.title, layer.crs, centres[np.isfinite(centres).all(axis=1)])
    points = _snapped(data, sheet, transform(centres, crs, node_crs(data)), snap)
    if layer.fids is not None and points.names is None:
        points = replace(points, names=layer.fids[rows].tolist())
    return sheet, points


def _snapped(data: GraphData, sheet: Sheet, coordinates: Floats, snap: Snap, check: bool = True) -> Points:
    if check:
        check_points(data, coordinates, sheet.place)
    return _described(Points.of(snap(data, coordinates, sheet.title, sheet.place), sheet.place), sheet)


def _described(points: Points, sheet: Sheet, taken: int | None = None) -> Points:
    """With the user's own columns, and a name for each point: from "name", or else from a column of ids."""
    others = [index for index in sheet.others([taken]) if sheet.names[index] and sheet.has_header]
    columns = {sheet.names[index]: sheet.column(index).typed() for index in others}
    if any(len(values) != len(points) for values in columns.values()):
        raise InputError(f"{sheet.title}: its columns differ in length; fill in each row.")
    naming = [name for wanted in _NAMES for name in columns if key(name) == wanted]
    naming += [name for name in columns if words(name)[-1:] in (["id"], ["name"])]
    naming += [name for name in columns if key(name) in map(key, _NODES)]
    names: list[Any] = [None] * len(points)
    for cells in (columns[name].tolist() for name in naming):
        names = [cell if own is None and not is_missing(cell) else own for own, cell in zip(names, cells, strict=True)]
    return replace(points, names=names if naming else None, columns=columns)


def _without_unplaced(sheet: Sheet, rows: Longs) -> Sheet:
    if not len(rows):
        return sheet
    notify(f"{sheet.place(int(rows[0]))}: left out {counted(len(rows), 'row')} with no coordinates or shape.")
    return sheet.without_rows(rows.tolist(), len(sheet.column(0))) if sheet.names else sheet


def _check_ids(data: GraphData, sheet: Sheet, weight: int | None) -> None:
    """Whole numbers under "id" may only count the rows, while other columns say where these lie."""
    index = sheet.find(*_NODES, *reversed(_NAMES))
    if index is None or key(sheet.names[index]).startswith(("node", "zone")) or not sheet.column(index).is_numeric():
        return
    others = [own for own in sheet.others([index, weight]) if not names_weight(sheet.names[own])]
    if are_own_nodes(data, []):
        others = [own for own in others if sheet.column(own).is_numeric()]
    if others:
        raise InputError(
            f"{sheet.title}: cannot tell whether {show(sheet.names[index])} names nodes, or the rows lie at "
            f'{show_all(sheet.names[own] for own in others)}; head a column "node", or two "lon" and "lat".'
        )
