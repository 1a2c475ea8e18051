"""From a query in the network to one in the core. Whatever happens in dead ends and chains is settled from offsets."""

import cython
import numpy as np
from cython.cimports.byway._core.native.core import FORWARD, INF, REVERSE, i64, ints, status, within
from cython.cimports.byway._core.native.memory import address_of, ints_of
from cython.cimports.byway._graph.fold import BACK, NONE, ONWARD, Gap, Place, gap_between
from cython.cimports.byway._oracle.hierarchy.forest import Forest, meeting
from cython.cimports.byway._oracle.methods.engine import LINKS, NODES, NOTHING, Failing
from cython.cimports.byway._oracle.methods.hubs.labels import Ways, far_of
from cython.cimports.byway._oracle.methods.hubs.reduction import Query

from byway._oracle.methods.hubs.folding import Folding


@cython.final
@cython.cclass
class Reduction:
    def __init__(self, folding: Folding, core_nodes: i64) -> None:
        """The fold may come from a file, so every number in it that leads to an array is checked."""
        places, gaps, entrances, _ = folding
        self.places = cython.cast(cython.pointer[Place], address_of(places))
        self.gaps = cython.cast(cython.pointer[Gap], address_of(gaps))
        count: i64 = len(places)
        node_at, depths = np.zeros(count, np.int32), np.full(count, NONE, np.int32)
        self._kept, self._node_at = (folding, node_at), ints_of(node_at)
        depth_at = ints_of(depths)
        arcs: i64 = len(entrances)
        sound: cython.bint = _are_gaps_sound(self.gaps, len(gaps), arcs)
        sound &= _are_entrances_sound(ints_of(entrances), arcs, core_nodes)
        for node in range(count):
            place = self.places + node
            if not (sound and _is_sound(place, count, core_nodes, arcs)):
                raise ValueError("this is not a fold of the graph")
            self._node_at[place.start], depth_at[place.start] = node, place.depth
        self._dead_ends = Forest(depths)

    def reduce(
        self, query: cython.pointer[Query], source: i64, target: i64, kind: Failing, failure: i64
    ) -> cython.bint:
        """Sets `best` to the length of the route outside the core. If one through it may be shorter, sets the ways."""
        start, stop, gap = self.places + source, self.places + target, self._gap_of(query, kind, failure)
        query.best = INF
        leaves = within(start.start, gap.start, gap.stop)
        if leaves != within(stop.start, gap.start, gap.stop) and gap.closes[BACK if leaves else ONWARD]:
            return False
        if start.anchor == stop.anchor:
            turn = self._node_at[meeting(self._dead_ends, start.start, stop.start) & 0x7FFFFFFF]
            if kind == LINKS or turn != failure:
                query.best = self._by_way_of(start, stop, turn, 1)
            return False
        leave = cython.declare(i64[2])
        enter = cython.declare(i64[2])
        for end in range(2):
            leave[end], enter[end] = start.leave[end], stop.enter[end]
        source_first: cython.bint = start.start < gap.start
        target_first: cython.bint = stop.start < gap.start
        if gap.chain != NONE:
            if start.chain == gap.chain and gap.closes[ONWARD if source_first else BACK]:
                leave[source_first] = INF
            if stop.chain == gap.chain and gap.closes[BACK if target_first else ONWARD]:
                enter[target_first] = INF
        if start.chain != NONE and start.chain == stop.chain:
            onward: cython.bint = start.start < stop.start
            between: cython.bint = start.chain == gap.chain and source_first != target_first
            if start.leave[onward] < INF and not (between and gap.closes[ONWARD if onward else BACK]):
                query.best = self._by_way_of(start, stop, stop.anchor, onward)
        _set_ways(cython.address(query.ways[FORWARD]), stop, enter)
        _set_ways(cython.address(query.ways[REVERSE]), start, leave)
        return query.ways[FORWARD].node[0] != NONE and query.ways[REVERSE].node[0] != NONE

    def _gap_of(self, query: cython.pointer[Query], kind: Failing, failure: i64) -> Gap:
        """Also tells the query what fails in the core."""
        gap = gap_between(0, 0, NONE)
        query.node_fails = False
        if kind == LINKS and failure != NOTHING:
            gap = self.gaps[failure]
        elif kind == NODES and failure != NOTHING:
            place = self.places + failure
            gap.start, gap.stop, gap.closes[ONWARD], gap.closes[BACK] = place.start, place.stop, True, True
            if not place.depth and place.chain == NONE:
                query.node_fails, gap.arc[0] = True, place.end[0]
            elif not place.depth:
                gap.chain = gap.arc[ONWARD] = place.chain
                gap.arc[BACK] = place.chain + 1 if place.leave[0] < INF else NONE
        query.failed[0], query.failed[1] = max(gap.arc[0], gap.arc[1]), min(gap.arc[0], gap.arc[1])
        return gap

    def _by_way_of(self, source: cython.pointer[Place], target: cython.pointer[Place], node: i64, end: i64) -> i64:
        """The source passes the node on its way to that end of its chain, and the target hangs from the node."""
        turn = self.places + node
        return (source.leave[end] - turn.leave[end] + target.enter[0] - turn.enter[0]) & INF


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _set_ways(ways: cython.pointer[Ways], place: cython.pointer[Place], offsets: cython.pointer[i64]) -> status:
    """A chain's ends are neighbours in the core, so the later one has all the hubs of the other."""
    one: i64 = place.end[0] if offsets[0] < INF else NONE
    other: i64 = place.end[1] if offsets[1] < INF else NONE
    later: cython.bint = other > one
    ways.node[0], ways.node[1] = max(one, other), min(one, other)
    ways.offset[0], ways.offset[1] = offsets[later], offsets[not later]
    return 0


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_sound(place: cython.pointer[Place], nodes: i64, core_nodes: i64, arcs: i64) -> cython.bint:
    sound: cython.bint = within(place.start, 0, nodes) & within(place.anchor, 0, nodes)
    for end in range(2):
        sound &= within(place.end[end], 0, core_nodes) & _is_length(place.leave[end]) & _is_length(place.enter[end])
    return sound & ((place.chain == NONE) | within(place.chain, 0, max(arcs - (place.leave[0] < INF), 0)))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _is_length(length: i64) -> cython.bint:
    return (length == INF) | within(length, 0, far_of(8))


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _are_gaps_sound(gaps: cython.pointer[Gap], count: i64, arcs: i64) -> cython.bint:
    sound: cython.bint = True
    for link in range(count):
        sound &= within(gaps[link].arc[ONWARD], NONE, arcs) & within(gaps[link].arc[BACK], NONE, arcs)
    return sound


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _are_entrances_sound(entrances: ints, count: i64, core_nodes: i64) -> cython.bint:
    sound: cython.bint = True
    for arc in range(count):
        sound &= within(entrances[4 * arc], 0, core_nodes) & within(entrances[4 * arc + 1], 0, core_nodes)
    return sound
