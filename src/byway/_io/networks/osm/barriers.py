"""Which road a barrier closes. One that is drawn on a junction seldom stands across the road that runs through."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Flags, Longs
from byway._core.errors import counted, show_all
from byway._io.files.osm.objects import Objects
from byway._io.networks.lines.noding import Pieces, is_among

_MAIN = [f"{name}{end}" for name in "motorway trunk primary secondary tertiary".split() for end in ("", "_link")]
_ORDER = [*_MAIN, *"unclassified residential road living_street pedestrian service track".split()]
_RANKS = {name: rank for rank, name in enumerate(_ORDER)}


class Barriers(NamedTuple):
    across: Longs
    """The nodes that cannot be passed."""
    doubtful: list[int]
    """Those of them that are on a junction or a main road."""
    aside: dict[int, set[int]]
    """For each of the others, the rows of the side roads that it closes."""


class _Arm(NamedTuple):
    """A way as it leaves a node. The lesser is the more important."""

    rank: int
    ends_here: bool
    row: int


def place_barriers(nodes: Longs, ways: Objects, classes: list[str], codes: Longs, is_open: Flags) -> Barriers:
    """`classes` goes by the ways' `codes`. Ways that are closed to the mode still make a junction."""
    points = np.flatnonzero(is_among(ways.nodes, nodes))
    rows = ways.lines.first.searchsorted(points, "right") - 1
    at_end = (points == ways.lines.first[rows]) | (points == ways.lines.first[rows + 1] - 1)
    arms: defaultdict[int, list[_Arm]] = defaultdict(list)
    for node, row, ends_here in zip(ways.nodes[points].tolist(), rows.tolist(), at_end.tolist(), strict=True):
        arms[node] += [_Arm(_RANKS.get(classes[codes[row]], len(_RANKS)), ends_here, row)] * (1 if ends_here else 2)
    across, doubtful, aside = [], [], {}
    for node, own in sorted(arms.items()):
        own.sort()
        passable = [arm for arm in own if is_open[arm.row]]
        if not passable:
            continue
        if _runs_through(own) and passable[:2] == own[:2]:
            aside[node] = {arm.row for arm in own[2:]}
            continue
        across.append(node)
        if len(passable) > 2 or (len(passable) == 2 and passable[1].rank < len(_MAIN)):
            doubtful.append(node)
    return Barriers(np.array(across, np.int64), doubtful, aside)


def _runs_through(arms: list[_Arm]) -> bool:
    """Whether the first two arms are one road, and each of the others is a lesser one or ends at it."""
    if len(arms) < 3 or {arms[0].row, arms[1].row} & {arm.row for arm in arms[2:]}:
        return False
    return arms[0].rank == arms[1].rank and arms[1][:2] < arms[2][:2]


def behind_barriers(barriers: Barriers, rows: Longs, pieces: Pieces) -> Flags:
    """The links that lead to a side road's barrier. `rows` has each link's way."""
    closed = np.zeros(len(rows), np.bool_)
    is_aside = is_among(pieces.vertices, np.array(list(barriers.aside), np.int64))
    for ends in (pieces.tail, pieces.head):
        for link in np.flatnonzero(is_aside[ends]):
            closed[link] |= rows[link] in barriers.aside[pieces.vertices[ends[link]]]
    return closed


def barriers_in_words(barriers: Barriers) -> str:
    parts = [f"{len(barriers.across):,} cannot be passed"] if len(barriers.across) else []
    if barriers.doubtful:
        parts[0] += f", with {len(barriers.doubtful):,} on a junction or a main road ({_nodes(barriers.doubtful)})"
    if barriers.aside:
        junctions = counted(len(barriers.aside), "junction")
        parts.append(f"at {junctions}, only the side road is closed ({_nodes(list(barriers.aside))})")
    return "; ".join(parts)


def _nodes(ids: list[int]) -> str:
    return f"{'node' if len(ids) == 1 else 'nodes'} {show_all(ids, 5)}"
