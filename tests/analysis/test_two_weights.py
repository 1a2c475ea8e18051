"""Links with a weight for each direction, either of them closed, in every analysis of several failures."""

import math
import random

import numpy as np
import pytest

import byway
from byway._core.work.workers import Workers
from byway._routing.shortest.sampled import Sample
from byway._scenario.trips.trips import Trips

from support import shapes
from support.harms import HARM, all_pairs, every_pair, expected_harm
from support.reference import Net


@pytest.mark.parametrize("shape", ["grid", "comb"])
def test_each_direction_has_its_own_weight_and_both_fail_together(shape):
    rng, ends = random.Random(0), [link[:2] for link in shapes.make(shape, "undirected").links]
    costs = [rng.sample([-1, 0, 1, 2, 5, 9, 14], 2) for _ in ends]
    columns = zip(*((*pair, *cost) for pair, cost in zip(ends, costs, strict=True)), strict=True)
    graph = byway.Graph.from_table(dict(zip(["source", "target", "cost", "reverse_cost"], columns, strict=True)))
    # The brute force has two one-way links for each, and numbers its nodes as the graph does.
    arcs = [
        (graph.nodes.index(tail), graph.nodes.index(head), math.inf if cost < 0 else cost, True)
        for pair, both in zip(ends, costs, strict=True)
        for (tail, head), cost in zip((pair, pair[::-1]), both, strict=True)
    ]
    net = Net(graph.node_count, arcs)
    intact, nearest = all_pairs(net), {(node, 0): 1 for node in range(net.n)}

    def without(links):
        return all_pairs(net, links=[2 * link + side for link in links for side in range(2)])

    groups = {number: rng.sample(range(len(ends)), 4) for number in range(6)}
    for row in byway.rank(graph, "groups", groups=groups):
        expected = expected_harm(intact, without(groups[row["group"]]), every_pair(net))
        table = byway.impact(graph, without_links=groups[row["group"]])
        assert (
            [row[name] for name in HARM[:3]] == [table.cut_off, table.lengthened, table.added_distance] == expected[:3]
        )
    detours = byway.detours(graph)["detour"]
    census = Sample(Trips(graph._data), 0, len(ends), 2 * net.n, 0, Workers(1)).harms("links", None)
    for row in byway.rank(graph, "links", facilities=[graph.nodes[0]]):
        link, failed = row["link"], without([row["link"]])
        assert [row[name] for name in HARM[:4]] == expected_harm(intact, failed, nearest)[:4]
        assert detours[link] == failed[arcs[2 * link][:2]]
        estimated = [getattr(census, name)[link] for name in HARM[:3]]
        np.testing.assert_allclose(estimated, expected_harm(intact, failed, every_pair(net))[:3])
