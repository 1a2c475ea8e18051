"""The graph that kernels see, and the way to it from the user's nodes and links.

For trips between nodes it is the network itself, with any restricted junctions split. For trips to facilities, links
are also split where points stand on them, all facilities hang from one extra node, the *root*, and every link is turned
round. One tree then holds every origin's route, and a facility at a node can fail with it. Nodes and links keep their
numbers.
"""

from functools import cached_property

import numpy as np

from byway._core.arrays import Flags
from byway._graph.adjacency import Adjacency
from byway._graph.network import Network
from byway._graph.weights import CLOSED
from byway._scenario.areas import touched
from byway._scenario.changes.changes import Changes
from byway._scenario.contingencies.contingencies import Contingencies
from byway._scenario.points.closed import in_areas
from byway._scenario.points.roadside import stretches
from byway._scenario.points.split_links import SplitLinks
from byway._scenario.trips.access import Access


class RoutingGraph:
    def __init__(self, changes: Changes, access: Access | None, later: Changes | None = None) -> None:
        """A `later` version on the same base gets the same nodes and the same grid, in `network_of`."""
        self._changes, self.scale, self.has_root = changes, changes.base.scale, access is not None
        self._junctions = changes.base.junctions if changes.base.turns else None
        if access is not None:
            self._access, self._split = access, SplitLinks.of(changes.base, access.facilities, access.origins)
            self._digits = min(self._split.digits(own.without_closures) for own in (changes, later or changes))
            self._junctions = self._junctions and self._split.junctions(changes.base)
            self.nodes = self._split.nodes if self._junctions is None else self._split.nodes[self._junctions.node]
            """For each node but the root, the user's that stands for it in results."""
            self.scale, self.root = self.scale.finer(self._digits), len(self.nodes)
            self.facilities, self.origins = np.split(self._split.of_points, [len(access.facilities)])

    @cached_property
    def network(self) -> Network:
        return self.network_of(self._changes, False)

    def failing(self, sets: Contingencies) -> Contingencies:
        """Numbered as this graph's nodes and links are. A link fails at its middle."""
        if self._junctions is not None:
            sets = sets.among(self._junctions.node_count).split(self._junctions)
        return sets.among(self.network.node_count)

    def closed_facilities(self, changes: Changes, by_name: bool = True) -> Flags:
        """Those in an area, those at a failed node, and those that were named."""
        closed = in_areas(self._access.facilities, changes) | np.isin(self.facilities, changes.nodes)
        return closed | self._access.shut if by_name else closed

    def network_of(self, changes: Changes, by_name: bool = True) -> Network:
        if not self.has_root:
            return changes.apply().routed.network
        data, sites, failed = changes.base, np.unique(self.facilities), np.zeros(len(self._split.nodes), np.bool_)
        failed[changes.nodes] = True
        tail, head, weight, back = self._split.links(changes.without_closures, 10**self._digits)
        blocked = self._closed(changes, len(tail)) | failed[tail] | failed[head]
        weight[blocked] = back[blocked] = CLOSED
        transit = np.pad(data.transit, (0, len(failed) - data.node_count), constant_values=True)
        if (junctions := self._junctions) is not None:
            tail, head, transit = junctions.tail, junctions.head, junctions.transit(transit)
            weight, back = junctions.weights(weight, back)
        transit = np.append(transit, True)
        is_shut = ~np.isin(sites, self.facilities[~self.closed_facilities(changes, by_name)])
        transit[sites[~is_shut]] = True  # a route ends at a facility, so turned round it may leave one
        starts, ends = np.append(head, np.full(len(sites), self.root)), np.append(tail, sites)
        weight, back = np.append(weight, CLOSED * is_shut), np.append(back, np.full(len(sites), CLOSED))
        return Network(Adjacency.of(starts.astype(np.int32), ends.astype(np.int32), weight, back >= 0, transit, back))

    def _closed(self, changes: Changes, count: int) -> Flags:
        """A link that closes as a whole is blocked at its middle. An area blocks it only where it covers it."""
        data, pieces, covered = changes.base, self._split.pieces, changes.covered
        is_wet, closed = np.zeros(len(pieces.link), np.bool_), np.zeros(count, np.bool_)
        for cover in changes.covers:
            if len(rows := np.flatnonzero(np.isin(pieces.link, np.intersect1d(cover.links, covered)))):
                lines = stretches(data, pieces.link[rows], pieces.start[rows], pieces.stop[rows])
                is_wet[rows] |= touched(data, cover.area, lines)
        closed[pieces.number[is_wet]] = closed[changes.closed] = True
        closed[np.setdiff1d(covered, pieces.link[is_wet])] = True
        return closed
