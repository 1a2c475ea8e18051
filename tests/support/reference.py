"""The brute force: a textbook Dijkstra for every failure, in exact arithmetic. It shares no code with byway."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

import byway


@dataclass
class Net:
    """Nodes are 0 to n - 1. A link is (tail, head, weight, directed)."""

    n: int
    links: list
    no_transit: frozenset = field(default_factory=frozenset)
    failed: frozenset = frozenset()
    """Nodes that have no link left, and are cut off from themselves too."""

    def __post_init__(self):
        self.arcs = [[] for _ in range(self.n)]
        for link, (tail, head, weight, directed) in enumerate(self.links):
            self.arcs[tail].append((head, weight, link))
            if not directed:
                self.arcs[head].append((tail, weight, link))

    def graph(self):
        tails, heads, weights, directed = zip(*self.links, strict=True) if self.links else ([], [], [], [])
        return byway.Graph.from_edges(
            tails, heads, weights, np.array(directed, bool), self.no_transit, nodes=range(self.n)
        )

    def distances(self, source, nodes=(), links=()):
        best = [math.inf] * self.n
        heap = [] if source in nodes or source in self.failed else [(0, source)]
        while heap:
            length, node = heapq.heappop(heap)
            if best[node] != math.inf:
                continue
            best[node] = length
            if node == source or node not in self.no_transit:
                for head, weight, link in self.arcs[node]:
                    if head not in nodes and link not in links and weight != math.inf:
                        heapq.heappush(heap, (length + weight, head))
        return best

    def without_each_node(self):
        """Indexed by source, failure and target."""
        return np.array([[self.distances(s, nodes=[f]) for f in range(self.n)] for s in range(self.n)], float)

    def without_each_link(self):
        links = range(len(self.links))
        table = [[self.distances(s, links=[f]) for f in links] for s in range(self.n)]
        return np.array(table, float).reshape(self.n, len(links), self.n)

    def check_route(self, route, source, target, nodes=(), links=()):
        """Adds the route up again, so that ties cannot break the test."""
        expected = self.distances(source, nodes, links)[target]
        if expected == math.inf:
            assert route is None
            return
        assert (route.nodes[0], route.nodes[-1]) == (source, target)
        assert len(set(route.nodes)) == len(route.nodes) == len(route.links) + 1
        assert not set(route.nodes) & set(nodes)
        assert not set(route.links) & set(links)
        assert not set(route.nodes[1:-1]) & self.no_transit
        for tail, head, link in zip(route.nodes, route.nodes[1:], route.links, strict=False):
            assert (head, self.links[link][2], link) in self.arcs[tail]
        assert sum(self.links[link][2] for link in route.links) == expected
        assert route.length == float(expected)
