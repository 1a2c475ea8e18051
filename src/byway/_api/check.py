"""Checks an oracle against plain Dijkstra searches that share none of its tables."""

import random
from collections.abc import Iterator
from typing import Any, NamedTuple

from byway._api.oracle import Oracle, index_of
from byway._oracle.search.router import Router


class Outcome(NamedTuple):
    source: object
    target: object
    failure: dict[str, object]
    answer: float
    expected: float


def sample_queries(oracle: Oracle, count: int, seed: int) -> Iterator[Outcome]:
    """Most failures are drawn from the intact route, because those off it are trivial."""
    index = index_of(oracle)
    data = index.data
    sources, labels = index.roots, data.labels.values
    dijkstra, rng = Router(data), random.Random(seed)
    for _ in range(count if sources else 0):
        source, target = rng.choice(sources), rng.randrange(data.node_count)
        route = dijkstra.route(source, target, [], []) if rng.random() < 0.9 else None
        nodes, links = [], []
        if route is not None and route.links and rng.random() < 0.5:
            links = [rng.choice(route.links)]
        else:
            nodes = [data.labels.number(rng.choice((route and route.nodes[1:-1]) or labels))]
        failure: dict[str, Any] = {"without_link": links[0]} if links else {"without_node": labels[nodes[0]]}
        answer = oracle.distance(labels[source], labels[target], **failure)
        yield Outcome(labels[source], labels[target], failure, answer, dijkstra.distance(source, target, nodes, links))
