import json
import math
import random

import pytest

import byway
from byway._oracle.methods.catalogue import METHODS

from support.oracles import case


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["directed", "mixed"])
def test_profiles_and_bottlenecks_match_the_brute_force(method, kind):
    net, (by_node, by_link) = case("comb", kind, "ties")
    oracle, rng = byway.build(net.graph(), method=method), random.Random(0)
    for _ in range(150):
        source, target = rng.randrange(net.n), rng.randrange(net.n)
        route, profile = oracle.route(source, target), oracle.profile(source, target)
        if route is None:
            assert profile == byway.Profile(math.inf, {}, {})
            assert oracle.bottleneck(source, target) == byway.Bottleneck(None, math.inf)
            continue
        assert list(profile.nodes.items()) == [(node, by_node[source, node, target]) for node in route.nodes[1:-1]]
        assert list(profile.links.items()) == [(link, by_link[source, link, target]) for link in route.links]
        assert oracle.bottleneck(source, target).distance == max(profile.nodes.values(), default=route.length)
        first, last = sorted(rng.randrange(len(route.nodes)) for _ in range(2))
        stretch = [node for node in route.nodes[first : last + 1] if node not in (source, target)]
        found = oracle.bottleneck(source, target, first=route.nodes[first], last=route.nodes[last])
        assert found.node == max(stretch, key=profile.nodes.get, default=None)
        assert found.distance == profile.nodes.get(found.node, route.length)


def test_a_stretch_must_lie_along_the_route():
    oracle = byway.build(byway.Graph.from_edges([1, 2, 3, 1], [2, 3, 4, 5]))
    with pytest.raises(ValueError, match="node 5 is not on the route"):
        oracle.bottleneck(1, 4, first=5)
    with pytest.raises(ValueError, match="swap first and last"):
        oracle.bottleneck(1, 4, first=3, last=2)


def test_profile_on_the_command_line(cli, write, tmp_path):
    graph = write("a b 1\nb c 2\na c 5\nc d 1\n")
    cli("build", graph, "-o", tmp_path / "index", "--method", "loglog", "--builder", "deterministic")
    for network in (graph, tmp_path / "index"):
        assert json.loads(cli("query", network, "a", "d", "--profile", "--json"))["profile"] == [
            {"link": 0, "distance": 6},
            {"node": "b", "distance": 6},
            {"link": 1, "distance": 6},
            {"node": "c", "distance": None},
            {"link": 3, "distance": None},
        ]
        assert "node c          cut off" in cli("query", network, "a", "d", "--profile")
