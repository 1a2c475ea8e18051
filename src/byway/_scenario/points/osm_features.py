"""Finding hospitals and the like in an OpenStreetMap file, by a tag."""

import re
from collections.abc import Iterator

import numpy as np

from byway._core.arrays import Floats
from byway._core.errors import InputError, counted, notify, show, show_all
from byway._io.files.osm.objects import Objects, OsmFile, Relation, Tags, open_osm
from byway._io.files.source import Source
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import ValueColumn

TAG = re.compile(r"([\w:]+)=([^=/\\.]+)")
"""A key and its values, as in amenity=hospital,clinic. A star is any value."""

Feature = tuple[str, Tags, Floats]
"""An object's kind and id, its tags, and its points."""


def find_features(source: Source, tag: str) -> tuple[Sheet, Floats]:
    """The nodes, ways and relations with this tag, and the longitude and latitude of the middle of each."""
    if not (parts := TAG.fullmatch(tag)):
        raise InputError(f"{source.name}: {show(tag)} is not a tag; write KEY=VALUE, such as amenity=hospital.")
    key, values = parts[1], {value.strip() for value in parts[2].split(",")}

    def is_wanted(tags: Tags) -> bool:
        own = {value.strip() for value in tags.get(key, "").split(";")}
        return bool(values & own) or ("*" in values and bool(own - {"", "no"}))

    with open_osm(source) as file:
        file.select([key], [key], [key])
        found = [*_each("node", file.nodes([key, "name"])), *_each("way", file.ways([key, "name"]))]
        found = [feature for feature in found if is_wanted(feature[1])]
        found += _relations(file, [relation for relation in file.relations("inner") if is_wanted(relation[1])])
    found = _placed(source.name, tag, [(own, tags, _extent(file, own, points)) for own, tags, points in found])
    if not found:
        raise InputError(f"{source.name} has nothing with the tag {show(tag)}; check it on the OpenStreetMap wiki.")
    title = f"{source.plain_name}:{tag}"
    columns = {"osm_id": [own for own, _, _ in found]}
    columns |= {name: [tags.get(name, "") for _, tags, _ in found] for name in ("name", key)}
    cells = list(columns.values())
    sheet = Sheet(
        title, list(columns), lambda index: ValueColumn(cells[index]), lambda row: f"{title}, {found[row][0]}"
    )
    return sheet, np.array([_middle(points) for _, _, points in found])


def _extent(file: OsmFile, own: str, points: Floats) -> Floats:
    """What Overpass says of the whole object counts for more than the nodes that happen to be in the file."""
    return np.array(file.extents[own]) if file.extents.get(own) else points


def _placed(name: str, tag: str, found: list[Feature]) -> list[Feature]:
    if lost := [own for own, _, points in found if not len(points)]:
        what = f"no place for {counted(len(lost), 'object')} with the tag {show(tag)} ({show_all(lost, 5)})"
        remedy = 'export them with their nodes, or end the Overpass query with "out center;"'
        if len(lost) == len(found):
            raise InputError(f"{name} has {what}; {remedy}.")
        notify(f"{name} has {what}, so the answer leaves them out; {remedy}.")
    return [feature for feature in found if len(feature[2])]


def _corners(points: Floats) -> Floats:
    """Longitudes run on past 180 for what lies across it."""
    if not len(points):
        return points
    if np.ptp(points[:, 0]) > 180:
        points = np.column_stack([points[:, 0] % 360, points[:, 1]])
    return np.array([points.min(axis=0), points.max(axis=0)])


def _middle(points: Floats) -> tuple[float, float]:
    x, y = _corners(points).mean(axis=0)
    return x - 360 * (x > 180), y


def _each(kind: str, objects: Objects) -> Iterator[Feature]:
    tags, first, placed = objects.tags(0), objects.lines.first, ~np.isnan(objects.lines.points[:, 0])
    for row, (own, code) in enumerate(zip(objects.ids.tolist(), objects.codes[:, 0].tolist(), strict=True)):
        span = slice(first[row], first[row + 1])
        yield f"{kind}/{own}", tags[code], objects.lines.points[span][placed[span]]


def _relations(file: OsmFile, relations: list[Relation]) -> list[Feature]:
    """Their ways have no tags of their own, and take a second pass."""
    members = {way for _, _, ways in relations for way in ways}
    none = np.empty((0, 2))
    if not members:
        return [(f"relation/{own}", tags, none) for own, tags, _ in relations]
    file.select(ways=members)
    outlines = {
        own: _corners(_extent(file, own, points))
        for own, _, points in _each("way", file.ways([]))
        if int(own.removeprefix("way/")) in members
    }
    return [
        (f"relation/{own}", tags, np.concatenate([none, *(outlines.get(f"way/{way}", none) for way in ways)]))
        for own, tags, ways in relations
    ]
