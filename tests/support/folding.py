"""Seeded networks that are mostly chains and dead ends, with every oddity that decides what may fold."""

import itertools
import random

from support.reference import Net

STYLES = ("undirected", "paired", "uneven", "one-way", "anything")


def make(style, seed, n=26):
    """ "paired" gives every arc an equal reverse, as a link of its own."""
    rng, links = random.Random(f"{style} {seed}"), []
    weights = rng.choice([[0, 0, 1], [1], range(1, 30), [3, 2**40]])
    nodes = list(range(rng.randint(1, 5)))

    def join(path, manner):
        for tail, head in itertools.pairwise(path):
            weight, how = rng.choice(weights), rng.choice(STYLES[:4]) if manner == "anything" else manner
            for _ in range(1 + (rng.random() < 0.04)):
                if how == "one-way" and manner == "anything" and rng.random() < 0.3:
                    tail, head = head, tail
                links.append((tail, head, weight, how != "undirected"))
                if how in ("paired", "uneven"):
                    links.append((head, tail, weight if how == "paired" else rng.choice(weights), True))
                weight = rng.choice(weights)

    while len(nodes) < n:
        new = list(range(len(nodes), min(len(nodes) + rng.randint(0, 4), n)))
        start, stop = rng.choice(nodes), rng.choice(nodes)
        shape = rng.choices(["chain", "dead end", "loop", "ring", "tree"], [10, 8, 2, 1, 1])[0]
        path = {"chain": [start, *new, stop], "dead end": [start, *new], "loop": [start, *new, start]}.get(shape, new)
        manner = style if style in STYLES[:3] else rng.choice(STYLES[2:4] if style == "one-way" else STYLES)
        join(path + new[:1] * (shape == "ring"), manner)
        nodes += new
    names = rng.sample(range(n), n)
    zones = rng.sample(range(n), rng.choice([0, 0, 1, 4]))
    return Net(n, [(names[tail], names[head], *rest) for tail, head, *rest in links], frozenset(zones))
