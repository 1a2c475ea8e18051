"""The order holds every node once, and is shallow where a shallow one exists."""

import itertools
import math
import threading

import numpy as np
import pytest

from byway._oracle.hierarchy.order import QUICK, THOROUGH, contraction_order

efforts = pytest.mark.parametrize("effort", [QUICK, THOROUGH])


def order_of(n, links, top=None, **options):
    tail, head = np.array(links, np.int32).reshape(-1, 2).T
    order = contraction_order(n, tail, head, top, **options)
    assert order.dtype == np.int32
    assert np.array_equal(np.sort(order), np.arange(n))
    return order.tolist()


def depths(links, order):
    """Plays the elimination game. A root has depth 1."""
    rank = {node: place for place, node in enumerate(order)}
    later = [set() for _ in order]
    for ends in links:
        low, high = sorted(rank[end] for end in ends)
        later[low] |= {high} - {low}
    parents = []
    for hubs in later:
        parents.append(min(hubs, default=None))
        if hubs:
            later[parents[-1]] |= hubs - {parents[-1]}
    depth = {None: 0}
    for place in reversed(range(len(order))):
        depth[place] = depth[parents[place]] + 1
    return [depth[rank[node]] for node in range(len(order))]


def height(n, links, **options):
    return max(depths(links, order_of(n, links, **options)))


def shuffled(n, links):
    return np.random.default_rng(1).permutation(n)[np.array(links)].tolist()


def band(n, width):
    return [(node, node + step) for step in range(1, width + 1) for node in range(n - step)]


def grid(rows, columns):
    n = rows * columns
    across = [(node, node + 1) for node in range(n) if (node + 1) % columns]
    return across + [(node, node + columns) for node in range(n - columns)]


def tree(n, reach):
    random = np.random.default_rng(reach)
    return [(node, int(random.integers(max(0, node - reach), node))) for node in range(1, n)]


N = 3000
THIN = {  # the links, and how many nodes it takes to halve them
    "chain": (band(N, 1), 1),
    "ring": ([*band(N, 1), (0, N - 1)], 1),
    "long tree": (tree(N, 4), 1),
    "bushy tree": (tree(N, N), 1),
    "binary tree": ([(node, (node - 1) // 2) for node in range(1, N)], 1),
    "comb": (band(N // 2, 1) + [(node, node + N // 2) for node in range(N // 2)], 1),
    "wheel": (band(N, 1) + [(0, node) for node in range(N)], 1),
    "ladder": (grid(N // 2, 2), 2),
    "strip of triangles": (band(N, 2), 2),
    "band": (band(N, 5), 5),
    "band with a hub": (band(N, 5) + [(0, node) for node in range(N)], 5),
}


@efforts
@pytest.mark.parametrize("name", THIN)
def test_thin_graphs_get_logarithmic_depth(name, effort):
    links, width = THIN[name]
    for numbered in links, shuffled(N, links):
        assert height(N, numbered, effort=effort) <= 2 * width * math.log2(N)


@efforts
def test_a_grid_is_no_deeper_than_by_straight_cuts(effort):
    assert height(2500, shuffled(2500, grid(50, 50)), effort=effort) <= 3 * 50


@efforts
def test_the_bridges_between_two_towns_come_last(effort):
    town = grid(20, 20)
    bridges = [(20 * row + 19, 400 + 20 * row) for row in (3, 10, 16)]
    order = order_of(800, town + [(a + 400, b + 400) for a, b in town] + bridges, effort=effort)
    assert all(len(set(bridge) & set(order[-3:])) == 1 for bridge in bridges)


@efforts
def test_any_links_give_the_same_order_each_time(effort):
    random = np.random.default_rng(0)
    for _ in range(300):
        n = int(random.integers(1, 200))
        tail = random.integers(n, size=random.integers(6 * n))
        links = np.stack([tail, (tail + random.integers(random.integers(1, n + 1), size=len(tail))) % n], axis=1)
        top = random.permutation(n)[: random.integers(n + 1) * random.integers(2)].astype(np.int32)
        order = order_of(n, links, top, effort=effort)
        assert order[n - len(top) :] == top.tolist()
        assert order == order_of(n, links, top, effort=effort)


@pytest.mark.parametrize("n", [0, 1, 5])
def test_no_links(n):
    assert order_of(n, []) == list(range(n))


@efforts
def test_many_components_are_each_as_shallow_as_alone(effort):
    pieces = [grid(8, 8), list(itertools.combinations(range(9), 2)), band(64, 1), []]
    links = [(64 * copy + a, 64 * copy + b) for copy in range(400) for a, b in pieces[copy % 4]]
    assert height(64 * 400, shuffled(64 * 400, links), effort=effort) <= 3 * 8


@efforts
def test_a_long_band_needs_no_deep_stack(effort):
    orders, before = [], threading.stack_size(256 * 1024)
    try:
        thread = threading.Thread(target=lambda: orders.append(order_of(30_000, band(30_000, 4), effort=effort)))
        thread.start()
    finally:
        threading.stack_size(before)
    thread.join()
    assert 10_000 < orders[0][-1] < 20_000


def test_a_chain_below_the_top_gets_logarithmic_depth():
    assert height(N, band(N, 1), top=np.array([N - 1, 0, 7], np.int32)) <= 3 + 2 * math.log2(N)


def test_the_centre_of_a_large_star_comes_last():
    n = 200_000
    assert order_of(n, np.stack([np.full(n, 5), np.arange(n)], axis=1))[-1] == 5


@efforts
def test_graphs_with_no_small_separators_get_an_order(effort):
    order_of(300, list(itertools.combinations(range(300), 2)), effort=effort)
    order_of(20_000, np.random.default_rng(0).integers(20_000, size=(80_000, 2)), effort=effort)
