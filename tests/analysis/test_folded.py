"""Rankings where the sweep takes its short cuts: dead ends, chains, rings, and work that is shared."""

import random

import numpy as np
import pytest

import byway

from support import folding
from support.reference import Net

HARM = ["cut_off", "lengthened", "added_distance", "worst_added", "worst_source", "worst_target"]


def expected_harm(intact, failed, demand):
    excess = np.subtract(failed, intact, out=np.zeros_like(intact), where=(failed > intact) & (demand > 0))
    cut_off = demand[np.isinf(excess)].sum()
    excess = np.nan_to_num(excess, posinf=0).astype(np.int64)
    worst = np.unravel_index(excess.argmax(), excess.shape) if excess.any() else (None, None)
    return [cut_off, demand[excess > 0].sum(), float((demand * excess).sum()), excess.max(), *worst]


def check(net, seed):
    by_node, by_link, graph = net.without_each_node(), net.without_each_link(), net.graph()
    intact, rng = np.array([net.distances(source) for source in range(net.n)], float), np.random.default_rng(seed)
    everyone = 1 - np.eye(net.n, dtype=np.int64)
    some = everyone * rng.choice([0, 0, 0, 1, 7], everyone.shape)
    everyone *= np.outer(graph._data.is_end, graph._data.is_end)  # weights of 0 may make a LAN
    for demand, given in ((everyone, None), (some, dict(np.ndenumerate(some)))):
        for row in byway.rank(graph, "links", given, threads=1 + seed % 3):
            assert [row[name] for name in HARM] == expected_harm(intact, by_link[:, row["link"]], demand)
        for row in byway.rank(graph, "nodes", given, threads=1 + seed % 3):
            others = demand.copy()
            others[row["node"]] = others[:, row["node"]] = 0
            assert [row[name] for name in HARM] == expected_harm(intact, by_node[:, row["node"]], others)


@pytest.mark.parametrize("style", folding.STYLES)
def test_chains_and_dead_ends(style):
    for seed in range(25):
        check(folding.make(style, seed), seed)


@pytest.mark.parametrize("zones", [(), (0,), (3,), (0, 3), (1,)])
def test_a_path_with_zones(zones):
    check(Net(4, [(node, node + 1, 2, False) for node in range(3)], frozenset(zones)), 0)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("weights", [[1], [0, 1], range(1, 100)])
def test_rings(directed, weights):
    rng = random.Random(0)
    check(Net(24, [(node, (node + 1) % 24, rng.choice(weights), directed) for node in range(24)]), 0)


def test_streets_where_sources_and_failures_share_their_work():
    """Large enough for subtrees of several words, and with ties, one-way streets and a zone."""
    rng = random.Random(1)
    ends = [(node, node + step) for node in range(90) for step in (1, 6) if node + step < 90]
    links = [(*rng.sample(pair, 2), rng.randint(0, 12), rng.random() < 0.2) for pair in ends if rng.random() < 0.85]
    check(Net(90, links, frozenset([40])), 0)
