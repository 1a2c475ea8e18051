"""Loads against a plain recomputation for every failure, and against the two invariants."""

import math
import random
import tracemalloc
from collections import defaultdict

import pytest

import byway
from byway._routing.ecmp import model

from support import loads, shapes
from support.reference import Net


def close(value):
    return pytest.approx(value, rel=1e-12, abs=1e-11)


def by_direction(table):
    return {(row["link"], row["tail"], row["head"]): row for row in table}


def scattered_demand(net, rng, targets=5):
    chosen = rng.sample(range(net.n), min(targets, net.n))
    return {(s, t): rng.randint(1, 40) for t in chosen for s in range(net.n) if s != t and rng.random() < 0.6}


def check_every_failure(net, seed):
    rng, graph, arcs, reverse = random.Random(seed), net.graph(), loads.arcs_of(net), loads.reverses_of(net)
    demand, links = scattered_demand(net, rng), range(len(net.links))
    capacity = [rng.choice([20, 45, 100]) for _ in links]
    groups = {name: rng.sample(links, min(size, len(links))) for name, size in (("duct", 2), ("flood", 6)) if links}
    failures = {("link", link): ([], [link]) for link in links} | {("node", v): ([v], []) for v in range(net.n)}
    failures |= {("group", name): ([], members) for name, members in groups.items()}
    if links:
        failures["group", "site"] = rng.sample(range(net.n), min(2, net.n)), rng.sample(links, 1)
        groups["site"] = dict(zip(("nodes", "links"), failures["group", "site"], strict=True))
    intact = loads.route(arcs, demand, net.no_transit)
    routed = {
        key: loads.route(arcs, demand, net.no_transit, nodes, {*closed, *map(reverse.get, closed)})
        for key, (nodes, closed) in failures.items()
    }

    rows = by_direction(byway.traffic(graph, demand, capacity, groups=groups or None))
    assert rows.keys() == {arc[:3] for arc in arcs}
    for arc, row in rows.items():
        load = intact.loads.get(arc, 0)
        under = {f"{kind} {name}": found.loads.get(arc, 0) for (kind, name), found in routed.items()}
        worst = max(load, *under.values())
        assert [row["load"], row["worst_load"]] == close([float(load), float(worst)])
        assert [row["utilisation"], row["worst_utilisation"]] == close(
            [float(x / row["capacity"]) for x in (load, worst)]
        )
        assert row["capacity"] == capacity[arc[0]]
        assert row["worst_failure"] == (None if worst == load else max(under, key=under.get))

    table = byway.traffic(graph, demand, capacity, "failures", groups or None)
    assert sorted(zip(table["kind"], table["failure"], strict=True)) == sorted(failures)
    for row in table:
        key = row["kind"], row["failure"]
        full = {arc: load / capacity[arc[0]] for arc, load in routed[key].loads.items()}
        lost = {pair: amount for pair, amount in intact.delivered.items() if pair not in routed[key].delivered}
        at_an_end = sum(amount for pair, amount in lost.items() if set(pair) & set(failures[key][0]))
        assert (row["cut_off"], row["end_failed"]) == (sum(lost.values()) - at_an_end, at_an_end)
        if links:
            assert row["overloaded"] == sum(share > 1 for share in full.values())
            assert row["max_utilisation"] == close(float(max(full.values(), default=0)))
            assert row["max_utilisation"] == close(float(full[row["link"], row["tail"], row["head"]] if full else 0))


@pytest.mark.parametrize(("shape", "kind", "weights"), shapes.ALL)
def test_every_failure(shape, kind, weights):
    check_every_failure(shapes.make(shape, kind, weights, n=18, seed=len(shape)), f"{shape} {kind} {weights}")


@pytest.mark.parametrize("seed", range(24))
def test_every_failure_among_lans(seed):
    check_every_failure(shapes.with_lans(seed), seed)


@pytest.mark.parametrize("seed", range(24))
def test_every_failure_among_cycles_of_weight_zero(seed):
    rng = random.Random(seed)
    links = [(*rng.sample(range(10), 2), rng.choice([0, 0, 1, 1, 2]), rng.random() < 0.7) for _ in range(26)]
    check_every_failure(Net(10, links, frozenset([0] * (seed % 3 == 0))), seed)


@pytest.mark.parametrize("net", shapes.TINY)
def test_tiny_networks(net):
    check_every_failure(net, 1)
    for made_up in ("uniform", "gravity"):
        assert len(byway.traffic(net.graph(), made_up, of="failures")) == net.n + len(net.links)


@pytest.mark.parametrize(("shape", "kind", "weights"), shapes.SOME)
def test_several_failures_at_once_and_the_invariants(shape, kind, weights):
    net, rng = shapes.make(shape, kind, weights), random.Random(shape + kind + weights)
    graph, demand, reverse = net.graph(), scattered_demand(net, rng, 12), loads.reverses_of(net)
    for node_count, link_count in ((0, 1), (1, 0), (3, 0), (2, 4), (0, 9)):
        nodes, links = rng.sample(range(net.n), node_count), rng.sample(range(len(net.links)), link_count)
        closed = {*links, *map(reverse.get, links)}
        rows = by_direction(byway.traffic(graph, demand, without_nodes=nodes, without_links=links))
        expected = loads.route(loads.arcs_of(net), demand, net.no_transit, nodes, closed).loads
        assert {arc: row["load"] for arc, row in rows.items()} == close({a: float(expected.get(a, 0)) for a in rows})

        distances = [net.distances(source, nodes, closed) for source in range(net.n)]
        arriving = {(s, t): amount for (s, t), amount in demand.items() if distances[s][t] < math.inf}
        surplus = defaultdict(float)
        for (source, target), amount in [*arriving.items(), *((a[1:], -row["load"]) for a, row in rows.items())]:
            surplus[source] += amount
            surplus[target] -= amount
        assert surplus == close(dict.fromkeys(surplus, 0))
        work = sum(row["load"] * net.links[arc[0]][2] for arc, row in rows.items() if row["load"])
        assert work == close(sum(amount * distances[s][t] for (s, t), amount in arriving.items()))

        (outcome,) = byway.traffic(graph, demand, of="failures", without_nodes=nodes, without_links=links)
        routable = sum(amount for (s, t), amount in demand.items() if net.distances(s)[t] < math.inf)
        assert outcome["cut_off"] + outcome["end_failed"] + sum(arriving.values()) == routable


def test_the_split_is_per_hop_and_parallel_links_each_take_a_share():
    graph = byway.Graph.from_edges(list("aabbbc"), list("bcdddd"))
    table = byway.traffic(graph, {("a", "d"): 12})
    assert dict(zip(table["link"], table["load"], strict=True)) == {0: 6, 1: 6, 2: 2, 3: 2, 4: 2, 5: 6}


def test_each_direction_has_its_own_weight_and_capacity(write):
    rows = "source,target,cost,reverse_cost,capacity_ab,capacity_ba\na,b,1,9,10,20\nb,c,1,1,10,40\na,c,-1,2,5,8\n"
    table = byway.traffic(byway.read(write(rows)), {("a", "c"): 4, ("b", "a"): 2})
    found = {arc: (row["capacity"], row["load"], row["worst_load"]) for arc, row in by_direction(table).items()}
    assert found == {
        (0, "a", "b"): (10, 4, 4),
        (0, "b", "a"): (20, 0, 2),
        (1, "b", "c"): (10, 6, 6),
        (1, "c", "b"): (40, 0, 0),
        (2, "c", "a"): (8, 2, 2),
    }


@pytest.mark.parametrize("made_up", ["uniform", "gravity"])
def test_a_made_up_demand_is_what_it_says(made_up):
    net = shapes.make("grid", "mixed", "ties")
    arcs = [arc for arc in loads.arcs_of(net) if arc[1] != arc[2]]
    leaving, entering = ([sum(arc[end] == node for arc in arcs) for node in range(net.n)] for end in (1, 2))
    pairs = [(s, t) for s in range(net.n) for t in range(net.n)]
    demand = {(s, t): leaving[s] * entering[t] if made_up == "gravity" else 1 for s, t in pairs}
    table = byway.traffic(net.graph(), made_up)
    assert f'made up ("{made_up}")' in repr(table)
    assert list(table) == list(byway.traffic(net.graph(), demand))


@pytest.mark.parametrize("of", ["links", "failures"])
def test_threads_and_memory_change_no_bit(of, monkeypatch):
    rng, graph = random.Random(3), shapes.make("grid", "undirected", "ties", n=120).graph()
    demand = {(s, t): rng.random() for s in range(120) for t in range(0, 120, 3)}
    expected = list(byway.traffic(graph, demand, 50, of, threads=1))
    assert list(byway.traffic(graph, demand, 50, of, threads=5)) == expected
    monkeypatch.setattr(model, "_KEPT_BYTES", 12_000)
    monkeypatch.setattr(model, "_BATCH_BYTES", 20_000)
    assert list(byway.traffic(graph, demand, 50, of, threads=2)) == expected


@pytest.mark.unchecked
def test_memory_does_not_grow_with_failures_times_links(monkeypatch):
    graph = shapes.make("grid", "undirected", "varied", n=1600).graph()
    monkeypatch.setattr(model, "_BATCH_BYTES", 1 << 20)
    tracemalloc.start()
    try:
        table = byway.traffic(graph, {(s, t): 1 for s in range(1600) for t in (0, 1)}, threads=2)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * len(table) * (graph.node_count + graph.link_count) / 20


def test_splits_that_leave_remainders_make_no_false_worst_case_or_overload():
    """Flow fans out 17, 19 and 23 ways, and meets again on a last link that it just fills."""
    links = [(stage, stage + 1, 1, True) for stage, ways in enumerate((17, 19, 23, 1)) for _ in range(ways)]
    graph = Net(5, links).graph()
    last = byway.traffic(graph, {(0, 4): 0.1, (1, 4): 0.2}, 0.3)[0]
    assert (last["link"], last["load"], last["worst_utilisation"], last["worst_failure"]) == (59, 0.3, 1, None)
    assert not any(byway.traffic(graph, {(0, 4): 0.1, (1, 4): 0.2}, 0.3, "failures")["overloaded"])


def test_zero_weights_beside_the_largest_ones():
    big = 2**54
    links = [(0, 1, 0, False), (1, 2, 0, False), (0, 2, 0, False), (2, 3, big, False), (1, 3, big, False)]
    check_every_failure(Net(5, [*links, (3, 4, big, True), (0, 4, 1, True)]), 2)


def test_ctrl_c_stops_the_work():
    def interrupt(stage, done, total):
        stages.append(stage)
        if stage == "trying failures":
            raise KeyboardInterrupt

    stages = []
    with pytest.raises(KeyboardInterrupt):
        byway.traffic(shapes.make("grid", n=100).graph(), "uniform", progress=interrupt)
    assert (stages[0], stages.count("trying failures")) == ("routing", 1)


def test_a_network_of_thousands():
    net = shapes.make("grid", "undirected", "varied", n=4400)
    demand, nodes, links = {(source, 7): 6 for source in range(net.n)}, range(50, 4400, 100), range(0, 8000, 200)
    rows = by_direction(byway.traffic(net.graph(), demand, without_nodes=nodes, without_links=links))
    expected = loads.route(loads.arcs_of(net), demand, (), set(nodes), set(links)).loads
    assert {arc: row["load"] for arc, row in rows.items()} == close({a: float(expected.get(a, 0)) for a in rows})
