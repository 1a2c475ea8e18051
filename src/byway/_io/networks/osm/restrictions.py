"""OpenStreetMap's turn restrictions: from a way, through a node or through ways, to a way."""

import re
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from byway._core.errors import counted, remark
from byway._graph.data import GraphData
from byway._graph.turns import MOST_ARCS, Restriction
from byway._io.files.osm.objects import Member, Objects, Tags
from byway._io.networks.osm.profiles import Mode

_KIND = re.compile(r"(no|only)_(?:(?:left|right|u)_turn|straight_on|entry|exit)")
_TIMES = ("day_on", "hour_on", "date_on", "time")
_MOST_MEMBERS = 50


class Rule(NamedTuple):
    kind: str
    starts: list[int]
    node: int | None
    via: list[int]
    stops: list[int]


def rules_for(mode: Mode, relations: Sequence[tuple[Tags, list[Member]]]) -> tuple[list[Rule], int]:
    """Those that always hold for the mode, and the number of those that hold at some times."""
    keys = [f"restriction:{key}" for key in mode.access[:-1]]
    rules, timed = [], 0
    for tags, members in relations:
        is_exempt = not set(mode.access).isdisjoint(re.split(r"[;,\s]+", tags.get("except", "")))
        own = keys + ["restriction"] * (not is_exempt and ("oneway" in mode.oneway or tags.get("type") in keys))
        kind = next((tags[key] for key in own if key in tags), "")
        if _KIND.fullmatch(kind) and tags.keys().isdisjoint(_TIMES):
            ways = {role: [own for *what, own in members if what == ["w", role]] for role in ("from", "via", "to")}
            node = next((own for *what, own in members if what == ["n", "via"]), None)
            rules += [Rule(kind, ways["from"], node, ways["via"], ways["to"])] * (len(members) <= _MOST_MEMBERS)
        else:
            timed += bool(_KIND.fullmatch(kind)) or any(f"{key}:conditional" in tags for key in own)
    return rules, timed


def way_ends(ways: Objects, rules: Sequence[Rule]) -> dict[int, set[int]]:
    """The first and the last node of each way that a rule passes through."""
    rows = np.flatnonzero(np.isin(ways.ids, [way for rule in rules for way in rule.via]) & (ways.lines.sizes > 0))
    ends = ways.nodes[np.column_stack([ways.lines.first[rows], ways.lines.first[rows + 1] - 1])]
    return dict(zip(ways.ids[rows].tolist(), map(set, ends.tolist()), strict=True))


def restrictions(rules: Sequence[Rule], ends: dict[int, set[int]], data: GraphData) -> list[Restriction]:
    """A rule with a way that is missing or closed asks nothing. One that fits several turns is unclear."""
    found, unclear = [], 0
    for rule in rules:
        for start, stop in product(rule.starts, rule.stops):
            courses = list(_courses(data, rule, start, stop, ends))
            if start == stop and not rule.via:
                is_u_turn = rule.kind.endswith("u_turn")
                courses = [own for own in courses if len(courses) == 1 or (own[0] ^ own[1] == 1) == is_u_turn]
            elif len(courses) > 1 and not (rule.kind.startswith("only") and _into_a_loop(courses)):
                courses, unclear = [], unclear + 1
            found += [Restriction(own, rule.kind.startswith("only")) for own in courses]
    if unclear:
        remark("left out", f"{counted(unclear, 'turn restriction')} whose ways do not end at the junction")
    return found


def _into_a_loop(courses: list[tuple[int, ...]]) -> bool:
    """Whether they differ only in the way round the last link."""
    return len({(*arcs[:-1], arcs[-1] // 2) for arcs in courses}) == 1


def _courses(
    data: GraphData, rule: Rule, start: int, stop: int, ends: dict[int, set[int]]
) -> Iterator[tuple[int, ...]]:
    nodes = {node for way in rule.via for node in ends.get(way, ())} if rule.via else {rule.node}
    for first in sorted(number for number in map(data.labels.lookup.find, nodes) if number >= 0):
        node, left = first, {str(way) for way in rule.via}
        via: list[int] = []
        while rule.via and len(via) < MOST_ARCS - 2:
            onward = [(arc, way) for way in map(str, rule.via) for arc in data.arcs_from(node, way)]
            onward = [(arc, way) for arc, way in onward if arc not in via and arc ^ 1 not in via]
            if len(onward) != 1:
                break
            via.append(onward[0][0])
            node = data.arc_head(via[-1])
            left.discard(onward[0][1])
        if not left:
            entering, leaving = data.arcs_from(first, str(start), backwards=True), data.arcs_from(node, str(stop))
            yield from ((one, *via, other) for one, other in product(entering, leaving))
