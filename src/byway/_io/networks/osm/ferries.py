"""Ferries and car trains: what their ways and their route relations say of who boards, and of how long they take."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Longs
from byway._graph.geo.geography import on_sphere
from byway._io.files.osm.objects import Objects, Relation, Tags
from byway._io.networks.osm.profiles import Mode, Passage, duration, passage

_OF_THE_WAY = ("route", "duration", "oneway", "highway", "area")
"""Keys that a way does not take from its route, with or without an ending."""


class _Leg(NamedTuple):
    """A way that the file has whole."""

    metres: float
    seconds: float
    ends: tuple[int, int]


def crossings(mode: Mode, ways: Objects, tags: dict[int, Tags], routes: Sequence[Relation]) -> list[Passage]:
    """For the ways in these rows. Of the routes that share a way, the quickest that takes the mode counts."""
    legs = {int(ways.ids[row]): leg for row, own in tags.items() if (leg := _leg(ways, row, own))}
    services = defaultdict(list)
    for _, route, members in routes:
        shared = {key: value for key, value in route.items() if not key.startswith(_OF_THE_WAY)}
        pace = _pace(duration(route.get("duration", "")), [legs.get(way) for way in set(members)])
        for way in members:
            services[way].append((shared, pace))
    found = []
    for row, own in tags.items():
        way = int(ways.ids[row])
        leg = legs.get(way)  # the duration of a clipped way is not that of what is left of it
        offers = [
            passage(mode, _inherited(mode, own, shared))._replace(
                seconds=leg.seconds or pace * leg.metres if leg else 0
            )
            for shared, pace in services.get(way, [({}, 0)])
        ]
        best = min(offers, key=lambda offer: (not (offer.forward or offer.backward), offer.seconds or np.inf))
        found.append(best._replace(is_guess=best.is_guess and not best.seconds))
    return found


def _inherited(mode: Mode, own: Tags, shared: Tags) -> Tags:
    """A way that names the mode has the last word on it."""
    return own if any(key in own for key in mode.access if key != "access") else shared | own


def _leg(ways: Objects, row: int, tags: Tags) -> _Leg | None:
    span = slice(*ways.lines.first[row : row + 2])
    nodes: Longs = ways.nodes[span]
    metres = float(on_sphere(ways.lines.points[span]).sum())
    return _Leg(metres, duration(tags.get("duration", "")), (nodes[0], nodes[-1])) if metres > 0 else None


def _pace(seconds: float, members: list[_Leg | None]) -> float:
    """Seconds a metre on the ways with no duration of their own. 0 unless the file has the route, as one line."""
    legs = [leg for leg in members if leg]
    ends = Counter(end for leg in legs for end in leg.ends)
    if len(legs) < len(members) or len(ends) != len(legs) + 1 or max(ends.values()) > 2:
        return 0
    untimed = sum(leg.metres for leg in legs if not leg.seconds)
    return max(seconds - sum(leg.seconds for leg in legs), 0) / untimed if untimed else 0
