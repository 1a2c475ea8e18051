"""Overture's segments. Each is cut at its connectors, and wherever a rule begins or ends."""

import json
from bisect import bisect
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from byway._core.arrays import Floats, Longs
from byway._core.errors import InputError, counted, notify, remark, show
from byway._graph.columns import is_missing
from byway._graph.geo.geography import Shapes, spans
from byway._io.files.gis.layer import Layer, need_shapely, take_features, with_column
from byway._io.files.gis.projection import Frame
from byway._io.files.options import EVERY_MODE, Options, refuse_unused
from byway._io.files.tables.sheet import Sheet
from byway._io.files.text.columns import NULL_WORDS
from byway._io.networks.lines.overture_rules import Rule, Rules, binding, class_tags, is_conditional
from byway._io.networks.lines.overture_turns import Step, banned_steps, restrictions
from byway._io.networks.lines.roads import Roads, as_array, ways_of
from byway._io.networks.osm.profiles import Passage, class_of
from byway._io.networks.tables.direction_codes import SPECIFIED, DirectionColumn, chosen_direction_column
from byway._io.networks.tables.uses import mode_of

CREDIT = "© OpenStreetMap contributors, Overture Maps Foundation"

_LISTS = ("connectors", "access_restrictions", "speed_limits", "prohibited_transitions", "road_flags", "rail_flags")
_SUBTYPES = {"road", "rail", "water"}
_ENDS = ("from_connector", "to_connector")
_SAME_PLACE = 0.05
"""Metres. A share of the length is rounded, and so misses the vertex or the connector that it means."""


class _Stretch(NamedTuple):
    row: int
    start: float
    stop: float
    tail: str
    head: str
    rules: Rules


def is_overture(sheet: Sheet) -> bool:
    names = list(sheet.names)
    if "subtype" in names and "class" in names and set(sheet.column(names.index("subtype")).sample()) <= _SUBTYPES:
        return True
    marks = {"connectors": "connector_id", "access_restrictions": "access_type"}
    return any(
        name in names and any(mark in text for text in sheet.column(names.index(name)).texts())
        for name, mark in marks.items()
    )


def overture_roads(layer: Layer, lines: Shapes, frame: Frame, options: Options) -> Roads:
    """`lines` has one for each segment."""
    sheet = layer.sheet
    refuse_unused(f"{sheet.title}, which has Overture's segments", options, "source_column", "target_column")
    along = _distances(lines, frame)
    lists = {name: _lists(sheet, name, len(lines)) for name in _LISTS}
    stretches = list(_stretches(sheet, lists, lines, along))
    rows, starts, stops = (np.array([own[at] for own in stretches]) for at in range(3))
    if not len(rows):
        raise InputError(f"{sheet.title}: none of its lines has any length; check the export.")
    cut = take_features(layer, rows)
    cut = replace(cut, geometries=_cut(lines, along, rows, starts, stops), credit=layer.credit or CREDIT)
    ends = None
    if any(lists["connectors"]):
        for name, ids in zip(_ENDS, ([own.tail for own in stretches], [own.head for own in stretches]), strict=True):
            cut = replace(cut, sheet=with_column(cut.sheet, name, np.array(ids, object)))
        ends = (len(sheet.names), len(sheet.names) + 1)
    roads = _apply_rules(cut, sheet, stretches, options)
    _note_unread(sheet, lists)
    turns = None if options.turns is False else partial(restrictions, _banned(sheet, lists, stretches, options))
    return replace(roads, shares=stops - starts, ends=ends, turns=turns)


def _banned(
    sheet: Sheet, lists: Mapping[str, list[list[Rule]]], stretches: list[_Stretch], options: Options
) -> list[list[Step]]:
    """With every mode at once, the turns are those of a car, as the one-way streets are."""
    rules, mode = lists["prohibited_transitions"], mode_of(sheet.title, options)
    ids, segments, found = _texts(sheet, "id", len(rules)), dict[str, list[tuple[float, str]]](), list[list[Step]]()
    for own in stretches if any(rules) else ():
        segments.setdefault(ids[own.row], [(own.start, own.tail)]).append((own.stop, own.head))
    for row in (row for row, own in enumerate(rules) if own):
        with _reading(sheet, row):
            for rule in binding(rules[row], "car" if mode == EVERY_MODE else mode):
                found += banned_steps(segments, ids[row], rule)
    return found


def _texts(sheet: Sheet, name: str, count: int) -> list[str]:
    return sheet.column(list(sheet.names).index(name)).texts() if name in sheet.names else [""] * count


def _lists(sheet: Sheet, name: str, count: int) -> list[list[Rule]]:
    """A column of lists of objects, as Parquet has them or as JSON."""
    if name not in sheet.names:
        return [[]] * count
    found = []
    for row, cell in enumerate(sheet.column(list(sheet.names).index(name)).raw()):
        try:
            if isinstance(cell, str):
                cell = json.loads(cell) if cell.strip() and cell not in NULL_WORDS else None
            found.append([] if is_missing(cell) else list(cell))
            if not all(isinstance(item, Mapping) for item in found[-1]):
                raise TypeError
        except (TypeError, ValueError, RecursionError):
            raise InputError(
                f"{sheet.place(row)}: {show(name)} is {show(cell)}, which is not a list as Overture writes it; "
                "export the segments again, as GeoParquet or GeoJSON."
            ) from None
    return found


@contextmanager
def _reading(sheet: Sheet, row: int) -> Iterator[None]:
    try:
        yield
    except (TypeError, ValueError, LookupError, AttributeError, OverflowError) as error:
        problem = f"a connector or a rule does not follow Overture's schema ({show(str(error))})"
        raise InputError(f"{sheet.place(row)}: {problem}; export the segments again.") from None


def _distances(lines: Shapes, frame: Frame) -> Floats:
    """To each point, in metres, through all the lines before it."""
    points = frame.placed(lines.points)
    is_step = np.diff(lines.owners) == 0
    steps = np.zeros(len(points))
    steps[1:][is_step] = frame.metres(points[:-1][is_step], points[1:][is_step])
    return np.cumsum(steps)


def _stretches(sheet: Sheet, lists: Mapping[str, list[list[Rule]]], lines: Shapes, along: Floats) -> Iterator[_Stretch]:
    drawn = np.flatnonzero(lines.sizes)
    firsts, lasts = lines.first[drawn], lines.first[drawn + 1] - 1
    lengths = along[lasts] - along[firsts]
    if len(unused := np.setdiff1d(np.arange(len(lines)), drawn[lengths > 0])):
        remark("left out", f"{counted(len(unused), 'feature')} with no line of any length")
    tips = np.stack([lines.points[firsts], lines.points[lasts]], axis=1).tolist()
    ids, segments = _texts(sheet, "id", len(lines)), []
    at_point: dict[tuple[float, ...], str] = {}
    for row, length, own_tips in zip(drawn.tolist(), lengths.tolist(), tips, strict=True):
        if length > 0:
            flags = [*lists["road_flags"][row], *lists["rail_flags"][row]]
            rules = Rules(lists["access_restrictions"][row], lists["speed_limits"][row], flags)
            with _reading(sheet, row):
                cuts = _cuts(lists["connectors"][row], rules, _SAME_PLACE / length)
            at_point |= {tuple(tip): cuts[end][1] for tip, end in zip(own_tips, (0, -1), strict=True) if cuts[end][1]}
            segments.append((row, rules, cuts, own_tips))
    for row, rules, cuts, own_tips in segments:
        is_varied = any(rule.get("between") is not None for own in rules for rule in own)
        names = [name or f"{ids[row] or row}~{share:.9g}" for share, name in cuts]
        for tip, end in zip(own_tips, (0, -1), strict=True):  # an end with no connector meets what ends there too
            names[end] = cuts[end][1] or at_point.setdefault(tuple(tip), names[end])
        for ((start, _), tail), ((stop, _), head) in pairwise(zip(cuts, names, strict=True)):
            yield _Stretch(row, start, stop, tail, head, rules.at((start + stop) / 2) if is_varied else rules)


def _cuts(connectors: list[Rule], rules: Rules, slack: float) -> list[tuple[float, str]]:
    """Shares of the length from 0 to 1, each with its connector's id if it has one."""
    cuts = sorted((float(own["at"]), str(own["connector_id"])) for own in connectors)
    if not all(0 <= share <= 1 for share, _ in cuts):
        raise ValueError('"at" must lie between 0 and 1')
    slack = min(slack, 0.25)
    cuts[:1] = [(0.0, cuts[0][1])] if cuts and cuts[0][0] <= slack else [(0.0, ""), *cuts[:1]]
    cuts[-1:] = [(1.0, cuts[-1][1])] if cuts[-1][0] >= 1 - slack else [cuts[-1], (1.0, "")]
    shares = [share for share, _ in cuts]
    for bound in sorted(set(rules.bounds())) if any(rules) else ():
        at = bisect(shares, bound)
        if all(abs(bound - share) > slack for share in shares[at - 1 : at + 1]):
            shares.insert(at, bound)
            cuts.insert(at, (bound, ""))
    return cuts


def _cut(lines: Shapes, along: Floats, rows: Longs, starts: Floats, stops: Floats) -> Any:
    """The stretches, as shapely's lines."""
    firsts, lasts = lines.first[rows], lines.first[rows + 1] - 1

    def locate(shares: Floats) -> Floats:
        """As a number of a point, with a fraction for the way to the next."""
        metres = along[firsts] + shares * (along[lasts] - along[firsts])
        before = np.clip(along.searchsorted(metres, "right") - 1, firsts, lasts - 1)
        gone, left = metres - along[before], along[before + 1] - metres
        is_vertex = np.minimum(gone, left) <= _SAME_PLACE
        within = before + np.where(is_vertex, gone > left, gone / np.where(is_vertex, 1, gone + left))
        return np.where(shares == 0, firsts, np.where(shares == 1, lasts, within))

    low, high = locate(starts), locate(stops)
    floors = np.floor(low).astype(np.int64)
    sizes = np.maximum(np.ceil(high).astype(np.int64) - floors + 1, 2)
    places = np.clip(spans(floors, sizes), np.repeat(low, sizes), np.repeat(high, sizes))
    before = np.floor(places).astype(np.int64)
    steps = lines.points[np.ceil(places).astype(np.int64)] - lines.points[before]
    points = lines.points[before] + (places - before)[:, None] * steps
    return need_shapely("a layer").linestrings(points, indices=np.repeat(np.arange(len(rows)), sizes))


def _apply_rules(cut: Layer, segments: Sheet, stretches: list[_Stretch], options: Options) -> Roads:
    sheet, count, mode = cut.sheet, len(stretches), mode_of(cut.sheet.title, options)
    numbers: dict[tuple[str, ...], int] = {}
    names = zip(*(_texts(sheet, name, count) for name in ("subtype", "class", "subclass")), strict=True)
    codes = [numbers.setdefault(own, len(numbers)) for own in names]
    kinds = [class_tags(*own) for own in numbers]
    if options.mode is None and not any("highway" in tags for tags in kinds):
        mode = EVERY_MODE

    def judge(rules: Rules, code: int) -> Passage:
        return Passage(*rules.headings("car")) if mode == EVERY_MODE else rules.passage(mode, kinds[code])

    plain = [judge(Rules((), (), ()), code) for code in range(len(kinds))]
    found, flags, last = [], [], None
    for stretch, code in zip(stretches, codes, strict=True):
        if stretch.rules is not last:  # the stretches of a segment often share them
            last, judged, flagged = stretch.rules, plain[code], set()
            if any(last):
                with _reading(segments, stretch.row):
                    judged, flagged = judge(last, code), last.flagged()
        found.append(judged)
        flags.append(flagged)
    passages = as_array(found)
    direction = None
    if options.names_direction:
        direction = chosen_direction_column(sheet, options.direction_column, options.direction_codes)
    elif "access_restrictions" in sheet.names or "connectors" in sheet.names:
        direction = DirectionColumn("access_restrictions", SPECIFIED, ways_of(passages), "those that deny a heading")
    added: dict[str, Any] = {name: np.array([f"is_{name}" in own for own in flags]) for name in ("bridge", "tunnel")}
    roles = {"class": "class"}
    if any("route" in tags for tags in kinds):  # a ferry has no class
        added["osm_class"] = np.array([class_of(tags) or None for tags in kinds], object)[codes]
        roles["class"] = "osm_class"
    added = {name: values for name, values in added.items() if name not in sheet.names}
    rails = sum("railway" in kinds[code] for code in codes)
    return Roads(cut, direction, None if mode == EVERY_MODE else passages, _LISTS, added, roles, others=rails)


def _note_unread(sheet: Sheet, lists: Mapping[str, list[list[Rule]]]) -> None:
    timed = sum(map(is_conditional, (rule for name in _LISTS[1:4] for rules in lists[name] for rule in rules)))
    if timed:
        notify(f"{sheet.title}: ignored {counted(timed, 'rule')} for some times, or for vehicles of some size.")
