"""Seeded networks of many shapes."""

import math
import random
from functools import cache

from support.reference import Net


def _ring(n, rng):
    return [(v, (v + 1) % n) for v in range(n)]


def _ladder(n, rng):
    return [(v, v + 2) for v in range(n - 2)] + [(v, v + 1) for v in range(0, n - 1, 2)]


def _grid(n, rng):
    width = max(math.isqrt(n) - 1, 1)
    return [(v, v + 1) for v in range(n - 1) if (v + 1) % width] + [(v, v + width) for v in range(n - width)]


def _star(n, rng):
    return [(0, v) for v in range(1, n)] + [(rng.randrange(n), rng.randrange(n)) for _ in range(n // 3)]


def _chain(n, rng):
    """A spine with bypasses of every length. The weights keep most routes on the spine."""
    spans = [(rng.randrange(n), rng.choice([2, 2, 3, 4, 6, 9, 14, 25, 40])) for _ in range(n)]
    return [(v, v + 1) for v in range(n - 1)] + [(v, v + span) for v, span in spans if v + span < n]


def _comb(n, rng):
    """A chain with side branches, so that the marks of the two sides fall in different places."""
    spine = 2 * n // 3
    branches = [(rng.randrange(v), v) for v in range(max(spine, 1), n)]
    return _chain(spine, rng) + branches + [(v, u) for u, v in branches]


def _dense(n, rng):
    return [(u, v) for u in range(n // 3) for v in range(n // 3) if rng.random() < 0.7]


def _scattered(n, rng):
    """Loops, parallel links and separate parts."""
    pairs = [(rng.randrange(n), rng.randrange(n)) for _ in range(n + n // 4)]
    return pairs + pairs[: n // 4] + [(0, 0)]


SHAPES = {make.__name__[1:]: make for make in (_ring, _ladder, _grid, _star, _chain, _comb, _dense, _scattered)}
WEIGHTS = {
    "varied": lambda rng: rng.randint(1, 60),
    "ties": lambda rng: rng.choice([0, 0, 1, 1, 2]),
    "wide": lambda rng: rng.choice([1, 7, 10**6, 10**12, math.inf] if rng.random() < 0.2 else [3, 4, 5]),
}
KINDS = ("directed", "undirected", "mixed")


@cache
def make(shape, kind="directed", weights="varied", n=36, seed=0):
    rng = random.Random(f"{shape} {kind} {weights} {n} {seed}")
    links = []
    for tail, head in SHAPES[shape](n, rng):
        weight = WEIGHTS[weights](rng)
        if shape in ("chain", "comb") and abs(head - tail) > 1:
            weight += abs(head - tail) * {"varied": 36, "ties": 2, "wide": 5}[weights]
        links.append((tail, head, weight, kind == "directed" or (kind == "mixed" and rng.random() < 0.4)))
        if kind == "directed" and shape in ("ladder", "grid", "star") and rng.random() < 0.8:
            links.append((head, tail, WEIGHTS[weights](rng), True))
    names = rng.sample(range(n), n)
    no_transit = rng.sample(range(n), n // 12) if kind == "mixed" or seed % 2 else ()
    return Net(n, [(names[tail], names[head], *rest) for tail, head, *rest in links], frozenset(no_transit))


ALL = [(shape, kind, weights) for shape in SHAPES for kind in KINDS for weights in WEIGHTS]
SOME = ALL[::4] + ALL[1::12]
TINY = [
    Net(0, []),
    Net(1, []),
    Net(1, [(0, 0, 3, True)]),
    Net(2, []),
    Net(2, [(0, 1, 0, True)]),
    Net(2, [(0, 1, 2, False), (0, 1, 2, False), (1, 0, 5, True)], frozenset([0, 1])),
    Net(3, [(0, 1, 0, False), (1, 2, 0, False), (2, 0, 0, False)]),
]


def with_lans(seed, routers=9, lans=4):
    """Few different weights, so that there are many ties. By the seed, some are 0, and a router is overloaded."""
    rng, weights = random.Random(seed), [1, 1, 2] + [0] * (seed % 2)
    links = [(*rng.sample(range(routers), 2), rng.choice(weights), False) for _ in range(routers)]
    for lan in range(routers, routers + lans):
        for router in rng.sample(range(routers), rng.randint(2, 5)):
            links += [(router, lan, rng.choice([1, 1, 2]), True), (lan, router, 0, True)]
    return Net(routers + lans, links, frozenset([0] * (seed % 3 == 0)))
