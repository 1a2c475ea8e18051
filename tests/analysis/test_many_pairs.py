"""Many questions under one set of failures, from Python and in batches."""

import json
import math
import random
from itertools import cycle

import numpy as np
import pytest

import byway
from byway._oracle.search import distances, pairs

from support import shapes
from support.harms import all_pairs, some_failures


@pytest.mark.parametrize(("description", "method"), list(zip(shapes.SOME, cycle(["duan-zhang", "hubs"]))), ids=str)
def test_distances_match_the_brute_force(description, method):
    net, rng = shapes.make(*description), random.Random(0)
    oracle, nodes = byway.build(net.graph(), method=method), np.arange(net.n)
    sets = [([], []), ([3], []), ([], [0]), ([1], list(range(min(len(net.links), 34))))]
    for failed, links in sets + [some_failures(net, rng) for _ in range(3)]:
        without, truth = oracle.without(failed, links), all_pairs(net, nodes=failed, links=links)
        np.testing.assert_array_equal(without.distances(nodes[:, None], nodes, threads=2), truth)
        np.testing.assert_array_equal(without.distances(nodes[:, None], [5, 1]), truth[:, [5, 1]])
        sources, targets = [0] * net.n + [2, 4, 4], [*nodes.tolist(), 7, 8, 4]
        np.testing.assert_array_equal(without.distances(sources, targets), truth[sources, targets])
        assert without.distances(2, 7) == without.distance(2, 7) == truth[2, 7]
        net.check_route(without.route(2, 7), 2, 7, failed, links)
        assert without.distances([], []).shape == (0,)


def test_one_search_serves_all_the_pairs_of_an_end(monkeypatch):
    roots = []

    class Counting:
        def __init__(self, network, search=pairs.PlainSearch):
            self.search = search(network)

        def spread(self, side, root, others):
            roots.append((side, root))
            return self.search.spread(side, root, others)

    monkeypatch.setattr(pairs, "PlainSearch", Counting)
    monkeypatch.setattr(distances.Hierarchy, "pays", lambda *_: False)
    without = byway.build(shapes.make("grid").graph()).without(links=[0, 5])
    without.distances([[3], [4]], range(36))
    without.distances(range(36), 9)
    assert roots == [(0, 3), (0, 4), (1, 9)]


def test_mistakes():
    without = byway.build(shapes.make("grid").graph(), sources=[0]).without(links=[0, 1])
    for sources, targets, message in (([0, 0], [1, 2, 3], "broadcast"), (0, 99, "no node 99")):
        with pytest.raises(byway.BywayError, match=message):
            without.distances(sources, targets)


@pytest.mark.parametrize("indexed", [False, True])
def test_failures_on_the_command_line_hold_for_a_whole_batch(cli, write, tmp_path, indexed):
    net, rng = shapes.make("grid", "directed"), random.Random(0)
    network = write("source,target,weight\n" + "".join(f"{u},{v},{weight}\n" for u, v, weight, _ in net.links))
    flags = ["--directed"]
    if indexed:
        cli("build", network, *flags, "-o", network := tmp_path / "index.byway")
        flags = []
    rows = [
        (rng.choice([0, 5, rng.randrange(36)]), rng.randrange(36), rng.choice(["", rng.randrange(36)]))
        for _ in range(150)
    ]
    batch = write("source,target,without_node\n5,5,\n" + "".join(f"{s},{t},{f}\n" for s, t, f in rows), "batch.csv")
    flags += ["--without-node", 5, "--without-link", 2, "--without-link", 9]
    for answer, (s, t, f) in zip(
        json.loads(cli("query", network, "--batch", batch, "--json", *flags)), [(5, 5, ""), *rows], strict=True
    ):
        expected = net.distances(s, [5, f], [2, 9])[t], net.distances(s)[t]
        assert (answer["distance"], answer["intact"]) == tuple(
            None if value == math.inf else value for value in expected
        )
