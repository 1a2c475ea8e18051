"""A network whose links are cut into pieces where points stand on them.

Those places, the *stops*, are numbered after the nodes. The piece at a link's middle keeps the link's number, so a link
that fails as a whole is blocked there. The other pieces are numbered after the links.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from byway._core.arrays import Floats, Ints, Longs
from byway._graph.data import GraphData
from byway._graph.geo.points import Points
from byway._graph.turns import Junctions, Restriction
from byway._graph.weights import CLOSED, MAX_TOTAL
from byway._scenario.changes.directions import same_roads

_PLACES = 10**9
"""Along a link. Points at one of them share a stop."""
_MIDDLE = _PLACES // 2
_FINE = 1000
"""The steps of the grid that make 1, and that make a typical link, at least."""


class Stretches(NamedTuple):
    number: Longs
    link: Longs
    start: Floats
    """The share of the link between its tail and the piece's."""
    stop: Floats
    tail: Longs
    head: Longs


@dataclass(frozen=True, eq=False)
class SplitLinks:
    of_points: Longs
    """The node or stop of each point."""
    nodes: Longs
    """By node and stop: the node that stands for it in results."""
    pieces: Stretches

    @classmethod
    def of(cls, data: GraphData, *points: Points) -> "SplitLinks":
        nodes = np.concatenate([own.nodes for own in points])
        links = np.concatenate([np.full(len(own), -1) if own.links is None else own.links for own in points])
        along = np.concatenate([np.zeros(len(own)) if own.along is None else own.along for own in points])
        rows = np.flatnonzero(links >= 0)
        used, link_of = np.unique(links[rows], return_inverse=True)
        mate_of = np.full(data.link_count, -1) if data.two_way[used].all() else same_roads(data)
        mates, turned = mate_of[used], data.backward[used] == data.backward[mate_of[used]]
        leads = np.where(mates < 0, used, np.minimum(used, mates))
        shares = np.where(((leads != used) & turned)[link_of], 1 - along[rows], along[rows])
        places = np.clip(np.rint(shares * _PLACES).astype(np.int64), 1, _PLACES - 1)
        places[np.abs(places - _MIDDLE) < _PLACES // 10**6] = _MIDDLE  # so that rounding does not choose the side
        keys, firsts, stop_of = np.unique(leads[link_of] * _PLACES + places, return_index=True, return_inverse=True)
        of_points = nodes.copy()
        of_points[rows] = data.node_count + stop_of
        return cls(of_points, np.append(np.arange(data.node_count), nodes[rows[firsts]]), _pieces(data, keys, mate_of))

    def links(self, data: GraphData, times: int) -> tuple[Ints, Ints, Longs, Longs]:
        """The tails, heads, weights and reverse weights of links and pieces, on a grid that is so many times finer."""
        pieces = self.pieces
        count = max(data.link_count, int(pieces.number.max(initial=-1)) + 1)

        def placed(of_links: Longs | Ints, of_pieces: Longs) -> Longs:
            values = np.resize(of_links, count).astype(np.int64)
            values[pieces.number] = of_pieces
            return values

        def shared(weights: Longs) -> Longs:
            """The pieces add up to their link exactly."""
            weights = np.where(weights == CLOSED, CLOSED, weights * times)
            whole = weights[pieces.link]
            start, stop = (np.where(end < 1, np.rint(whole * end).astype(np.int64), whole) for end in pieces[2:4])
            return placed(weights, np.where(whole == CLOSED, CLOSED, stop - start))

        tail, head = placed(data.tail, pieces.tail).astype(np.int32), placed(data.head, pieces.head).astype(np.int32)
        return tail, head, shared(data.weight), shared(data.reverse_weight)

    def junctions(self, data: GraphData) -> Junctions:
        """With the restrictions on the pieces. A stop is no place to turn round, where that would evade one."""
        pieces, along = self.pieces, dict[int, list[int]]()
        rows = np.flatnonzero(data.junctions.touches[pieces.link])
        for row in rows[np.argsort(pieces.start[rows], kind="stable")].tolist():
            along.setdefault(int(pieces.link[row]), []).append(int(pieces.number[row]))

        def parts(arc: int) -> list[int]:
            return [2 * piece + arc % 2 for piece in along.get(arc // 2, [arc // 2])][:: -1 if arc % 2 else 1]

        turns = [
            Restriction(pair, True) for link in along for side in (0, 1) for pair in pairwise(parts(2 * link + side))
        ]
        for (first, *via, last), is_only in data.turns:
            arcs = parts(first)[-1], *(part for arc in via for part in parts(arc)), parts(last)[0]
            turns.append(Restriction(arcs, is_only))
        transit = np.pad(data.transit, (0, len(self.nodes) - data.node_count), constant_values=True)
        return Junctions(*self.links(data, 1)[:2], transit, turns)

    def digits(self, data: GraphData) -> int:
        """By how many the pieces need the weights' grid to be finer."""
        if not len(self.pieces.link):
            return 0
        weights = np.maximum(data.weight, data.reverse_weight)
        typical, total = np.median(weights[weights > 0]) if weights.any() else _FINE, weights.sum(dtype=np.float64)
        digits = 0
        while min(typical, 1 / data.scale.step) * 10**digits < _FINE and (total + 1) * 10 ** (digits + 1) < MAX_TOTAL:
            digits += 1
        return digits


def _pieces(data: GraphData, keys: Longs, mate_of: Longs) -> Stretches:
    """From each stop's link and place, ascending. A stop also cuts the link that leads back along the same line."""
    link, place = np.divmod(keys, _PLACES)
    stops, is_last = data.node_count + np.arange(len(keys)), np.diff(link, append=-1) != 0
    is_first = np.roll(is_last, 1)
    start = np.append(np.where(is_first, 0, np.roll(place, 1)), place[is_last])
    stop = np.append(place, np.full(is_last.sum(), _PLACES))
    tail = np.append(np.where(is_first, data.tail[link], stops - 1), stops[is_last])
    head = np.append(stops, data.head[link[is_last]])
    link, is_middle = np.append(link, link[is_last]), (start <= _MIDDLE) & (stop > _MIDDLE)
    mates = mate_of[link]
    back = mates >= 0
    turned = data.backward[link[back]] == data.backward[mates[back]]

    def with_mates(own: Longs, if_turned: Longs) -> Longs:
        return np.append(own, np.where(turned, if_turned[back], own[back]))

    link, is_middle = np.append(link, mates[back]), np.append(is_middle, is_middle[back])
    number = np.where(is_middle, link, data.link_count + np.cumsum(~is_middle) - 1)
    shares = with_mates(start, _PLACES - stop) / _PLACES, with_mates(stop, _PLACES - start) / _PLACES
    return Stretches(number, link, *shares, with_mates(tail, head), with_mates(head, tail))
