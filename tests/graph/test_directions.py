"""Links with a weight for each direction, and the components that they form, against the brute force."""

import math
import random

import numpy as np
import pytest

import byway
from byway import Graph
from byway._oracle.methods.catalogue import METHODS

from support.reference import Net


def lopsided(seed, nodes=11, zones=()):
    """The graph, and the same as one-way links: link k is the arcs 2k and 2k + 1."""
    rng = random.Random(seed)
    weights = [0, 1, 2, 3, 5, 8, math.inf, math.inf]
    links = [(*rng.choices(range(nodes), k=2), *rng.choices(weights, k=2)) for _ in range(2 * nodes)]
    tails, heads, along, against = zip(*links, strict=True)
    graph = Graph.from_edges(tails, heads, along, no_transit=zones, nodes=range(nodes), reverse_weights=against)
    arcs = [arc for a, b, there, back in links for arc in ((a, b, there, True), (b, a, back, True))]
    return graph, Net(nodes, arcs, frozenset(zones))


def without_each_link(net):
    links = range(len(net.links) // 2)
    return np.array([[net.distances(s, links=[2 * k, 2 * k + 1]) for k in links] for s in range(net.n)])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(3))
def test_every_method_and_its_saved_index(seed, method, tmp_path):
    graph, net = lopsided(seed, zones=[3] * (seed == 2))
    byway.build(graph, method=method, threads=1).save(tmp_path / "index")
    oracle, nodes = byway.load(tmp_path / "index"), np.arange(net.n)
    links = np.arange(graph.link_count)[:, None]
    assert np.array_equal(oracle.distances(nodes[:, None, None], nodes, without_link=links), without_each_link(net))
    assert np.array_equal(
        oracle.distances(nodes[:, None, None], nodes, without_node=nodes[:, None]), net.without_each_node()
    )
    assert oracle.without(links=[0, 1]).distance(0, 5) == net.distances(0, links=range(4))[5]


@pytest.mark.parametrize("seed", range(5))
def test_rankings_and_prices(seed):
    graph, net = lopsided(seed)
    intact, after = np.array([net.distances(s) for s in range(net.n)]), without_each_link(net)
    table = byway.rank(graph, "links", threads=1)
    for link, cut_off, added in zip(table["link"], table["cut_off"], table["added_distance"], strict=True):
        kept = np.isfinite(after[:, link])
        assert (cut_off, added) == ((np.isfinite(intact) & ~kept).sum(), (after[:, link][kept] - intact[kept]).sum())
    for target in np.flatnonzero(np.isfinite(intact[0])).tolist():
        prices = byway.vickrey(graph, 0, target)
        assert sum(prices["weight"]) == intact[0, target]
        for link, weight, payment in zip(prices["link"], prices["weight"], prices["payment"], strict=True):
            assert payment == weight + after[0, link, target] - intact[0, target]


def test_a_link_is_found_by_the_directions_that_are_open():
    graph = Graph.from_edges([1, 2], [2, 3], [math.inf, 1], reverse_weights=[4, 2])
    assert (graph.link((2, 1)).id, graph.link((3, 2)).id, graph.directed) == (0, 1, True)
    with pytest.raises(KeyError, match="one-way, in the other direction"):
        graph.link((1, 2))
    assert not Graph.from_edges([1], [2], [3], reverse_weights=[3]).directed


@pytest.mark.parametrize("seed", range(10))
def test_components(seed):
    graph, net = lopsided(seed, 30)
    data = graph._data
    reaches = np.isfinite([net.distances(s) for s in range(net.n)])
    free = Net(net.n, [(*arc[:3], False) for arc in net.links])
    for parts, together in (
        (data.components, reaches & reaches.T),
        (data.islands, np.isfinite([free.distances(s) for s in range(net.n)])),
    ):
        assert np.array_equal(parts[:, None] == parts, together)
        assert np.all(np.diff(np.bincount(parts)) <= 0)


def test_a_zone_joins_the_larger_of_the_components_that_it_parts():
    graph = Graph.from_edges([0, 1, 2, 3], [1, 2, 3, 4], directed=False, no_transit=[1])
    assert graph._data.components.tolist() == [1, 0, 0, 0, 0]
