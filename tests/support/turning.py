"""Seeded maps with turn restrictions, and a search over arcs that knows nothing of ports."""

import heapq
import math
import random
from collections import defaultdict
from itertools import pairwise


class Town:
    """A small grid of ways, each one link. An arc is (way, from node, to node); nodes count from 1, ways from 100."""

    def __init__(self, seed, side=4):
        rng = random.Random(seed)
        cells = [(x, y) for x in range(side) for y in range(side)]
        self.places = {
            1 + at: (10 + (x + rng.random() / 2) / 1e3, (y + rng.random() / 2) / 1e3) for at, (x, y) in enumerate(cells)
        }
        pairs = [
            (1 + cells.index(one), 1 + cells.index(other))
            for one in cells
            for other in cells
            if math.dist(one, other) == 1
        ]
        pairs = [pair[:: rng.choice((1, -1))] for pair in pairs if pair[0] < pair[1] and rng.random() < 0.9]
        self.ways = {100 + at: (*pair, rng.random() < 0.2) for at, pair in enumerate(pairs)}
        self.arcs = [(way, a, b) for way, (a, b, _) in self.ways.items()]
        self.arcs += [(way, b, a) for way, (a, b, one_way) in self.ways.items() if not one_way]
        self.rules = []
        for _ in range(rng.randint(1, 9)):
            course = [rng.choice(self.arcs)]
            for step in range(rng.choice((1, 1, 1, 2, 3))):
                seen = {node for arc in course for node in arc[1:]} if step or rng.random() < 0.8 else set()
                onward = [arc for arc in self.arcs if arc[1] == course[-1][2] and arc[2] not in seen]
                course += [rng.choice(onward)] if onward and (not step or course[0][0] != course[1][0]) else []
            is_only = rng.random() < 0.3 and all(own[0] != course[0] for own, _ in self.rules)
            self.rules += [(tuple(course), is_only)] * (len(course) > 1)

    def xml(self):
        lines = [f'<node id="{node}" lon="{x:.7f}" lat="{y:.7f}"/>' for node, (x, y) in self.places.items()]
        for way, (a, b, one_way) in self.ways.items():
            tags = '<tag k="highway" v="residential"/>' + '<tag k="oneway" v="yes"/>' * one_way
            lines.append(f'<way id="{way}"><nd ref="{a}"/><nd ref="{b}"/>{tags}</way>')
        for number, (course, is_only) in enumerate(self.rules, 1):
            members = [("way", course[0][0], "from"), ("way", course[-1][0], "to")]
            members += [("way", arc[0], "via") for arc in course[1:-1]] or [("node", course[0][2], "via")]
            kind = ("only_" if is_only else "no_") + ("u_turn" if course[0][0] == course[-1][0] else "left_turn")
            text = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*own) for own in members)
            tags = f'<tag k="type" v="restriction"/><tag k="restriction" v="{kind}"/>'
            lines.append(f'<relation id="{number}">{text}{tags}</relation>')
        return '<osm version="0.6">' + "\n".join(lines) + "</osm>"

    def allows(self, trail):
        """Whether the last arc of a trail may follow the others."""
        for course, is_only in self.rules:
            for size in range(2, len(course) + 1) if is_only else ():
                if trail[-size:-1] == course[: size - 1] and trail[-1] != course[size - 1]:
                    return False
            if not is_only and trail[-len(course) :] == course:
                return False
        return True

    def obeys(self, ways, nodes):
        trail = tuple((way, *pair) for way, pair in zip(ways, pairwise(nodes), strict=True))
        return all(self.allows(trail[:size]) for size in range(2, len(trail) + 1))

    def trails(self, weights, source, nodes=(), first=None):
        """The least length of each trail's last three arcs. `weights` has the open arcs; `first` may be under way."""
        leaving, found = defaultdict(list), {}
        for arc in weights:
            leaving[arc[1]] += [arc] * (arc[1] not in nodes and arc[2] not in nodes)
        queue = [(weights[arc], (arc,)) for arc in leaving[source]] if first is None else list(first)
        heapq.heapify(queue)
        while queue:
            length, trail = heapq.heappop(queue)
            if trail not in found:
                found[trail] = length
                for arc in leaving[trail[-1][2]]:
                    if self.allows((*trail, arc)):
                        heapq.heappush(queue, (length + weights[arc], (*trail, arc)[-3:]))
        return found

    def distances(self, weights, source, nodes=(), ways=()):
        """To each node."""
        found = dict.fromkeys(self.places, math.inf) | {source: math.inf if source in nodes else 0}
        for trail, length in self.trails(
            {arc: w for arc, w in weights.items() if arc[0] not in ways}, source, nodes
        ).items():
            found[trail[-1][2]] = min(found[trail[-1][2]], length)
        return found
