"""Changed graphs over all pairs, against the brute force."""

import math
import random
import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import byway
from byway._oracle.hierarchy import metric
from byway._oracle.search import distances

from support.reference import Net

WEIGHTS = {"ties": (0, 1, 1, 2), "small": range(1, 100), "near the edge": (1, 2**28), "wide": (0, 3, 2**40)}


@pytest.fixture(params=[16, 32, 64, "searches"])
def engine(request, monkeypatch):
    """The hierarchy at each vector width, whatever it costs; or none."""

    def pays(self, data, *_):
        return request.param != "searches" and self.shortcuts(data) is not None

    monkeypatch.setattr(distances.Hierarchy, "pays", pays)
    monkeypatch.setattr(metric, "WIDEST_VECTOR", request.param)


def random_net(seed, weights, n=70):
    """Nearly a grid, with loops, parallel links and islands. By the seed, it has one-way links and no-transit nodes."""
    rng = random.Random(seed)
    ends = [(v, v + step) for v in range(n - 9) for step in (1, 7) if rng.random() < 0.85]
    ends += [(rng.randrange(n - 2), rng.randrange(n - 2)) for _ in range(seed % 3 * n // 2)] + ends[:5] + [(3, 3)]
    links = [(*pair, rng.choice(weights), seed % 2 and rng.random() < 0.4) for pair in ends]
    return Net(n, links, frozenset(rng.sample(range(n), seed % 4 // 2 * 6)))


def random_change(net, rng, weights, is_directed, new=0):
    """The arguments of `changed`, and the network that they give."""
    links, count = list(net.links), rng.choice([1, 3, 25])
    nodes, closed = rng.sample(range(net.n), rng.randrange(3)), rng.sample(range(len(links)), count)
    reweighted = {
        link: rng.choice(weights) for link in rng.sample(range(len(links)), count) if links[link][2] < math.inf
    }
    added = [(rng.randrange(net.n), rng.randrange(net.n), rng.choice(weights)) for _ in range(new)]
    for link, weight in (reweighted | dict.fromkeys(closed, math.inf)).items():
        links[link] = (*links[link][:2], weight, links[link][3])
    links += [(*link, is_directed) for link in added]
    links = [(u, v, math.inf if u in nodes or v in nodes else w, one_way) for u, v, w, one_way in links]
    given = {"without_nodes": nodes, "without_links": closed, "weights": reweighted, "new_links": added}
    return given, Net(net.n, links, net.no_transit, net.failed | set(nodes))


def matrix(net):
    return np.array([net.distances(source) for source in range(net.n)], float)


def all_pairs(graph, **options):
    return graph.distances(np.arange(graph.node_count)[:, None], np.arange(graph.node_count), **options)


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("seed", range(4))
def test_distances_after_any_changes(engine, seed, kind):
    net, rng = random_net(seed, WEIGHTS[kind]), random.Random(seed)
    graph, kept = net.graph(), []
    for turn in range(6):
        given, changed = random_change(net, rng, WEIGHTS[kind], graph.directed, new=3 * (turn == 4))
        kept.append((graph.changed(**given), matrix(changed)))
    given, twice = random_change(changed, rng, WEIGHTS[kind], False)
    kept += [(kept[-1][0].changed(**given), matrix(twice)), (graph, matrix(net))]
    for after, expected in kept + kept[::-1]:
        assert np.array_equal(all_pairs(after, threads=1 + seed % 2), expected)
        sources, targets = rng.choices(range(net.n), k=10), rng.choices(range(net.n), k=10)
        assert after.distances(sources, targets).tolist() == expected[sources, targets].tolist()


def test_a_hierarchy_deeper_than_many_slabs(engine):
    rng = random.Random(0)
    net = Net(90, [(u, v, rng.randrange(1, 999), True) for u in range(90) for v in range(90) if rng.random() < 0.5])
    given, changed = random_change(net, rng, range(5), True)
    assert np.array_equal(all_pairs(net.graph().changed(**given)), matrix(changed))


def test_sums_that_outgrow_narrow_cells(engine):
    net = Net(40, [(v, (v + 1) % 40, 2**26, False) for v in range(40)])
    graph = net.graph()
    assert np.array_equal(all_pairs(graph), matrix(net))
    short = Net(40, [(v, (v + 1) % 40, 2**25, False) for v in range(40)]).graph()
    assert all_pairs(short).max() == 20 * 2**25
    assert all_pairs(short.changed(without_links=[0])).max() == 39 * 2**25
    assert byway.impact(short, without_link=0, top=1)["added"] == [38 * 2**25]


def expected_rows(before, after, failed):
    rows = [
        (s, t, before[s, t], after[s, t], after[s, t] - before[s, t])
        for s, t in np.argwhere(before != after).tolist()
        if s not in failed and t not in failed
    ]
    return sorted(rows, key=lambda row: (row[4] < 0, -abs(row[4])))


def totals_of(rows, weight=lambda row: 1):
    return [
        sum(weight(row) * (abs(row[4]) if is_sum else 1) for row in rows if test(sign * row[4]))
        for sign in (1, -1)
        for is_sum, test in (
            (0, lambda x: x == math.inf),
            (0, lambda x: 0 < x < math.inf),
            (1, lambda x: 0 < x < math.inf),
        )
    ]


TOTALS = ("cut_off", "lengthened", "added_distance", "connected", "shortened", "saved_distance")


@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("seed", range(4))
def test_impact_of_any_changes(engine, seed, kind):
    net, rng = random_net(seed, WEIGHTS[kind]), random.Random(seed)
    graph = net.graph()
    given, changed = random_change(
        net, rng, [*WEIGHTS[kind][:4], 0.5 * (kind != "wide")], graph.directed, new=seed % 3 * 2
    )
    after, rows = graph.changed(**given), expected_rows(matrix(net), matrix(changed), given["without_nodes"])
    losses = sum(row[4] > 0 for row in rows)
    for top in (None, 0, 1, 7, 200, losses + 5):
        table = byway.impact(graph, changes=after, top=top, threads=2)
        assert [tuple(row.values()) for row in table] == rows[:top]
        assert ([getattr(table, name) for name in TOTALS], table.harmed) == (totals_of(rows), len(rows))
    found = {row["source"]: [row[name] for name in TOTALS] for row in table.by_origin}
    assert found == {s: totals_of([row for row in rows if row[0] == s]) for s in {row[0] for row in rows}}

    demand = {(rng.randrange(net.n), rng.randrange(net.n)): rng.randrange(1, 9) for _ in range(300)}
    table, wanted = byway.impact(graph, changes=after, demand=demand), [row for row in rows if row[:2] in demand]
    assert sorted(tuple(row.values()) for row in table) == sorted((*row, demand[row[:2]]) for row in wanted)
    assert [getattr(table, name) for name in TOTALS] == totals_of(wanted, lambda row: demand[row[:2]])

    sites = [site for site in range(20, 60, 13) if site not in given["without_nodes"]]
    nearest = [matrix(own)[:, sites].min(axis=1, keepdims=True) for own in (net, changed)]
    wanted = [row for row in expected_rows(*nearest, []) if row[0] not in given["without_nodes"]]
    table = byway.impact(graph, changes=after, facilities=sites)
    assert [(row["source"], 0, row["intact"], row["distance"], row["added"]) for row in table] == wanted
    assert [getattr(table, name) for name in TOTALS] == totals_of(wanted)


def test_tallies_go_on_past_a_stretch_of_vertices():
    """On a ring of n, the pairs d apart across a closed link go n - 2d farther, and there are 2d of them."""
    n = 3000
    graph = byway.Graph.from_edges(np.arange(n), (np.arange(n) + 1) % n, np.full(n, 70_001), False, nodes=range(67_000))
    ring = np.arange(1, n // 2)
    table = byway.impact(graph.changed(without_nodes=range(n, n + 10)), without_link=5, top=0)
    assert (table.lengthened, table.added_distance) == (2 * ring.sum(), 70_001 * (2 * ring * (n - 2 * ring)).sum())


@pytest.mark.unchecked
def test_impact_on_an_executor_with_progress():
    net, calls = random_net(3, range(50), n=200), []
    graph = net.graph()
    after = graph.changed(**random_change(net, random.Random(1), range(50), True, new=2)[0])
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        remote = byway.impact(graph, changes=after, executor=pool, progress=lambda *call: calls.append(call))
    assert list(remote) == list(byway.impact(graph, changes=after)) != []
    assert calls[-1][1] == calls[-1][2]


def test_the_hierarchy_is_made_once_it_pays_and_is_shared(monkeypatch):
    net, orders = random_net(0, range(1, 50), n=3000), []
    graph, order = net.graph(), distances.contraction_order
    monkeypatch.setattr(distances, "contraction_order", lambda *given: orders.append(given[3]) or order(*given))
    graph.distances(0, [5, 2000])
    assert not orders
    for after in (graph, graph.changed(factors={3: 1.5}), graph.changed(new_links=[(0, 2000, 1)])):
        after.distances(range(100), range(2000, 2100))
    assert orders == [None]
    oracle = byway.build(net.graph(), method="hubs")
    found = oracle.without(links=[1, 2, 3]).distances(range(100), range(2000, 2100))
    assert len(orders) == 2 and len(orders[1]) > 1000
    assert found[:3].tolist() == [net.distances(s, links=[1, 2, 3])[2000 + s] for s in range(3)]


def test_a_graph_with_no_small_separators_keeps_the_searches():
    rng, n = np.random.default_rng(0), 9000
    net = Net(n, [(u, v, 1, False) for u, v in rng.integers(n, size=(5 * n, 2)).tolist()])
    graph = net.graph()
    assert graph.distances(range(60), range(60, 120))[:2].tolist() == [net.distances(s)[60 + s] for s in range(2)]
    assert distances.Hierarchy.of(graph._data).shortcuts(graph._data) is None


def test_threads_may_ask_different_graphs_at_once():
    net, rng, wrong = random_net(1, range(9)), random.Random(0), []
    graph = net.graph()

    def ask(given, changed):
        after, expected = graph.changed(**given), matrix(changed)
        wrong.extend(not np.array_equal(all_pairs(after), expected) for _ in range(30))

    threads = [threading.Thread(target=ask, args=random_change(net, rng, range(9), True)) for _ in range(5)]
    for action in (threading.Thread.start, threading.Thread.join):
        list(map(action, threads))
    assert wrong == [False] * 150


def test_a_graph_that_is_no_version_of_the_other():
    graph = byway.Graph.from_edges([1, 2], [2, 3])
    with pytest.raises(byway.BywayError, match=r"graph\.changed"):
        byway.impact(graph, changes=byway.Graph.from_edges([1, 1], [2, 3]))


def test_query_and_impact_compare_with_the_intact_network(cli, write):
    links, works = (
        write("source,target,weight\na,b,4\nb,c,4\nc,d,1\n"),
        write("source,target,weight,new\na,c,2.5,true\n", "w.csv"),
    )
    assert "3.5 (intact: 9, -5.5)" in cli("query", links, "a", "d", "--changes", works, "--route")
    assert "a,b,6.5,4" in cli(
        "query", links, "--changes", works, "--without-link", 0, "--batch", write("source,target\na,b\n", "q.csv")
    )
    assert "4 shortened" in cli("impact", links, "--changes", works)


@pytest.mark.parametrize("engine", [32], indirect=True)
@pytest.mark.parametrize("kind", WEIGHTS)
@pytest.mark.parametrize("seed", range(4))
def test_single_pairs_after_closures_and_slowdowns(engine, seed, kind):
    """Those whose route is spared are answered before the hierarchy is customised."""
    net, rng = random_net(seed, WEIGHTS[kind]), random.Random(seed)
    graph = net.graph()
    for _ in range(150):
        links, picked = list(net.links), rng.sample(range(len(net.links)), rng.choice([2, 6, 20]))
        weights = {link: rng.choice([math.inf, 2 * links[link][2] + 1]) for link in picked}
        for link, weight in weights.items():
            links[link] = (*links[link][:2], weight, links[link][3])
        source, targets = rng.randrange(net.n), rng.sample(range(net.n), 2)
        after, expected = graph.changed(weights=weights), Net(net.n, links, net.no_transit).distances(source)
        assert [after.distances(source, target) for target in targets] == [expected[target] for target in targets]
