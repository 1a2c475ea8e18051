"""The way from each origin to its nearest facility, as the routes of one source.

All facilities hang from one extra node, the *root*, and every link is turned round. One tree then holds
every origin's route, and a facility at a node can fail with it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from byway._core.arrays import Ints, Longs
from byway._graph.adjacency import Adjacency
from byway._graph.data import GraphData
from byway._graph.geo.points import Points
from byway._graph.network import Network
from byway._graph.weights import CLOSED, Scale, make_exact
from byway._io.files.options import Options
from byway._scenario.areas import touched
from byway._scenario.changes.changes import Changes
from byway._scenario.closures import Closures
from byway._scenario.points.reading import read_points
from byway._scenario.points.roadside import as_facilities, stretches
from byway._scenario.points.split_links import SplitLinks
from byway._scenario.trips.origins import Origin


@dataclass(frozen=True, eq=False)
class Access:
    data: GraphData
    facilities: Points
    origins: Points
    amounts: Longs
    """What each origin weighs, exactly."""
    scale: Scale | None
    """That of the amounts, or None if each origin counts 1."""

    @cached_property
    def _open(self) -> GraphData:
        """As if no change had closed a link, since its pieces may still be open."""
        return Changes.of(self.data).reopened().apply()

    @cached_property
    def stops(self) -> SplitLinks:
        """Of the facilities, and then of the origins."""
        both = self.facilities, self.origins
        links = np.concatenate([np.full(len(own), -1) if own.links is None else own.links for own in both])
        along = np.concatenate([np.zeros(len(own)) if own.along is None else own.along for own in both])
        return SplitLinks.of(self._open, np.concatenate([own.nodes for own in both]), links, along)

    @property
    def facility_stops(self) -> Longs:
        return self.stops.of_points[: len(self.facilities)]

    @property
    def origin_stops(self) -> Longs:
        return self.stops.of_points[len(self.facilities) :]

    @cached_property
    def _grid(self) -> tuple[int, Scale]:
        return self.stops.grid(self._open)

    @property
    def distances(self) -> Scale:
        """The grid of the network's weights."""
        return self._grid[1]

    @property
    def root(self) -> int:
        return len(self.stops.nodes)

    @cached_property
    def network(self) -> Network:
        """Nodes and links keep their numbers."""
        if self._open is not self.data:
            return self.network_after(Closures(self.data, [], []))
        return self._rooted(*self.stops.links(self.data, self._grid[0]))

    def network_after(self, closures: Closures) -> Network:
        """A link that closes as a whole is blocked at its middle. An area blocks it only where it covers it."""
        data, after, pieces = self._open, closures.after, self.stops.pieces
        earlier = closures.changes or Changes.of(closures.data)
        (named, covered), areas = earlier.closed_links(), [*closures.areas, *(area for area, _ in earlier.areas)]
        is_closed, failed = np.maximum(after.weight, after.reverse_weight) == CLOSED, np.zeros(self.root, np.bool_)
        failed[closures.all_changes.nodes] = True
        sides = {
            name: np.where(is_closed, getattr(data, name), getattr(after, name))
            for name in ("weight", "reverse_weight")
        }
        tail, head, weight, back = self.stops.links(replace(data, **sides), self._grid[0])
        rows = np.flatnonzero(np.isin(pieces.link, closures.touched) | np.isin(pieces.link, covered))
        if len(rows):
            lines = stretches(data, pieces.link[rows], pieces.start[rows], pieces.stop[rows])
            rows = rows[np.logical_or.reduce([touched(data, area, lines) for area in areas])]
        is_closed[pieces.link[rows]] = False
        is_closed &= ~failed[data.tail] & ~failed[data.head]
        is_closed[list(closures.named)] = is_closed[named] = True
        blocked = failed[tail] | failed[head]
        blocked[pieces.number[rows]] = blocked[np.flatnonzero(is_closed)] = True
        return self._rooted(tail, head, np.where(blocked, CLOSED, weight), np.where(blocked, CLOSED, back))

    def _rooted(self, tail: Ints, head: Ints, weight: Longs, back: Longs) -> Network:
        sites = np.unique(self.facility_stops)
        transit = np.append(self.data.transit, np.ones(self.root + 1 - self.data.node_count, np.bool_))
        transit[sites] = True  # a route ends at a facility, so turned round it may leave one
        starts, ends = np.append(head, np.full(len(sites), self.root)), np.append(tail, sites)
        weight, back = np.append(weight, np.zeros_like(sites)), np.append(back, np.full(len(sites), CLOSED))
        return Network(Adjacency.of(starts.astype(np.int32), ends.astype(np.int32), weight, back >= 0, transit, back))

    @property
    def source(self) -> Origin:
        """The root, with the origins as its targets."""
        weights = np.zeros(self.root, np.int64)
        np.add.at(weights, self.origin_stops, self.amounts)
        stops = np.flatnonzero(weights)
        return self.root, stops, weights[stops]


def read_access(data: GraphData, facilities: Any, origins: Any, weight: str | None, options: Options | None) -> Access:
    """Without origins, every node but a LAN is one."""
    sites = read_points(data, facilities, options, noun="facility", snap=as_facilities)
    if origins is None:
        starts = Points(np.flatnonzero(data.is_end), "origin {}".format)
    else:
        starts = read_points(data, origins, options, weighted=True, weight=weight)
    if starts.weights is None:
        return Access(data, sites, starts, np.ones(len(starts), np.int64), None)
    return Access(data, sites, starts, *make_exact(starts.weights, len(starts), starts.place, noun="origin weight"))
