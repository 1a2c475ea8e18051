"""Several failures at once."""

import json
import random

import pytest

import byway
from byway._oracle.methods.catalogue import METHODS

from support import shapes


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("description", shapes.SOME, ids="-".join)
def test_searches_match_the_brute_force(description, method):
    net, rng = shapes.make(*description), random.Random(0)
    oracle = byway.build(net.graph(), method=method)
    for _ in range(30):
        source, target, nodes, links = rng.randrange(net.n), rng.randrange(net.n), [], []
        for _ in range(5):  # each new failure is on the best route that is left
            scenario = oracle.without(nodes=nodes, links=links)
            route = scenario.route(source, target)
            net.check_route(route, source, target, nodes, links)
            net.check_route(
                oracle.graph.changed(without_nodes=nodes, without_links=links).route(source, target),
                source,
                target,
                nodes,
                links,
            )
            assert scenario.distance(source, target) == net.distances(source, nodes, links)[target]
            if route and route.links and rng.random() < 0.6:
                links.append(rng.choice(route.links))
            else:
                nodes.append(rng.choice((route and route.nodes[1:-1]) or range(net.n)))


def test_more_failures_on_one_route_than_fit_a_group_of_queries():
    net = shapes.make("ladder", "undirected", n=400)
    oracle = byway.build(net.graph())
    route = max((oracle.route(0, target) for target in range(net.n)), key=lambda route: len(route.links))
    links = [link for link in route.links if link < net.n - 2]
    assert len(links) > 64
    net.check_route(oracle.without(links=links).route(0, route.nodes[-1]), 0, route.nodes[-1], links=links)


def test_one_label_is_not_a_list_of_letters():
    with pytest.raises(TypeError, match="give a list"):
        byway.build(byway.Graph.from_edges(["ab", "a"], ["a", "b"])).without(nodes="ab")


def test_one_question_about_a_large_graph_needs_no_index(cli, write):
    n = 300_000
    ring = write("".join(f"{v} {(v + 1) % n} 2\n" for v in range(n)), "ring.txt")
    answer = json.loads(cli("query", ring, 0, 10, "--without-node", 4, "--without-link", 7, "--json"))
    assert (answer["intact"], answer["distance"]) == (20, 2 * (n - 10))
