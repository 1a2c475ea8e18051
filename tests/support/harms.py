"""The rows of a ranking by brute force, in exact integers."""

import math

import numpy as np

HARM = ["cut_off", "lengthened", "added_distance", "worst_added", "worst_source", "worst_target"]


def all_pairs(net, **failures):
    return np.array([net.distances(source, **failures) for source in range(net.n)], float)


def every_pair(net):
    return {(s, t): 1 for s in range(net.n) for t in range(net.n)}


def harmed_pairs(intact, failed, demand, nodes=()):
    pairs = [(s, t) for (s, t), amount in sorted(demand.items()) if amount and s != t]
    return [pair for pair in pairs if failed[pair] > intact[pair] and not set(pair) & set(nodes)]


def expected_harm(intact, failed, demand, nodes=()):
    """One row, from two matrices of distances."""
    harmed = harmed_pairs(intact, failed, demand, nodes)
    longer = {pair: int(failed[pair] - intact[pair]) for pair in harmed if failed[pair] < math.inf}
    worst = max(longer, key=longer.get, default=(None, None))
    added = sum(demand[pair] * extra for pair, extra in longer.items())
    lengthened = sum(demand[pair] for pair in longer)
    return [sum(demand[pair] for pair in harmed) - lengthened, lengthened, float(added), longer.get(worst, 0), *worst]


def some_failures(net, rng):
    """Nodes and links: a few or many."""
    return rng.sample(range(net.n), rng.choice([0, 1, 3])), rng.sample(range(len(net.links)), rng.choice([1, 2, 5, 12]))
