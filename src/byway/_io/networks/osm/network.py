"""OpenStreetMap, as PBF, XML or JSON. Nodes are junctions, and a link is the stretch of a way between two."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from byway._core.arrays import Flags, Floats, Longs
from byway._core.errors import InputError, check_choice, counted, notify
from byway._core.options import Option
from byway._graph.builder import GraphBuilder
from byway._graph.data import HOPS
from byway._graph.geo.geography import Geography, on_sphere, spans
from byway._graph.labels import Labels
from byway._graph.link_columns import LinkColumns, Values
from byway._io.files.options import FOR_COLUMNS, refuse_unused
from byway._io.files.osm.objects import CREDIT, Member, Objects, Relation, Tags, open_osm, parse_tags
from byway._io.files.source import Source
from byway._io.networks.lines.noding import Pieces, cut_lines, is_among
from byway._io.networks.osm.barriers import barriers_in_words, behind_barriers, place_barriers
from byway._io.networks.osm.ferries import crossings
from byway._io.networks.osm.profiles import (
    CARRIERS,
    MODES,
    SHARE_OF_LIMIT,
    Mode,
    Passage,
    class_of,
    is_conditional,
    is_structure,
    key_groups,
    node_keys,
    passage,
    stops,
)
from byway._io.networks.osm.restrictions import restrictions, rules_for, way_ends

_UNITS = {"time": "s", "length": "m", HOPS: ""}
_NO_NODES = 'lacks the nodes of its roads; export it with them, or end the Overpass query with "out geom;"'
_RULES, _NAMES, _STRUCTURES, _ABOARD, _CONDITIONS = range(5)  # the groups of keys
_ROLES = {"id": "way_id", "way": "way_id", "name": "name", "class": "highway", "bridge": "bridge", "tunnel": "tunnel"}


def read_osm(source: Source) -> GraphBuilder:
    options = source.options
    refuse_unused(source.name, options, "layer", "crs", "snap", "source_column", "target_column", "reverse_weight")
    refuse_unused(source.name, options, *FOR_COLUMNS)
    mode_name = "car" if options.mode is None else options.mode
    weight = "time" if options.weight is None else options.weight
    check_choice(f"{source.name}: the mode", mode_name, MODES)
    check_choice(f"{source.name}: the weight", weight, _UNITS)
    mode = MODES[mode_name]
    ways, obstacles, routes, relations = _read_objects(source, mode)
    turns, timed = rules_for(mode, [] if options.turns is False else relations)
    rules, codes = ways.tags(_RULES), ways.codes[:, _RULES]
    classes = list(map(class_of, rules))
    is_carried = np.array([name in CARRIERS for name in classes], np.bool_)[codes]
    passages = _passages(mode, ways, rules, np.flatnonzero(is_carried), routes)
    is_open = passages[:, :2].max(axis=1) > 0
    roads, barriers = np.flatnonzero(is_open), place_barriers(obstacles, ways, classes, codes, is_open)
    lines = ways.lines.take(roads)
    pieces = cut_lines(lines, ways.nodes[spans(ways.lines.first[roads], lines.sizes)], obstacles)
    if not len(pieces.lines):
        cause = _NO_NODES if len(roads) else f"has no road; check {Option.mode}"
        raise InputError(f"{source.name}, read for the mode {mode_name}, {cause}.")
    rows = roads[pieces.lines]
    by_link = passages[rows]
    metres = pieces.shapes.lengths(on_sphere(pieces.shapes.points))
    speeds = by_link[:, :2] if options.directed is not False else _both_ways(by_link[:, :2])
    seconds = _seconds(metres, speeds, by_link[:, 2], pieces.lines)
    costs = {"time": seconds, "length": np.column_stack([metres, metres]), HOPS: np.ones_like(seconds)}
    closed = behind_barriers(barriers, rows, pieces)
    costs[str(weight)][closed] = np.inf
    builder = _directed(pieces, _thousandths(costs[str(weight)]), speeds > 0, ways.ids[rows], source.name)
    builder.weight_name, builder.weight_unit = str(weight), _UNITS[str(weight)]
    builder.no_transit = np.flatnonzero(is_among(pieces.vertices, barriers.across)).astype(np.int32)
    builder.turns = partial(restrictions, turns, way_ends(ways, turns))
    builder.columns = _columns(ways, rows, metres, builder)
    on_road = np.where(is_carried[rows], 0, metres)
    guessed = float(on_road @ by_link[:, 3] / (on_road.sum() or 1))
    untimed = codes[np.unique(rows[is_carried[rows] & (by_link[:, 3] > 0)])]
    clipped = len(np.unique(lines.owners[np.isnan(lines.points[:, 0])])) + int(np.count_nonzero(lines.sizes == 0))
    unheeded = _unheeded(timed, ways, is_open)
    lacking = [f"the parts of {counted(clipped, 'way')} whose nodes the file lacks"] * bool(clipped)
    facts = {
        "mode": mode_name,
        "speeds": _speeds_in_words(mode, guessed) if weight == "time" else "",
        "crossings": _untimed_in_words([classes[code] for code in untimed]) if weight == "time" else "",
        "barriers": barriers_in_words(barriers),
        "ignored": ", and ".join(unheeded + lacking),
    }
    assert builder.geography is not None
    found = {topic: text for topic, text in facts.items() if text}
    builder.geography = Geography(builder.geography.shapes, "", CREDIT, found, str(Path(source.name).absolute()))
    if unheeded:
        notify(f"{source.name}: ignored {', and '.join(unheeded)}.")
    return builder


def _read_objects(source: Source, mode: Mode) -> tuple[Objects, Longs, list[Relation], list[tuple[Tags, list[Member]]]]:
    """The ways that may be open, the nodes that are not, the carriers' routes, and the turn restrictions."""
    turns = [f"restriction{ending}" for ending in ("", *(f":{key}" for key in mode.access))]
    with open_osm(source) as file:
        classes = [("highway", name) for name in (*mode.speeds, *mode.by_leave)]
        carriers = [("route", name) for name in CARRIERS]
        file.select(
            ["barrier", *mode.access],
            [*classes, *carriers, ("man_made", "pier")],
            [*(("type", name) for name in turns), *carriers],
        )
        rules, aboard = key_groups(mode)
        ways = file.ways(
            rules, ["name", "ref"], ["bridge", "tunnel"], aboard, [f"{key}:conditional" for key in mode.access]
        )
        nodes = file.nodes(node_keys(mode))
        routes = [relation for relation in file.relations("platform", "stop") if relation[1].get("route") in CARRIERS]
        relations = [(tags, members) for _, tags, members in file.members() if tags.get("type") in turns]
    closed = np.array([stops(mode, tags) for tags in nodes.tags(0)], np.bool_)
    return ways, nodes.ids[closed[nodes.codes[:, 0]]], routes, relations


def _passages(mode: Mode, ways: Objects, rules: list[Tags], carried: Longs, routes: list[Relation]) -> Floats:
    """A row for each way."""
    codes = ways.codes[:, _RULES]
    passages: Floats = np.array([passage(mode, tags) for tags in rules], np.float64).reshape(-1, len(Passage()))[codes]
    if len(carried):
        aboard = ways.tags(_ABOARD)
        tags = {row: rules[codes[row]] | aboard[ways.codes[row, _ABOARD]] for row in carried.tolist()}
        passages[carried] = crossings(mode, ways, tags, routes)
    return passages


def _both_ways(speeds: Floats) -> Floats:
    return np.where(speeds > 0, speeds, speeds[:, ::-1])


def _seconds(metres: Floats, speeds: Floats, durations: Floats, lines: Longs) -> Floats:
    """By link and direction. A ferry's duration is shared among its links by length."""
    whole = np.bincount(lines, metres)[lines]
    timetabled = durations * metres / np.where(whole > 0, whole, 1)
    return np.where(
        durations[:, None] > 0, timetabled[:, None], 3.6 * metres[:, None] / np.where(speeds > 0, speeds, 1)
    )


def _thousandths(values: Floats) -> Floats:
    """Finer than the map itself, and nothing becomes free."""
    return np.maximum(values.round(3), np.where(values > 0, 0.001, 0))


def _directed(pieces: Pieces, costs: Floats, is_open: Flags, way_ids: Longs, name: str) -> GraphBuilder:
    """A one-way link leads from its tail to its head, however its way was drawn."""
    turned = ~is_open[:, 0]
    tail, head = np.where(turned, pieces.head, pieces.tail), np.where(turned, pieces.tail, pieces.head)
    builder = GraphBuilder(
        Labels(pieces.vertices.tolist()), tail, head, lambda link: f"{name}, way {way_ids[link]}", name=name
    )
    builder.weights, builder.two_way = np.where(turned, costs[:, 1], costs[:, 0]), is_open[:, 0] & is_open[:, 1]
    if np.any((costs[:, 0] != costs[:, 1]) & builder.two_way):
        builder.reverse_weights = costs[:, 1]
    builder.link_names = list(map(str, way_ids.tolist()))
    builder.coordinates, builder.geographic = pieces.coordinates, True
    builder.geography = Geography(pieces.shapes.turned(turned))
    return builder


def _columns(ways: Objects, rows: Longs, metres: Floats, builder: GraphBuilder) -> LinkColumns:
    codes, written = ways.codes[rows], ways.written

    def column(group: int, value: Callable[[Tags], object], kind: type = object) -> Callable[[], Values]:
        return lambda: np.array([value(parse_tags(text)) for text in written[group]], kind)[codes[:, group]]

    columns: dict[str, Values | Callable[[], Values]] = {
        "way_id": ways.ids[rows],
        "name": column(_NAMES, lambda tags: tags.get("name") or tags.get("ref") or None),
        "ref": column(_NAMES, lambda tags: tags.get("ref") or None),
        "highway": column(_RULES, class_of),
        "bridge": column(_STRUCTURES, lambda tags: is_structure(tags, "bridge"), bool),
        "tunnel": column(_STRUCTURES, lambda tags: is_structure(tags, "tunnel"), bool),
        "oneway": np.logical_not(builder.two_way),
        "length": _thousandths(metres),
    }
    return LinkColumns(columns, _ROLES)


def _speeds_in_words(mode: Mode, guessed: float) -> str:
    if not mode.is_motor:
        return f"{max(mode.speeds.values()):g} km/h, whatever the slope or the surface"
    share = "over 99%" if 0.99 < guessed < 1 else "under 1%" if 0 < guessed < 0.01 else f"{guessed:.0%}"
    return (
        f"{SHARE_OF_LIMIT:g} of the limit, and assumed from the road's class on the {share} of the length that has none"
    )


def _untimed_in_words(classes: list[str]) -> str:
    return ", and ".join(
        f"{speed} km/h assumed on {counted(classes.count(name), name.replace('_', ' ') + ' way')} with no duration"
        for name, speed in CARRIERS.items()
        if name in classes
    )


def _unheeded(turns: int, ways: Objects, is_open: Flags) -> list[str]:
    """The rules that may change a route, and are not followed."""
    changes = [[is_conditional(tags, own) for own in (False, True)] for tags in ways.tags(_CONDITIONS)]
    timed = int(np.array(changes)[ways.codes[:, _CONDITIONS], is_open.astype(np.intp)].sum())
    parts = [counted(turns, "conditional turn restriction")] * bool(turns)
    return parts + [f"the conditional access of {counted(timed, 'way')}"] * bool(timed)
