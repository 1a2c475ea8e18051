"""rank and traffic of every two links at once."""

import itertools
import json
import math
import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import byway
from byway._core.work import resources
from byway._routing.ecmp import model
from byway._scenario.contingencies import link_pairs

from support import shapes
from support.harms import HARM, all_pairs, every_pair, expected_harm
from support.loads import arcs_of, reverses_of, route
from support.reference import Net

pytestmark = pytest.mark.filterwarnings("ignore::byway.BywayWarning")
NETS = {"-".join(description): shapes.make(*description, n=12) for description in shapes.SOME}
NETS |= {f"tiny{number}": net for number, net in enumerate(shapes.TINY[1:])}
each_net = pytest.mark.parametrize("net", NETS.values(), ids=NETS)


def closures_of(net, two_way):
    reverse = reverses_of(net) if two_way else {}
    return {link: [link, reverse.get(link, link)] for link in range(len(net.links)) if reverse.get(link, link) >= link}


def check_pairs(table, closures, cuts):
    kept = [link for link, closed in closures.items() if not cuts(closed)]
    assert sorted(zip(table["link"], table["other_link"], strict=True)) == list(itertools.combinations(kept, 2))


def some_demand(net, amounts):
    rng, pairs = random.Random(0), sorted(every_pair(net))
    return {pair: rng.choice(amounts) for pair in rng.sample(pairs, len(pairs) // 4 + 1)}


def check_ranking(graph, net, weighted, two_way):
    intact, closures = all_pairs(net), closures_of(net, two_way)
    demand = some_demand(net, [0, 3, 10**13]) if weighted and net.n > 3 else every_pair(net)
    table = byway.rank(graph, "pairs", demand if weighted and net.n > 3 else None, two_way=two_way, threads=2)
    assert table.columns[:12] == ["link", "other_link", "tail", "head", "other_tail", "other_head", *HARM]
    check_pairs(table, closures, lambda closed: expected_harm(intact, all_pairs(net, links=closed), demand)[0])
    for row in table:
        failed = all_pairs(net, links=closures[row["link"]] + closures[row["other_link"]])
        assert [row[name] for name in HARM] == expected_harm(intact, failed, demand)
        assert (row["other_tail"], row["other_head"]) == net.links[row["other_link"]][:2]
    keys = list(zip(table["cut_off"], table["added_distance"], strict=True))
    assert keys == sorted(keys, reverse=True)


@pytest.mark.parametrize(("weighted", "two_way"), [(False, False), (True, True)])
@each_net
def test_rankings_match_the_brute_force(net, weighted, two_way):
    check_ranking(net.graph(), net, weighted, two_way)


@pytest.mark.parametrize("description", shapes.SOME[::2], ids="-".join)
def test_facilities_match_the_brute_force(description):
    net = shapes.make(*description, n=12)
    facilities, closures = [2, 7], closures_of(net, True)
    before, demand = all_pairs(net)[:, facilities].min(axis=1)[:, None], {(node, -1): 1 for node in range(net.n)}

    def harm(closed):
        failed = all_pairs(net, links=closed)
        return expected_harm(before, failed[:, facilities].min(axis=1)[:, None], demand), failed

    table = byway.rank(net.graph(), "pairs", facilities=facilities, two_way=True)
    check_pairs(table, closures, lambda closed: harm(closed)[0][0])
    for row in table:
        expected, failed = harm(closures[row["link"]] + closures[row["other_link"]])
        assert [row[name] for name in HARM[:5]] == expected[:5]
        if (source := row["worst_source"]) is not None:
            assert failed[source, row["worst_target"]] == failed[source, facilities].min()


@pytest.mark.parametrize("description", shapes.SOME[::3], ids="-".join)
def test_larger_networks_match_groups_of_two(description):
    graph = shapes.make(*description, n=45, seed=1).graph()
    pairs = byway.rank(graph, "pairs")
    if len(pairs):
        groups = dict(enumerate(map(list, zip(pairs["link"], pairs["other_link"], strict=True))))
        expected = byway.rank(graph, "groups", groups=groups)
        assert [pairs[name] for name in HARM] == [expected[name] for name in HARM]


def check_loads(graph, net):
    demand, closures, arcs = some_demand(net, [1, 3, 8]), closures_of(net, True), arcs_of(net)
    capacity = [5 + link % 7 for link in range(len(net.links))]
    delivered = sum(route(arcs, demand, net.no_transit).delivered.values())

    def under(closed):
        routed = route(arcs, demand, net.no_transit, links=closed)
        return routed.loads, delivered - sum(routed.delivered.values())

    table = byway.traffic(graph, demand, capacity, "pairs", threads=2)
    assert table.columns[:6] == ["link", "other_link", "max_utilisation", "fullest_link", "overloaded", "cut_off"]
    check_pairs(table, closures, lambda closed: under(closed)[1])
    for row in table:
        loads, lost = under(closures[row["link"]] + closures[row["other_link"]])
        full = {arc: load / capacity[arc[0]] for arc, load in loads.items()}
        fullest = full.get((row["fullest_link"], row["fullest_tail"], row["fullest_head"]), 0)
        assert row["max_utilisation"] == pytest.approx(max(full.values(), default=0)) == fullest
        assert (row["overloaded"], row["cut_off"]) == (sum(part > 1 for part in full.values()), pytest.approx(lost))
    assert table["max_utilisation"] == sorted(table["max_utilisation"], reverse=True)


@pytest.mark.parametrize("net", [net for net in NETS.values() if net.n > 3])
def test_loads_match_the_brute_force(net):
    check_loads(net.graph(), net)


@pytest.mark.parametrize("shape", ["ladder", "grid", "star", "dense"])
@pytest.mark.parametrize("kind", ["undirected", "mixed"])
def test_changed_graphs_match_the_brute_force(shape, kind):
    net, rng = shapes.make(shape, kind, "ties", n=12), random.Random(shape)
    *closed, slowed = rng.sample(range(len(net.links)), 3)
    weights = dict.fromkeys(closed, math.inf) | {slowed: 5}
    links = [(tail, head, weights.get(link, weight), one) for link, (tail, head, weight, one) in enumerate(net.links)]
    graph, after = net.graph().changed(without_links=closed, weights={slowed: 5}), Net(net.n, links, net.no_transit)
    check_ranking(graph, after, True, False)
    check_loads(graph, after)


@pytest.mark.parametrize("description", shapes.SOME[::3], ids="-".join)
def test_loads_on_larger_networks_match_groups_of_two(description):
    graph = shapes.make(*description, n=45, seed=1).graph()
    pairs = byway.traffic(graph, "gravity", 1000.5, "pairs")
    if len(pairs):
        groups = dict(enumerate(map(list, zip(pairs["link"], pairs["other_link"], strict=True))))
        failures = byway.traffic(graph, "gravity", 1000.5, "failures", groups)
        expected = sorted((row for row in failures if row["kind"] == "group"), key=lambda row: row["failure"])
        for name in ("max_utilisation", "overloaded", "cut_off"):
            np.testing.assert_allclose(pairs[name], [row[name] for row in expected], rtol=1e-12)


def test_threads_and_executors_change_nothing(monkeypatch):
    graph, stages = shapes.make("grid", "directed", "ties").graph(), {}

    def both(**options):
        return list(byway.rank(graph, "pairs", **options)), list(byway.traffic(graph, "gravity", of="pairs", **options))

    expected = both(threads=1, progress=lambda name, done, total: stages.update({name: done == total}))
    assert stages["ranking pairs"]
    assert stages["trying pairs"]
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert both(executor=pool) == expected
    monkeypatch.setattr(model, "_KEPT_BYTES", 0)
    assert both(threads=3) == expected


def ring(count):
    return byway.Graph.from_edges(np.arange(count), (np.arange(count) + 1) % count, directed=False)


@pytest.mark.parametrize("count", [100, 100_000])
def test_too_many_pairs_are_refused(count, monkeypatch):
    monkeypatch.setattr(resources, "free_memory", lambda: 10**6)
    message = f"{math.comb(count, 2):,} pairs.* GB.*one at a time"
    with pytest.raises(MemoryError, match=message):
        byway.rank(ring(count), "pairs")
    with pytest.raises(MemoryError, match=message):
        byway.traffic(ring(count), "uniform", of="pairs")


def test_links_that_cut_something_off_alone_are_counted():
    graph = ring(6).changed(new_links=[(0, 3, 1)], without_links=[4])
    with pytest.warns(byway.BywayWarning, match="left out 2 links that cut something off alone"):
        assert not {3, 5} & set(byway.rank(graph, "pairs")["link"])
    with pytest.warns(byway.BywayWarning, match="left out 1 link that cuts something off alone"):
        assert 5 not in byway.traffic(graph, {(5, 1): 1}, of="pairs")["other_link"]


def test_too_long_a_run_is_refused(monkeypatch):
    monkeypatch.setattr(link_pairs, "_MOST_SECONDS", 0)
    with pytest.raises(MemoryError, match=r"pairs, which would take about \d+ (seconds|minutes)"):
        byway.rank(ring(1100), "pairs")
    with pytest.raises(MemoryError, match=r"pairs, which would take about \d+ (seconds|minutes)"):
        byway.traffic(ring(1700), {(0, node): 1 for node in range(1, 5)}, of="pairs")


def test_options_that_do_not_go_with_pairs():
    graph = ring(4)
    for message, call in {
        "sample": lambda: byway.rank(graph, "pairs", sample=2),
        "no use for groups": lambda: byway.rank(graph, "pairs", groups={"a": [0]}),
        "single links": lambda: byway.traffic(graph, "uniform", of="pairs", groups={"a": [0]}),
        "one scenario": lambda: byway.traffic(graph, "uniform", of="pairs", without_links=[0]),
        "executor": lambda: byway.traffic(graph, "uniform", executor=object()),
    }.items():
        with pytest.raises(ValueError, match=message):
            call()


@pytest.mark.parametrize("command", [["rank"], ["traffic", "--demand", "uniform"]])
def test_a_layer_has_both_lines_and_both_ids(command, tmp_path, capsys):
    from byway._cli.main import main

    corners = [[0, 0], [0.01, 0], [0.01, 0.01], [0, 0.01]]
    lines = {f"r{side}": [corners[side], corners[(side + 1) % 4]] for side in range(4)}
    features = [
        {"type": "Feature", "properties": {"link_id": name}, "geometry": {"type": "LineString", "coordinates": line}}
        for name, line in lines.items()
    ]
    (tmp_path / "in.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    arguments = [command[0], str(tmp_path / "in.geojson"), *command[1:], "--of", "pairs", "--top", "5"]
    main([*arguments, "-o", str(tmp_path / "out.geojson")])
    written = json.loads((tmp_path / "out.geojson").read_text())["features"]
    assert len(written) == 5
    for feature in written:
        own = feature["properties"]
        assert feature["geometry"]["coordinates"] == [lines[own["link_id"]], lines[own["other_link_id"]]]
    main(arguments)
    assert "The first 5 of 6 rows" in capsys.readouterr().err
