"""A LAN can fail, but is no end of the trips that byway chooses."""

import pickle
import random
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import combinations
from multiprocessing import get_context

import numpy as np
import pytest

import byway
from byway._core.work.workers import Workers
from byway._routing.shortest.sampled import Sample
from byway._scenario.trips.trips import Trips

from support import folding, shapes
from support.harms import HARM, all_pairs, every_pair, expected_harm, harmed_pairs, some_failures
from support.reference import Net

pytestmark = pytest.mark.filterwarnings("ignore::byway.BywayWarning")
NETS = {"-".join(description): shapes.make(*description, n=24) for description in shapes.SOME[::3]}
NETS |= {f"{style}-{seed}": folding.make(style, seed) for style in folding.STYLES for seed in range(3)}
PORTS = [("a", "L", 10, 0), ("b", "L", 10, 0), ("c", "L", 20, 0), ("a", "b", 15, 15), ("b", "d", 5, 5)]


def with_lans(name):
    """Any nodes may be LANs here, so that they turn up as anchors, in dead ends and at their tips."""
    net = NETS[name]
    lans = sorted(random.Random(name).sample(range(net.n), net.n // 3))
    trips = {pair: 1 for pair in every_pair(net) if not set(pair) & set(lans)}
    return net, byway.Graph(replace(net.graph()._data, lans=tuple(lans))), lans, trips


def harm_of(row):
    return [row[name] for name in HARM]


@pytest.mark.parametrize("name", NETS)
def test_rankings_match_the_brute_force(name):
    net, graph, _, trips = with_lans(name)
    intact, rng = all_pairs(net), random.Random(0)
    for of, count in (("node", net.n), ("link", len(net.links))):
        table = byway.rank(graph, f"{of}s", threads=2)
        assert sorted(table[of]) == list(range(count))
        for row in table:
            failed = all_pairs(net, **{f"{of}s": [row[of]]})
            assert harm_of(row) == expected_harm(intact, failed, trips, [row.get("node")])
    groups = {f"g{number}": rng.sample(range(len(net.links)), 3) for number in range(8)}
    for row in byway.rank(graph, "groups", groups=groups):
        assert harm_of(row) == expected_harm(intact, all_pairs(net, links=groups[row["group"]]), trips)


@pytest.mark.parametrize("name", list(NETS)[::3])
def test_pairs_of_links(name):
    net, graph, _, trips = with_lans(name)
    intact, rows = all_pairs(net), list(byway.rank(graph, "pairs"))
    kept = [link for link in range(len(net.links)) if not expected_harm(intact, all_pairs(net, links=[link]), trips)[0]]
    assert sorted((row["link"], row["other_link"]) for row in rows) == list(combinations(kept, 2))
    for row in rows[:: len(rows) // 30 + 1]:
        assert harm_of(row) == expected_harm(intact, all_pairs(net, links=[row["link"], row["other_link"]]), trips)


@pytest.mark.parametrize("name", NETS)
def test_samples(name):
    """Both sides of every root add up to the exact ranking, and a small sample names no LAN."""
    net, graph, lans, _ = with_lans(name)
    census = Sample(Trips(graph._data), net.n, len(net.links), 2 * (net.n - len(lans)), 0, Workers(1))
    for of in ("node", "link"):
        exact, harms = byway.rank(graph, f"{of}s"), census.harms(f"{of}s", None)
        for column in HARM[:4]:
            np.testing.assert_allclose(getattr(harms, column)[list(exact[of])], exact[column], rtol=1e-9)
        table = byway.rank(graph, f"{of}s", sample=4)
        assert not {*table["worst_source"], *table["worst_target"]} & set(lans)
        assert {row[of] for row in table if row["cut_off"]} <= {row[of] for row in exact if row["cut_off"]}


@pytest.mark.parametrize("name", NETS)
def test_impact_and_default_origins(name):
    net, graph, lans, trips = with_lans(name)
    nodes, links = some_failures(net, random.Random(name))
    intact, failed = all_pairs(net), all_pairs(net, nodes=nodes, links=links)
    for demand in (None, every_pair(net)):
        found = byway.impact(graph, without_nodes=nodes, without_links=links, demand=demand)
        harmed = harmed_pairs(intact, failed, demand or trips, nodes)
        assert sorted(zip(found["source"], found["target"], strict=True)) == harmed
        totals = [found.cut_off, found.lengthened, found.added_distance]
        assert totals == expected_harm(intact, failed, demand or trips, nodes)[:3]
        assert set(found.by_origin["source"]) == {source for source, _ in harmed}
        assert not set(found.stranded) & set(lans)
    for origins in (None, range(net.n)):
        found = byway.impact(graph, without_nodes=nodes, without_links=links, facilities=[0], origins=origins)
        counted = set(origins or set(range(net.n)) - set(lans)) - set(nodes)
        assert set(found["source"]) == {node for node in counted if failed[node, 0] > intact[node, 0]}


def ports():
    tails, heads, weights, back = zip(*PORTS, strict=True)
    return byway.Graph.from_edges(tails, heads, weights, False, reverse_weights=back)


def test_a_lan_is_not_stranded_and_makes_no_network_the_main_one():
    assert byway.impact(ports(), without_links=[0, 1, 2]).stranded == ["c"]
    assert byway.impact(ports(), without_links=[0, 1, 3]).stranded == ["a", "c"]
    named = byway.impact(ports(), without_links=[0, 1, 2], demand={("L", "a"): 1})
    assert named.by_origin["status"] == ["stranded"]


def test_a_network_of_nothing_but_lans_has_no_trips():
    graph = byway.Graph(replace(Net(2, [(0, 1, 1, False)]).graph()._data, lans=(0, 1)))
    assert not any(byway.rank(graph, sample=2)["cut_off"])
    assert not any(byway.rank(graph, facilities=[0])["cut_off"])
    assert not len(byway.impact(graph, without_link=0))


def check_the_lan_is_kept(graph, **arguments):
    """Without it, c loses the three other routers, both ways, and nothing else counts."""
    rows = {row["node"]: row for row in byway.rank(graph, **arguments)}
    assert (rows["L"]["cut_off"], rows["c"]["cut_off"], rows["b"]["cut_off"]) == (6, 0, 4)


def test_graphs_keep_their_lans(tmp_path):
    graph = ports()
    byway.build(graph).save(tmp_path / "index")
    changed = graph.changed(new_links=[("a", "c", 0.5)]).changed(without_links=[5])
    for each in (graph, changed.changed(weights={0: 3}), graph.changed(weights={4: 0.25})):
        check_the_lan_is_kept(each)
        check_the_lan_is_kept(pickle.loads(pickle.dumps(each)))
    check_the_lan_is_kept(byway.load(tmp_path / "index").graph)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        check_the_lan_is_kept(graph, executor=pool)
        assert byway.impact(graph, without_link=2, executor=pool).cut_off == 6
        assert list(byway.rank(graph, "groups", groups={"port": [2]}, executor=pool)["cut_off"]) == [6]


def test_other_libraries_graphs_have_lans():
    networkx, pandas = pytest.importorskip("networkx"), pytest.importorskip("pandas")
    arcs = networkx.DiGraph()
    arcs.add_weighted_edges_from(arc for u, v, there, back in PORTS for arc in ((u, v, there), (v, u, back)))
    check_the_lan_is_kept(byway.Graph.from_networkx(arcs))
    frame = pandas.DataFrame(PORTS, columns=["source", "target", "cost", "reverse_cost"])
    check_the_lan_is_kept(byway.Graph.from_table(frame))


def test_info_counts_lans_apart(cli, write):
    path = write("source,target,cost,reverse_cost\n" + "".join("{},{},{},{}\n".format(*port) for port in PORTS))
    lines = [line.split() for line in cli("info", path).splitlines()]
    assert all(fact in lines for fact in (["nodes", "5"], ["routers", "4"], ["LANs", "1"]))
