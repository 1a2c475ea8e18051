"""Checks an oracle against plain Dijkstra searches that share none of its tables."""

import math
import random
from collections.abc import Iterator
from typing import Any, NamedTuple

from byway._api.oracle import Oracle, index_of
from byway._oracle.search.paths import Paths
from byway._scenario.changes.changes import Changes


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
    changes, rng = Changes.of(data), random.Random(seed)
    for _ in range(count if sources else 0):
        source, target = rng.choice(sources), rng.randrange(data.node_count)
        _, stops, steps = (Paths(changes).route(source, target) if rng.random() < 0.9 else None) or (0, [], [])
        nodes, links = [], []
        if steps and rng.random() < 0.5:
            links = [rng.choice(steps)]
        else:
            nodes = [rng.choice(stops[1:-1] or range(data.node_count))]
        failure: dict[str, Any] = {"without_link": links[0]} if links else {"without_node": labels[nodes[0]]}
        answer = oracle.distance(labels[source], labels[target], **failure)
        route = Paths(changes.closing(nodes, links)).route(source, target)
        yield Outcome(labels[source], labels[target], failure, answer, route[0] if route else math.inf)
