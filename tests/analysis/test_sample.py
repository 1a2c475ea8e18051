"""rank from a sample."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import byway
from byway._core.work.workers import Workers
from byway._routing import duration
from byway._routing.shortest.sampled import Sample
from byway._scenario.changes.changes import Changes
from byway._scenario.changes.directions import reverse_links
from byway._scenario.trips.trips import Trips

from support import shapes
from support.harms import HARM, all_pairs, every_pair
from support.oracles import case
from support.reference import Net

ERRORS = ["cut_off_error", "added_distance_error"]


def by_number(table, name):
    return np.array(table[name])[np.argsort(table[table.columns[0]])]


def as_one_way_pairs(net):
    """Its own mirror image, though its links have other numbers there."""
    return Net(
        net.n, [(*ends, weight, True) for u, v, weight, _ in net.links for ends in ((u, v), (v, u))], net.no_transit
    )


NETS = {"-".join(description): shapes.make(*description) for description in shapes.SOME}
NETS |= {f"{shape}-mirrored": as_one_way_pairs(shapes.make(shape, "mixed", "ties")) for shape in ("comb", "scattered")}


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("name", NETS)
def test_the_two_ends_of_every_pair_add_up_to_the_exact_ranking(name, weighted):
    """This is the estimator itself, on both sides of every node. `rank` would turn to the exact ranking."""
    net, rng = NETS[name], random.Random(0)
    demand = {pair: rng.choice([3, 10**6]) for pair in rng.sample(sorted(every_pair(net)), 80)} if weighted else None
    graph, trips = net.graph(), Trips.read(net.graph()._data, {"demand": demand})
    sweeps = sum(len(set(ends.tolist())) for ends in trips.demand[:2]) if weighted else 2 * net.n
    sample, intact = Sample(trips, net.n, len(net.links), sweeps, 0, Workers(2)), all_pairs(net)
    for of, reverse in (("nodes", None), ("links", None), ("links", reverse_links(Changes.of(trips.data), True))):
        exact, harms = byway.rank(graph, of, demand, two_way=reverse is not None), sample.harms(of, reverse)
        for column in HARM[:4]:
            np.testing.assert_allclose(getattr(harms, column), by_number(exact, column), rtol=1e-9)
        assert not harms.added_distance_error.any()
        for failure in np.flatnonzero(harms.worst_added)[:20] if reverse is None else ():
            source, target = harms.worst_source[failure], harms.worst_target[failure]
            assert (
                net.distances(source, **{of: [failure]})[target] - intact[source, target] == harms.worst_added[failure]
            )


def test_a_sample_of_all_nodes_is_the_exact_ranking():
    graph = shapes.make("grid", "mixed").graph()
    for arguments in ({"of": "nodes"}, {"of": "links"}, {"facilities": [0]}):
        table, none = byway.rank(graph, sample=graph.node_count, **arguments), dict.fromkeys(ERRORS, 0)
        assert list(table) == [row | none for row in byway.rank(graph, **arguments)]
        assert "ESTIMATED" not in repr(table)
    for net in shapes.TINY:
        assert len(byway.rank(net.graph(), sample=2)) == net.n


@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_single_points_of_failure_of_the_main_component_stay_exact(description):
    net, (by_node, by_link) = case(*description)
    graph, connected = net.graph(), all_pairs(net) < np.inf
    main = graph._data.components == 0
    for of, truth in (("nodes", by_node), ("links", by_link)):
        found = by_number(byway.rank(graph, of, sample=2), "cut_off") > 0
        for failure, is_found in enumerate(found):
            ends = np.arange(net.n) != (failure if of == "nodes" else -1)
            cut = connected & (truth[:, failure] == np.inf) & np.outer(ends, ends)
            assert cut[np.ix_(main, main)].any() <= is_found <= cut.any()


@pytest.mark.parametrize("kind", ["directed", "undirected"])
def test_estimates_are_unbiased_and_errors_are_of_their_size(kind):
    graph = shapes.make("grid", kind, n=150).graph()
    exact = by_number(byway.rank(graph), "added_distance")
    tables = [byway.rank(graph, sample=40, seed=seed, threads=1) for seed in range(60)]
    estimates, errors = (np.array([by_number(t, name) for t in tables]) for name in ("added_distance", ERRORS[1]))
    spread, top = estimates.std(axis=0), np.argsort(-exact)[:50]
    assert (abs(estimates.mean(axis=0) - exact)[top] < 4 * spread[top] / len(tables) ** 0.5).all()
    assert 0.9 < np.median(errors.mean(axis=0)[top] / spread[top]) < 2


def test_the_seed_alone_decides_the_result():
    graph = shapes.make("grid", "mixed", n=400).graph()
    table = byway.rank(graph, "links", sample=150, threads=1)
    assert repr(table).startswith("ESTIMATED from 150 sweeps")
    assert table.columns == ["link", "tail", "head", *HARM, *ERRORS]
    with ThreadPoolExecutor(2) as pool:
        for arguments in ({"threads": 5}, {"executor": pool}):
            assert list(byway.rank(graph, "links", sample=150, **arguments)) == list(table)
    assert list(byway.rank(graph, "links", sample=150, seed=1)) != list(table)


@pytest.mark.parametrize("arguments", [{"sample": 1}, {"sample": 0.5}, {"sample": True}, {"sample": 5, "seed": -1}])
def test_mistakes(arguments):
    with pytest.raises(byway.BywayError, match="whole number"):
        byway.rank(shapes.make("ring").graph(), **arguments)


def test_a_long_exact_ranking_says_so_before_it_starts(monkeypatch):
    graph = shapes.make("ring").graph()
    assert 0 < duration.seconds_needed(graph._data.network, lambda network: len, Trips(graph._data).sources, 1) < 60
    monkeypatch.setattr(duration, "_SURELY_QUICK", 0)
    monkeypatch.setattr(duration, "seconds_needed", lambda *arguments: 81_000)

    def check_notice(*step):
        assert "about 22 hours" in str(caught[0].message)

    with pytest.warns(byway.BywayWarning, match="give sample=1000") as caught:
        assert "cut_off_error" not in byway.rank(graph, progress=check_notice)


def test_the_command(cli, write):
    lines = cli("rank", write("".join(f"{v} {v + 1}\n" for v in range(20))), "--sample", 6, "--seed", 3).splitlines()
    assert lines[0].startswith("ESTIMATED from 6 sweeps: 21 nodes")
    assert "at least 19," in lines[0]
    assert lines[2].split()[-2:] == ERRORS
