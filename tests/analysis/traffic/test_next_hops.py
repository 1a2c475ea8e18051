"""Which next hops share the traffic: through LANs, and over links of weight 0."""

import pytest

import byway

from support import loads, shapes

HEADER = "source,target,cost,reverse_cost\n"


def loads_of(table):
    return {(row["tail"], row["head"]): row["load"] for row in table if row["load"]}


@pytest.mark.parametrize("seed", range(6))
def test_every_two_links_among_lans(seed):
    net = shapes.with_lans(seed, 7, 3)
    arcs, reverse = loads.arcs_of(net), loads.reverses_of(net)
    demand = {(s, t): 1 + (s * t) % 5 for s in range(7) for t in range(3) if s != t}
    table = byway.traffic(net.graph(), demand, 10, "pairs")
    assert len(table) > 50
    for row in table:
        closed = {row["link"], row["other_link"]}
        found = loads.route(arcs, demand, net.no_transit, links=closed | {*map(reverse.get, closed)}).loads
        assert row["max_utilisation"] == pytest.approx(max(found.values(), default=0) / 10)
        assert row["overloaded"] == sum(load > 10 for load in found.values())


def test_each_router_behind_a_lan_is_a_next_hop(write, cli):
    rows = "a,big,5,0\nb,big,5,0\nc,big,5,0\na,e,5,5\nb,d,1,1\nc,d,1,1\ne,d,1,1\n"
    graph = byway.read(write(HEADER + rows))
    assert '"big": 0 on every way out' in cli("info", write(HEADER + rows))
    found = loads_of(byway.traffic(graph, {("a", "d"): 90}))
    assert (found["a", "big"], found["big", "b"], found["a", "e"]) == (60, 30, 30)
    found = loads_of(byway.traffic(graph, {("a", "d"): 90}, without_nodes=["c"]))
    assert (found["a", "big"], found["a", "e"]) == (45, 45)


@pytest.mark.parametrize("made_up", ["uniform", "gravity"])
def test_a_lan_is_no_end_of_a_made_up_demand(write, made_up):
    graph = byway.read(write(HEADER + "a,lan,5,0\nb,lan,5,0\nc,lan,5,0\n"))
    assert byway.traffic(graph, made_up)["load"] == [2] * 6


def test_a_zero_weight_loses_a_tie_only_where_traffic_could_circle():
    graph = byway.Graph.from_edges(list("sabsc"), list("abtct"), [1, 0, 1, 1, 1], directed=False)
    assert set(loads_of(byway.traffic(graph, {("s", "t"): 8})).values()) == {4}
    both_exits = graph.changed(new_links=[("a", "t", 1)])
    assert loads_of(byway.traffic(both_exits, {("a", "t"): 8})) == {("a", "t"): 8}
    one_way = byway.Graph.from_edges(list("aab"), list("btt"), [0, 1, 1], directed=True)
    assert set(loads_of(byway.traffic(one_way, {("a", "t"): 8})).values()) == {4}
