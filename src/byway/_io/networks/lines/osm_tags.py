"""Layers that were made from OpenStreetMap, by Geofabrik, ogr2ogr, OSMnx and the like. Their columns are its tags."""

import re
from collections.abc import Collection

import numpy as np

from byway._core.arrays import Longs
from byway._io.files.gis.layer import Layer
from byway._io.files.options import EVERY_MODE, Options
from byway._io.files.osm.objects import Tags
from byway._io.files.tables.headers import key
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NULL_WORDS
from byway._io.networks.lines.roads import Roads, as_array, ways_of
from byway._io.networks.osm.profiles import CARRIERS, MODES, Mode, Passage, class_of, is_structure, keys_of, passage
from byway._io.networks.tables.direction import find_direction_column
from byway._io.networks.tables.direction_codes import (
    BOTH,
    CHOSEN,
    SHUT,
    DirectionColumn,
    chosen_direction_column,
    direction_columns,
    read_direction_column,
)
from byway._io.networks.tables.uses import mode_of

_CLASSES = {name for mode in MODES.values() for name in (*mode.speeds, *mode.by_leave)}
_NO_ROADS = set("construction proposed planned abandoned disused razed raceway bus_guideway escape via_ferrata".split())
_PAVEMENTS = {"sidewalk", "pavement", "footpath", "crossing", "crosswalk"}
_OF_EXPORTS = {"osmid", "railway", "waterway", "othertags", "alltags"}
_OF_ANY_TABLE = ("status", "impassable", "duration")
"""Tags whose columns keep the meaning that they have in any table."""
_CLASS_COLUMNS = ("highway", "fclass", "class", "roadclass", "type")
_TAG_COLUMNS = ("othertags", "alltags", "tags")
_RAILS = set("rail light_rail subway tram monorail narrow_gauge funicular miniature_railway rack".split())
_KINDS = ("highway", "railway", "route", "man_made")
_STRUCTURES = ("bridge", "tunnel")
_ONEWAY = ("reversible", "yes", "-1", "no")
"""The tag for each of the ways."""
_TAG = re.compile(r'"((?:[^"\\]|\\.)*+)"\s*+(?:=>|:)\s*+"((?:[^"\\]|\\.)*+)"')  # in hstore and in JSON
_SHAPEFILE_NAME = 10


class _Tags:
    """Some of a layer's tags, each distinct set once."""

    def __init__(self, sheet: Sheet, classes: int | None, count: int) -> None:
        self._sheet, self._classes, self._count = sheet, classes, count
        self._columns = {key(name): index for index, name in reversed(list(enumerate(sheet.names)))}
        self._others: tuple[list[Tags], Longs] | None = None
        self.read: set[str] = set()
        for index in (self._columns[name] for name in _TAG_COLUMNS if name in self._columns):
            texts, rows = sheet.column(index).coded()
            self._others = [dict(_TAG.findall(text)) for text in texts], rows
            self.others_name = sheet.names[index]
            break

    @property
    def has_others(self) -> bool:
        return self._others is not None

    def column_of(self, tag: str) -> int | None:
        if tag == "highway":
            return self._classes
        index = self._columns.get(key(tag))
        if index is None and (index := self._columns.get(key(tag[:_SHAPEFILE_NAME]))) is not None:
            return index if len(self._sheet.names[index]) == _SHAPEFILE_NAME and ":" not in tag else None
        return index

    def of(self, wanted: Collection[str], oneway: Longs | None = None) -> tuple[list[Tags], Longs]:
        """The sets, and each row's. `oneway` has the ways that a column gives, or -1 where it gives none."""
        parts: list[tuple[list[Tags], Longs]] = []
        if self._others is not None:
            numbers: dict[tuple[tuple[str, str], ...], int] = {}
            kept = (tuple(item for item in tags.items() if item[0] in wanted) for tags in self._others[0])
            codes = np.array([numbers.setdefault(items, len(numbers)) for items in kept], np.int64)
            parts.append(([dict(items) for items in numbers], codes[self._others[1]]))
        for tag in sorted(wanted):
            if (index := self.column_of(tag)) is not None:
                texts, rows = self._sheet.column(index).coded()
                parts.append(([_as_tags(tag, text) for text in texts], rows))
                self.read.add(self._sheet.names[index])
        if oneway is not None:
            parts.append(([{}, *({"oneway": text} for text in _ONEWAY)], oneway + 1))
        sets: list[Tags] = [{}]
        rows = np.zeros(self._count, np.int64)
        for own, codes in parts:
            pairs, rows = np.unique(rows * len(own) + codes, return_inverse=True)
            sets = [{**sets[pair // len(own)], **own[pair % len(own)]} for pair in pairs.tolist()]
        return sets, rows


def _as_tags(tag: str, text: str) -> Tags:
    """OSMnx lists the values of ways that it has merged, and Geofabrik has a few classes of its own."""
    if not text or text in NULL_WORDS:
        return {}
    values = re.findall(r"'([^']*)'", text) if text.startswith("[") else text.split("; ")
    value = ";".join({"True": "yes", "False": "no"}.get(own, own) for own in values)
    value = value if tag == "duration" else value.lower()
    if tag == "highway":
        value = "footway" if value in _PAVEMENTS else value.replace(" ", "_")
        if value in _RAILS or value in CARRIERS:
            return {"railway" if value in _RAILS else "route": value}
        value = "road" if value == "unknown" else value.partition("_grade")[0]
    return {tag: value}


def _class_column(sheet: Sheet) -> int | None:
    """One with a usual name, most of whose values are classes of OpenStreetMap. Its own name needs only one."""
    names = [key(name) for name in sheet.names]
    for index in (names.index(name) for name in _CLASS_COLUMNS if name in names):
        column, is_sure = sheet.column(index), names[index] in _CLASS_COLUMNS[:2]
        found = [
            tags for text in (column.coded()[0] if is_sure else column.sample()) if (tags := _as_tags("highway", text))
        ]
        known = sum("highway" not in tags or tags["highway"].partition(";")[0] in _CLASSES for tags in found)
        if known > (0 if is_sure else 0.8 * len(found)):
            return index
    return None


def osm_roads(layer: Layer, options: Options) -> Roads | None:
    """None if the layer has neither classes nor other tags."""
    sheet, count = layer.sheet, len(layer.geometries)
    classes = _class_column(sheet)
    tags = _Tags(sheet, classes, count)
    if classes is None and not tags.has_others and tags.column_of("junction") is None:
        return None
    kinds, rows = tags.of(_KINDS)
    has_classes = classes is not None or any("highway" in own for own in kinds)
    added, roles = {}, {} if classes is None else {"class": sheet.names[classes]}
    if has_classes and (classes is None or any("route" in own for own in kinds)) and sheet.find("osm_class") is None:
        added["osm_class"] = np.array([class_of(own) or None for own in kinds], object)[rows]
        roles["class"] = "osm_class"
    for tag in (tag for tag in _STRUCTURES if tags.has_others and tags.column_of(tag) is None):
        sets, codes = tags.of([tag])
        if any(sets):
            added[tag] = np.array([is_structure(own, tag) for own in sets])[codes]
    name = mode_of(sheet.title, options)
    if name == EVERY_MODE or (options.mode is None and not any("highway" in own for own in kinds)):
        has_motorways = any(own.get("highway") == "motorway" for own in kinds)
        direction = None if options.names_direction else _implied(sheet, tags, has_motorways)
        return Roads(layer, direction, added=added, roles=roles)
    if not has_classes:
        return None
    mode, others = MODES[name], np.array([not class_of(own) for own in kinds])[rows]
    if options.names_direction:
        column: DirectionColumn | None = chosen_direction_column(
            sheet, options.direction_column, options.direction_codes
        )
    else:
        column = find_direction_column(sheet, is_needed=options.mode is None and options.directed is None)
    sets, rows = tags.of({*keys_of(mode), "railway"}, _stated_ways(sheet, column))
    if _OF_EXPORTS.isdisjoint(map(key, sheet.names)):
        sets = list(map(_as_road, sets))
        others &= np.array(["highway" not in own for own in sets])[rows]
    if column is None and not tags.has_others:  # then one line may stand for both carriageways of a motorway
        sets = [own if "junction" in own else {"oneway": "no", **own} for own in sets]
    passages = as_array([_slowest(mode, own) for own in sets])[rows]
    source = column.name if column else tags.others_name if tags.has_others else roles["class"]
    is_directed = column is not None or tags.has_others or "oneway" not in mode.oneway
    ways = ways_of(passages)
    direction = DirectionColumn(source, CHOSEN, ways, f"by OpenStreetMap's rules for the mode {name}")
    is_directed |= bool(np.any((ways != BOTH) & (ways != SHUT)))
    ruled = {own for own in tags.read if key(own) not in _OF_ANY_TABLE}
    return Roads(layer, direction if is_directed else None, passages, ruled, added, roles, others=int(others.sum()))


def _as_road(tags: Tags) -> Tags:
    """In a layer of roads, a line with no class, or with a word of its maker's own, is a road all the same."""
    if "railway" in tags or class_of(tags) in (*CARRIERS, "pier"):
        return tags
    classes = tags.get("highway", "").split(";")
    return {**tags, "highway": ";".join(own if own in _CLASSES or own in _NO_ROADS else "road" for own in classes)}


def _each_class(tags: Tags) -> list[Tags]:
    return [{**tags, "highway": own} for own in tags["highway"].split(";")] if "highway" in tags else [tags]


def _slowest(mode: Mode, tags: Tags) -> Passage:
    """A line of several classes is closed if one of them is."""
    return min((passage(mode, own) for own in _each_class(tags)), key=lambda own: own.forward + own.backward)


def _stated_ways(sheet: Sheet, column: DirectionColumn | None) -> Longs | None:
    """With -1 where the rules decide, as for a blank on a roundabout. In the user's own column, a blank is two-way."""
    if column is None or column.ways is None:
        return None
    ways = column.ways.astype(np.int64)
    if column.kind != CHOSEN:
        texts, rows = sheet.column(list(sheet.names).index(column.name)).coded()
        ways[np.array([text in ("", "reversible") or text in NULL_WORDS for text in texts], np.bool_)[rows]] = -1
    return ways


def _implied(sheet: Sheet, tags: _Tags, has_motorways: bool) -> DirectionColumn | None:
    """Directions with no mode: the column's, and in its gaps those of the tags. None if the column says it all."""
    indices = direction_columns(sheet)
    # A layer that says nothing of directions may have one line for both carriageways.
    has_motorways &= bool(indices) or tags.has_others
    junction = tags.column_of("junction")
    if not has_motorways and not tags.has_others and junction is None:
        return None
    columns = [column for index in indices if (column := read_direction_column(sheet, index))]
    if any(column.ways is None for column in columns):
        return None
    column = columns[0] if columns else None
    stated = _stated_ways(sheet, column)
    sets, rows = tags.of({"oneway", "junction", *["highway"] * has_motorways})
    as_roads = [{**own, "highway": "motorway" if own.get("highway") == "motorway" else "road"} for own in sets]
    ways = ways_of(as_array([passage(MODES["car"], own) for own in as_roads]))[rows]
    ways[ways == SHUT] = BOTH  # as a column's "reversible" is
    if stated is not None:
        ways = np.where(stated < 0, ways, stated).astype(np.uint8)
    if np.all(ways == (BOTH if column is None else column.ways)):
        return None
    implied = "roundabouts and motorways" if has_motorways else "roundabouts"
    if column is not None:
        return column._replace(ways=ways, legend=f"{column.legend}, but for {implied} and other tags")
    name = tags.others_name if tags.has_others else sheet.names[junction or 0]
    return DirectionColumn(name, CHOSEN, ways, f"those tagged so, and {implied}")
